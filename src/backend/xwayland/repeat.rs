//! Key repeat, which the server keeps twice: for XKB and for the core protocol.

use std::borrow::Cow;
use std::time::Duration;

use x11rb::connection::RequestConnection;
use x11rb::protocol::xkb::{self, ConnectionExt as _};
use x11rb::protocol::xproto::{AutoRepeatMode, ChangeKeyboardControlAux, ConnectionExt as _};

use super::Result;
use super::server::Server;
use crate::keymap::Keymap;
use crate::seat::RepeatInfo;
use crate::x11::CORE_KEYBOARD;

impl Server {
    pub(super) fn set_repeating_keys(&self, keymap: &Keymap) -> Result<()> {
        let mut repeating = [0_u8; 32];
        for key in keymap.keys().filter(|key| key.repeats_in_clients()) {
            if let Some(byte) = repeating.get_mut(key.keycode().raw() as usize / 8) {
                *byte |= 1 << (key.keycode().raw() % 8);
            }
        }
        // From 24.1.5 on, a new keymap overwrites the core protocol's list alone. XKB's is copied to
        // that one only when it changes, so the bit of keycode 0, which no key has, goes on and off.
        for bit_of_no_key in [1, 0] {
            repeating[0] = bit_of_no_key;
            let request = xkb::SetControlsRequest {
                device_spec: CORE_KEYBOARD,
                change_controls: xkb::Control::PER_KEY_REPEAT,
                per_key_repeat: Cow::Borrowed(&repeating),
                ..Default::default()
            };
            self.check(self.connection.send_trait_request_without_reply(request)?)?;
        }
        Ok(())
    }

    /// `repeat_info` sets XKB's switch alone, which any core request then sets back to its own.
    pub(super) fn switch_repeat(&self, repeats: bool) -> Result<()> {
        let mode = if repeats { AutoRepeatMode::ON } else { AutoRepeatMode::OFF };
        let change = ChangeKeyboardControlAux::new().auto_repeat_mode(mode);
        self.connection.change_keyboard_control(&change)?;
        Ok(())
    }

    pub(super) fn repeat_rate(&self) -> Result<RepeatInfo> {
        let controls = self.connection.xkb_get_controls(CORE_KEYBOARD)?.reply()?;
        let [delay, interval] = [controls.repeat_delay, controls.repeat_interval]
            .map(|milliseconds| Duration::from_millis(milliseconds.into()));
        Ok(RepeatInfo { delay, interval })
    }
}
