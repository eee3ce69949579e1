//! Notes the keys that xkbcomp would compile differently, for [`Keymap::as_in_x11`].
//!
//! [`Keymap::as_in_x11`]: crate::keymap::Keymap::as_in_x11

use smallvec::SmallVec;

use super::draft::KeyDraft;
use super::group::GroupDraft;
use super::lists::{Lists, Span};
use super::scope::SymbolsScope;
use crate::keymap::{self, AutomaticType, Description, Group, LevelDraft, TypeIndex, TypeOrigin};
use crate::keysym::Keysym;

/// A group as xkbcomp has it before it chooses the types.
#[derive(Clone, Copy)]
struct Filled {
    keysyms: Span,
    actions: Option<Span>,
    key_type: Option<(TypeIndex, TypeOrigin)>,
}

impl Filled {
    fn level<'l>(&self, index: usize, lists: &'l Lists) -> (&'l [Keysym], &'l [keymap::Action]) {
        let actions = lists.level(self.actions.unwrap_or_default(), index);
        (&lists.keysyms[lists.level(self.keysyms, index).range()], &lists.actions[actions.range()])
    }

    fn width(&self) -> usize {
        self.keysyms.len().max(self.actions.unwrap_or_default().len())
    }

    fn equals(&self, other: &Self, lists: &Lists) -> bool {
        (self.width(), self.key_type, self.actions.is_some())
            == (other.width(), other.key_type, other.actions.is_some())
            && (0..self.width()).all(|index| self.level(index, lists) == other.level(index, lists))
    }

    fn choose_type(&self, key: &KeyDraft, scope: &SymbolsScope) -> Option<(TypeIndex, TypeOrigin)> {
        let named = self.key_type.or(key.properties.key_type.map(|it| (it, TypeOrigin::Explicit)));
        let keysym = |index| self.level(index, &scope.lists).0.first().copied().unwrap_or_default();
        // A group that lists nothing has one level, whatever type it names.
        named.filter(|_| self.width() > 0).or_else(|| {
            let automatic =
                AutomaticType::choose(self.width(), keysym).unwrap_or(AutomaticType::TwoLevel);
            let origin = named.map_or(TypeOrigin::Automatic, |(_, origin)| origin);
            Some((scope.shared.description.type_named(automatic.name())?, origin))
        })
    }
}

/// The first four groups, with gaps filled from the first. Equal groups become one.
fn filled_groups(groups: &[GroupDraft], lists: &Lists) -> SmallVec<[Filled; Group::CLIENT_LIMIT]> {
    let groups = &groups[..groups.len().min(Group::CLIENT_LIMIT)];
    let count = groups.iter().rposition(GroupDraft::is_defined_in_x11).map_or(0, |last| last + 1);
    let fill = |own: &GroupDraft| {
        let (source, key_type) = match (own.is_defined_in_x11(), &groups[0]) {
            (true, _) => (own, own.x11_type()),
            (false, first) => {
                (first, first.key_type.filter(|_| !first.departure.has_late_type).or(own.key_type))
            }
        };
        Filled { keysyms: source.x11_keysyms(lists), actions: source.actions, key_type }
    };
    let mut filled: SmallVec<_> = groups[..count].iter().map(fill).collect();
    if filled.iter().skip(1).all(|group: &Filled| group.equals(&filled[0], lists)) {
        filled.truncate(1);
    }
    filled
}

/// Notes the groups of `key` if xkbcomp would have others. The drafts must be as merging left them.
#[inline]
pub(super) fn note_departure(key: &KeyDraft, scope: &mut SymbolsScope) {
    let lists = &scope.lists;
    let groups = &scope.groups[key.groups.range()];
    if let [GroupDraft { keysyms: Some(only), actions: None, departure, .. }] = groups
        && departure.keysyms.is_none()
        && (1..=4).contains(&only.len())
    {
        return;
    }
    let is_plain = |it: &GroupDraft| {
        it.departure.keysyms.is_none()
            && (1..=4).contains(&it.width())
            && it.x11_width(lists) == it.width()
    };
    let is_same = groups.iter().all(is_plain)
        && (groups.len() < 2 || filled_groups(groups, lists).len() == groups.len());
    if !is_same && let Some(groups) = x11_groups(key, scope) {
        let Description { keys, x11_groups, .. } = &mut scope.shared.description;
        x11_groups.push((keys[key.position.index()].keycode, groups));
    }
}

/// `None` if the keymap lacks a type that xkbcomp would choose.
#[cold]
fn x11_groups(key: &KeyDraft, scope: &SymbolsScope) -> Option<Vec<keymap::GroupDraft>> {
    let lists = &scope.lists;
    let draft = |group: &Filled| {
        let (key_type, type_origin) = group.choose_type(key, scope)?;
        let levels =
            (0..scope.shared.description.types[key_type.index()].level_count()).map(|index| {
                let (keysyms, actions) = group.level(index, lists);
                LevelDraft { keysyms: keysyms.into(), actions: actions.into() }
            });
        Some(keymap::GroupDraft { key_type, type_origin, levels: levels.collect() })
    };
    filled_groups(&scope.groups[key.groups.range()], lists).iter().map(draft).collect()
}
