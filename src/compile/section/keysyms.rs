//! Keysyms as keymap text writes them.

use crate::compile::session::{Parsed, Reported};
use crate::compile::syntax::{Parser, Word};
use crate::diagnostic::{Code, Diagnostic, closest, describe_stray};
use crate::keysym::{self, Keysym};

const GREATEST_KEYSYM: i64 = keysym::GREATEST_KEYSYM as i64;

/// Reads a name, a number or a string, and gives `each` every keysym of it but `NoSymbol`.
///
/// An unknown name is only a warning, since files are often newer than what reads them. Then the
/// result is false.
#[inline]
pub(super) fn read_keysyms(
    parser: &mut Parser<'_, '_>,
    mut each: impl FnMut(Keysym),
) -> Parsed<bool> {
    let Some(word) = parser.word() else {
        if parser.peek() != b'"' {
            return Err(no_keysym(parser));
        }
        parser.string()?.chars().map(keysym::from_char).for_each(each);
        return Ok(true);
    };
    if parser.peek() == b'+'
        && word.is("u")
        && let Some(error) = code_point(parser, word)
    {
        return Err(error);
    }
    let found = keysym::from_name(word.text).or_else(|| other_spelling(parser, word));
    if let Some(keysym) = found.filter(|&keysym| keysym != Keysym::NoSymbol) {
        each(keysym);
    }
    Ok(found.is_some())
}

/// Reads what must be at most one keysym. Gives `None` for an unknown name.
pub(super) fn read_keysym(parser: &mut Parser<'_, '_>) -> Parsed<Option<Keysym>> {
    let (start, mut count, mut only) = (parser.position(), 0, Keysym::NoSymbol);
    let is_known = read_keysyms(parser, |keysym| (count, only) = (count + 1, keysym))?;
    if count > 1 {
        return Err(parser.fail(
            parser.span_from(start),
            Code::InvalidValue,
            "only one keysym can stand here",
        ));
    }
    Ok(is_known.then_some(only))
}

#[cold]
fn other_spelling(parser: &Parser<'_, '_>, word: Word<'_>) -> Option<Keysym> {
    match &*word.folded() {
        b"any" | b"nosymbol" => return Some(Keysym::NoSymbol),
        b"none" | b"voidsymbol" => return Some(Keysym::VoidSymbol),
        _ => {}
    }
    let hex = word.text.strip_prefix("0X").map(|digits| i64::from_str_radix(digits, 16));
    match hex.unwrap_or_else(|| word.text.parse()) {
        Ok(value @ 0..=GREATEST_KEYSYM) => Some(Keysym::new(value as u32)),
        _ => {
            parser.warn(word.span(), || {
                let names = keysym::all_names().map(|(name, _)| name).chain(["NoSymbol"]);
                Diagnostic::warning(
                    Code::UnknownKeysym,
                    format!("there is no keysym `{}`", word.text),
                )
                .suggesting(
                    keysym::name_meant_by(word.text)
                        .or_else(|| closest(word.text, names).map(str::to_owned)),
                )
            });
            None
        }
    }
}

/// Reports what stands in place of a keysym. It is often the character itself.
#[cold]
fn no_keysym(parser: &Parser<'_, '_>) -> Reported {
    let (start, rest) = (parser.position(), parser.rest());
    let mut characters = rest.chars();
    let (written, character) = match [(); 3].map(|()| characters.next()) {
        [Some('\''), Some(quoted), Some('\'')] => (&rest[..quoted.len_utf8() + 2], quoted),
        [Some(bare), after, _]
            if !matches!(bare, ',' | ']' | '}')
                && !bare.is_whitespace()
                && !bare.is_control()
                && after.is_some_and(|it| matches!(it, ',' | ']' | '}') || it.is_whitespace()) =>
        {
            (&rest[..bare.len_utf8()], bare)
        }
        _ => return parser.expected("a keysym"),
    };
    let code = if character.is_ascii() { Code::Syntax } else { Code::StrayCharacter };
    let message = format!("expected a keysym, found a {}", describe_stray(character).0);
    let error = Diagnostic::error(code, message)
        .suggesting(Some(keysym::name(keysym::from_char(character)).to_string()))
        .noting("a character is written by the name of its keysym");
    parser.report(start..start + written.len(), error)
}

/// Reports `U+00E4`, of which the parser has taken the `U`.
#[cold]
fn code_point(parser: &Parser<'_, '_>, letter: Word<'_>) -> Option<Reported> {
    let digits = parser.rest()[1..].split(|it: char| !it.is_ascii_alphanumeric()).next()?;
    let meant = keysym::name_meant_by(&format!("U+{digits}"))?;
    let error = Diagnostic::error(Code::Syntax, "the keysym for a code point has no `+`");
    let span = letter.start..parser.position() + 1 + digits.len();
    Some(parser.report(span, error.suggesting(Some(meant))))
}
