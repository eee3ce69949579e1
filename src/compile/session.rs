//! What one compile shares between its files: the search path, the budget and the diagnostics.

use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::path::PathBuf;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::limits;
use super::outcome::CompileError;
use super::source::{Buffers, Files, Source, builtin};
use super::trace::{Span, Trace, Visit};
use crate::diagnostic::{Code, Diagnostic, Location, Severity};
use crate::keymap::Names;

/// Proof that an error has been reported, so that callers only have to unwind.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reported(());

pub(crate) type Parsed<T> = Result<T, Reported>;

/// Where included sections may come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Includes {
    SearchPath,
    /// No database is installed, and the built-in one stands in.
    BuiltIn,
    /// The text is not trusted.
    Forbidden,
}

/// One visit to a source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FrameId(u32);

struct Frame<'a> {
    source: Rc<Source<'a>>,
    /// Where the section starts, which tells the sections of one file apart.
    start: usize,
    included_at: Option<Place>,
    depth: usize,
}

/// Some bytes of a source, and through its frame the includes that led there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub(super) frame: FrameId,
    start: u32,
    end: u32,
}

impl Place {
    pub(crate) fn new(frame: FrameId, span: Range<usize>) -> Self {
        Self { frame, start: span.start as u32, end: span.end as u32 }
    }

    pub(super) fn span(self) -> Span {
        Span { visit: self.frame.0 as usize, bytes: self.start as usize..self.end as usize }
    }
}

pub(crate) struct Session<'a> {
    pub(super) files: Files<'a>,
    pub(super) includes: Cell<Includes>,
    /// The names that are being compiled, to blame a missing file on the right one.
    pub(super) names: Option<&'a Names>,
    /// The rules gave the symbols, so each of their sections is one layout.
    pub(super) has_symbols_from_rules: Cell<bool>,
    /// Only for the lints.
    pub(super) trace: Option<RefCell<Trace>>,
    frames: RefCell<Vec<Frame<'a>>>,
    bytes_spent: Cell<usize>,
    diagnostics: RefCell<Vec<Diagnostic>>,
    errors: Cell<usize>,
    warnings: Cell<usize>,
    has_given_up: Cell<bool>,
}

impl<'a> Session<'a> {
    pub(super) fn new(
        search_path: &'a [PathBuf],
        buffers: &'a Buffers,
        includes: Includes,
        names: Option<&'a Names>,
    ) -> Self {
        Self {
            files: Files::new(search_path, buffers),
            includes: Cell::new(includes),
            names,
            has_symbols_from_rules: Cell::new(false),
            trace: None,
            frames: RefCell::new(Vec::with_capacity(64)),
            bytes_spent: Cell::new(0),
            diagnostics: RefCell::default(),
            errors: Cell::new(0),
            warnings: Cell::new(0),
            has_given_up: Cell::new(false),
        }
    }

    /// Starts a visit to the section at `start`, unless that is a cycle or past a limit.
    pub(super) fn enter(
        &self,
        source: &Rc<Source<'a>>,
        start: usize,
        included_at: Option<Place>,
    ) -> Parsed<FrameId> {
        let mut depth = 0;
        let mut is_cycle = false;
        let frames = self.frames.borrow();
        let mut outer = included_at;
        while let Some(frame) = outer.map(|place| &frames[place.frame.0 as usize]) {
            depth += 1;
            is_cycle |= Rc::ptr_eq(&frame.source, source) && frame.start == start;
            outer = frame.included_at;
        }
        let count = frames.len();
        drop(frames);
        if is_cycle {
            let message = format!("`{}` includes itself", source.label());
            return Err(self.give_up(included_at, Diagnostic::error(Code::IncludeCycle, message)));
        }
        self.check_limit(included_at, depth, limits::INCLUDE_DEPTH, "includes inside each other")?;
        self.check_limit(included_at, count, limits::INCLUDES, "included sections")?;
        self.frames.borrow_mut().push(Frame { source: source.clone(), start, included_at, depth });
        Ok(FrameId(count as u32))
    }

    pub(super) fn source(&self, frame: FrameId) -> Rc<Source<'a>> {
        self.frames.borrow()[frame.0 as usize].source.clone()
    }

    /// Whether `place` is in a whole database, whose harmless oddities no user can act on.
    pub(super) fn is_stock(&self, place: Place) -> bool {
        let folder = self.source(place.frame).folder();
        folder.is_some_and(|folder| self.files.is_whole_database(folder))
    }

    /// How many sections lie around this one, itself included.
    pub(super) fn depth(&self, frame: FrameId) -> usize {
        self.frames.borrow()[frame.0 as usize].depth + 1
    }

    /// Counts bytes that were read, searched or parsed against the budget.
    pub(super) fn spend(&self, place: Option<Place>, bytes: usize) -> Parsed<()> {
        self.bytes_spent.set(self.bytes_spent.get() + bytes);
        self.check_limit(
            place,
            self.bytes_spent.get(),
            limits::TOTAL_BYTES,
            "bytes in all the included files",
        )
    }

    /// Ends the compile if there are more than `limit` of `what`.
    #[inline]
    pub(crate) fn check_limit(
        &self,
        place: Option<Place>,
        count: usize,
        limit: usize,
        what: &str,
    ) -> Parsed<()> {
        if count <= limit { Ok(()) } else { Err(self.exceed(place, limit, what)) }
    }

    #[cold]
    pub(super) fn exceed(&self, place: Option<Place>, limit: usize, what: &str) -> Reported {
        self.give_up(
            place,
            Diagnostic::error(
                Code::LimitExceeded,
                format!("more than the limit of {limit} {what}"),
            ),
        )
    }

    /// Reports an error after which parsing on would be unsafe or of no use.
    pub(super) fn give_up(&self, place: Option<Place>, diagnostic: Diagnostic) -> Reported {
        let reported = self.error(place, diagnostic);
        self.has_given_up.set(true);
        reported
    }

    /// An error if the compile must stop at once.
    pub(super) fn go_on(&self) -> Parsed<()> {
        if self.has_given_up.get() { Err(Reported(())) } else { Ok(()) }
    }

    /// An error if any has been reported.
    pub(super) fn no_errors(&self) -> Parsed<()> {
        if self.errors.get() > 0 { Err(Reported(())) } else { Ok(()) }
    }

    #[cold]
    pub(crate) fn error(&self, place: Option<Place>, diagnostic: Diagnostic) -> Reported {
        if !self.has_given_up.get() {
            self.errors.set(self.errors.get() + 1);
            self.push(place, diagnostic);
            if self.errors.get() == limits::DIAGNOSTICS {
                self.push(
                    None,
                    Diagnostic::error(
                        Code::LimitExceeded,
                        "too many errors; the rest is not checked",
                    ),
                );
                self.has_given_up.set(true);
            }
        }
        Reported(())
    }

    /// Takes a closure, because a suggestion is costly and most of a flood is never shown.
    #[cold]
    pub(crate) fn warn(&self, place: Option<Place>, diagnostic: impl FnOnce() -> Diagnostic) {
        let earlier = self.warnings.replace(self.warnings.get() + 1);
        if earlier < limits::DIAGNOSTICS {
            self.push(place, diagnostic());
        } else if earlier == limits::DIAGNOSTICS {
            self.push(
                None,
                Diagnostic::warning(
                    Code::LimitExceeded,
                    "too many warnings; the rest is not shown",
                ),
            );
        }
    }

    fn push(&self, place: Option<Place>, mut diagnostic: Diagnostic) {
        let frames = self.frames.borrow();
        let chain =
            std::iter::successors(place, |place| frames[place.frame.0 as usize].included_at);
        let mut locations = chain.map(|place| {
            let source = &frames[place.frame.0 as usize].source;
            Location::new(source.label(), &source.text, place.start as usize..place.end as usize)
        });
        diagnostic.location = locations.next();
        diagnostic.included_from = locations.collect();
        // A section that two layouts include would say everything twice.
        let mut diagnostics = self.diagnostics.borrow_mut();
        if !diagnostics
            .iter()
            .any(|said| said.location == diagnostic.location && said.message == diagnostic.message)
        {
            diagnostics.push(diagnostic);
        }
    }

    /// What has been recorded, with a visit for each frame.
    pub(super) fn take_trace(&self) -> Trace {
        let mut trace = self.trace.as_ref().map(RefCell::take).unwrap_or_default();
        let mut texts = FxHashMap::<_, Rc<str>>::default();
        for Frame { source, start, included_at, .. } in self.frames.borrow().iter() {
            let text = texts.entry(Rc::as_ptr(source)).or_insert_with(|| Rc::from(&*source.text));
            trace.visits.push(Visit {
                label: source.label(),
                text: text.clone(),
                is_built_in: builtin::is_builtin(source),
                start: *start,
                included_at: included_at.map(Place::span),
            });
        }
        trace
    }

    /// The result with its warnings, or all the diagnostics if one is an error.
    pub(super) fn conclude<T>(
        &self,
        result: Parsed<T>,
    ) -> Result<(T, Vec<Diagnostic>), CompileError> {
        let diagnostics = self.diagnostics.take();
        match result {
            Ok(value) if diagnostics.iter().all(|said| said.severity == Severity::Warning) => {
                Ok((value, diagnostics))
            }
            _ => Err(CompileError { diagnostics }),
        }
    }
}
