//! From the name of a locale to its Compose file, through libX11's two indices.

use std::path::{Path, PathBuf};

use crate::compile::source::read_regular_file;

/// The table of the locale `C`, as in libxkbcommon, and of a locale that has none.
pub(super) const USUAL_LOCALE: &str = "en_US.UTF-8";

/// The file that `locale.alias` and `compose.dir` in `folder` give for a locale.
pub(super) fn compose_file(folder: &Path, locale: &str) -> Option<PathBuf> {
    let aliases = read_regular_file(&folder.join("locale.alias")).unwrap_or_default();
    let alias = rows_with(&aliases, locale).find(|&(alias, _)| alias == locale);
    let locale = match alias.map_or(locale, |(_, full_name)| full_name) {
        "C" => USUAL_LOCALE,
        other => other,
    };
    let files = read_regular_file(&folder.join("compose.dir")).ok()?;
    let (file, _) = rows_with(&files, locale).find(|&(_, name)| name == locale)?;
    Some(folder.join(file))
}

/// The two columns of each line in which `word` occurs. A colon may follow the first.
fn rows_with<'t>(text: &'t [u8], word: &'t str) -> impl Iterator<Item = (&'t str, &'t str)> {
    let mut rest = text;
    let lines = std::iter::from_fn(move || {
        let found = memchr::memmem::find(rest, word.as_bytes())?;
        let start = memchr::memrchr(b'\n', &rest[..found]).map_or(0, |newline| newline + 1);
        let end = memchr::memchr(b'\n', &rest[found..]).map_or(rest.len(), |at| found + at + 1);
        let line = &rest[start..end];
        rest = &rest[end..];
        (!line.is_empty()).then_some(line)
    });
    lines.filter_map(|line| {
        let line = str::from_utf8(line).ok()?.trim_start_matches('\u{feff}');
        let mut words = line.split([':', ' ', '\t', '\r', '\n']).filter(|word| !word.is_empty());
        Some((words.next().filter(|first| !first.starts_with('#'))?, words.next()?))
    })
}
