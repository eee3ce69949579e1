//! From names or text to a [`Keymap`].
//!
//! ```
//! use keyloom::Names;
//! use keyloom::compile::Context;
//!
//! let context = Context::new();
//! let compiled = context.compile_names(&Names::new().layout("us,de").options("grp:alt_shift_toggle"))?;
//! assert_eq!(compiled.keymap.group_count(), 2);
//!
//! let error = context.compile_names(&Names::new().layout("US")).unwrap_err();
//! assert_eq!(error.diagnostics()[0].suggestion.as_deref(), Some("us"));
//! # Ok::<(), keyloom::compile::CompileError>(())
//! ```

mod action;
mod assemble;
mod builtin;
mod cache;
mod compat;
mod context;
mod files;
mod include;
mod indicator_maps;
mod key_names;
mod keycode_index;
mod keycodes;
mod keymap_text;
mod keysyms;
pub(crate) mod limits;
mod missing;
mod rules;
mod scope;
mod search_path;
pub(crate) mod section;
pub(crate) mod session;
pub(crate) mod source;
mod stock;
mod symbols;
pub(crate) mod syntax;
mod types;

use std::fmt;

pub use context::Context;

use crate::diagnostic::Diagnostic;
use crate::keymap::{Components, Keymap, Names};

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
    diagnostics: Vec<Diagnostic>,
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

impl Keymap {
    /// Compiles names in a new [`Context`], and logs the warnings.
    pub fn from_names(names: &Names) -> Result<Self, CompileError> {
        Context::new().compile_names(names).map(Compiled::log_warnings)
    }

    /// Compiles text in a new [`Context`], and logs the warnings. The text may include files, so
    /// use [`Context::without_files`] for text that is not trusted.
    pub fn from_text(text: &str) -> Result<Self, CompileError> {
        Context::new().compile_text("keymap", text.as_bytes()).map(Compiled::log_warnings)
    }
}
