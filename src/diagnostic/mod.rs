//! Errors and warnings about input, as values that say what and where.
//!
//! ```
//! use keyloom::compile::Context;
//! use keyloom::diagnostic::Code;
//!
//! let text = "xkb_keymap {\n  xkb_keycodes { <A> = 38; };\n  xkb_symbols { key <A> { [ Retrun ] }; };\n};";
//! let compiled = Context::new().compile_text("example", text.as_bytes())?;
//! let warning = &compiled.warnings[0];
//! assert_eq!(warning.code, Code::UnknownKeysym);
//! assert_eq!(warning.suggestion.as_deref(), Some("Return"));
//! assert_eq!(warning.location.as_ref().map(|place| place.line), Some(3));
//! # Ok::<(), keyloom::compile::CompileError>(())
//! ```

mod code;
mod location;
mod suggest;

use std::fmt;

pub use code::Code;
pub use location::Location;
pub(crate) use suggest::{closest, describe_stray};

/// Whether the input could still be used.
#[doc(alias = "xkb_log_level")]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The input was used, apart from the part that is reported.
    Warning,
    /// The input was refused.
    Error,
}

/// One problem with the input. It prints as one line, and `cli::report` shows it with its source.
///
/// ```
/// use keyloom::diagnostic::{Code, Severity};
/// use keyloom::{Keymap, Names};
///
/// let error = Keymap::from_names(&Names::new().layout("us").variant("dvorka")).unwrap_err();
/// let diagnostic = &error.diagnostics()[0];
/// assert_eq!((diagnostic.severity, diagnostic.code), (Severity::Error, Code::UnknownVariant));
/// assert!(diagnostic.to_string().contains("did you mean `dvorak`?"));
/// ```
#[doc(alias = "xkb_context_set_log_fn")]
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Whether the input could still be used.
    pub severity: Severity,
    /// The kind of problem.
    pub code: Code,
    /// What is wrong, in one line.
    pub message: String,
    /// Where it is, if it is in text.
    pub location: Option<Location>,
    /// The `include` statements that led there, innermost first.
    pub included_from: Vec<Location>,
    /// The name that was probably meant.
    pub suggestion: Option<String>,
    /// Further facts, such as the folders that were searched.
    pub notes: Vec<String>,
}

impl Diagnostic {
    pub(crate) fn error(code: Code, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            code,
            message: message.into(),
            location: None,
            included_from: Vec::new(),
            suggestion: None,
            notes: Vec::new(),
        }
    }

    pub(crate) fn warning(code: Code, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(code, message) }
    }

    pub(crate) fn at(self, location: Location) -> Self {
        Self { location: Some(location), ..self }
    }

    pub(crate) fn suggesting(self, suggestion: Option<impl Into<String>>) -> Self {
        Self { suggestion: suggestion.map(Into::into), ..self }
    }

    pub(crate) fn noting(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Warning => "warning",
            Self::Error => "error",
        })
    }
}

/// One line, fit for a log.
impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(location) = &self.location {
            write!(formatter, "{location}: ")?;
        }
        write!(formatter, "{}[{}]: {}", self.severity, self.code, self.message)?;
        if let Some(suggestion) = &self.suggestion {
            write!(formatter, "; did you mean `{suggestion}`?")?;
        }
        self.notes.iter().try_for_each(|note| write!(formatter, " ({note})"))?;
        self.included_from
            .iter()
            .try_for_each(|place| write!(formatter, " (included from {place})"))
    }
}

impl std::error::Error for Diagnostic {}
