//! A key as far as the source has defined it, and how two definitions merge.

use super::group::GroupDraft;
use super::lists::Span;
use super::scope::SymbolsScope;
use crate::compile::merge::Merge;
use crate::compile::section::key_names::KeyPosition;
use crate::compile::session::Place;
use crate::compile::trace::KeyStatement;
use crate::keymap::{Behavior, GroupRange, TypeIndex, VirtualMods};

/// What a key has apart from its groups.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Properties {
    /// For the groups that name no type.
    pub(super) key_type: Option<TypeIndex>,
    pub(super) virtual_mods: Option<VirtualMods>,
    /// `Some(None)` is `repeat = default`, which leaves it to the interpretations.
    pub(super) repeats: Option<Option<bool>>,
    pub(super) behavior: Option<Behavior>,
    /// A run of the scope's `overlays`.
    pub(super) overlays: Span,
    /// For the whole radio group of the key.
    pub(super) allow_none: Option<bool>,
    pub(super) group_range: Option<GroupRange>,
}

impl Properties {
    #[inline]
    pub(super) fn are_none(&self) -> bool {
        self.key_type.is_none()
            && self.virtual_mods.is_none()
            && self.repeats.is_none()
            && self.behavior.is_none()
            && self.group_range.is_none()
    }

    pub(super) fn merge(&mut self, new: Self, merge: Merge, scope: &mut SymbolsScope) {
        merge.field(&mut self.key_type, new.key_type);
        merge.field(&mut self.virtual_mods, new.virtual_mods);
        merge.field(&mut self.repeats, new.repeats);
        merge.field(&mut self.behavior, new.behavior);
        merge.field(&mut self.allow_none, new.allow_none);
        merge.field(&mut self.group_range, new.group_range);
        if !new.overlays.is_empty() {
            let (weak, strong) = if merge.overrides() {
                (self.overlays, new.overlays)
            } else {
                (new.overlays, self.overlays)
            };
            self.overlays = scope.joined_overlays(weak, strong);
        }
    }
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
    /// What a trace records of it, before it is merged.
    #[cold]
    pub(super) fn statement(&self, scope: &SymbolsScope) -> KeyStatement {
        let (groups, lists) = (&scope.groups[self.groups.range()], &scope.lists);
        let keysyms = |group: &GroupDraft| {
            let levels = &lists.levels[group.keysyms.unwrap_or_default().range()];
            levels.iter().map(|level| lists.keysyms[level.range()].to_vec()).collect()
        };
        KeyStatement {
            name: self.place.span(),
            keycode: scope.shared.description.keys[self.position.index()].keycode,
            merge: self.merge,
            groups: groups.iter().map(keysyms).collect(),
            has_actions: groups.iter().any(|group| group.actions.is_some()),
        }
    }

    pub(super) fn merge(&mut self, later: Self, scope: &mut SymbolsScope) {
        let merge = later.merge;
        if merge == Merge::Replace || scope.is_full() {
            *self = later;
            return;
        }
        let SymbolsScope { groups, lists, .. } = scope;
        // An undefined group, as before that of a later layout, changes nothing.
        let says_something = |group: &GroupDraft| group.is_defined() || group.is_only_in_x11();
        for new in later.groups.range().skip(self.groups.len()) {
            groups[new].departure =
                GroupDraft::default().departure_after(&groups[new], merge, lists);
        }
        for (old, new) in self.groups.range().zip(later.groups.range()) {
            let merged = match says_something(&groups[new]) {
                true => groups[old].merged(groups[new], merge, lists),
                false => groups[old],
            };
            (groups[old], groups[new]) = (merged, merged);
        }
        if later.groups.len() > self.groups.len() {
            self.groups = later.groups;
        }
        self.properties.merge(later.properties, merge, scope);
        self.place = later.place;
    }
}
