//! One compile, with what it read and whose files those were.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::stock::Stock;
use crate::compile::trace::{GivenFile, KeyStatement, Span, Trace, Visit};
use crate::compile::{CompileError, Compiled};
use crate::diagnostic::{Diagnostic, Location};
use crate::keymap::{Components, Group, Key, KeyLevel, Keymap, Level, Names};
use crate::keysym::{self, Keysym};

pub(super) struct Compilation<'s> {
    pub(super) stock: &'s Stock<'s>,
    pub(super) keymap: Option<Keymap>,
    /// The compiler's own.
    pub(super) diagnostics: Vec<Diagnostic>,
    pub(super) trace: Trace,
    /// The label and the bytes of a source that was given as text.
    pub(super) text: Option<(&'s str, &'s [u8])>,
    /// For each visit, whether its file is the user's.
    are_own: Vec<bool>,
}

/// The keysyms that a `key` statement puts on one level.
#[derive(Clone, Copy)]
pub(super) struct Definition<'t> {
    pub(super) statement: &'t KeyStatement,
    pub(super) group: Group,
    pub(super) level: Level,
    pub(super) keysyms: &'t [Keysym],
}

impl<'s> Compilation<'s> {
    pub(super) fn of_names(
        stock: &'s Stock<'s>,
        names: &Names,
        overrides: &Components,
        given: &[GivenFile],
    ) -> Self {
        let layouts = names.with_defaults().layout.unwrap_or_default();
        let layouts: Vec<_> = layouts.split(',').filter_map(|it| it.split('(').next()).collect();
        Self::new(stock, stock.context.trace_names(names, overrides, given), &layouts)
    }

    pub(super) fn of_text(stock: &'s Stock<'s>, label: &'s str, text: &'s [u8]) -> Self {
        let traced = stock.context.trace_text(label, text, &[]);
        Self { text: Some((label, text)), ..Self::new(stock, traced, &[]) }
    }

    fn new(
        stock: &'s Stock<'s>,
        (compiled, trace): (Result<Compiled, CompileError>, Trace),
        layouts: &[&str],
    ) -> Self {
        let (keymap, diagnostics) = match compiled {
            Ok(compiled) => (Some(compiled.keymap), compiled.warnings),
            Err(error) => (None, error.into_diagnostics()),
        };
        let mut known = FxHashMap::default();
        let is_own = |visit: &Visit| {
            let is_own = || !visit.is_built_in && !stock.has_file(&visit.label, layouts);
            *known.entry(Rc::as_ptr(&visit.text)).or_insert_with(is_own)
        };
        let are_own = trace.visits.iter().map(is_own).collect();
        Self { stock, keymap, diagnostics, trace, text: None, are_own }
    }

    pub(super) fn is_own(&self, visit: usize) -> bool {
        self.are_own[visit]
    }

    /// A measure of the work that it took.
    pub(super) fn bytes_read(&self) -> usize {
        let texts = self.trace.visits.iter().map(|it| (Rc::as_ptr(&it.text), it.text.len()));
        texts.collect::<FxHashMap<_, _>>().values().sum::<usize>() + 256 * self.trace.keys.len()
    }

    /// The user's `key` statements, in the order of reading.
    pub(super) fn own_statements(&self) -> impl Iterator<Item = &KeyStatement> {
        self.trace.keys.iter().filter(|statement| self.is_own(statement.name.visit))
    }

    /// The includes that led to a visit, innermost first.
    pub(super) fn includes_of(&self, visit: usize) -> impl Iterator<Item = &Span> {
        let included_at = |visit: usize| self.trace.visits[visit].included_at.as_ref();
        std::iter::successors(included_at(visit), move |span| included_at(span.visit))
    }

    pub(super) fn text_of(&self, span: &Span) -> &str {
        self.trace.visits[span.visit].text.get(span.bytes.clone()).unwrap_or_default()
    }

    pub(super) fn location(&self, span: &Span) -> Location {
        let visit = &self.trace.visits[span.visit];
        Location::new(&visit.label, &visit.text, span.bytes.clone())
    }

    pub(super) fn locate(&self, span: &Span, mut diagnostic: Diagnostic) -> Diagnostic {
        diagnostic.included_from =
            self.includes_of(span.visit).map(|it| self.location(it)).collect();
        diagnostic.at(self.location(span))
    }
}

impl<'t> Definition<'t> {
    /// One for each level that the statement does not leave empty.
    pub(super) fn all_of(statement: &'t KeyStatement) -> impl Iterator<Item = Self> {
        Group::first_n(Group::LIMIT).zip(&statement.groups).flat_map(move |(group, levels)| {
            let filled = levels.iter().enumerate().filter(|(_, keysyms)| !keysyms.is_empty());
            filled.filter_map(move |(level, keysyms)| {
                Some(Self { statement, group, level: Level::new(level)?, keysyms })
            })
        })
    }

    /// What the keymap has in its place, or `None` if the key's type has no such level.
    pub(super) fn outcome(self, keymap: &Keymap) -> Option<&[Keysym]> {
        let key = keymap.key(self.statement.keycode)?;
        key.group(self.group)?.level(self.level).map(KeyLevel::keysyms)
    }

    pub(super) fn key(self, keymap: &Keymap) -> Option<Key<'_>> {
        keymap.key(self.statement.keycode)
    }
}

/// The keysyms of a level, for a message.
pub(super) fn quoted(keysyms: &[Keysym]) -> String {
    let names: Vec<_> = keysyms.iter().map(|&it| keysym::name(it).to_string()).collect();
    format!("`{}`", names.join(" "))
}

impl Visit {
    /// A section's visit starts at its keyword, and that of rules at the start of the file.
    pub(super) fn is_rules(&self) -> bool {
        self.start == 0 && !self.text.get(..4).is_some_and(|it| it.eq_ignore_ascii_case("xkb_"))
    }
}
