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

// From the bottom up. Each module imports only those before it.
//
// - `limits`, `merge`, `outcome`, `scan`: bounds, merge modes, results, and searches in bytes
// - `source`: files on the search path, and the built-in keymap
// - `trace`, `session`: what one compile records and shares
// - `syntax`: the grammar of statements and values
// - `include`: from an expression to the sections that it names
// - `rules`: from names to expressions
// - `section`: reading and merging each kind of section
// - `assemble`: the four sections as one keymap
// - `cache`, `context`: the entry points
mod assemble;
mod cache;
mod context;
mod include;
pub(crate) mod limits;
mod merge;
mod outcome;
pub(crate) mod rules;
pub(crate) mod scan;
pub(crate) mod section;
pub(crate) mod session;
pub(crate) mod source;
pub(crate) mod syntax;
pub(crate) mod trace;

pub use context::Context;
pub use outcome::{CompileError, Compiled, Resolved};

use crate::keymap::{Keymap, Names};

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
