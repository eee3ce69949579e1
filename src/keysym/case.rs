//! Upper and lower case, by Unicode's simple case mappings.

use super::{Keysym, code_point, from_char, from_code_point, to_char};

/// The upper-case form of a keysym, or the keysym itself if it has none.
#[doc(alias = "xkb_keysym_to_upper", alias = "XConvertCase")]
pub fn to_upper(keysym: Keysym) -> Keysym {
    convert(keysym, simple_upper)
}

/// The lower-case form of a keysym, or the keysym itself if it has none.
#[doc(alias = "xkb_keysym_to_lower")]
pub fn to_lower(keysym: Keysym) -> Keysym {
    convert(keysym, simple_lower)
}

/// Whether a keysym is a lower-case letter.
#[inline]
pub fn is_lower(keysym: Keysym) -> bool {
    letter_of(keysym).is_some_and(char::is_lowercase)
}

/// Whether a keysym is an upper-case letter. Title-case ones, such as `ǅ`, are neither.
pub fn is_upper(keysym: Keysym) -> bool {
    letter_of(keysym).is_some_and(char::is_uppercase)
}

/// What may stand above a lower-case letter on an alphabetic key.
#[inline]
pub(crate) fn is_upper_or_title(keysym: Keysym) -> bool {
    letter_of(keysym)
        .is_some_and(|it| it.is_uppercase() || (!it.is_ascii() && simple_lower(it) != it))
}

/// The Unicode range starts after Latin-1. Layouts use the numbers below it for other encodings.
#[inline]
fn letter_of(keysym: Keysym) -> Option<char> {
    to_char(keysym).filter(|_| code_point(keysym).is_none_or(|it| it >= 0x100))
}

/// A keysym of the Unicode range stays in it, and an older one stays an older one where it can.
fn convert(keysym: Keysym, mapping: impl Fn(char) -> char) -> Keysym {
    let Some(letter) = letter_of(keysym) else { return keysym };
    match mapping(letter) {
        same if same == letter => keysym,
        other if code_point(keysym).is_some() => from_code_point(other.into()),
        other => from_char(other),
    }
}

/// The standard library has the full mappings, which differ from the simple ones in a few letters.
fn simple_upper(letter: char) -> char {
    let shifted = |distance| char::from_u32(u32::from(letter) + distance).unwrap_or(letter);
    match letter {
        'a'..='z' => letter.to_ascii_uppercase(),
        // Unicode leaves this one alone, but layouts pair the two, and so do other implementations.
        'ß' => 'ẞ',
        'ᾀ'..='ᾇ' | 'ᾐ'..='ᾗ' | 'ᾠ'..='ᾧ' => shifted(8),
        'ᾳ' | 'ῃ' | 'ῳ' => shifted(9),
        _ => only(letter.to_uppercase()).unwrap_or(letter),
    }
}

fn simple_lower(letter: char) -> char {
    if letter == 'İ' { 'i' } else { only(letter.to_lowercase()).unwrap_or(letter) }
}

fn only(mut letters: impl ExactSizeIterator<Item = char>) -> Option<char> {
    if letters.len() == 1 { letters.next() } else { None }
}
