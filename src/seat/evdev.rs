//! From the numbers of evdev, which libinput and Wayland use, to those of XKB.

/// What is added to an evdev code to give its XKB keycode.
pub(crate) const EVDEV_OFFSET: u32 = 8;

const BTN_LEFT: u32 = 0x110;
const BTN_RIGHT: u32 = 0x111;
const BTN_MIDDLE: u32 = 0x112;
const BTN_SIDE: u32 = 0x113;

/// The X11 number of a button. The wheel has 4 to 7, so side buttons start at 8.
pub(crate) fn x11_button(code: u32) -> u8 {
    match code {
        BTN_LEFT => 1,
        BTN_MIDDLE => 2,
        BTN_RIGHT => 3,
        other => u8::try_from(other.saturating_sub(BTN_SIDE)).unwrap_or(u8::MAX).saturating_add(8),
    }
}

/// The evdev code of an X11 button that is not the wheel.
#[cfg(feature = "wayland")]
pub(crate) fn evdev_button(button: u8) -> Option<u32> {
    match button {
        1 => Some(BTN_LEFT),
        2 => Some(BTN_MIDDLE),
        3 => Some(BTN_RIGHT),
        other => Some(BTN_SIDE + u32::from(other.checked_sub(8)?)),
    }
}
