//! Keysyms: their names, their case and their text.
//!
//! ```
//! use keyloom::keysym::{self, Keysym};
//!
//! let ef = keysym::from_name("Cyrillic_ef").expect("a known name");
//! assert_eq!(keysym::to_char(ef), Some('ф'));
//! assert_eq!(keysym::to_upper(ef), Keysym::Cyrillic_EF);
//! assert_eq!(keysym::name(keysym::from_char('☺')).to_string(), "U263A");
//! ```

mod case;
mod names;
mod suggest;
mod table;
mod text;

pub(crate) use case::is_upper_or_title;
pub use case::{is_lower, is_upper, to_lower, to_upper};
pub(crate) use names::{GREATEST_KEYSYM, classic_name, from_name_in_text};
pub use names::{Name, all_names, from_name, from_name_ignoring_case, known_name, name};
pub(crate) use suggest::name_meant_by;
pub use text::{from_char, to_char};
/// A symbol on a key. This is the type that Smithay uses.
pub use xkeysym::Keysym;

/// A code point plus this is the keysym for it.
const UNICODE_OFFSET: u32 = 0x0100_0000;

/// The code point of a keysym in the Unicode range.
pub(crate) fn code_point(keysym: Keysym) -> Option<u32> {
    keysym.raw().checked_sub(UNICODE_OFFSET).filter(|&code_point| code_point <= char::MAX.into())
}

/// The keysym that `U1234` names: Latin-1 for what that can print, and the Unicode range for the rest.
fn from_code_point(code_point: u32) -> Keysym {
    match code_point {
        0x20..=0x7e | 0xa0..=0xff => Keysym::new(code_point),
        _ => Keysym::new(UNICODE_OFFSET + code_point),
    }
}
