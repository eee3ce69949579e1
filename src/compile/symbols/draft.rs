//! A key as far as the source has defined it, and how two definitions merge.

use super::lists::{Lists, Span};
use super::xkbcomp::Departure;
use crate::compile::key_names::KeyPosition;
use crate::compile::section::Merge;
use crate::compile::session::Place;
use crate::keymap::{Behavior, GroupRange, TypeIndex, TypeOrigin, VirtualMods};

/// One group of a key. Its lists are runs of levels.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct GroupDraft {
    pub(super) keysyms: Option<Span>,
    pub(super) actions: Option<Span>,
    pub(super) key_type: Option<(TypeIndex, TypeOrigin)>,
    pub(super) departure: Departure,
}

impl GroupDraft {
    #[inline]
    pub(super) fn is_defined(&self) -> bool {
        self.keysyms.is_some() || self.actions.is_some() || self.key_type.is_some()
    }

    /// How many levels the source has listed.
    #[inline]
    pub(super) fn width(&self) -> usize {
        self.keysyms.unwrap_or_default().len().max(self.actions.unwrap_or_default().len())
    }

    fn merged(mut self, later: Self, merge: Merge, lists: &mut Lists) -> Self {
        self.departure = self.departure_after(&later, merge, lists);
        merge.field(&mut self.key_type, later.key_type);
        lists.merge_levels(&mut self.keysyms, later.keysyms, merge);
        lists.merge_levels(&mut self.actions, later.actions, merge);
        self
    }
}

/// What a key has apart from its groups.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Properties {
    /// For the groups that name no type.
    pub(super) key_type: Option<TypeIndex>,
    pub(super) virtual_mods: Option<VirtualMods>,
    pub(super) repeats: Option<bool>,
    pub(super) behavior: Option<Behavior>,
    /// For the whole radio group of the key.
    pub(super) allow_none: Option<bool>,
    pub(super) group_range: Option<GroupRange>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct KeyDraft {
    pub(super) position: KeyPosition,
    pub(super) merge: Merge,
    pub(super) groups: Span,
    pub(super) properties: Properties,
    /// The name in its latest definition.
    pub(super) place: Place,
}

impl KeyDraft {
    pub(super) fn merge(&mut self, later: Self, lists: &mut Lists) {
        let merge = later.merge;
        if merge == Merge::Replace || lists.is_full() {
            *self = later;
            return;
        }
        for new in later.groups.range().skip(self.groups.len()) {
            lists.groups[new] = GroupDraft::default().merged(lists.groups[new], merge, lists);
        }
        for (old, new) in self.groups.range().zip(later.groups.range()) {
            let merged = lists.groups[old].merged(lists.groups[new], merge, lists);
            (lists.groups[old], lists.groups[new]) = (merged, merged);
        }
        if later.groups.len() > self.groups.len() {
            self.groups = later.groups;
        }
        let (old, new) = (&mut self.properties, later.properties);
        merge.field(&mut old.key_type, new.key_type);
        merge.field(&mut old.virtual_mods, new.virtual_mods);
        merge.field(&mut old.repeats, new.repeats);
        merge.field(&mut old.behavior, new.behavior);
        merge.field(&mut old.allow_none, new.allow_none);
        merge.field(&mut old.group_range, new.group_range);
        self.place = later.place;
    }
}
