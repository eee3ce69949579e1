//! A quick way to rule most keysyms out of a small set.

use crate::keysym::Keysym;

const BITS: u32 = 12;

/// One bit for the hash of each member.
pub(super) struct KeysymFilter([u64; 1 << (BITS - 6)]);

impl KeysymFilter {
    #[inline]
    fn word_and_bit(keysym: Keysym) -> (usize, u64) {
        let hash = keysym.raw().wrapping_mul(0x9e37_79b9) >> (u32::BITS - BITS);
        (hash as usize / 64, 1 << (hash % 64))
    }

    /// False only for a keysym that is not in the set.
    #[inline]
    pub(super) fn may_have(&self, keysym: Keysym) -> bool {
        let (word, bit) = Self::word_and_bit(keysym);
        self.0[word] & bit != 0
    }
}

impl FromIterator<Keysym> for KeysymFilter {
    fn from_iter<I: IntoIterator<Item = Keysym>>(members: I) -> Self {
        let mut filter = Self([0; _]);
        members.into_iter().map(Self::word_and_bit).for_each(|(word, bit)| filter.0[word] |= bit);
        filter
    }
}
