//! Words, and matching them in any case.

use std::ops::{Deref, Range};

/// An identifier, a key name or a number, and where it stands.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Word<'t> {
    pub(crate) text: &'t str,
    pub(crate) start: usize,
}

/// A word in lower case, to match keywords in any case. Longer words match no keyword.
pub(crate) struct Folded {
    bytes: [u8; 24],
    length: usize,
}

impl Deref for Folded {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.bytes[..self.length]
    }
}

impl Word<'_> {
    #[inline]
    pub(crate) fn folded(&self) -> Folded {
        let mut bytes = [0; 24];
        let length = if self.text.len() <= bytes.len() { self.text.len() } else { 0 };
        for (folded, byte) in bytes.iter_mut().zip(self.text.bytes()) {
            *folded = byte.to_ascii_lowercase();
        }
        Folded { bytes, length }
    }

    #[inline]
    pub(crate) fn is(&self, keyword: &str) -> bool {
        self.text == keyword || self.text.eq_ignore_ascii_case(keyword)
    }

    #[inline]
    pub(crate) fn span(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }
}
