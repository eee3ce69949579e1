//! A configuration file while it is read, and what is wrong with it.

use std::env;
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::{ConfigError, Profile};
use crate::diagnostic::{Code, Diagnostic, Location, Severity, describe_stray};

/// How many errors are reported, and how many warnings.
const DIAGNOSTIC_LIMIT: usize = 50;

pub(super) struct File<'a> {
    pub(super) text: &'a str,
    path: &'a Path,
    diagnostics: Vec<Diagnostic>,
}

impl<'a> File<'a> {
    pub(super) fn new(path: &'a Path, text: &'a str) -> Self {
        Self { text, path, diagnostics: Vec::new() }
    }

    pub(super) fn location(&self, span: Range<usize>) -> Location {
        Location::new(self.path.display().to_string(), self.text, span)
    }

    pub(super) fn report(&mut self, span: Range<usize>, diagnostic: Diagnostic) {
        if self.count(diagnostic.severity) < DIAGNOSTIC_LIMIT {
            self.diagnostics.push(diagnostic.at(self.location(span)));
        }
    }

    pub(super) fn error(&mut self, span: Range<usize>, code: Code, message: impl Into<String>) {
        self.report(span, Diagnostic::error(code, message));
    }

    /// Reports a syntax error, as a stray character if `span` holds one.
    pub(super) fn syntax_error(&mut self, span: Range<usize>, message: impl Into<String>) {
        let start = self.text.floor_char_boundary(span.start);
        let within = |&(offset, _): &(usize, char)| offset == 0 || start + offset < span.end;
        let mut characters = self.text[start..].char_indices().take_while(within);
        match characters.find(|(_, character)| !character.is_ascii()) {
            Some((offset, character)) if !character.is_alphanumeric() => {
                let (stray, advice) = describe_stray(character);
                let error = Diagnostic::error(Code::StrayCharacter, format!("unexpected {stray}"));
                let at = start + offset;
                self.report(at..at + character.len_utf8(), error.noting(advice));
            }
            _ => self.error(span, Code::Syntax, message),
        }
    }

    /// Reports a whole keymap, given at `span`, that would silence the profile's names.
    pub(super) fn check_whole_keymap(&mut self, profile: &Profile, span: Range<usize>) {
        if profile.keymap.is_some() && profile.names_a_keymap() {
            let message =
                "`keymap` gives a whole keymap, so names and components cannot go with it";
            self.error(span, Code::Conflict, message);
        }
    }

    /// Whether further errors would go unreported.
    pub(super) fn is_hopeless(&self) -> bool {
        self.count(Severity::Error) == DIAGNOSTIC_LIMIT
    }

    /// The path that the file means by `written`.
    pub(super) fn resolve(&self, written: &str) -> PathBuf {
        match written.strip_prefix("~/").zip(env::home_dir()) {
            Some((rest, home)) => home.join(rest),
            None => self.path.parent().unwrap_or(Path::new("")).join(written),
        }
    }

    /// The warnings, unless there was an error.
    pub(super) fn finish(mut self) -> Result<Vec<Diagnostic>, ConfigError> {
        self.diagnostics.sort_by_key(|each| each.location.as_ref().map(|at| (at.line, at.column)));
        match self.count(Severity::Error) {
            0 => Ok(self.diagnostics),
            _ => Err(ConfigError::new(self.diagnostics)),
        }
    }

    fn count(&self, severity: Severity) -> usize {
        self.diagnostics.iter().filter(|each| each.severity == severity).count()
    }
}
