//! Everything a keymap says, in the mutable form that the compiler and the editors fill.
//!
//! Groups, levels, keysyms and actions lie in four flat lists, so that a keymap takes a handful of
//! allocations and a look-up follows no pointers.

use std::ops::{Range, RangeInclusive};

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use super::keysym_filter::KeysymFilter;
use super::{
    Action, Behavior, Components, Explicit, Group, GroupRange, Groups, Indicator, Interpretation,
    KeyType, Keycode, ModSpec, Mods, Names, OverlayKeys, TypeIndex, VirtualModifier, VirtualMods,
};
use crate::keysym::Keysym;

/// A keymap before its virtual modifiers are bound and its look-up tables are built.
#[derive(Clone, Debug, Default)]
pub(crate) struct Description {
    /// The names that it was compiled from, with the defaults filled in.
    pub(crate) names: Option<Names>,
    pub(crate) section_names: Components,
    /// The `minimum` and `maximum` of the keycodes section.
    pub(crate) declared_range: (Option<Keycode>, Option<Keycode>),
    /// Sorted by keycode.
    pub(crate) keys: Vec<KeyRecord>,
    pub(crate) aliases: Vec<Alias>,
    /// For the keys whose behaviour is `Overlays`. Sorted by keycode.
    pub(crate) overlays: Vec<(Keycode, OverlayKeys)>,
    pub(crate) virtual_mods: Vec<VirtualModifier>,
    /// Never empty.
    pub(crate) types: Vec<KeyType>,
    /// In the order in which they are tried.
    pub(crate) interpretations: Vec<Interpretation>,
    pub(crate) group_compat: [ModSpec; Group::CLIENT_LIMIT],
    /// Sorted by index.
    pub(crate) indicators: Vec<Indicator>,
    /// Indexed by group, and empty where a group has no name.
    pub(crate) group_names: Vec<CompactString>,
    /// No part of equality, nor of keymap text.
    pub(crate) x11_groups: super::x11::X11Groups,
    pub(super) groups: Vec<GroupRecord>,
    pub(super) levels: Vec<LevelRecord>,
    pub(super) keysyms: Vec<Keysym>,
    pub(super) actions: Vec<Action>,
}

/// A second name for a key.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Alias {
    pub(crate) name: CompactString,
    pub(crate) key: Keycode,
}

#[derive(Clone, Debug)]
pub(crate) struct KeyRecord {
    pub(crate) name: CompactString,
    pub(crate) keycode: Keycode,
    pub(crate) modifier_map: Mods,
    pub(crate) virtual_mods: VirtualMods,
    pub(crate) repeats: bool,
    pub(crate) behavior: Behavior,
    pub(crate) group_range: GroupRange,
    pub(crate) explicit: Explicit,
    /// The groups that get their actions from interpretations in spite of `Explicit::INTERPRET`.
    pub(crate) interpreted_groups: Groups,
    /// The protocol's explicit components that core requests may overwrite even where `explicit` or
    /// a group's type says otherwise. It is no part of equality, nor of keymap text.
    pub(crate) unprotected: u8,
    pub(super) first_group: u32,
    pub(super) group_count: u8,
}

impl KeyRecord {
    /// A key with no groups.
    #[inline]
    pub(crate) fn new(name: CompactString, keycode: Keycode) -> Self {
        Self {
            name,
            keycode,
            modifier_map: Mods::empty(),
            virtual_mods: VirtualMods::NONE,
            repeats: false,
            behavior: Behavior::default(),
            group_range: GroupRange::Wrap,
            explicit: Explicit::empty(),
            interpreted_groups: Groups::NONE,
            unprotected: 0,
            first_group: 0,
            group_count: 0,
        }
    }

    pub(crate) fn has_groups(&self) -> bool {
        self.group_count > 0
    }

    #[inline]
    pub(super) fn has_explicit_actions(&self, group: usize) -> bool {
        self.explicit.contains(Explicit::INTERPRET)
            && self.interpreted_groups.bits() >> group & 1 == 0
    }

    #[inline]
    pub(super) fn groups(&self) -> Range<usize> {
        span(self.first_group, self.group_count)
    }
}

/// How a group came by its key type.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum TypeOrigin {
    /// Chosen from its keysyms.
    #[default]
    Automatic,
    /// Named by the source, and so protected from core requests.
    Explicit,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct GroupRecord {
    pub(super) first_level: u32,
    /// Where the type's row of the level table starts. Set with `mask` when the keymap is built.
    pub(super) first_choice: u32,
    pub(super) mask: Mods,
    pub(super) level_count: u8,
    pub(super) key_type: TypeIndex,
    pub(super) type_origin: TypeOrigin,
}

impl GroupRecord {
    #[inline]
    pub(super) fn levels(&self) -> Range<usize> {
        span(self.first_level, self.level_count)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct LevelRecord {
    /// The keysym of a level with exactly one, and otherwise `NoSymbol`.
    pub(super) only_keysym: Keysym,
    /// Used by a level with several keysyms.
    first_keysym: u32,
    pub(super) first_action: u32,
    keysym_count: u16,
    pub(super) action_count: u8,
}

impl LevelRecord {
    #[inline]
    pub(super) fn keysyms<'a>(&'a self, list: &'a [Keysym]) -> &'a [Keysym] {
        match self.keysym_count {
            0 => &[],
            1 => std::slice::from_ref(&self.only_keysym),
            count => &list[span(self.first_keysym, count)],
        }
    }

    /// False only for a level with no keysym of the set.
    #[inline(always)]
    pub(super) fn may_be_in(&self, set: &KeysymFilter) -> bool {
        set.may_have(self.only_keysym) || self.keysym_count > 1
    }

    #[inline]
    pub(super) fn actions(&self) -> Range<usize> {
        span(self.first_action, self.action_count)
    }
}

#[inline]
fn span(first: u32, count: impl Into<usize>) -> Range<usize> {
    first as usize..first as usize + count.into()
}

impl Description {
    /// The index of a key in `keys`, or where it would go.
    pub(crate) fn key_position(&self, keycode: Keycode) -> Result<usize, usize> {
        self.keys.binary_search_by_key(&keycode, |key| key.keycode)
    }

    pub(crate) fn type_named(&self, name: &str) -> Option<TypeIndex> {
        self.types
            .iter()
            .position(|key_type| key_type.name == name)
            .map(|index| TypeIndex(index as u16))
    }

    /// The keycodes that the keys and the declared bounds span.
    pub(crate) fn keycode_range(&self) -> RangeInclusive<Keycode> {
        let ends = [self.keys.first(), self.keys.last()].map(|key| key.map(|key| key.keycode));
        let all =
            || ends.into_iter().chain([self.declared_range.0, self.declared_range.1]).flatten();
        all().min().unwrap_or(Keycode::new(8))..=all().max().unwrap_or(Keycode::new(255))
    }

    /// Finds the key that each of `keysyms` stands for in a `modifier_map`: the one that has it in
    /// the lowest group, then on the lowest level, then with the lowest keycode. Gives its position.
    pub(crate) fn first_keys_with<I>(&self, keysyms: I) -> impl Fn(Keysym) -> Option<usize> + use<I>
    where
        I: Iterator<Item = Keysym>,
    {
        let mut best: FxHashMap<_, Option<(usize, usize, usize)>> =
            keysyms.map(|keysym| (keysym, None)).collect();
        let wanted: KeysymFilter = best.keys().copied().collect();
        for (position, key) in self.keys.iter().enumerate() {
            if best.is_empty() || !self.levels_of(key).iter().any(|it| it.may_be_in(&wanted)) {
                continue;
            }
            for (group_index, group) in self.groups[key.groups()].iter().enumerate() {
                for (level_index, level) in self.levels[group.levels()].iter().enumerate() {
                    let found = (group_index, level_index, position);
                    for keysym in level.keysyms(&self.keysyms) {
                        if wanted.may_have(*keysym)
                            && let Some(best) = best.get_mut(keysym)
                            && best.is_none_or(|best| found < best)
                        {
                            *best = Some(found);
                        }
                    }
                }
            }
        }
        move |keysym| best.get(&keysym).copied().flatten().map(|(.., position)| position)
    }

    /// Makes room for the groups and levels that are about to be pushed.
    pub(crate) fn reserve(&mut self, groups: usize, levels: usize) {
        self.groups.reserve_exact(groups);
        self.levels.reserve_exact(levels);
    }

    /// Gives back the room that was not needed.
    pub(crate) fn shrink_to_fit(&mut self) {
        self.levels.shrink_to_fit();
    }

    /// Gives a key with no groups one keysym, under an automatic type with one level.
    #[inline(always)]
    pub(crate) fn set_only_keysym(&mut self, position: usize, key_type: TypeIndex, keysym: Keysym) {
        let key = &mut self.keys[position];
        (key.first_group, key.group_count) = (self.groups.len() as u32, 1);
        self.groups.push(GroupRecord {
            first_level: self.levels.len() as u32,
            first_choice: 0,
            mask: Mods::empty(),
            level_count: 1,
            key_type,
            type_origin: TypeOrigin::Automatic,
        });
        self.levels.push(LevelRecord {
            only_keysym: keysym,
            keysym_count: 1,
            ..Default::default()
        });
    }

    /// The levels of all the groups of a key, which lie in a row.
    #[inline(always)]
    pub(super) fn levels_of(&self, key: &KeyRecord) -> &[LevelRecord] {
        match &self.groups[key.groups()] {
            [] => &[],
            [first @ last] | [first, .., last] => {
                &self.levels[first.levels().start..last.levels().end]
            }
        }
    }

    /// Gives the key at `position` one more group. A key's groups must be pushed in a row.
    ///
    /// The levels are cut or padded to the width of the type.
    #[inline]
    pub(crate) fn push_group<'a>(
        &mut self,
        position: usize,
        key_type: TypeIndex,
        type_origin: TypeOrigin,
        levels: impl Iterator<Item = (&'a [Keysym], &'a [Action])>,
    ) {
        let key = &mut self.keys[position];
        if key.group_count == 0 {
            key.first_group = self.groups.len() as u32;
        }
        debug_assert_eq!(key.groups().end, self.groups.len());
        key.group_count += 1;
        let level_count = self.types[key_type.index()].level_count;
        let first_level = self.levels.len() as u32;
        let group = GroupRecord {
            first_level,
            first_choice: 0,
            mask: Mods::empty(),
            level_count,
            key_type,
            type_origin,
        };
        self.groups.push(group);
        for (keysyms, actions) in levels.take(level_count.into()) {
            self.push_level(keysyms, actions);
        }
        self.levels.resize(group.levels().end, LevelRecord::default());
    }

    #[inline]
    fn push_level(&mut self, keysyms: &[Keysym], actions: &[Action]) {
        let mut level =
            LevelRecord { keysym_count: keysyms.len() as u16, ..LevelRecord::default() };
        match keysyms {
            [] => {}
            [only] => level.only_keysym = *only,
            several => {
                level.first_keysym = self.keysyms.len() as u32;
                self.keysyms.extend_from_slice(several);
            }
        }
        if !actions.is_empty() {
            level.first_action = self.actions.len() as u32;
            level.action_count = actions.len() as u8;
            self.actions.extend_from_slice(actions);
        }
        self.levels.push(level);
    }

    /// Binds each virtual modifier to the real ones of its keys, and updates all that names one.
    pub(super) fn bind_virtual_mods(&mut self) {
        for modifier in &mut self.virtual_mods {
            modifier.bound = modifier.declared;
        }
        for key in &self.keys {
            for member in key.virtual_mods.iter() {
                if let Some(modifier) = self.virtual_mods.get_mut(member.index()) {
                    modifier.bound |= key.modifier_map;
                }
            }
        }
        let declared = &self.virtual_mods;
        self.types.iter_mut().for_each(|key_type| key_type.resolve(declared));
        self.group_compat.iter_mut().for_each(|mods| mods.resolve(declared));
        self.indicators.iter_mut().for_each(|indicator| indicator.map.mods.resolve(declared));
        for action in self.interpretations.iter_mut().flat_map(|it| &mut it.actions) {
            action.resolve(declared, Mods::empty());
        }
        self.actions.iter_mut().for_each(|action| action.resolve(declared, Mods::empty()));
        for key in self.keys.iter().filter(|key| !key.modifier_map.is_empty()) {
            for group in &self.groups[key.groups()] {
                for level in &self.levels[group.levels()] {
                    let actions = self.actions[level.actions()].iter_mut();
                    actions.for_each(|action| action.resolve(declared, key.modifier_map));
                }
            }
        }
    }
}
