//! The diagnostics of one file.

use std::ops::Range;

use crate::diagnostic::{Code, Diagnostic, Location, Severity};

/// How many errors are reported, and how many warnings.
const DIAGNOSTIC_LIMIT: usize = 50;

pub(super) type Span = Range<usize>;

pub(super) struct Report<'a> {
    label: &'a str,
    text: &'a str,
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
}

impl<'a> Report<'a> {
    pub(super) fn new(label: &'a str, text: &'a str) -> Self {
        Self { label, text, errors: Vec::new(), warnings: Vec::new() }
    }

    pub(super) fn add(&mut self, span: Span, diagnostic: Diagnostic) {
        let is_error = diagnostic.severity == Severity::Error;
        let list = if is_error { &mut self.errors } else { &mut self.warnings };
        if list.len() < DIAGNOSTIC_LIMIT {
            list.push(diagnostic.at(Location::new(self.label, self.text, span)));
        }
    }

    pub(super) fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    pub(super) fn is_full(&self) -> bool {
        self.errors.len() == DIAGNOSTIC_LIMIT
    }

    /// The warnings, or if there is an error, everything.
    pub(super) fn finish(self) -> Result<Vec<Diagnostic>, Vec<Diagnostic>> {
        let (has_errors, is_full) = (self.has_errors(), self.is_full());
        let mut all = [self.errors, self.warnings].concat();
        all.sort_by_key(|it| it.location.as_ref().map(|at| (at.line, at.column)));
        if is_full {
            let message = format!("{} was given up after {DIAGNOSTIC_LIMIT} errors", self.label);
            all.push(Diagnostic::error(Code::LimitExceeded, message));
        }
        if has_errors { Err(all) } else { Ok(all) }
    }
}
