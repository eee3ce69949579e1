//! Text files as people save them.

use std::borrow::Cow;

/// The text of a file in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.
///
/// Bytes that are not UTF-8 are read as Latin-1, which is what XKB files used before. Trailing NULs,
/// as in a keymap from a Wayland socket, and a DOS end-of-file mark are dropped. Lines that end in a
/// lone carriage return get a line feed instead, so that lines are always counted by `\n`.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let text = match bytes {
        [0xff, 0xfe, 0, 0, rest @ ..] => from_utf32(rest, u32::from_le_bytes).into(),
        [0, 0, 0xfe, 0xff, rest @ ..] => from_utf32(rest, u32::from_be_bytes).into(),
        [0xff, 0xfe, rest @ ..] => from_utf16(rest, u16::from_le_bytes).into(),
        [0xfe, 0xff, rest @ ..] => from_utf16(rest, u16::from_be_bytes).into(),
        [1..=127, 0, 1..=255, 0, ..] => from_utf16(bytes, u16::from_le_bytes).into(),
        [0, 1..=127, 0, 1..=255, ..] => from_utf16(bytes, u16::from_be_bytes).into(),
        _ => from_utf8_or_latin1(bytes),
    };
    let wanted = trim(&text);
    if !wanted.trim_end().contains('\n') && wanted.contains('\r') {
        return wanted.replace('\r', "\n").into();
    }
    match text {
        Cow::Borrowed(text) => trim(text).into(),
        Cow::Owned(text) => trim(&text).to_owned().into(),
    }
}

fn trim(text: &str) -> &str {
    text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\x1a'])
}

pub(crate) fn from_utf8_or_latin1(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = simdutf8::basic::from_utf8(bytes) {
        return text.into();
    }
    let mut text = String::with_capacity(bytes.len() + 16);
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(char::from));
    }
    text.into()
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes.as_chunks().0.iter().copied().map(unit);
    char::decode_utf16(units)
        .map(|decoded| decoded.unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect()
}

fn from_utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let units = bytes.as_chunks().0.iter().copied().map(unit);
    units.map(|unit| char::from_u32(unit).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}
