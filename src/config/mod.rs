//! Configuration files: a keymap, settings, sections for single keyboards, and bindings.
//!
//! ```
//! use keyloom::config::Config;
//! use keyloom::seat::Seat;
//!
//! let text = r#"
//!     layout = ["us", "ru"]
//!     options = "grp:alt_shift_toggle"
//!     sticky-keys = true
//!
//!     [[device]]
//!     id = "046d:c31c"
//!     layout = "br"
//!
//!     [bindings]
//!     "Super+Return" = "spawn foot"
//!     "Super+r" = { mode = "resize" }
//!
//!     [modes.resize]
//!     Escape = { mode = "default" }
//! "#;
//! let loaded = Config::parse("keyboard.toml", text.as_bytes())?.load()?;
//! assert_eq!(loaded.keymap.group_count(), 2);
//! assert!(loaded.settings.sticky_keys);
//! assert_eq!(loaded.devices.len(), 1);
//! assert_eq!(loaded.bindings[0].action, "spawn foot");
//!
//! // Read the actions first, so that a bad one changes nothing.
//! let rules = loaded.binding_rules(|entry| match entry.action.strip_prefix("spawn ") {
//!     Some(command) => Ok(command.to_owned()),
//!     None => Err(format!("{}: no such action", entry.location)),
//! })?;
//! let mut seat = Seat::new(loaded.keymap.clone(), &loaded.settings);
//! loaded.apply(&mut seat, rules);
//! assert_eq!(seat.bindings().count(), 3);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! `docs/command-line.md` describes the TOML format and the X server's `X0-config.keyboard`, and
//! `docs/bindings.md` the tables for bindings, modes and dual-role keys.

mod bindings;
mod file;
mod load;
mod profile;
mod source;
mod tap_hold;
mod toml_format;
mod x_format;

use std::fmt;
use std::path::{Path, PathBuf};

use crate::compile::CompileError;
use crate::core_protocol::xmodmap::XmodmapError;
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::encoding;
use crate::keymap::Names;
use file::File;

pub use bindings::BindingEntry;
pub use load::{Loaded, LoadedDevice};
pub use profile::Profile;
pub use source::{Source, Text};

/// The size of the largest configuration file, in bytes.
pub const SIZE_LIMIT: usize = 1 << 20;

/// What a configuration file says. No keymap is compiled until [`Config::load`].
///
/// ```
/// use keyloom::config::Config;
///
/// let config = Config::parse("keyboard.toml", b"layout = 'de'\n[[device]]\nname = 'Macro pad'")?;
/// assert_eq!(config.profile.names.layout.as_deref(), Some("de"));
/// assert_eq!(config.devices[0].name.as_deref(), Some("Macro pad"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Config {
    /// The keymap and the settings of every keyboard that has no section of its own.
    pub profile: Profile,
    /// The names that [`Self::profile`] does not give are those that the system is set to.
    pub system: bool,
    /// The folders to look for XKB files in, if not the default ones.
    pub search_path: Option<Vec<PathBuf>>,
    /// The sections for single keyboards.
    pub devices: Vec<Device>,
    /// The key bindings that have nothing to do with modes, in the order of the file.
    pub bindings: Vec<BindingEntry>,
    /// Those that switch the mode, or that belong to another than the default one.
    pub mode_bindings: Vec<BindingEntry>,
    /// What the file says to no effect.
    pub warnings: Vec<Diagnostic>,
    /// The file that this was read from.
    path: Option<PathBuf>,
}

/// A section for the keyboards that have a given name, a given id, or both.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Device {
    /// The name that the kernel gives the device.
    pub name: Option<String>,
    /// The vendor and the product.
    pub usb_id: Option<(u16, u16)>,
    /// What differs from [`Config::profile`].
    pub profile: Profile,
}

/// Why a configuration was refused.
///
/// ```
/// let error = keyloom::config::Config::parse("keyboard.toml", b"layuot = 'de'").unwrap_err();
/// assert_eq!(error.diagnostics()[0].suggestion.as_deref(), Some("layout"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ConfigError {
    diagnostics: Vec<Diagnostic>,
    files: Vec<PathBuf>,
}

impl Config {
    /// Reads a file in either format.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, ConfigError> {
        let path = path.as_ref();
        match source::read_file(path).and_then(|text| Self::parse(path, &text.bytes)) {
            Ok(config) => Ok(Self { path: Some(path.to_owned()), ..config }),
            Err(error) => Err(ConfigError { files: vec![path.to_owned()], ..error }),
        }
    }

    /// Reads the content of a file in either format. Diagnostics call it `path`, and the paths in
    /// it are relative to the folder of `path`.
    pub fn parse(path: impl AsRef<Path>, bytes: &[u8]) -> Result<Self, ConfigError> {
        let path = path.as_ref();
        if bytes.len() > SIZE_LIMIT {
            let message =
                format!("`{}` is larger than the limit of {SIZE_LIMIT} bytes", path.display());
            return Err(Diagnostic::error(Code::LimitExceeded, message).into());
        }
        let text = encoding::decode(bytes);
        let mut file = File::new(path, &text);
        let config = if x_format::is_used_by(path, &text) {
            x_format::read(&mut file)
        } else {
            toml_format::read(&mut file)
        };
        Ok(Self { warnings: file.finish()?, ..config })
    }

    /// Takes the names that the configuration does not give from `names`, in place of the system's.
    #[must_use]
    pub fn with_system_names(self, names: Names) -> Self {
        let mut system = Profile::default();
        system.names = names;
        Self { profile: self.profile.over(&system), system: false, ..self }
    }
}

impl ConfigError {
    pub(crate) fn new(diagnostics: impl Into<Vec<Diagnostic>>) -> Self {
        Self { diagnostics: diagnostics.into(), files: Vec::new() }
    }

    /// At least one error, and any warnings.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The files to watch for a correction.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }
}

impl From<Diagnostic> for ConfigError {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::new([diagnostic])
    }
}

impl From<CompileError> for ConfigError {
    fn from(error: CompileError) -> Self {
        Self::new(error.into_diagnostics())
    }
}

impl From<XmodmapError> for ConfigError {
    fn from(error: XmodmapError) -> Self {
        Self::new(error.diagnostics())
    }
}

/// Each error on a line of its own.
impl fmt::Display for ConfigError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut errors = self.diagnostics.iter().filter(|each| each.severity == Severity::Error);
        errors.next().map_or(Ok(()), |first| write!(formatter, "{first}"))?;
        errors.try_for_each(|error| write!(formatter, "\n{error}"))
    }
}

impl std::error::Error for ConfigError {}
