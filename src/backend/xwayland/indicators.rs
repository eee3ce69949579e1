//! Indicators and per-key repeat, neither of which Xwayland takes from `wl_keyboard`.

use std::borrow::Cow;

use x11rb::connection::RequestConnection;
use x11rb::protocol::xkb::{self, ConnectionExt as _};
use x11rb::protocol::xproto::{ChangeKeyboardControlAux, ConnectionExt as _, LedMode};

use super::Result;
use super::server::{MASTER, Server};
use crate::keymap::{IndicatorIndex, Keymap, set_bits};

impl Server {
    /// Lights these indicators and no others. It writes only what differs, so its own events end it.
    pub(super) fn show_indicators(&self, lit: u32) -> Result<()> {
        let connection = &self.connection;
        // The server cannot work them out: it knows neither the seat's controls nor a held group,
        // and does not look again after `modifiers`. An empty map would leave a lit one stuck.
        let manual = xkb::IndicatorMap { flags: xkb::IMFlag::NO_AUTOMATIC, ..Default::default() };
        let is_manual = |map: &xkb::IndicatorMap| map.flags == manual.flags;
        let mut wrong = 0;
        for device in self.keyboards() {
            if !connection
                .xkb_get_indicator_map(device, u32::MAX)?
                .reply()?
                .maps
                .iter()
                .all(is_manual)
            {
                connection.xkb_set_indicator_map(
                    device,
                    u32::MAX,
                    &[manual; IndicatorIndex::LIMIT],
                )?;
            }
            wrong |= connection.xkb_get_indicator_state(device)?.reply()?.state ^ lit;
        }
        for index in set_bits(wrong) {
            let mode = if lit >> index & 1 != 0 { LedMode::ON } else { LedMode::OFF };
            let change = ChangeKeyboardControlAux::new().led(u32::from(index) + 1).led_mode(mode);
            connection.change_keyboard_control(&change)?;
        }
        Ok(())
    }

    pub(super) fn set_repeating_keys(&self, keymap: &Keymap) -> Result<()> {
        let mut repeating = [0_u8; 32];
        for key in keymap.keys().filter(|key| key.repeats_in_clients()) {
            if let Some(byte) = repeating.get_mut(key.keycode().raw() as usize / 8) {
                *byte |= 1 << (key.keycode().raw() % 8);
            }
        }
        let request = xkb::SetControlsRequest {
            device_spec: MASTER,
            change_controls: xkb::Control::PER_KEY_REPEAT,
            per_key_repeat: Cow::Borrowed(&repeating),
            ..Default::default()
        };
        self.connection.send_trait_request_without_reply(request)?;
        Ok(())
    }
}
