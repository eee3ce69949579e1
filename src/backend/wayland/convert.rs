//! Between keyloom's units and those of Smithay and Wayland.

use std::time::Duration;

use smithay::backend::input::KeyState;
use smithay::input::keyboard::XkbConfig;
use smithay::utils::{Clock, Monotonic};

use crate::keymap::{Keycode, Names};
use crate::machine::{Direction, Time};
use crate::seat::{EVDEV_OFFSET, RepeatInfo};

/// The time on the clock of libinput and of Wayland events.
pub(super) fn now() -> Time {
    Duration::from(Clock::<Monotonic>::new().now()).into()
}

pub(super) fn key_state(direction: Direction) -> KeyState {
    match direction {
        Direction::Down => KeyState::Pressed,
        Direction::Up => KeyState::Released,
    }
}

pub(super) fn direction(key_state: KeyState) -> Direction {
    match key_state {
        KeyState::Pressed => Direction::Down,
        KeyState::Released => Direction::Up,
    }
}

pub(super) fn evdev_code(keycode: Keycode) -> Option<u32> {
    keycode.raw().checked_sub(EVDEV_OFFSET)
}

/// The arguments of `repeat_info`: repeats in a second, and the delay in milliseconds.
pub(super) fn rate_and_delay(repeat: Option<RepeatInfo>) -> (i32, i32) {
    repeat.map_or((0, 0), |RepeatInfo { delay, interval }| {
        // A rate of 0 would turn repeat off.
        (interval.as_secs_f64().recip().round().max(1.0) as i32, delay.as_millis() as i32)
    })
}

/// As in Smithay, an empty name is not given.
///
/// ```
/// use keyloom::Names;
/// use smithay::input::keyboard::XkbConfig;
///
/// let config = XkbConfig { layout: "us,ru", ..XkbConfig::default() };
/// assert_eq!(Names::from(config), Names::new().layout("us,ru"));
/// ```
impl From<XkbConfig<'_>> for Names {
    fn from(config: XkbConfig<'_>) -> Self {
        let given = |name: &str| (!name.is_empty()).then(|| name.to_owned());
        Self {
            rules: given(config.rules),
            model: given(config.model),
            layout: given(config.layout),
            variant: given(config.variant),
            options: config.options,
        }
    }
}
