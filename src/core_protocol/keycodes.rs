//! The keycodes that X has.

use std::ops::RangeInclusive;

use crate::keymap::Keycode;

/// The keycodes of the core protocol.
const KEYCODES: RangeInclusive<u32> = 8..=255;

pub(super) fn core_keycodes() -> impl Iterator<Item = Keycode> + Clone {
    KEYCODES.map(Keycode::new)
}

/// The index of a key's row in the core mapping.
pub(super) fn row_index(keycode: Keycode) -> Option<usize> {
    KEYCODES.contains(&keycode.raw()).then(|| (keycode.raw() - KEYCODES.start()) as usize)
}
