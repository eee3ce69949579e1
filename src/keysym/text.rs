//! From keysyms to characters and back.

use super::table::{CHARACTERS, KEYSYMS};
use super::{Keysym, code_point, from_code_point};

/// Function and keypad keysyms that type something have its ASCII code in their low bits.
const ASCII_BITS: u32 = 0x7f;
const FUNCTION_KEYSYMS: u32 = 0xff00;

/// The character that a keysym types, if any.
#[doc(alias = "xkb_keysym_to_utf32", alias = "xkb_keysym_to_utf8")]
pub fn to_char(keysym: Keysym) -> Option<char> {
    let code_point = match keysym.raw() {
        latin1 @ (0x20..=0x7e | 0xa0..=0xff) => latin1,
        legacy @ 0x100..0xfd00 => find(&CHARACTERS, legacy)?,
        // BackSpace to Clear, Return, Escape and Delete.
        function @ (0xff08..=0xff0b | 0xff0d | 0xff1b | 0xffff) => function & ASCII_BITS,
        // KP_Space.
        0xff80 => ' '.into(),
        // KP_Tab, KP_Enter, KP_Multiply to KP_9, and KP_Equal.
        keypad @ (0xff89 | 0xff8d | 0xffaa..=0xffb9 | 0xffbd) => keypad & ASCII_BITS,
        // XF86Numeric0 to XF86NumericPound, the keys of a telephone.
        digit @ 0x1008_1200..=0x1008_120b => b"0123456789*#"[(digit & 0xf) as usize].into(),
        _ => code_point(keysym)?,
    };
    char::from_u32(code_point)
}

/// The usual keysym for a character: a named one where there is one.
#[doc(alias = "xkb_utf32_to_keysym")]
pub fn from_char(character: char) -> Keysym {
    match u32::from(character) {
        control @ (0x08..=0x0b | 0x0d | 0x1b) => Keysym::new(FUNCTION_KEYSYMS | control),
        0x7f => Keysym::Delete,
        code_point => {
            find(&KEYSYMS, code_point).map_or_else(|| from_code_point(code_point), Keysym::new)
        }
    }
}

fn find(pairs: &[(u16, u16)], from: u32) -> Option<u32> {
    let index = pairs.binary_search_by_key(&from, |pair| pair.0.into()).ok()?;
    Some(pairs[index].1.into())
}
