//! From one row of the core mapping to the groups and types of a key.

use super::canonical::Canonical;
use super::mapping::columns;
use super::{Dialect, case};
use crate::keymap::{Group, KeyType, TypeIndex};
use crate::keysym::Keysym;

/// The explicit type of each group that has one.
pub(super) type ProtectedTypes<'a> = [Option<(TypeIndex, &'a KeyType)>; Group::CLIENT_LIMIT];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum GroupType {
    Canonical(Canonical),
    Other(TypeIndex),
}

#[derive(Clone, Debug)]
pub(super) struct SplitGroup {
    pub(super) key_type: GroupType,
    pub(super) is_protected: bool,
    /// One for each column that the group takes in a row, which may be more than it has levels.
    pub(super) keysyms: Vec<Keysym>,
    level_count: usize,
}

impl SplitGroup {
    fn is_empty(&self) -> bool {
        self.keysyms.iter().all(|&keysym| keysym == Keysym::NoSymbol)
    }

    /// A letter with nothing beside it stands for its small and its capital form.
    fn expand_case(&mut self, dialect: Dialect) {
        if let [first, second @ Keysym::NoSymbol, ..] = &mut self.keysyms[..] {
            let [small, capital] = case::forms(*first, dialect);
            if small != capital {
                (*first, *second) = (small, capital);
            }
        }
    }

    fn choose_type(&mut self, dialect: Dialect) {
        let (false, &[first, second]) = (self.is_protected, &self.keysyms[..]) else { return };
        let is_keypad = |keysym| (Keysym::KP_Space..=Keysym::KP_Equal).contains(&keysym);
        // The server does not ask whether the forms differ, so `1 1` and nothing at all are letters.
        let is_lenient = dialect == Dialect::Server;
        let is_letter =
            case::forms(first, dialect) == [first, second] && (is_lenient || first != second);
        let chosen = if second == Keysym::NoSymbol && !is_letter {
            Canonical::OneLevel
        } else if is_keypad(first) || is_keypad(second) {
            Canonical::Keypad
        } else if is_letter {
            Canonical::Alphabetic
        } else {
            Canonical::TwoLevel
        };
        (self.key_type, self.level_count) = (GroupType::Canonical(chosen), chosen.level_count());
    }
}

/// The groups that a key gets from `row`.
pub(super) fn split(
    row: &[Keysym],
    protected: ProtectedTypes,
    dialect: Dialect,
) -> Vec<SplitGroup> {
    let mut groups = deal(row, protected);
    let stride = groups.iter().map(|group| group.keysyms.len()).max().unwrap_or(0);
    let later_types_are_free = groups[1..].iter().all(|group| !group.is_protected);
    if dialect == Dialect::Server && later_types_are_free && is_replication(row, &groups) {
        groups.truncate(1);
    }
    for group in &mut groups {
        group.expand_case(dialect);
        group.choose_type(dialect);
    }
    let is_kept = |group: &SplitGroup| {
        !group.is_empty() || (group.is_protected && dialect == Dialect::Server)
    };
    groups.truncate(groups.iter().rposition(is_kept).map_or(0, |last| last + 1));
    match dialect {
        Dialect::Server => tidy_like_server(&mut groups, stride),
        Dialect::Specification => tidy_by_specification(&mut groups),
    }
    groups
}

/// Deals the row out to four groups, padding or cutting it.
fn deal(row: &[Keysym], protected: ProtectedTypes) -> Vec<SplitGroup> {
    let blank = |(index, protected): (usize, Option<(TypeIndex, &KeyType)>)| {
        let (key_type, level_count) = match protected {
            None => (GroupType::Canonical(Canonical::TwoLevel), 2),
            Some((index, key_type)) => (
                Canonical::named(key_type.name())
                    .map_or(GroupType::Other(index), GroupType::Canonical),
                key_type.level_count(),
            ),
        };
        let columns = if index < 2 { level_count.max(2) } else { level_count };
        let keysyms = vec![Keysym::NoSymbol; columns];
        SplitGroup { key_type, is_protected: protected.is_some(), keysyms, level_count }
    };
    let mut groups: Vec<_> = protected.into_iter().enumerate().map(blank).collect();
    let widths: Vec<_> = groups.iter().map(|group| group.keysyms.len()).collect();
    for ((group, level), &keysym) in columns(&widths).zip(row) {
        groups[group].keysyms[level] = keysym;
    }
    groups
}

/// Whether the row is the first group and copies of it, as the core mapping of such a key would be.
/// A third or fourth copy counts only if the row has room for all of it.
fn is_replication(row: &[Keysym], groups: &[SplitGroup]) -> bool {
    let first = &groups[0].keysyms;
    let copies = (row.len() / first.len()).clamp(2, Group::CLIENT_LIMIT);
    let padded = row.iter().copied().chain(std::iter::repeat(Keysym::NoSymbol));
    columns(&vec![first.len(); copies]).zip(padded).all(|((_, level), it)| it == first[level])
}

fn tidy_by_specification(groups: &mut Vec<SplitGroup>) {
    let used = |group: &SplitGroup| (group.key_type, group.keysyms[..group.level_count].to_vec());
    if groups.iter().all(|group| used(group) == used(&groups[0])) {
        groups.truncate(1);
    }
    if let [first, second, _, ..] = &mut groups[..]
        && second.is_empty()
        && !(first.is_protected || second.is_protected)
    {
        *second = first.clone();
    }
}

/// The server works on a table in which each group has `stride` columns. Two of its steps assume that
/// the groups lie side by side instead, which shows when they differ in width.
fn tidy_like_server(groups: &mut Vec<SplitGroup>, stride: usize) {
    if let [first, second, ..] = &mut groups[..]
        && second.is_empty()
        && !first.is_empty()
    {
        if !(first.is_protected || second.is_protected) {
            (second.key_type, second.level_count) = (first.key_type, first.level_count);
        }
        if second.key_type == first.key_type {
            let gap = stride - first.keysyms.len();
            let copied = first.keysyms.iter().skip(gap);
            second.keysyms.iter_mut().zip(copied).for_each(|(column, &keysym)| *column = keysym);
        }
    }
    if let [first, later @ ..] = &groups[..]
        && later.iter().all(|group| !group.is_protected && group.keysyms == first.keysyms)
    {
        groups.truncate(1);
    }
    if let [_, _, third, fourth] = &mut groups[..]
        && third.keysyms.len() == 1
        && fourth.level_count == 1
        && groups[..2].iter().all(|group| group.level_count == 1)
    {
        groups[3].keysyms[0] = Keysym::NoSymbol;
    }
}
