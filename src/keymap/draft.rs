//! Changing the groups of a key in a finished description.

use smallvec::SmallVec;

use super::description::{Description, GroupRecord, LevelRecord, TypeOrigin};
use super::{Action, Group, TypeIndex};
use crate::keysym::Keysym;

/// One group of a key in a form that is easy to edit.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct GroupDraft {
    pub(crate) key_type: TypeIndex,
    pub(crate) type_origin: TypeOrigin,
    pub(crate) levels: Vec<LevelDraft>,
}

/// One level of a [`GroupDraft`]. Neither list holds `NoSymbol` or `NoAction`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct LevelDraft {
    pub(crate) keysyms: SmallVec<[Keysym; 1]>,
    pub(crate) actions: SmallVec<[Action; 1]>,
}

impl Description {
    /// A copy of the groups of the key at `position`.
    pub(crate) fn key_groups(&self, position: usize) -> Vec<GroupDraft> {
        let level_draft = |level: &LevelRecord| LevelDraft {
            keysyms: level.keysyms(&self.keysyms).into(),
            actions: self.actions[level.actions()].into(),
        };
        let group_draft = |group: &GroupRecord| GroupDraft {
            key_type: group.key_type,
            type_origin: group.type_origin,
            levels: self.levels[group.levels()].iter().map(level_draft).collect(),
        };
        self.groups[self.keys[position].groups()].iter().map(group_draft).collect()
    }

    /// Replaces the groups of the key at `position`. The old ones stay in the lists, unused, until
    /// [`Self::compacted`] is next called.
    pub(crate) fn set_key_groups(&mut self, position: usize, groups: &[GroupDraft]) {
        let keycode = self.keys[position].keycode;
        self.x11_groups.retain(|(it, _)| *it != keycode);
        self.keys[position].group_count = 0;
        for group in groups.iter().take(Group::LIMIT) {
            let levels = group.levels.iter().map(|level| (&level.keysyms[..], &level.actions[..]));
            self.push_group(position, group.key_type, group.type_origin, levels);
        }
    }

    /// Puts the types that keys have, and `also`, before the others. Edits must have been compacted.
    pub(crate) fn put_used_types_first(&mut self, also: TypeIndex) {
        let mut is_unused = vec![true; self.types.len()];
        for used in self.groups.iter().map(|group| group.key_type).chain([also]) {
            is_unused[used.index()] = false;
        }
        let mut order: Vec<_> = (0..self.types.len()).collect();
        order.sort_by_key(|&old| is_unused[old]);
        let mut renumbered = vec![also; order.len()];
        (0..).zip(&order).for_each(|(new, &old)| renumbered[old] = TypeIndex(new));
        self.types = order.iter().map(|&old| self.types[old].clone()).collect();
        self.groups
            .iter_mut()
            .for_each(|group| group.key_type = renumbered[group.key_type.index()]);
    }

    /// A copy without what earlier edits left unused.
    pub(crate) fn compacted(&self) -> Self {
        let mut copy = self.clone();
        copy.groups.clear();
        copy.levels.clear();
        copy.keysyms.clear();
        copy.actions.clear();
        for (position, key) in self.keys.iter().enumerate() {
            (copy.keys[position].first_group, copy.keys[position].group_count) = (0, 0);
            for group in &self.groups[key.groups()] {
                let levels = self.levels[group.levels()].iter();
                let levels = levels
                    .map(|level| (level.keysyms(&self.keysyms), &self.actions[level.actions()]));
                copy.push_group(position, group.key_type, group.type_origin, levels);
            }
        }
        copy
    }
}
