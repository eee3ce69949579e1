//! Keysyms: their names, their case and their text.

pub use xkeysym::Keysym;

/// The character that a keysym types.
pub fn to_char(keysym: Keysym) -> Option<char> {
    keysym.key_char()
}

/// The upper-case form of a keysym, or the keysym itself.
pub fn to_upper(keysym: Keysym) -> Keysym {
    to_char(keysym)
        .filter(|c| c.is_lowercase())
        .and_then(|c| c.to_uppercase().next())
        .map_or(keysym, Keysym::from_char)
}
