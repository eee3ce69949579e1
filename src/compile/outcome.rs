//! What a compile gives.

use std::fmt;

use crate::diagnostic::Diagnostic;
use crate::keymap::{Components, Keymap};

/// A keymap, and what was wrong with its source without being fatal.
///
/// ```
/// use keyloom::Names;
/// use keyloom::compile::Context;
///
/// let compiled = Context::new().compile_names(&Names::new().options("ctrl:nocap"))?;
/// assert_eq!(compiled.warnings[0].suggestion.as_deref(), Some("ctrl:nocaps"));
/// assert_eq!(compiled.log_warnings().group_count(), 1);
/// # Ok::<(), keyloom::compile::CompileError>(())
/// ```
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
///
/// ```
/// use keyloom::diagnostic::Code;
/// use keyloom::{Keymap, Names};
///
/// let error = Keymap::from_names(&Names::new().layout("fr-bepo")).unwrap_err();
/// assert_eq!(error.diagnostics()[0].code, Code::UnknownLayout);
/// assert_eq!(error.diagnostics()[0].suggestion.as_deref(), Some("fr(bepo)"));
/// ```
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
