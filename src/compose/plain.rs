//! A quick reader for the plain form that nearly all lines have: `<a> <b> : "text" keysym # comment`.
//!
//! It reports nothing. Where it gives `None`, [`Line`](super::line::Line) reads the line.

use super::table::SEQUENCE_LIMIT;
use crate::compile::scan::{self, WINDOW, Window};
use crate::keysym::Keysym;

pub(super) struct PlainLine<'t, 'k> {
    pub(super) keysyms: &'k [Keysym],
    pub(super) text: &'t str,
    pub(super) keysym: Keysym,
    /// Without the line feed.
    pub(super) length: usize,
}

/// Reads the first line of `text`, with `keysyms` as room for its left side.
#[inline(always)]
pub(super) fn read<'t, 'k>(
    text: &'t str,
    keysyms: &'k mut [Keysym; SEQUENCE_LIMIT],
) -> Option<PlainLine<'t, 'k>> {
    let window: &Window = text.as_bytes().first_chunk()?;
    let byte_at = |offset: usize| window[offset % WINDOW];
    let stands_at = |offset: usize, marks: &[u8; 3]| window[offset % WINDOW..].starts_with(marks);
    (byte_at(0) == b'<').then_some(())?;
    let (mut offset, mut count) = (1, 0);
    loop {
        (*keysyms.get_mut(count)?, offset) = scan::keysym_in(window, offset)?;
        count += 1;
        if !stands_at(offset, b"> <") {
            break;
        }
        offset += 3;
    }
    (byte_at(offset) == b'>').then_some(())?;
    offset = scan::end_of_blanks_in(window, offset + 1);
    stands_at(offset, b": \"").then_some(())?;

    let open = offset + 2;
    let close = scan::end_of_plain_string(window, open + 1);
    (byte_at(close) == b'"').then_some(())?;

    let is_end = |offset| matches!(byte_at(offset), b'#' | b'\n');
    let mut keysym = Keysym::NoSymbol;
    offset = scan::end_of_blanks_in(window, close + 1);
    if !is_end(offset) {
        (keysym, offset) = scan::keysym_in(window, offset)?;
        offset = scan::end_of_blanks_in(window, offset);
    }
    (is_end(offset) && offset < WINDOW).then_some(())?;
    let length = scan::end_of_comment(text.as_bytes(), offset);
    Some(PlainLine { keysyms: &keysyms[..count], text: text.get(open + 1..close)?, keysym, length })
}
