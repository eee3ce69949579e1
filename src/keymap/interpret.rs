//! Symbol interpretations: how keysyms give keys their actions.

use super::description::Description;
use super::keysym_filter::KeysymFilter;
use super::{Action, BehaviorKind, Explicit, Mods, VirtualMod, VirtualMods};
use crate::keysym::Keysym;

/// How an interpretation's modifiers are compared with a key's modifier map.
///
/// Interpretations are tried in this order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Predicate {
    /// The key has these and no others.
    Exactly,
    /// The key has all of these.
    AllOf,
    /// The key has none of these.
    NoneOf,
    /// The key has one of these.
    AnyOf,
    /// The key has one of these, or no modifier at all.
    #[default]
    AnyOfOrNone,
}

impl Predicate {
    pub(crate) const NAMES: [(&'static str, Self); 5] = [
        ("Exactly", Self::Exactly),
        ("AllOf", Self::AllOf),
        ("NoneOf", Self::NoneOf),
        ("AnyOf", Self::AnyOf),
        ("AnyOfOrNone", Self::AnyOfOrNone),
    ];
}

/// A rule of the compatibility map, which gives an action to the keys that have a keysym.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[doc(alias = "XkbSymInterpretRec")]
pub struct Interpretation {
    /// The keysym, or `None` for any.
    pub keysym: Option<Keysym>,
    /// How `mods` are compared with the key's modifier map.
    pub predicate: Predicate,
    /// The modifiers to compare.
    pub mods: Mods,
    /// `useModMapMods = level1`: above the first level, the key counts as having no modifier.
    pub level_one_only: bool,
    /// The actions for the level: usually one, and never [`Action::None`].
    pub actions: Vec<Action>,
    /// A virtual modifier for the key.
    pub virtual_mod: Option<VirtualMod>,
    /// Whether the key repeats, if this matches its first level.
    pub repeat: bool,
    /// Whether the key locks, if this matches its first level.
    pub locking: bool,
}

impl Default for Interpretation {
    /// What `interpret Any { };` says.
    fn default() -> Self {
        Self {
            keysym: None,
            predicate: Predicate::AnyOfOrNone,
            mods: Mods::all(),
            level_one_only: false,
            actions: Vec::new(),
            virtual_mod: None,
            repeat: false,
            locking: false,
        }
    }
}

impl Interpretation {
    /// Whether the predicate holds on a level of a key that has `modifier_map`.
    pub(crate) fn accepts(&self, modifier_map: Mods, is_first_level: bool) -> bool {
        let mods =
            if self.level_one_only && !is_first_level { Mods::empty() } else { modifier_map };
        match self.predicate {
            Predicate::Exactly => mods == self.mods,
            Predicate::AllOf => mods.contains(self.mods),
            Predicate::NoneOf => !mods.intersects(self.mods),
            Predicate::AnyOf => mods.intersects(self.mods),
            Predicate::AnyOfOrNone => mods.is_empty() || mods.intersects(self.mods),
        }
    }
}

/// Finds the first interpretation for a keysym without reading them all.
pub(crate) struct Matcher {
    /// Keysyms with the indices of their interpretations, sorted.
    by_keysym: Vec<(Keysym, u32)>,
    for_any_keysym: Vec<u32>,
    /// Whether one of those accepts a key with no modifier.
    catches_plain_keys: bool,
    /// Most keysyms have no interpretation of their own.
    named: KeysymFilter,
}

impl Matcher {
    pub(crate) fn new(interpretations: &[Interpretation]) -> Self {
        let mut matcher = Self {
            by_keysym: Vec::with_capacity(interpretations.len()),
            for_any_keysym: Vec::new(),
            catches_plain_keys: interpretations
                .iter()
                .any(|it| it.keysym.is_none() && it.accepts(Mods::empty(), true)),
            named: interpretations.iter().filter_map(|it| it.keysym).collect(),
        };
        for (index, interpretation) in (0..).zip(interpretations) {
            match interpretation.keysym {
                Some(keysym) => matcher.by_keysym.push((keysym, index)),
                None => matcher.for_any_keysym.push(index),
            }
        }
        matcher
            .by_keysym
            .sort_unstable_by_key(|&(it, index)| u64::from(it.raw()) << 32 | u64::from(index));
        matcher
    }

    /// The first interpretation for any keysym that accepts a later level, and the first level.
    #[inline]
    fn catch_all<'i>(
        &self,
        interpretations: &'i [Interpretation],
        modifier_map: Mods,
    ) -> [Option<&'i Interpretation>; 2] {
        if modifier_map.is_empty() && !self.catches_plain_keys {
            return [None; 2];
        }
        let all = self.for_any_keysym.iter().map(|&index| &interpretations[index as usize]);
        [false, true].map(|is_first| all.clone().find(|it| it.accepts(modifier_map, is_first)))
    }

    /// The first interpretation that names `keysym` and that `accepts`.
    #[inline]
    fn specific<'i>(
        &self,
        interpretations: &'i [Interpretation],
        keysym: Keysym,
        accepts: impl Fn(&&Interpretation) -> bool,
    ) -> Option<&'i Interpretation> {
        if !self.named.may_have(keysym) {
            return None;
        }
        let start = self.by_keysym.partition_point(|entry| entry.0 < keysym);
        let entries = self.by_keysym[start..].iter().take_while(|entry| entry.0 == keysym);
        entries.map(|entry| &interpretations[entry.1 as usize]).find(accepts)
    }
}

impl Description {
    /// Applies the interpretations to the keys of a new keymap.
    pub(crate) fn interpret_all_keys(&mut self) {
        let matcher = Matcher::new(&self.interpretations);
        for position in 0..self.keys.len() {
            let key = &self.keys[position];
            let levels = self.levels_of(key);
            // Nothing matches most keys, and then they only repeat.
            if key.modifier_map.is_empty()
                && key.explicit.is_empty()
                && !matcher.catches_plain_keys
                && !levels.iter().any(|level| level.may_be_in(&matcher.named))
            {
                self.keys[position].repeats =
                    levels.first().is_some_and(|level| level.only_keysym != Keysym::NoSymbol);
            } else {
                self.interpret_key(position, &matcher);
            }
        }
    }

    /// Gives the key at `position` the actions, virtual modifiers, repeat and behaviour that the
    /// interpretations ask for, except where the source was explicit.
    #[inline]
    pub(crate) fn interpret_key(&mut self, position: usize, matcher: &Matcher) {
        let key = &mut self.keys[position];
        if key.explicit.contains(Explicit::INTERPRET) && key.interpreted_groups.is_empty() {
            return;
        }
        let catch_all = matcher.catch_all(&self.interpretations, key.modifier_map);
        let (mut virtual_mods, mut repeats, mut locking) = (VirtualMods::NONE, false, false);
        for (group_index, group) in self.groups[key.groups()].iter().enumerate() {
            if key.has_explicit_actions(group_index) {
                continue;
            }
            for (level_index, level) in self.levels[group.levels()].iter_mut().enumerate() {
                let first_action = self.actions.len();
                let is_first_level = level_index == 0;
                let is_first_of_key = is_first_level && group_index == 0;
                // It serves only one keysym of a level.
                let mut catch_all = catch_all[usize::from(is_first_level)];
                for &keysym in level.keysyms(&self.keysyms) {
                    let accepts =
                        |found: &&Interpretation| found.accepts(key.modifier_map, is_first_level);
                    let specific = matcher.specific(&self.interpretations, keysym, accepts);
                    let Some(found) = specific.or_else(|| catch_all.take()) else {
                        repeats |= is_first_of_key;
                        continue;
                    };
                    repeats |= is_first_of_key && found.repeat;
                    locking |= is_first_of_key && found.locking;
                    if let Some(virtual_mod) =
                        found.virtual_mod.filter(|_| is_first_of_key || !found.level_one_only)
                    {
                        virtual_mods |= virtual_mod.into();
                    }
                    // Two keysyms of one level may bring the same action, which must run once.
                    for action in &found.actions {
                        let of_level = &self.actions[first_action..];
                        if !of_level.contains(action) && of_level.len() < u8::MAX.into() {
                            self.actions.push(*action);
                        }
                    }
                }
                level.first_action = first_action as u32;
                level.action_count = (self.actions.len() - first_action) as u8;
            }
        }
        if !key.explicit.contains(Explicit::VIRTUAL_MODS) {
            key.virtual_mods = virtual_mods;
        }
        if !key.explicit.contains(Explicit::AUTO_REPEAT) {
            key.repeats = repeats;
        }
        if !key.explicit.contains(Explicit::BEHAVIOR) {
            key.behavior.kind = if locking { BehaviorKind::Lock } else { BehaviorKind::Default };
        }
    }
}
