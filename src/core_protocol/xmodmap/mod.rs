//! The language of `xmodmap`, so that an old `.Xmodmap` file serves Wayland clients too.
//!
//! ```
//! use keyloom::core_protocol::xmodmap;
//! use keyloom::{Keymap, Mods, Names};
//!
//! let keymap = Keymap::from_names(&Names::new().layout("us"))?;
//! let file = "! Caps Lock is one more Control key
//!             remove Lock = Caps_Lock
//!             keysym Caps_Lock = Control_L
//!             add Control = Control_L";
//! let applied = xmodmap::apply(&keymap, ".Xmodmap", file.as_bytes())?;
//! assert_eq!(applied.keymap.key_named("CAPS").unwrap().modifier_map(), Mods::CONTROL);
//!
//! let error = xmodmap::apply(&keymap, ".Xmodmap", b"\nkeycode 66 = Escpae").unwrap_err();
//! assert_eq!(error.diagnostics()[0].location.as_ref().unwrap().line, 2);
//! assert_eq!(error.diagnostics()[0].suggestion.as_deref(), Some("Escape"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod parse;
mod report;
mod run;

use std::fmt;

use super::{Changes, Dialect, Edited};
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::encoding;
use crate::keymap::Keymap;
use report::Report;

/// The size of the largest file, in bytes.
pub const SIZE_LIMIT: usize = 1 << 20;

/// The result of a file that had no error.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Applied {
    /// The new keymap.
    pub keymap: Keymap,
    /// How it differs from the old one.
    pub changes: Changes,
    /// Lines that had no effect, or only part of it.
    pub warnings: Vec<Diagnostic>,
}

/// Why a file was refused. None of it has been applied.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct XmodmapError(Vec<Diagnostic>);

impl XmodmapError {
    /// At least one error, and any warnings, in the order of the lines.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0
    }
}

/// Each error on a line of its own.
impl fmt::Display for XmodmapError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let errors = self.0.iter().filter(|diagnostic| diagnostic.severity == Severity::Error);
        formatter.write_str(&errors.map(Diagnostic::to_string).collect::<Vec<_>>().join("\n"))
    }
}

impl std::error::Error for XmodmapError {}

/// Does to `keymap` what `xmodmap` would do to an X server that has it. Diagnostics call the file
/// `label`.
///
/// `keysym` and `remove` look for keys in the keymap as it was before the file, and `add` and
/// `keycode any` in the keymap as the lines above have left it. If the file would put a key under
/// two modifiers, its keysyms hold, the modifiers stay as they were, and there is a warning.
#[doc(alias = "Xmodmap")]
pub fn apply(keymap: &Keymap, label: &str, source: &[u8]) -> Result<Applied, XmodmapError> {
    apply_with_dialect(keymap, label, source, Dialect::Server)
}

/// [`apply`], on a server that follows the rules of `dialect`.
pub fn apply_with_dialect(
    keymap: &Keymap,
    label: &str,
    source: &[u8],
    dialect: Dialect,
) -> Result<Applied, XmodmapError> {
    if source.len() > SIZE_LIMIT {
        let message = format!("{label} is larger than the limit of {SIZE_LIMIT} bytes");
        return Err(XmodmapError(vec![Diagnostic::error(Code::LimitExceeded, message)]));
    }
    let text = encoding::decode(source);
    let mut report = Report::new(label, &text);
    let expressions = parse::parse(&text, &mut report);
    let editor = run::run(&expressions, keymap, dialect, &mut report);
    let warnings = report.finish().map_err(XmodmapError)?;
    let Edited { keymap, changes } = editor.finish();
    Ok(Applied { keymap, changes, warnings })
}
