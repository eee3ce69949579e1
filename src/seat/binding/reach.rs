//! From a binding back to its keys, and the bindings that share their keys or have none.

use rustc_hash::FxHashMap;

use super::chord::Target;
use super::matching::{Candidate, Scope, choose_winners};
use super::modifiers::{Side, SidedMods};
use super::problem::{BindingProblemKind, KeyCombination};
use super::table::{Entry, Table};
use super::{BindingId, Chord, Labels, Origin, Press};
use crate::keymap::{Group, Keycode, Mods};
use crate::machine::Masks;
use crate::seat::EVDEV_KEYCODES;

/// Stock keymaps have these keys only to bind modifiers. No keyboard sends them.
const FAKE_KEYS: [&str; 7] = ["LVL3", "LVL5", "MDSW", "ALT", "META", "SUPR", "HYPR"];
/// Few keyboards have the keys past Menu.
const LAST_USUAL_KEY: Keycode = Keycode::new(135);

/// The keys of each chord of a binding, and the first thing that is wrong with it.
#[derive(Default)]
pub(in crate::seat) struct Reach {
    pub(in crate::seat) keys: Vec<Vec<KeyCombination>>,
    pub(in crate::seat) problem: Option<BindingProblemKind>,
}

impl Reach {
    fn note(&mut self, problem: BindingProblemKind) {
        self.problem.get_or_insert(problem);
    }
}

/// The keys of a keymap by what they give, while one layout is active.
pub(in crate::seat) struct LayoutIndex<'a> {
    /// A press with no modifiers, whose keycode means nothing.
    idle: Press<'a>,
    modifier_keys: Vec<(Keycode, SidedMods)>,
    /// Each key with the modifiers that choose the level.
    by_target: FxHashMap<Target, Vec<(Keycode, Mods)>>,
}

impl<'a> LayoutIndex<'a> {
    pub(in crate::seat) fn new(
        labels: &'a Labels,
        layout: Group,
        binding_layout: Option<Group>,
    ) -> Self {
        let idle = Press {
            labels,
            keycode: Keycode::new(0),
            masks: Masks { group: layout, ..Masks::default() },
            sticky_locks: Mods::empty(),
            binding_layout,
            origin: Origin::Physical(0),
        };
        let real_keys = || labels.keymap().keys().filter(|key| !FAKE_KEYS.contains(&key.name()));
        let own_mods = |keycode| (keycode, Press { keycode, ..idle }.facts().own_mods);
        let mut modifier_keys: Vec<_> = real_keys().map(|key| own_mods(key.keycode())).collect();
        modifier_keys.retain(|it| !it.1.mods.is_empty());
        let any_mods = !labels.locks;
        let mut by_target = FxHashMap::<_, Vec<_>>::default();
        for key in real_keys() {
            labels.for_each(key, idle.layout(), any_mods, Mods::empty(), &mut |label| {
                let keys = by_target.entry(Target::Keysym(label.keysym)).or_default();
                if !keys.contains(&(key.keycode(), label.consumed)) {
                    keys.push((key.keycode(), label.consumed));
                }
            });
        }
        let by_themselves = modifier_keys.iter().map(|it| (it.0, Mods::empty())).collect();
        by_target.insert(Target::LastModifier, by_themselves);
        Self { idle, modifier_keys, by_target }
    }

    /// The keys that would give `chord` were it the only one, easiest first.
    fn combinations(&self, chord: Chord) -> Vec<KeyCombination> {
        let Press { labels, .. } = self.idle;
        let keys = match chord.target {
            Target::Keycode(keycode) => {
                let exists = EVDEV_KEYCODES.contains(&keycode.raw())
                    || labels.keymap().key(keycode).is_some();
                exists.then_some((keycode, Mods::empty())).into_iter().collect()
            }
            target => self.by_target.get(&target).cloned().unwrap_or_default(),
        };
        let required = labels.meanings.resolve(chord.mods).without(labels.locks);
        let combine = |(keycode, consumed)| {
            let own = self.modifier_keys.iter().find(|it| it.0 == keycode);
            let own = own.map(|it| it.1).unwrap_or_default();
            if !chord.has_key() && !required.mods.contains(own.mods) {
                return None;
            }
            let for_level = SidedMods::new(consumed, Side::Either);
            let wanted = required.lacking_after(own).union(for_level);
            let modifiers = self.hold((SidedMods::default(), wanted), keycode, &mut Vec::new())?;
            Some(KeyCombination { modifiers, mods: wanted.mods, keycode })
        };
        let mut all: Vec<_> = keys.into_iter().filter_map(combine).collect();
        all.sort_by_key(|it| (it.keycode > LAST_USUAL_KEY, it.modifiers.len(), it.keycode));
        all
    }

    /// Finds keys other than `last` that, pressed in order, take `held` to `wanted` and no further.
    ///
    /// The order matters: after Shift, the right Alt of some layouts is Compose.
    fn hold(
        &self,
        (held, wanted): (SidedMods, SidedMods),
        last: Keycode,
        dead_ends: &mut Vec<SidedMods>,
    ) -> Option<Vec<Keycode>> {
        if held.contains(wanted) {
            return Some(Vec::new());
        }
        if dead_ends.contains(&held) {
            return None;
        }
        dead_ends.push(held);
        let masks = Masks { base: held.mods, ..self.idle.masks };
        let lacking = wanted.lacking_after(held);
        self.modifier_keys.iter().filter(|it| it.0 != last).find_map(|&(keycode, _)| {
            let own = Press { keycode, masks, ..self.idle }.facts().own_mods;
            if !wanted.mods.contains(own.mods) || lacking.lacking_after(own) == lacking {
                return None;
            }
            let rest = self.hold((held.union(own), wanted), last, dead_ends)?;
            (!rest.contains(&keycode)).then(|| [&[keycode], &rest[..]].concat())
        })
    }

    /// Follows a binding chord by chord, among the other bindings of its mode.
    pub(in crate::seat) fn reach<A>(&self, table: &Table<A>, id: BindingId) -> Reach {
        let mut reach = Reach::default();
        let Some(rule) = table.get(id).filter(|rule| !rule.binding.watches_keys()) else {
            return reach;
        };
        let (chords, mut open) = (rule.binding.chords(), Vec::new());
        for (depth, &chord) in chords.iter().enumerate() {
            let scope = match depth {
                0 => Scope::Mode(&rule.mode),
                _ => Scope::Sequence { open: &open, depth },
            };
            let ends_here = |entry: &Entry<'_, A>| entry.1.binding.chords().len() == depth + 1;
            let is_rival = |entry @ &(other, it): &Entry<'_, A>| {
                let is_earlier = other < id && it.binding.trigger() == rule.binding.trigger();
                ends_here(entry) && (is_earlier || chords.len() > depth + 1)
            };
            let (mut own_keys, mut next_open) = (Vec::new(), vec![id]);
            for keys in self.combinations(chord) {
                // The same key with a further modifier is no other way.
                let is_easier =
                    |it: &KeyCombination| it.keycode == keys.keycode && keys.mods.contains(it.mods);
                if own_keys.iter().any(is_easier) {
                    continue;
                }
                for winners in self.winners(table, (id, chord), scope, &keys) {
                    let (keys, mut entries) = (keys.clone(), table.entries(&winners));
                    if !winners.contains(&id) {
                        if let Some(&by) = winners.first() {
                            reach.note(BindingProblemKind::Shadowed { by, keys });
                        }
                        continue;
                    }
                    if let Some((with, _)) = entries.find(is_rival) {
                        reach.note(BindingProblemKind::Shared { with, keys: keys.clone() });
                    }
                    if own_keys.is_empty() {
                        let going_on = table.entries(&winners).filter(|it| !ends_here(it));
                        next_open = going_on.map(|it| it.0).collect();
                    }
                    if own_keys.last() != Some(&keys) {
                        own_keys.push(keys);
                    }
                }
            }
            if own_keys.is_empty() {
                reach.note(BindingProblemKind::Unreachable(chord));
            }
            reach.keys.push(own_keys);
            open = next_open;
        }
        reach
    }

    /// The bindings that `keys` match, with Num Lock off and with it on.
    fn winners<A>(
        &self,
        table: &Table<A>,
        (id, chord): (BindingId, Chord),
        scope: Scope<'_>,
        keys: &KeyCombination,
    ) -> [Vec<BindingId>; 2] {
        let Press { labels, masks, .. } = self.idle;
        let required = labels.meanings.resolve(chord.mods);
        let named_locks = required.mods & labels.locks;
        [named_locks, named_locks | labels.num_lock].map(|locked| {
            let masks = Masks { base: keys.mods, locked, ..masks };
            let press = Press { keycode: keys.keycode, masks, ..self.idle };
            let (own_mods, mut candidates, mut winners) = (press.facts().own_mods, vec![], vec![]);
            press.find_candidates(own_mods.mods, table, scope, &mut candidates);
            // A binding for one side refines one for both, and is no rival of it.
            let available = required.union(SidedMods::new(Mods::all(), Side::Either));
            let is_usable = |it: &Candidate| {
                it.has_key() == chord.has_key()
                    && available.contains(it.required)
                    && (it.id == id || table.get(it.id).is_some_and(|rule| rule.is_enabled))
            };
            choose_winners(&candidates, is_usable, &mut winners);
            winners.iter().map(|winner| winner.id).collect()
        })
    }
}
