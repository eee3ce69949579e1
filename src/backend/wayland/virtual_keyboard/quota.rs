//! What one client may ask of the virtual-keyboard protocol.

use std::time::{Duration, Instant};

/// How many virtual keyboards a client may have at once. Real clients have one.
const KEYBOARD_LIMIT: usize = 16;

/// Compiling costs by the byte. Stock keymaps have about 64 KiB.
const KEYMAP_BYTES: Rate = Rate { burst: 32 << 20, per_second: 16 << 20 };
/// What even the shortest keymap counts as.
const LEAST_KEYMAP_SIZE: usize = 16 << 10;
/// A keymap that needs no compiling counts this many times less.
const KNOWN_KEYMAP_DISCOUNT: usize = 16;

/// The times that a client has the window with the focus change its keymap. Each also costs the
/// window a keymap when the real keyboard types again.
const SWITCHES: Rate = Rate { burst: 1024, per_second: 256 };
/// What a switch counts as while the window has yet to read the earlier ones.
const SWITCH_ON_BACKLOG: u32 = 32;

#[derive(Clone, Copy)]
struct Rate {
    burst: u32,
    per_second: u32,
}

/// A token bucket, as the time when all so far would have been used at the steady rate.
#[derive(Debug, Default)]
struct Bucket(Option<Instant>);

impl Bucket {
    fn take(&mut self, amount: u32, rate: Rate, now: Instant) -> bool {
        let time_for = |amount: u32| Duration::from_secs(amount.into()) / rate.per_second;
        let full_at = self.0.map_or(now, |then| then.max(now)) + time_for(amount);
        self.0 = Some(full_at);
        full_at <= now + time_for(rate.burst)
    }
}

#[derive(Debug, Default)]
pub(super) struct Quota {
    keyboards: usize,
    keymap_bytes: Bucket,
    switches: Bucket,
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

    pub(super) fn add_keymap(
        &mut self,
        size: usize,
        is_known: bool,
        now: Instant,
    ) -> Result<(), String> {
        let cost = size.max(LEAST_KEYMAP_SIZE) / if is_known { KNOWN_KEYMAP_DISCOUNT } else { 1 };
        if self.keymap_bytes.take(cost as u32, KEYMAP_BYTES, now) {
            return Ok(());
        }
        let (burst, rate) = (KEYMAP_BYTES.burst >> 20, KEYMAP_BYTES.per_second >> 20);
        Err(format!("a client may send {burst} MiB of keymaps in a row, then {rate} MiB a second"))
    }

    pub(super) fn add_switch(&mut self, has_backlog: bool, now: Instant) -> Result<(), String> {
        if self.switches.take(if has_backlog { SWITCH_ON_BACKLOG } else { 1 }, SWITCHES, now) {
            return Ok(());
        }
        Err("the client changes the keymap of the window with the focus too often".into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn allowed(mut request: impl FnMut(&mut Quota, u32) -> Result<(), String>) -> usize {
        let mut quota = Quota::default();
        (0..100_000).take_while(|&count| request(&mut quota, count).is_ok()).count()
    }

    #[test]
    fn a_burst_of_keymaps_is_bounded_and_a_steady_rate_is_not() {
        let start = Instant::now();
        assert_eq!(allowed(|quota, _| quota.add_keymap(1 << 20, false, start)), 32);
        assert_eq!(allowed(|quota, _| quota.add_keymap(1 << 20, true, start)), 512);
        assert_eq!(allowed(|quota, _| quota.add_keymap(500, false, start)), 2048);
        let time = |count| start + Duration::from_millis(4) * count;
        assert_eq!(allowed(|quota, count| quota.add_keymap(64 << 10, false, time(count))), 100_000);
    }

    #[test]
    fn switches_are_bounded_sooner_while_the_window_is_behind() {
        let start = Instant::now();
        assert_eq!(allowed(|quota, _| quota.add_switch(false, start)), 1024);
        assert_eq!(allowed(|quota, _| quota.add_switch(true, start)), 32);
        let time = |count| start + Duration::from_millis(4) * count;
        assert_eq!(allowed(|quota, count| quota.add_switch(false, time(count))), 100_000);
    }
}
