//! What a compile gives.

use std::fmt;

use crate::diagnostic::Diagnostic;
use crate::keymap::{Components, Keymap};

/// A keymap, and what was wrong with its source without being fatal.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compiled {
    /// The keymap.
    pub keymap: Keymap,
    /// Empty for stock layouts.
    pub warnings: Vec<Diagnostic>,
}

/// What the rules give for some names.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Resolved {
    /// The five component expressions.
    pub components: Components,
    /// For example, an option that no rule knows.
    pub warnings: Vec<Diagnostic>,
}

/// Why there is no keymap. It prints as one line for each diagnostic.
#[derive(Clone, Debug)]
pub struct CompileError {
    pub(super) diagnostics: Vec<Diagnostic>,
}

impl CompileError {
    /// At least one error, and any warnings, in the order in which they were found.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The same, by value.
    pub fn into_diagnostics(self) -> Vec<Diagnostic> {
        self.diagnostics
    }
}

impl From<Diagnostic> for CompileError {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { diagnostics: vec![diagnostic] }
    }
}

impl fmt::Display for CompileError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, diagnostic) in self.diagnostics.iter().enumerate() {
            write!(formatter, "{}{diagnostic}", if index == 0 { "" } else { "\n" })?;
        }
        Ok(())
    }
}

impl std::error::Error for CompileError {}

impl Compiled {
    /// The keymap, after logging the warnings.
    pub fn log_warnings(self) -> Keymap {
        self.warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
        self.keymap
    }
}
