//! What a compile read, for the lints. An ordinary compile records nothing.

use std::ops::Range;
use std::rc::Rc;

use super::merge::Merge;
use super::scan::SectionKind;
use crate::keymap::Keycode;
use crate::keysym::Keysym;

#[derive(Debug, Default)]
pub(crate) struct Trace {
    pub(crate) visits: Vec<Visit>,
    /// In the order of reading, and only those for keys that the keycodes have.
    pub(crate) keys: Vec<KeyStatement>,
    pub(crate) rules: Vec<AppliedRule>,
}

/// One reading of a section or of a rules file.
#[derive(Debug)]
pub(crate) struct Visit {
    pub(crate) label: String,
    /// Shared by all the visits of a source. It may be only the start of a long file.
    pub(crate) text: Rc<str>,
    pub(crate) is_built_in: bool,
    /// Where the section's keyword starts: 0 for rules, and `usize::MAX` for a look at the headers.
    pub(crate) start: usize,
    pub(crate) included_at: Option<Span>,
}

/// Some bytes of the text of a visit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub(crate) visit: usize,
    pub(crate) bytes: Range<usize>,
}

/// A `key` statement before any merge.
#[derive(Debug)]
pub(crate) struct KeyStatement {
    pub(crate) name: Span,
    pub(crate) keycode: Keycode,
    pub(crate) merge: Merge,
    /// By group and level. In a section that is included as `:2`, the first group is empty.
    pub(crate) groups: Vec<Vec<Vec<Keysym>>>,
    pub(crate) has_actions: bool,
}

/// One value of a rule that matched.
#[derive(Debug)]
pub(crate) struct AppliedRule {
    pub(crate) value: Span,
    pub(crate) kind: SectionKind,
    pub(crate) expanded: String,
    /// It has no operator, and the component already had a start.
    pub(crate) is_dropped: bool,
}

/// A file that is found before those of the search path.
#[derive(Clone, Debug)]
pub(crate) struct GivenFile {
    /// Such as `symbols/mine` or `rules/evdev`.
    pub(crate) path: String,
    pub(crate) label: String,
    pub(crate) text: Rc<str>,
}
