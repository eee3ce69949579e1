//! One group of a key as far as the source has defined it, and how two definitions merge.

use super::lists::{Lists, Span};
use crate::compile::merge::Merge;
use crate::keymap::{TypeIndex, TypeOrigin};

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

    /// The keysyms and actions of all its levels.
    #[inline]
    pub(super) fn item_count(&self, lists: &Lists) -> usize {
        let count = |levels: Option<Span>| -> usize {
            lists.levels[levels.unwrap_or_default().range()].iter().map(|level| level.len()).sum()
        };
        count(self.keysyms) + count(self.actions)
    }

    pub(super) fn merged(mut self, later: Self, merge: Merge, lists: &mut Lists) -> Self {
        self.departure = self.departure_after(&later, merge, lists);
        merge.field(&mut self.key_type, later.key_type);
        match (self.width(), later.width()) {
            (_, 0) => {}
            (0, _) => (self.keysyms, self.actions) = (later.keysyms, later.actions),
            _ => {
                // As in libxkbcommon, a list of `NoAction()` alone counts only on a new level.
                if later
                    .actions
                    .is_some_and(|it| !it.is_empty() || self.lacks_a_level_of(&later, lists))
                {
                    lists.merge_levels(&mut self.actions, later.actions, merge);
                }
                lists.merge_levels(&mut self.keysyms, later.keysyms, merge);
            }
        }
        self
    }

    fn lacks_a_level_of(&self, other: &Self, lists: &Lists) -> bool {
        let has = |group: &Self, level| {
            let mut both = [group.keysyms, group.actions].into_iter().flatten();
            both.any(|levels| !lists.level(levels, level).is_empty())
        };
        (0..other.width()).any(|level| has(other, level) && !has(self, level))
    }

    #[inline]
    pub(super) fn is_only_in_x11(&self) -> bool {
        !self.is_defined() && self.departure.keysyms.is_some()
    }

    /// Drops the group from the keymap, though not from what xkbcomp makes of the key.
    pub(super) fn keep_only_in_x11(&mut self) {
        let departure =
            Departure { keysyms: self.keysyms, key_type: self.key_type, ..Departure::default() };
        *self = Self { departure, ..Self::default() };
    }
}

/// What merging has made of a group in xkbcomp, where that is something else.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Departure {
    pub(super) keysyms: Option<Span>,
    /// The type of a group that only xkbcomp keeps.
    key_type: Option<(TypeIndex, TypeOrigin)>,
    /// Only later definitions of the key mention the group, and they list nothing.
    is_undefined: bool,
    /// The type is not from the key's first definition, so gaps are filled without it.
    pub(super) has_late_type: bool,
}

impl GroupDraft {
    /// The keysyms in xkbcomp, which drops empty levels at the end.
    #[inline]
    pub(super) fn x11_keysyms(&self, lists: &Lists) -> Span {
        let levels = self.departure.keysyms.or(self.keysyms).unwrap_or_default();
        let last = lists.levels[levels.range()].iter().rposition(|level| !level.is_empty());
        levels.first(last.map_or(0, |last| last + 1))
    }

    #[inline]
    pub(super) fn x11_width(&self, lists: &Lists) -> usize {
        self.x11_keysyms(lists).len().max(self.actions.unwrap_or_default().len())
    }

    pub(super) fn x11_type(&self) -> Option<(TypeIndex, TypeOrigin)> {
        self.key_type.or(self.departure.key_type)
    }

    #[inline]
    pub(super) fn is_defined_in_x11(&self) -> bool {
        (self.is_defined() || self.departure.keysyms.is_some()) && !self.departure.is_undefined
    }

    /// The departure of this group once `later` is merged into it.
    #[inline]
    pub(super) fn departure_after(
        &self,
        later: &Self,
        merge: Merge,
        lists: &mut Lists,
    ) -> Departure {
        if !later.is_defined() && later.departure.keysyms.is_none() {
            return self.departure;
        }
        let (old, new) = (self.x11_keysyms(lists), later.x11_keysyms(lists));
        let width = later.x11_width(lists);
        // A definition that overrides, and names the group's type, also sets its width.
        let is_cut =
            merge.overrides() && later.key_type.is_some() && (1..old.len()).contains(&width);
        let mut keysyms = None;
        if is_cut || self.departure.keysyms.is_some() || later.departure.keysyms.is_some() {
            keysyms = Some(if is_cut { old.first(width) } else { old });
            lists.merge_levels(&mut keysyms, Some(new), merge);
        }
        Departure {
            keysyms,
            key_type: later.departure.key_type.or(self.departure.key_type),
            is_undefined: !self.is_defined_in_x11() && width == 0,
            has_late_type: self.departure.has_late_type || self.key_type.is_none(),
        }
    }
}
