//! A quick reader for the plain forms that nearly all statements have, such as `<AC01> = 38;`.
//!
//! It reports nothing. Where it gives `None`, the [`Parser`] reads the statement from its start.

use super::Parser;
use crate::compile::scan::{self, Window, Word};
use crate::keysym::Keysym;

/// A cursor over the start of a statement. Each method first moves past white space.
pub(crate) struct Plain<'t> {
    text: &'t str,
    window: &'t Window,
    /// Where the window starts in the text.
    start: usize,
    offset: usize,
}

impl<'t> Parser<'t, '_> {
    /// `None` near the end of the text.
    #[inline(always)]
    pub(crate) fn plain(&self) -> Option<Plain<'t>> {
        self.plain_at(self.position)
    }

    #[inline(always)]
    fn plain_at(&self, start: usize) -> Option<Plain<'t>> {
        let window = self.text.as_bytes().get(start..)?.first_chunk()?;
        Some(Plain { text: self.text, window, start, offset: 0 })
    }

    /// Takes statements for as long as `read` can, which gives the end of each. Tells if it took any.
    #[inline(always)]
    pub(crate) fn plain_statements(
        &mut self,
        mut read: impl FnMut(Plain<'t>, &Self) -> Option<usize>,
    ) -> bool {
        let (mut start, mut last_end) = (Some(self.position), None);
        while let Some(end) = start.and_then(|start| read(self.plain_at(start)?, self)) {
            (start, last_end) = (scan::end_of_gap(self.text.as_bytes(), end), Some(end));
        }
        last_end.inspect(|&end| self.advance_to(end)).is_some()
    }
}

impl<'t> Plain<'t> {
    /// Where the last token ended, unless that is past the window.
    #[inline(always)]
    pub(crate) fn end(&self) -> Option<usize> {
        (self.offset < scan::WINDOW).then_some(self.start + self.offset)
    }

    #[inline(always)]
    fn byte(&self) -> u8 {
        self.window[self.offset % scan::WINDOW]
    }

    #[inline(always)]
    fn skip_space(&mut self) {
        if self.byte() <= b' ' {
            let is_one =
                self.byte() == b' ' && self.window[(self.offset + 1) % scan::WINDOW] > b' ';
            self.offset = if is_one {
                self.offset + 1
            } else {
                scan::end_of_space_in(self.window, self.offset)
            };
        }
    }

    /// Takes any one byte.
    #[inline(always)]
    pub(crate) fn next_byte(&mut self) -> u8 {
        self.skip_space();
        let byte = self.byte();
        self.offset += 1;
        byte
    }

    #[inline(always)]
    pub(crate) fn mark(&mut self, mark: u8) -> Option<()> {
        (self.next_byte() == mark).then_some(())
    }

    /// Takes the first bytes of the statement if they are these.
    #[inline(always)]
    pub(crate) fn eat_start(&mut self, start: &[u8]) -> bool {
        let is_there = self.window.starts_with(start);
        self.offset = if is_there { start.len() } else { 0 };
        is_there
    }

    /// It is empty if no word is next.
    #[inline(always)]
    pub(crate) fn word(&mut self) -> Option<&'t [u8]> {
        self.skip_space();
        let start = self.offset;
        self.offset = scan::end_of_word_in(self.window, start);
        self.window.get(start..self.offset)
    }

    /// The name of a keysym other than `NoSymbol`.
    #[inline(always)]
    pub(crate) fn keysym(&mut self) -> Option<Keysym> {
        self.skip_space();
        let keysym;
        (keysym, self.offset) = scan::keysym_in(self.window, self.offset)?;
        Some(keysym)
    }

    /// A word of up to 15 bytes, as [`scan::tag`] gives it.
    #[inline(always)]
    pub(crate) fn tag(&mut self) -> Option<u128> {
        let length = self.word().map(<[u8]>::len).filter(|&length| length < 16)?;
        let bytes = self.window[(self.offset - length) % scan::WINDOW..].first_chunk()?;
        Some(u128::from_le_bytes(*bytes) & ((1 << (8 * length)) - 1))
    }

    #[inline(always)]
    fn take_until(&mut self, end: usize, close: u8) -> Option<Word<'t>> {
        let start = self.start + std::mem::replace(&mut self.offset, end);
        let text = self.text.get(start..self.start + end).filter(|_| self.byte() == close)?;
        self.offset += 1;
        Some(Word { text, start })
    }

    #[inline(always)]
    pub(crate) fn key_name(&mut self) -> Option<Word<'t>> {
        self.mark(b'<')?;
        self.take_until(scan::end_of_key_name_in(self.window, self.offset), b'>')
    }

    /// A string with no escape.
    #[inline(always)]
    pub(crate) fn string(&mut self) -> Option<&'t str> {
        self.mark(b'"')?;
        let end = scan::end_of_plain_string(self.text.as_bytes(), self.start + self.offset);
        self.take_until(end - self.start, b'"').map(|it| it.text)
    }

    /// One to nine digits.
    #[inline(always)]
    pub(crate) fn decimal(&mut self) -> Option<u32> {
        self.skip_space();
        let (start, mut value) = (self.offset, 0);
        while self.byte().is_ascii_digit() && self.offset < start + 9 {
            value = value * 10 + u32::from(self.byte() - b'0');
            self.offset += 1;
        }
        (self.offset > start).then_some(value)
    }
}
