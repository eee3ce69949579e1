//! What one client may ask of the virtual-keyboard protocol.

use std::time::{Duration, Instant};

/// How many virtual keyboards a client may have at once. Real clients have one.
const KEYBOARD_LIMIT: usize = 16;
/// How many keymaps a client may send in a row.
const KEYMAP_BURST: u32 = 64;
/// How many it may send each second after that. On-screen keyboards send two for a special character.
const KEYMAPS_PER_SECOND: u32 = 32;
/// A keymap counts once for each started block of this size, since compiling costs by the byte.
const KEYMAP_BLOCK: u32 = 128 << 10;

#[derive(Debug, Default)]
pub(super) struct Quota {
    keyboards: usize,
    /// When the keymaps so far would all have been sent, had they come at the steady rate.
    paid_until: Option<Instant>,
}

impl Quota {
    pub(super) fn add_keyboard(&mut self) -> Result<(), String> {
        self.keyboards += 1;
        if self.keyboards > KEYBOARD_LIMIT {
            return Err(format!("a client may have {KEYBOARD_LIMIT} virtual keyboards at most"));
        }
        Ok(())
    }

    pub(super) fn remove_keyboard(&mut self) {
        self.keyboards = self.keyboards.saturating_sub(1);
    }

    pub(super) fn add_keymap(&mut self, size: usize, now: Instant) -> Result<(), String> {
        let interval = Duration::from_secs(1) / KEYMAPS_PER_SECOND;
        let blocks = (size as u32).div_ceil(KEYMAP_BLOCK).max(1);
        let paid_until = self.paid_until.map_or(now, |then| then.max(now)) + interval * blocks;
        self.paid_until = Some(paid_until);
        if paid_until > now + interval * KEYMAP_BURST {
            return Err(format!(
                "a client may send {KEYMAP_BURST} keymaps in a row, then {KEYMAPS_PER_SECOND} a second"
            ));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_burst_of_keymaps_is_bounded_and_a_steady_rate_is_not() {
        let start = Instant::now();
        let mut flood = Quota::default();
        assert_eq!((0..100).take_while(|_| flood.add_keymap(500, start).is_ok()).count(), 64);

        let mut large = Quota::default();
        assert_eq!((0..100).take_while(|_| large.add_keymap(1 << 20, start).is_ok()).count(), 8);

        let mut steady = Quota::default();
        for step in 0..10_000 {
            steady.add_keymap(60_000, start + Duration::from_millis(32) * step).unwrap();
        }
    }
}
