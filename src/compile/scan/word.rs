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
    /// Only for a word of letters, digits and underscores.
    #[inline(always)]
    pub(crate) fn folded(&self) -> Folded {
        let (text, mut bytes) = (self.text.as_bytes(), [0; 24]);
        let length = if text.len() <= bytes.len() { text.len() } else { 0 };
        if length >= 8 {
            for start in [0, length / 2 - 4, length - 8] {
                let mut chunk = [0; 8];
                chunk.copy_from_slice(&text[start..start + 8]);
                let lower = lower_case(u64::from_le_bytes(chunk));
                bytes[start..start + 8].copy_from_slice(&lower.to_le_bytes());
            }
        } else {
            bytes[..8].copy_from_slice(&lower_case(packed(&text[..length])).to_le_bytes());
        }
        Folded { bytes, length }
    }

    /// Compares in any case.
    #[inline(always)]
    pub(crate) fn is(&self, keyword: &str) -> bool {
        let (text, keyword) = (self.text.as_bytes(), keyword.as_bytes());
        text.len() == keyword.len()
            && match text.len() {
                ..8 => lower_case(packed(text)) == lower_case(packed(keyword)),
                _ => text == keyword || text.eq_ignore_ascii_case(keyword),
            }
    }

    #[inline]
    pub(crate) fn span(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }
}

/// Up to seven bytes as a number, the first one lowest.
#[inline(always)]
pub(crate) fn packed(bytes: &[u8]) -> u64 {
    let length = bytes.len();
    if let (Some(&head), Some(&tail)) = (bytes.first_chunk(), bytes.last_chunk()) {
        u64::from(u32::from_le_bytes(head))
            | u64::from(u32::from_le_bytes(tail)) << (8 * (length - 4))
    } else if length > 0 {
        let at = |index: usize| u64::from(bytes[index]) << (8 * index);
        at(0) | at(length / 2) | at(length - 1)
    } else {
        0
    }
}

/// Eight ASCII bytes at once. The top bit of each sum tells whether its byte has passed a bound.
#[inline(always)]
fn lower_case(bytes: u64) -> u64 {
    let each = |byte| u64::from_le_bytes([byte; 8]);
    let is_upper = bytes.wrapping_add(each(0x80 - b'A')) ^ bytes.wrapping_add(each(0x7f - b'Z'));
    bytes | (is_upper & each(0x80)) >> 2
}

/// A name of up to 15 bytes as a number, which is quick to compare.
pub(crate) const fn tag(name: &str) -> Option<u128> {
    let mut bytes = [0; 16];
    if name.len() >= bytes.len() {
        return None;
    }
    bytes.split_at_mut(name.len()).0.copy_from_slice(name.as_bytes());
    Some(u128::from_le_bytes(bytes))
}
