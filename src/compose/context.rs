//! Which Compose file is read, and what the names in its includes stand for.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};

use super::locale::{USUAL_LOCALE, compose_file};
use super::reader::Reader;
use super::table::Table;

use crate::compile::source::{read_regular_file, unreadable};
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::keymap::environment;

const SYSTEM_FOLDER: &str = "/usr/share/X11/locale";

/// Where Compose files are found, and for which locale.
///
/// ```
/// use keyloom::compose::Context;
///
/// let text = "include \"%L\"\n<Multi_key> <k> <l> : \"keyloom\"\n<Multi_key> <kk> : \"?\"";
/// let loaded = Context::new().locale("de_DE.UTF-8").load_text("mine", text.as_bytes())?;
/// assert!(loaded.table.sequences().any(|sequence| sequence.text() == "keyloom"));
/// assert!(loaded.table.sequences().any(|sequence| sequence.text() == "ß"));
/// assert_eq!(loaded.warnings[0].location.as_ref().map(|at| at.line), Some(3));
/// # Ok::<(), keyloom::diagnostic::Diagnostic>(())
/// ```
#[derive(Clone, Debug)]
pub struct Context {
    locale: String,
    /// `None` if no file may be included.
    system_folder: Option<PathBuf>,
    home: Option<PathBuf>,
    /// What `XCOMPOSEFILE` names.
    chosen_file: Option<PathBuf>,
    user_files: Vec<PathBuf>,
}

/// A table, and what was wrong with its source without being fatal.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The sequences of every line that could be read.
    pub table: Table,
    /// One for each of the other lines. Empty for the UTF-8 files of libX11.
    pub warnings: Vec<Diagnostic>,
    /// The Compose files that were read or named by an include, to watch for edits.
    pub files: Vec<PathBuf>,
}

impl Loaded {
    /// The table, after logging the warnings.
    pub fn log_warnings(self) -> Table {
        self.warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
        self.table
    }
}

impl Default for Context {
    fn default() -> Self {
        Self::new()
    }
}

impl Context {
    /// A context for the locale of `LC_ALL`, `LC_CTYPE` or `LANG`, and for the user's files.
    ///
    /// A set-uid process takes nothing from its environment, and gets the system's table for `C`.
    pub fn new() -> Self {
        let path = |variable| environment(variable).map(PathBuf::from);
        let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(environment);
        let home = path("HOME");
        let in_home = |name| home.as_ref().map(|home| home.join(name));
        let config = path("XDG_CONFIG_HOME").filter(|folder| folder.is_absolute());
        let in_config = config.or_else(|| in_home(".config")).map(|folder| folder.join("XCompose"));
        Self {
            locale: locale.map_or_else(|| "C".into(), |name| name.to_string_lossy().into_owned()),
            system_folder: Some(path("XLOCALEDIR").unwrap_or_else(|| SYSTEM_FOLDER.into())),
            chosen_file: path("XCOMPOSEFILE"),
            user_files: in_config.into_iter().chain(in_home(".XCompose")).collect(),
            home,
        }
    }

    /// A context for text that is not trusted. An include gives a warning, and is not followed.
    pub fn without_files() -> Self {
        let (locale, user_files) = ("C".into(), Vec::new());
        Self { locale, system_folder: None, home: None, chosen_file: None, user_files }
    }

    /// The same context for another locale, such as `pt_BR.UTF-8`.
    #[must_use]
    pub fn locale(self, locale: impl Into<String>) -> Self {
        Self { locale: locale.into(), ..self }
    }

    /// The same context with another folder in place of `$XLOCALEDIR` or `/usr/share/X11/locale`.
    #[must_use]
    pub fn system_folder(self, folder: impl Into<PathBuf>) -> Self {
        Self { system_folder: Some(folder.into()), ..self }
    }

    /// Loads the table that clients have: the first there is of `$XCOMPOSEFILE`,
    /// `$XDG_CONFIG_HOME/XCompose` (or `~/.config/XCompose`), `~/.XCompose` and the locale's file.
    #[doc(alias = "xkb_compose_table_new_from_locale")]
    pub fn load(&self) -> Result<Loaded, Diagnostic> {
        let mut passed_over = Vec::new();
        let mut own = self.chosen_file.iter().chain(&self.user_files);
        let own = own.find_map(|path| match read_regular_file(path) {
            Ok(bytes) => Some(self.load_bytes_of(path, &bytes)),
            Err(error) => {
                let warning = unreadable(&path.display().to_string(), &error);
                if warning.code == Code::LimitExceeded {
                    return Some(Err(warning));
                }
                if error.kind() != io::ErrorKind::NotFound
                    || self.chosen_file.as_ref() == Some(path)
                {
                    passed_over.push(Diagnostic { severity: Severity::Warning, ..warning });
                }
                None
            }
        });
        let mut loaded = own.unwrap_or_else(|| self.load_locale())?;
        loaded.warnings.splice(..0, passed_over);
        Ok(loaded)
    }

    /// Loads the locale's table, whatever files the user has.
    ///
    /// A locale that has none gets that of `en_US.UTF-8`, with a warning.
    pub fn load_locale(&self) -> Result<Loaded, Diagnostic> {
        let (path, is_its_own) = self.locale_file()?;
        let mut loaded = self.load_file(path)?;
        if !is_its_own {
            let message = format!(
                "the locale `{}` has no Compose file, so that of `{USUAL_LOCALE}` serves",
                self.locale
            );
            loaded.warnings.insert(0, Diagnostic::warning(Code::MissingFile, message));
        }
        Ok(loaded)
    }

    /// Loads a regular file.
    #[doc(alias = "xkb_compose_table_new_from_file")]
    pub fn load_file(&self, path: impl AsRef<Path>) -> Result<Loaded, Diagnostic> {
        let path = path.as_ref();
        let bytes = read_regular_file(path)
            .map_err(|error| unreadable(&path.display().to_string(), &error))?;
        self.load_bytes_of(path, &bytes)
    }

    /// Loads text in any encoding that keymap files may have. Diagnostics call it `label`.
    #[doc(alias = "xkb_compose_table_new_from_buffer")]
    pub fn load_text(&self, label: &str, text: &[u8]) -> Result<Loaded, Diagnostic> {
        let (table, warnings, files) = Reader::read(label, text, &|name| self.included(name))?;
        Ok(Loaded { table, warnings, files })
    }

    fn load_bytes_of(&self, path: &Path, bytes: &[u8]) -> Result<Loaded, Diagnostic> {
        let mut loaded = self.load_text(&path.display().to_string(), bytes)?;
        loaded.files.insert(0, path.to_owned());
        Ok(loaded)
    }

    fn folder(&self) -> Result<&Path, Diagnostic> {
        let forbidden =
            || Diagnostic::error(Code::IncludeForbidden, "no file may be included here");
        self.system_folder.as_deref().ok_or_else(forbidden)
    }

    /// The file for the locale, and whether it is the locale's own.
    fn locale_file(&self) -> Result<(PathBuf, bool), Diagnostic> {
        let folder = self.folder()?;
        let own = compose_file(folder, &self.locale).map(|path| (path, true));
        own.or_else(|| Some((compose_file(folder, USUAL_LOCALE)?, false))).ok_or_else(|| {
            let message = format!("there is no Compose file for the locale `{}`", self.locale);
            Diagnostic::error(Code::MissingFile, message)
                .noting(format!("looked in {}", folder.join("compose.dir").display()))
                .noting("install libX11's locale data (on Debian, libx11-data)")
        })
    }

    /// Replaces `%H`, `%L`, `%S` and `%%` in the name of an included file.
    fn included(&self, name: &str) -> Result<PathBuf, Diagnostic> {
        let folder = self.folder()?;
        let (mut path, mut rest) = (OsString::new(), name);
        while let Some((plain, after)) = rest.split_once('%') {
            path.push(plain);
            match (after.as_bytes().first(), &self.home) {
                (Some(b'%'), _) => path.push("%"),
                (Some(b'S'), _) => path.push(folder),
                (Some(b'L'), _) => path.push(self.locale_file()?.0),
                (Some(b'H'), Some(home)) => path.push(home),
                (Some(b'H'), None) => {
                    let message = "`%H` stands for the home folder, but HOME is not set";
                    return Err(Diagnostic::error(Code::MissingFile, message));
                }
                _ => {
                    let message = "this name has a `%` that is not `%H`, `%L`, `%S` or `%%`";
                    return Err(Diagnostic::error(Code::Syntax, message));
                }
            }
            rest = &after[1..];
        }
        path.push(rest);
        Ok(path.into())
    }
}
