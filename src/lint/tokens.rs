//! Keymap text as tokens, for what the compiler passes over in silence.

use crate::compile::scan::{self, Word};

/// Words, strings with their quotes, key names with their brackets, and single marks.
pub(super) fn tokens(text: &str) -> impl Iterator<Item = Word<'_>> {
    let (bytes, mut position) = (text.as_bytes(), 0);
    std::iter::from_fn(move || {
        loop {
            let start = scan::end_of_space(bytes, position);
            position = match bytes.get(start..)? {
                [] => return None,
                [b'#', ..] | [b'/', b'/', ..] => {
                    position = scan::end_of_line(bytes, start);
                    continue;
                }
                // The marks for the direction of text, which count as space.
                [0xe2, 0x80, 0x8e | 0x8f, ..] => {
                    position = start + 3;
                    continue;
                }
                [b'"', ..] => {
                    scan::string_end(bytes, start + 1).map_or_else(|end| end, |it| it + 1)
                }
                [b'<', ..] => {
                    let end = scan::end_of_key_name(bytes, start + 1);
                    if bytes.get(end) == Some(&b'>') { end + 1 } else { start + 1 }
                }
                _ => scan::end_of_word(bytes, start).max(start + 1),
            };
            position = text.ceil_char_boundary(position);
            return Some(Word { text: &text[start..position], start });
        }
    })
}

/// Whether a string after this word names sections to include.
pub(super) fn starts_include(word: Word<'_>) -> bool {
    ["include", "augment", "override", "replace", "alternate"].iter().any(|it| word.is(it))
}

/// The file and the section of each item in the includes of a text.
pub(super) fn included(text: &str) -> impl Iterator<Item = (&str, Option<&str>)> {
    let pairs = tokens(text).zip(tokens(text).skip(1));
    let strings = pairs.filter(|&(word, next)| starts_include(word) && next.text.starts_with('"'));
    strings.flat_map(|(_, string)| string.text.trim_matches('"').split(['+', '|', '^'])).map(
        |item| {
            let mut parts = item.split(':').next().unwrap_or_default().split(['(', ')']);
            (parts.next().unwrap_or_default(), parts.next())
        },
    )
}
