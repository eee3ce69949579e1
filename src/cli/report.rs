//! Diagnostics as a person reads them in a terminal.

use std::borrow::Cow;
use std::env;
use std::io::{self, IsTerminal, Write};

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use crate::diagnostic::{Diagnostic, Location, Severity};

/// Prints each diagnostic to standard error, with its source line and its chain of includes.
///
/// Colour is used only on a terminal, and not if `NO_COLOR` is set.
pub fn report(diagnostics: &[Diagnostic]) {
    if diagnostics.is_empty() {
        return;
    }
    let colored = io::stderr().is_terminal()
        && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && env::var_os("TERM").is_none_or(|name| name != "dumb");
    let renderer = if colored { Renderer::styled() } else { Renderer::plain() };
    let reports: Vec<_> = diagnostics.iter().map(|each| render(each, &renderer)).collect();
    // There is nowhere left to say that standard error is closed.
    let _ = io::stderr().write_all(reports.join("\n").as_bytes());
}

/// Text from outside, with a visible stand-in for each character that could command a terminal or
/// reorder what it shows.
pub fn printable(text: &str) -> Cow<'_, str> {
    if text.chars().all(|character| stand_in(character) == character) {
        return text.into();
    }
    text.chars().map(stand_in).collect()
}

fn stand_in(character: char) -> char {
    match character {
        '\t' => character,
        '\0'..' ' => char::from_u32(0x2400 + u32::from(character)).unwrap_or('?'),
        '\x7f'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
            char::REPLACEMENT_CHARACTER
        }
        _ => character,
    }
}

fn render(diagnostic: &Diagnostic, renderer: &Renderer) -> String {
    let level = match diagnostic.severity {
        Severity::Warning => Level::WARNING,
        Severity::Error => Level::ERROR,
    };
    let title = level.primary_title(printable(&diagnostic.message)).id(diagnostic.code.as_str());
    let suggestion = diagnostic.suggestion.iter();
    let help = suggestion.map(|name| format!("did you mean `{}`?", printable(name)));
    let includes =
        diagnostic.included_from.iter().map(|location| format!("included from {location}"));
    let notes = includes.chain(diagnostic.notes.iter().cloned());
    let (snippet, location) = diagnostic.location.as_ref().map(snippet).unzip();
    let group = Group::with_title(title)
        .elements(location.flatten())
        .elements(snippet)
        .elements(help.map(|help| Level::HELP.message(help)))
        .elements(notes.map(|note| Level::NOTE.message(printable(&note).into_owned())));
    renderer.render(&[group]) + "\n"
}

/// The excerpt of a long line starts part-way, and then the location is named apart from it.
fn snippet(location: &Location) -> (Snippet<'_, Annotation<'_>>, Option<Origin<'_>>) {
    let Location { file, line, column, excerpt, highlight } = location;
    let moved = |offset| printable(&excerpt[..excerpt.floor_char_boundary(offset)]).len();
    let start = moved(highlight.start);
    let fault = AnnotationKind::Primary.span(start..moved(highlight.end).max(start));
    let snippet = Snippet::source(printable(excerpt)).line_start(*line).annotation(fault);
    if excerpt[..excerpt.floor_char_boundary(highlight.start)].chars().count() + 1 == *column {
        (snippet.path(printable(file)), None)
    } else {
        (snippet, Some(Origin::path(printable(file)).line(*line).char_column(*column)))
    }
}
