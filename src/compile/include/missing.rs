//! What to say when a file or a section is not there.

use std::rc::Rc;

use super::advice;
use super::expression::Item;
use crate::compile::session::{Includes, Place, Session};
use crate::compile::source::Source;
use crate::compile::syntax::{BlockKind, Headers, Parser, SectionKind};
use crate::diagnostic::{Code, Diagnostic, closest, describe_stray};

/// How many of a file's sections a note lists.
const LISTED_SECTIONS: usize = 40;

/// `searched` holds the files of that name which lack the section.
pub(crate) fn report(
    session: &Session<'_>,
    kind: SectionKind,
    item: &Item<'_>,
    searched: &[Rc<Source<'_>>],
) -> Diagnostic {
    let layouts = session.names.and_then(|names| names.layout.as_deref()).unwrap_or_default();
    let is_layout = kind == SectionKind::Symbols
        && layouts.split(',').any(|layout| layout.split('(').next() == Some(item.file));
    let error = match (searched, item.section) {
        ([], _) => missing_file(session, kind, item.file, is_layout),
        (_, Some(section)) => {
            missing_section(session, kind, item.file, section, searched, is_layout)
        }
        ([source, ..], None) => Diagnostic::error(
            Code::MissingSection,
            format!("`{}` has no `xkb_{}` section", source.label(), kind.folder()),
        ),
    };
    match item
        .file
        .chars()
        .chain(item.section.unwrap_or_default().chars())
        .find(|character| !character.is_ascii())
    {
        Some(stray) => error.noting(format!("the name has a {}", describe_stray(stray).0)),
        None => error,
    }
}

fn missing_file(
    session: &Session<'_>,
    kind: SectionKind,
    file: &str,
    is_layout: bool,
) -> Diagnostic {
    let names = session.files.names_in(kind.folder());
    let (error, advice) = if is_layout {
        let error = Diagnostic::error(Code::UnknownLayout, format!("there is no layout `{file}`"));
        (error, advice::for_layout(session, file, &names))
    } else {
        let message = format!("there is no {} file `{file}`", kind.folder());
        (Diagnostic::error(Code::MissingFile, message), advice::for_file(file, &names))
    };
    let error = match advice {
        Some(advice) => advice.add_to(error),
        None => error.suggesting(closest(file, names)),
    };
    if file.starts_with(['/', '%']) {
        error
    } else {
        note_search_path(session, kind.folder(), error)
    }
}

pub(crate) fn note_search_path(
    session: &Session<'_>,
    component: &str,
    error: Diagnostic,
) -> Diagnostic {
    let folders: Vec<_> = session
        .files
        .search_path
        .iter()
        .map(|folder| folder.join(component).display().to_string())
        .collect();
    let error = error.noting(if folders.is_empty() {
        "the search path is empty".to_owned()
    } else {
        format!("looked in {}", folders.join(", "))
    });
    match session.includes.get() {
        Includes::BuiltIn => error.noting(
            "no layout database is installed, and only `us` is built in: install xkeyboard-config",
        ),
        _ => error,
    }
}

fn missing_section(
    session: &Session<'_>,
    kind: SectionKind,
    file: &str,
    section: &str,
    searched: &[Rc<Source<'_>>],
    is_layout: bool,
) -> Diagnostic {
    let headers = searched.iter().flat_map(|source| Headers::new(&source.text));
    let names: Vec<_> = headers
        .filter(|header| header.kind == BlockKind::Section(kind))
        .map(|header| header.name)
        .collect();
    let error = if is_layout {
        Diagnostic::error(
            Code::UnknownVariant,
            format!("the layout `{file}` has no variant `{section}`"),
        )
    } else {
        Diagnostic::error(
            Code::MissingSection,
            format!("the {} file `{file}` has no section `{section}`", kind.folder()),
        )
    };
    let labels: Vec<_> = searched.iter().map(|source| source.label()).collect();
    let error = match is_layout.then(|| advice::for_variant(session, file, section)).flatten() {
        Some(advice) => advice.add_to(error),
        None => error.suggesting(closest(section, &names).cloned()),
    };
    let error = error.noting(format!("looked in {}", labels.join(", ")));
    if (1..=LISTED_SECTIONS).contains(&names.len()) {
        error.noting(format!("found: {}", names.join(", ")))
    } else {
        error
    }
}

/// A section also seems to be missing when its header is mistyped, so say what is wrong with those.
pub(crate) fn check_headers<'a>(
    session: &Session<'a>,
    searched: &[Rc<Source<'a>>],
    place: Option<Place>,
) {
    for source in searched {
        let Ok(frame) = session.enter(source, usize::MAX, place) else { return };
        let mut parser = Parser::new(session, frame, &source.text, 0);
        while !parser.is_at_end() {
            let header = parser.block_keyword().and_then(|_| parser.block_name());
            let is_braceless = parser.peek().is_ascii_graphic() && parser.peek() != b'{';
            if header.is_err()
                || is_braceless
                || parser.expect(b'{').and_then(|()| parser.skip_block()).is_err()
            {
                break;
            }
            parser.eat(b';');
        }
        let _ = session.spend(place, parser.position());
    }
}
