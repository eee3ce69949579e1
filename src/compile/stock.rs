//! Telling a whole layout database from a user's own files, to keep stock layouts quiet.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::session::{Place, Session};
use super::source::read_regular_file;
use super::syntax::Parser;

/// How many keycodes files are searched. xkeyboard-config has about twenty.
const KEYCODE_FILES: usize = 64;

/// The folder of the search path that `place` is in, if that holds a whole database.
fn database_of<'a>(session: &Session<'a>, place: Place) -> Option<&'a Path> {
    session.source(place.frame).folder().filter(|folder| folder.join("keycodes/evdev").is_file())
}

/// Whether `place` is in a whole database, whose harmless oddities no user can act on.
pub(super) fn is_stock(session: &Session<'_>, place: Place) -> bool {
    database_of(session, place).is_some()
}

/// The key names that the keycodes files of a database use, read when first needed.
#[derive(Default)]
pub(super) struct KeycodeFiles(Vec<(PathBuf, HashSet<Vec<u8>>)>);

impl KeycodeFiles {
    /// Stock symbols serve many keyboards, so they name keys that this one lacks. A name that no
    /// keyboard of the database has, and that is no row and column, is still a mistake.
    pub(super) fn is_key_of_other_keyboard(&mut self, parser: &Parser<'_, '_>, name: &str) -> bool {
        let Some(folder) = parser.session.source(parser.frame()).folder() else { return false };
        if !self.0.iter().any(|(known, _)| known == folder) {
            let is_stock = is_stock(parser.session, parser.place(0..0));
            self.0.push((
                folder.to_owned(),
                if is_stock { key_names(folder) } else { HashSet::new() },
            ));
        }
        let is_place = matches!(name.as_bytes(), [b'A', b'A'..=b'E', b'0', b'0'..=b'9']);
        let has_it =
            |names: &HashSet<_>| names.contains(name.as_bytes()) || (is_place && !names.is_empty());
        self.0.iter().any(|(known, names)| known == folder && has_it(names))
    }
}

fn key_names(database: &Path) -> HashSet<Vec<u8>> {
    let entries =
        |folder: &Path| folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    let files = entries(&database.join("keycodes")).flat_map(|path| entries(&path).chain([path]));
    let mut names = HashSet::new();
    for text in files.take(KEYCODE_FILES).filter_map(|path| read_regular_file(&path).ok()) {
        let after_brackets = memchr::memchr_iter(b'<', &text).map(|bracket| &text[bracket + 1..]);
        names.extend(after_brackets.filter_map(|rest| {
            Some(rest[..rest.iter().take(16).position(|&byte| byte == b'>')?].to_vec())
        }));
    }
    names
}
