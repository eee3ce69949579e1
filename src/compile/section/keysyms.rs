//! Keysyms as keymap text writes them.

use crate::compile::session::Parsed;
use crate::compile::syntax::{Parser, Word};
use crate::diagnostic::{Code, Diagnostic, closest};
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
            return Err(parser.expected("a keysym"));
        }
        parser.string()?.chars().map(keysym::from_char).for_each(each);
        return Ok(true);
    };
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
        Ok(digit @ 0..=9) => Some(Keysym::new(Keysym::_0.raw() + digit as u32)),
        Ok(value @ 0..=GREATEST_KEYSYM) => Some(Keysym::new(value as u32)),
        _ => {
            parser.warn(word.span(), || {
                let unicode = word.text.strip_prefix('u').map(|digits| format!("U{digits}"));
                let unicode =
                    unicode.filter(|name| name.len() > 4 && keysym::from_name(name).is_some());
                let names = keysym::all_names().map(|(name, _)| name).chain(["NoSymbol"]);
                Diagnostic::warning(
                    Code::UnknownKeysym,
                    format!("there is no keysym `{}`", word.text),
                )
                .suggesting(unicode.or_else(|| closest(word.text, names).map(str::to_owned)))
            });
            None
        }
    }
}
