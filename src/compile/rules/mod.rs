//! Rules: from a model, layouts, variants and options to component expressions.

mod expand;
mod heading;
mod matcher;
mod request;
mod words;

use self::matcher::{Matcher, missing_rules};
use self::request::{AskedOption, Request};
pub(crate) use self::words::Words;
use super::include::{note_search_path, path_of, report_unreadable};
use super::session::{Includes, Parsed, Session};
use super::source::builtin;
use super::syntax::SectionKind;
use crate::diagnostic::{Code, Diagnostic, closest, describe_stray};
use crate::keymap::{Components, Names};

/// What the rules give for names that have their defaults.
pub(super) fn resolve(session: &Session<'_>, names: &Names) -> Parsed<Components> {
    let request = Request::new(session, names)?;
    let name = names.rules.as_deref().unwrap_or_default();
    let path = path_of(session, "rules", name, None)?;
    let Some(main) = session.files.candidates(&path).next() else {
        return if has_database(session) {
            Err(session.error(None, missing_rules(session, name)))
        } else {
            fall_back(session, &request)
        };
    };
    let (before, after) = ([&path, ".pre"].concat(), [&path, ".post"].concat());
    let mut matcher = Matcher::new(session, &request);
    for source in
        session.files.candidates(&before).chain([main]).chain(session.files.candidates(&after))
    {
        matcher
            .read_file(&source.map_err(|file| report_unreadable(session, None, &file))?, None)?;
    }
    for option in request.options.iter().filter(|option| !option.is_matched.get()) {
        session.warn(None, || {
            unknown_option(option, matcher.sources.iter().map(|source| &*source.text))
        });
    }
    Ok(matcher.components)
}

/// The same, with each component of `overrides` in place of what the rules give.
pub(super) fn resolve_with(
    session: &Session<'_>,
    names: &Names,
    overrides: &Components,
) -> Parsed<Components> {
    let is_given = |kind: &SectionKind| !overrides.of_kind(*kind).is_empty();
    let mut components = if SectionKind::NEEDED.iter().all(is_given) {
        Components::default()
    } else {
        resolve(session, names)?
    };
    session.has_symbols_from_rules.set(!is_given(&SectionKind::Symbols));
    for kind in SectionKind::ALL.into_iter().filter(is_given) {
        overrides.of_kind(kind).clone_into(components.of_kind_mut(kind));
    }
    match SectionKind::NEEDED.into_iter().find(|&kind| components.of_kind(kind).is_empty()) {
        Some(kind) => Err(session.error(
            None,
            Diagnostic::error(
                Code::MissingSection,
                format!("the rules give no {} for these names", kind.folder()),
            ),
        )),
        None => Ok(components),
    }
}

fn has_database(session: &Session<'_>) -> bool {
    !session.files.names_in("rules").is_empty() && !session.files.names_in("keycodes").is_empty()
}

/// Another layout is an error, so that a database that has gone cannot replace a running keymap.
fn fall_back(session: &Session<'_>, request: &Request<'_>) -> Parsed<Components> {
    let explained = |diagnostic| {
        note_search_path(session, "rules", diagnostic)
            .noting("install xkeyboard-config (on Debian, xkb-data), or keep it on the search path")
    };
    let mut layouts = request.layouts.iter();
    if let Some(other) = layouts.find(|it| it.name != "us" || !it.variant.is_empty()) {
        let variant = Some(other.variant).filter(|it| !it.is_empty()).map(|it| format!("({it})"));
        let message = format!(
            "there is no layout `{}{}`: no layout database is installed, and only `us` is built in",
            other.name,
            variant.unwrap_or_default()
        );
        return Err(session.error(None, explained(Diagnostic::error(Code::NoDatabase, message))));
    }
    session.warn(None, || {
        let message = "no layout database is installed, so a built-in US keymap serves";
        let warning = Diagnostic::warning(Code::NoDatabase, message);
        let has_options = !request.options.is_empty();
        explained(if has_options { warning.noting("the options are ignored") } else { warning })
    });
    session.includes.set(Includes::BuiltIn);
    Ok(builtin::components())
}

fn unknown_option<'t>(
    option: &AskedOption<'_>,
    files: impl Iterator<Item = &'t str> + Clone,
) -> Diagnostic {
    let name = option.name;
    let mut known = files
        .flat_map(str::split_ascii_whitespace)
        .filter(|word| word.contains(':') && !word.contains(['+', '%', '(']));
    if known.clone().any(|known| known == name) {
        let reason = if option.only_layout.is_some() {
            "for that layout alone"
        } else {
            "with these layouts"
        };
        return Diagnostic::warning(
            Code::Ignored,
            format!("the option `{name}` has no effect {reason}"),
        );
    }
    let warning = Diagnostic::warning(Code::UnknownOption, format!("there is no option `{name}`"))
        .suggesting(closest(name, &mut known));
    match name.chars().find(|character| !character.is_ascii_graphic()) {
        Some(stray) => warning.noting(format!("the name has a {}", describe_stray(stray).0)),
        None => warning,
    }
}
