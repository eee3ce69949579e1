//! Which chord a key press stands for, across levels and layouts.

use rustc_hash::FxHashMap;

use super::chord::{ModifierMeanings, Target};
use super::table::{Entry, Table};
use crate::keymap::{Action, Group, Groups, Key, Keycode, Keymap, Mods};
use crate::keysym::{self, Keysym};

/// The plain symbols of a US keyboard, for each row of key names from `AE01` on.
const US_ROWS: [(&str, &[u8]); 4] = [
    ("AE", b"1234567890-="),
    ("AD", b"qwertyuiop[]"),
    ("AC", b"asdfghjkl;'"),
    ("AB", b"zxcvbnm,./"),
];

/// What matching needs to know of a keymap, worked out once.
#[derive(Clone, Debug)]
pub(in crate::seat) struct KeymapTraits {
    keymap: Keymap,
    meanings: ModifierMeanings,
    num_lock: Mods,
    /// The locks, which never keep a binding from firing.
    ignored: Mods,
    latin_layouts: Groups,
    /// The layouts in which each keysym can be typed. Empty for a keymap with one layout.
    layouts_by_keysym: FxHashMap<Keysym, Groups>,
}

impl KeymapTraits {
    pub(in crate::seat) fn of(keymap: &Keymap) -> Self {
        let mut latin_layouts = 0;
        let mut layouts_by_keysym = FxHashMap::<Keysym, Groups>::default();
        for layout in Group::first_n(keymap.group_count()) {
            let bit = 1 << layout.index();
            let levels = keymap.keys().filter_map(|key| key.group(layout)).flat_map(|g| g.levels());
            for keysym in levels.map(|level| level.keysym()) {
                if keysym == Keysym::a {
                    latin_layouts |= bit;
                }
                if keymap.group_count() > 1 {
                    let layouts = layouts_by_keysym.entry(keysym).or_default();
                    *layouts = Groups::from_bits(layouts.bits() | bit);
                }
            }
        }
        let bound = |name| keymap.mods_named(name).filter(|mods| !mods.is_empty());
        let num_lock = bound("NumLock").unwrap_or(Mods::MOD2);
        let scroll_lock = bound("ScrollLock").unwrap_or_default() & Mods::MOD3;
        Self {
            keymap: keymap.clone(),
            meanings: ModifierMeanings::of(keymap),
            num_lock,
            ignored: Mods::LOCK | num_lock | scroll_lock,
            latin_layouts: Groups::from_bits(latin_layouts),
            layouts_by_keysym,
        }
    }

    pub(in crate::seat) fn keymap(&self) -> &Keymap {
        &self.keymap
    }

    pub(in crate::seat) fn first_latin_layout(&self) -> Option<Group> {
        self.latin_layouts.iter().next()
    }

    /// The one layout in which `keysym` is looked for while `active` gives no match.
    ///
    /// Were it more than one, `z` would be on two keys for a user of `ru,us,de`.
    fn fallback_layout(&self, keysym: Keysym, active: Group) -> Option<Group> {
        let layouts = *self.layouts_by_keysym.get(&keysym)?;
        if layouts.contains(active) && self.latin_layouts.contains(active) {
            return None;
        }
        let others = || layouts.iter().filter(|&layout| layout != active);
        others().find(|&layout| self.latin_layouts.contains(layout)).or_else(|| others().next())
    }
}

/// A chord in terms of one keymap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Match {
    pub(super) target: Target,
    pub(super) mods: Mods,
}

/// A key that goes down, and the state that it finds.
#[derive(Clone, Copy)]
pub(super) struct Press<'a> {
    pub(super) traits: &'a KeymapTraits,
    pub(super) keycode: Keycode,
    pub(super) mods: Mods,
    pub(super) layout: Group,
    pub(super) inhibited: bool,
    pub(super) locked: bool,
}

impl Press<'_> {
    pub(super) fn actions(&self) -> &[Action] {
        let lookup = self.traits.keymap.lookup(self.keycode, self.mods, self.layout);
        lookup.map_or(&[], |lookup| lookup.actions())
    }

    /// The modifiers that the key sets while it is held.
    pub(super) fn own_mods(&self) -> Mods {
        let set = |action: &Action| match action {
            Action::SetMods(action) | Action::LatchMods(action) => action.mods.resolved,
            _ => Mods::empty(),
        };
        self.actions().iter().map(set).collect()
    }

    pub(super) fn any_key_entries<'t, A>(
        &self,
        table: &'t Table<A>,
    ) -> impl Iterator<Item = &'t Entry<A>> {
        self.entries(table, Match { target: Target::AnyKey, mods: Mods::empty() })
    }

    /// The bindings that may fire now and have the chord `found`.
    pub(super) fn entries<'t, A>(
        &self,
        table: &'t Table<A>,
        found: Match,
    ) -> impl Iterator<Item = &'t Entry<A>> {
        let entries = table.with_target(found.target).iter();
        entries.filter(move |entry| self.allows(entry) && self.required(entry) == found.mods)
    }

    /// Whether the key is the one that a binding with `Trigger::Modifier` names.
    pub(super) fn is_own_modifier<A>(&self, entry: &Entry<A>) -> bool {
        if self.locked && !entry.binding.fires_when_locked {
            return false;
        }
        let is_key = match entry.binding.chord.target {
            Target::Keysym(keysym) => keysym == self.keysym(Mods::empty(), self.layout),
            Target::Keycode(keycode) => keycode == self.keycode,
            Target::LastModifier => return self.own_mods() == self.required(entry),
            Target::AnyKey => true,
        };
        is_key && self.mods.contains(self.required(entry))
    }

    /// The chord of modifiers alone that a modifier key completes.
    pub(super) fn modifier_chord(&self, own_mods: Mods) -> Match {
        Match { target: Target::LastModifier, mods: (self.mods | own_mods) - self.traits.ignored }
    }

    /// The bound chord that the press stands for.
    pub(super) fn key_chord<A>(&self, table: &Table<A>) -> Option<Match> {
        let plain = |target| self.longest(table, target, Mods::empty());
        if let Some(found) = plain(Target::Keycode(self.keycode)) {
            return Some(found);
        }
        let key = self.traits.keymap.key(self.keycode)?;
        let in_fallback = |layout| {
            let belongs = |keysym| self.traits.fallback_layout(keysym, self.layout) == Some(layout);
            self.in_layout(table, key, layout, belongs)
        };
        let others = Group::first_n(key.group_count()).filter(|&layout| layout != self.layout);
        self.in_layout(table, key, self.layout, |_| true)
            .or_else(|| most_modifiers(others.filter_map(in_fallback)))
            .or_else(|| plain(Target::Keysym(self.shifted_digit()?)))
            .or_else(|| plain(Target::Keysym(self.us_symbol(key)?)))
    }

    /// Tries each way to split the modifiers between choosing a level and being part of the chord.
    fn in_layout<A>(
        &self,
        table: &Table<A>,
        key: Key<'_>,
        layout: Group,
        belongs: impl Fn(Keysym) -> bool,
    ) -> Option<Match> {
        let choosing =
            (self.mods & key.group(layout)?.key_type().mods().resolved) - self.traits.ignored;
        most_modifiers(subsets(choosing).filter_map(|consumed| {
            let keysym = self.keysym(consumed, layout);
            // A modifier that changes nothing is not used up: Shift+space is not space.
            let all_count =
                consumed.iter().all(|one| self.keysym(consumed - one, layout) != keysym);
            let bound_as = if consumed.is_empty() { keysym::to_lower(keysym) } else { keysym };
            (all_count && belongs(keysym))
                .then(|| self.longest(table, Target::Keysym(bound_as), consumed))?
        }))
    }

    /// The binding of `target` that names the most modifiers, and all that are not `consumed`.
    fn longest<A>(&self, table: &Table<A>, target: Target, consumed: Mods) -> Option<Match> {
        let needed = self.mods - self.traits.ignored - consumed;
        let entries = table.with_target(target).iter().filter(|entry| self.allows(entry));
        let chords = entries.map(|entry| Match { target, mods: self.required(entry) });
        most_modifiers(chords.filter(|it| self.mods.contains(it.mods) && it.mods.contains(needed)))
    }

    /// On AZERTY the digits need Shift, and `Super+1` must not be lost to `Super+Shift+1`.
    fn shifted_digit(&self) -> Option<Keysym> {
        let keysym = self.keysym(Mods::SHIFT, self.layout);
        (Keysym::_0..=Keysym::_9).contains(&keysym).then_some(keysym)
    }

    fn us_symbol(&self, key: Key<'_>) -> Option<Keysym> {
        if !self.traits.latin_layouts.is_empty() {
            return None;
        }
        let symbol = match key.name() {
            "TLDE" => b'`',
            "BKSL" => b'\\',
            name => US_ROWS.iter().find_map(|(row, symbols)| {
                let column: usize = name.strip_prefix(row)?.parse().ok()?;
                symbols.get(column.checked_sub(1)?).copied()
            })?,
        };
        Some(Keysym::new(symbol.into()))
    }

    fn keysym(&self, mods: Mods, layout: Group) -> Keysym {
        self.traits.keymap.keysym(self.keycode, mods | (self.mods & self.traits.num_lock), layout)
    }

    fn required<A>(&self, entry: &Entry<A>) -> Mods {
        self.traits.meanings.resolve(entry.binding.chord.mods)
    }

    fn allows<A>(&self, entry: &Entry<A>) -> bool {
        !(self.inhibited && entry.binding.can_be_inhibited)
            && (!self.locked || entry.binding.fires_when_locked)
    }
}

/// The first of the chords with the most modifiers.
fn most_modifiers(chords: impl Iterator<Item = Match>) -> Option<Match> {
    chords.min_by_key(|chord| chord.mods.bits().count_zeros())
}

/// Every subset of `mods`, starting with the empty one.
fn subsets(mods: Mods) -> impl Iterator<Item = Mods> {
    let all = mods.bits();
    let next = move |&subset: &u8| (subset != all).then(|| subset.wrapping_sub(all) & all);
    std::iter::successors(Some(0), next).map(Mods::from_bits_retain)
}
