//! Include expressions, and finding the sections that they name.

use std::borrow::Cow;
use std::rc::Rc;

use super::files::Unreadable;
use super::section::Merge;
use super::session::{Includes, Parsed, Place, Reported, Session};
use super::source::Source;
use super::syntax::{BlockKind, SectionKind};
use super::{builtin, missing, search_path};
use crate::diagnostic::{Code, Diagnostic};
use crate::keymap::Group;

/// The marks that join the items of an expression.
pub(super) const OPERATORS: [char; 3] = ['+', '|', '^'];

/// One `+file(section):group` of an expression.
#[derive(Debug)]
pub(super) struct Item<'e> {
    pub(super) merge: Merge,
    pub(super) file: &'e str,
    pub(super) section: Option<&'e str>,
    pub(super) group: Option<Group>,
}

/// Splits an expression before each operator.
pub(super) fn split_items(expression: &str) -> impl Iterator<Item = &str> {
    let mut rest = expression;
    std::iter::from_fn(move || {
        let first = rest.chars().next()?.len_utf8();
        let item;
        (item, rest) = rest
            .split_at(rest[first..].find(OPERATORS).map_or(rest.len(), |length| first + length));
        Some(item)
    })
}

pub(super) fn items(expression: &str) -> impl Iterator<Item = Result<Item<'_>, Box<Diagnostic>>> {
    // Rules give an item with no file for an empty place in a list of layouts.
    split_items(expression)
        .map(parse_item)
        .filter(|item| !matches!(item, Ok(Item { file: "", section: None, .. })))
}

fn parse_item(text: &str) -> Result<Item<'_>, Box<Diagnostic>> {
    let merge = match text.as_bytes()[0] {
        b'|' => Merge::Augment,
        b'^' => Merge::Replace,
        _ => Merge::Override,
    };
    let text = text.trim_start_matches(OPERATORS).trim();
    let malformed =
        |problem: &str| Box::new(Diagnostic::error(Code::Syntax, format!("`{text}` {problem}")));
    let (name, group) = match text.rsplit_once(':') {
        Some((name, number)) => {
            let group =
                number.parse::<usize>().ok().and_then(|number| Group::new(number.checked_sub(1)?));
            (name, Some(group.ok_or_else(|| malformed("must end in a group from 1 to 32"))?))
        }
        None => (text, None),
    };
    let (file, section) = match name.split_once('(') {
        Some((file, rest)) => {
            (file, Some(rest.strip_suffix(')').ok_or_else(|| malformed("has no closing `)`"))?))
        }
        None => (name, None),
    };
    Ok(Item { merge, file, section: section.filter(|section| !section.is_empty()), group })
}

/// The source that has the section, and where its keyword starts.
pub(super) fn find_section<'a>(
    session: &Session<'a>,
    kind: SectionKind,
    item: &Item<'_>,
    place: Option<Place>,
) -> Parsed<(Rc<Source<'a>>, usize)> {
    let is_in_builtin =
        || place.is_some_and(|place| builtin::is_builtin(&session.source(place.frame)));
    match session.includes.get() {
        Includes::SearchPath => find_on_search_path(session, kind, item, place),
        Includes::Forbidden if !builtin::is_harmless(kind, item) && !is_in_builtin() => {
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

/// The path of an included file, relative to a folder of the search path unless it is absolute.
pub(super) fn path_of(
    session: &Session<'_>,
    folder: &str,
    name: &str,
    place: Option<Place>,
) -> Parsed<String> {
    let name: Cow<'_, str> = if name.contains('%') {
        let expanded = search_path::expand(name, folder);
        expanded
            .map_err(|problem| session.error(place, Diagnostic::error(Code::Syntax, problem)))?
            .into()
    } else {
        name.into()
    };
    Ok(if name.starts_with('/') { name.into_owned() } else { [folder, "/", &name].concat() })
}

pub(super) fn report_unreadable(
    session: &Session<'_>,
    place: Option<Place>,
    file: &Unreadable,
) -> Reported {
    session.error(place, super::source::unreadable(&file.path.display().to_string(), &file.error))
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
    for place in 0.. {
        let Some(header) = headers.get(&source.text, place) else { break };
        let start = header.start;
        match name {
            _ if header.kind != BlockKind::Section(kind) => {}
            Some(name) if header.name != name => {}
            None if !header.is_default(&source.text) => {
                first = first.or(Some(Choice::First(start)))
            }
            _ => {
                let has_end = source.is_whole || headers.get(&source.text, place + 1).is_some();
                return has_end.then_some(Choice::Asked(start));
            }
        }
    }
    first
}
