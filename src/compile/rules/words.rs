//! The lines and words of a rules file.

use crate::compile::scan::{self, Word};

/// A cursor over a rules file. A backslash at the end of a line continues it.
#[derive(Clone)]
pub(crate) struct Words<'t> {
    text: &'t str,
    position: usize,
}

impl<'t> Words<'t> {
    pub(crate) fn new(text: &'t str) -> Self {
        Self { text, position: 0 }
    }

    pub(crate) fn position(&self) -> usize {
        self.position
    }

    /// The first byte of the next word of this line.
    #[inline(always)]
    pub(crate) fn peek(&mut self) -> Option<u8> {
        let bytes = self.text.as_bytes();
        loop {
            self.position = scan::end_of_blanks(bytes, self.position);
            match *bytes.get(self.position)? {
                b'\n' => return None,
                b'/' if bytes.get(self.position + 1) == Some(&b'/') => return None,
                b'\\' if let Some(length) = continuation(&bytes[self.position + 1..]) => {
                    self.position += 1 + length
                }
                byte => return Some(byte),
            }
        }
    }

    /// Moves to the start of the next line, and tells whether there is one.
    #[inline]
    pub(crate) fn next_line(&mut self) -> bool {
        let bytes = self.text.as_bytes();
        loop {
            let (start, end) = (self.position, scan::end_of_line(bytes, self.position));
            self.position = bytes.len().min(end + 1);
            let is_continued = matches!(bytes[start..end], [.., b'\\'] | [.., b'\\', b'\r']);
            if end == bytes.len() || !is_continued || self.text[start..end].contains("//") {
                return end < bytes.len();
            }
        }
    }

    /// Moves to the next line that starts with `!`, and tells whether there is one.
    pub(crate) fn next_heading(&mut self) -> bool {
        let bytes = self.text.as_bytes();
        while let Some(offset) = memchr::memchr(b'!', &bytes[self.position..]) {
            let before = bytes[..self.position + offset]
                .iter()
                .rev()
                .find(|byte| !matches!(byte, b' ' | b'\t' | b'\r'));
            self.position += offset + 1;
            if before.is_none_or(|&byte| byte == b'\n') {
                return true;
            }
        }
        self.position = bytes.len();
        false
    }
}

/// The length of the line ending that `bytes` start with.
fn continuation(bytes: &[u8]) -> Option<usize> {
    match bytes {
        [b'\n', ..] => Some(1),
        [b'\r', b'\n', ..] => Some(2),
        _ => None,
    }
}

/// The words of the present line. An `=` is a word.
impl<'t> Iterator for Words<'t> {
    type Item = Word<'t>;

    #[inline(always)]
    fn next(&mut self) -> Option<Word<'t>> {
        let is_equals = self.peek()? == b'=';
        let (start, bytes) = (self.position, self.text.as_bytes());
        self.position =
            if is_equals { start + 1 } else { scan::end_of_rules_word(bytes, start + 1) };
        Some(Word { text: &self.text[start..self.position], start })
    }
}
