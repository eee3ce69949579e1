//! Finding the section that an item of an expression names.

use std::borrow::Cow;
use std::rc::Rc;

use compact_str::CompactString;

use super::expression::Item;
use super::missing;
use crate::compile::scan::{BlockKind, SectionKind};
use crate::compile::session::{Includes, Parsed, Place, Reported, Session};
use crate::compile::source::{self, Source, Unreadable, builtin, search_path};
use crate::diagnostic::{Code, Diagnostic};

/// The source that has the section, and where its keyword starts.
pub(crate) fn find_section<'a>(
    session: &Session<'a>,
    kind: SectionKind,
    item: &Item<'_>,
    place: Option<Place>,
) -> Parsed<(Rc<Source<'a>>, usize)> {
    let is_in_builtin =
        || place.is_some_and(|place| builtin::is_builtin(&session.source(place.frame)));
    match session.includes.get() {
        Includes::SearchPath => find_on_search_path(session, kind, item, place),
        Includes::Forbidden if !is_harmless(kind, item) && !is_in_builtin() => {
            let message =
                format!("this keymap may not include files, but it includes `{}`", item.file);
            Err(session.give_up(place, Diagnostic::error(Code::IncludeForbidden, message)))
        }
        Includes::Forbidden | Includes::BuiltIn => {
            let source = builtin::file(kind, item.file).map(Rc::new);
            let start = source.as_ref().and_then(|source| choose(source, kind, item.section));
            source
                .zip(start.map(Choice::start))
                .ok_or_else(|| session.error(place, missing::report(session, kind, item, &[])))
        }
    }
}

/// Whether text that may read no file gets the built-in one for this include.
fn is_harmless(kind: SectionKind, item: &Item<'_>) -> bool {
    matches!(kind, SectionKind::Types | SectionKind::Compat)
        && item.file == "complete"
        && item.section.is_none()
}

/// The path of an included file, relative to a folder of the search path unless it is absolute.
pub(crate) fn path_of(
    session: &Session<'_>,
    folder: &str,
    name: &str,
    place: Option<Place>,
) -> Parsed<CompactString> {
    let name: Cow<'_, str> = if name.contains('%') {
        let expanded = search_path::expand(name, folder);
        expanded
            .map_err(|problem| session.error(place, Diagnostic::error(Code::Syntax, problem)))?
            .into()
    } else {
        name.into()
    };
    let prefix = if name.starts_with('/') { ["", ""] } else { [folder, "/"] };
    Ok(prefix.into_iter().chain([&*name]).collect())
}

pub(crate) fn report_unreadable(
    session: &Session<'_>,
    place: Option<Place>,
    file: &Unreadable,
) -> Reported {
    session.error(place, source::unreadable(&file.path.display().to_string(), &file.error))
}

fn find_on_search_path<'a>(
    session: &Session<'a>,
    kind: SectionKind,
    item: &Item<'_>,
    place: Option<Place>,
) -> Parsed<(Rc<Source<'a>>, usize)> {
    let path = path_of(session, kind.folder(), item.file, place)?;
    let mut first_section = None;
    let mut searched = Vec::new();
    let pick = |source: &Source<'_>| {
        let choice = choose(source, kind, item.section);
        (source.is_whole || matches!(choice, Some(Choice::Asked(_)))).then_some(choice)
    };
    for candidate in session.files.beginnings(&path, pick) {
        let (source, choice) =
            candidate.map_err(|file| report_unreadable(session, place, &file))?;
        session
            .spend(place, session.files.take_bytes_read() + 4 * source.headers.borrow().len())?;
        match choice {
            Some(Choice::Asked(start)) => return Ok((source, start)),
            // A user's file that only adds variants must not hide the default of the system's.
            Some(Choice::First(start)) => drop(first_section.get_or_insert((source, start))),
            None => searched.push(source),
        }
    }
    first_section.ok_or_else(|| {
        let reported = session.error(place, missing::report(session, kind, item, &searched));
        missing::check_headers(session, &searched, place);
        reported
    })
}

enum Choice {
    /// The section with the name, or the one marked as the default.
    Asked(usize),
    /// No name was given and no section is the default.
    First(usize),
}

impl Choice {
    fn start(self) -> usize {
        let (Self::Asked(start) | Self::First(start)) = self;
        start
    }
}

/// In the start of a file, a section counts only if a further header shows that it ends there.
fn choose(source: &Source<'_>, kind: SectionKind, name: Option<&str>) -> Option<Choice> {
    let (mut headers, mut first) = (source.headers.borrow_mut(), None);
    for index in 0.. {
        let Some(header) = headers.get(&source.text, index) else { break };
        let start = header.start;
        match name {
            _ if header.kind != BlockKind::Section(kind) => {}
            Some(name) if header.name != name => {}
            None if !header.is_default(&source.text) => {
                first = first.or(Some(Choice::First(start)))
            }
            _ => {
                let has_end = source.is_whole || headers.get(&source.text, index + 1).is_some();
                return has_end.then_some(Choice::Asked(start));
            }
        }
    }
    first
}
