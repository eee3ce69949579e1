//! Indicators, which Xwayland does not take from `wl_keyboard`.

use x11rb::connection::RequestConnection;
use x11rb::protocol::xkb::{self, ConnectionExt as _, DeviceSpec, IMFlag, NameDetail};
use x11rb::protocol::xproto::{ChangeKeyboardControlAux, ConnectionExt as _, LedMode};

use super::Result;
use super::server::Server;
use crate::keymap::set_bits;

/// The map with which only the bridge lights an indicator, unless it has that or watches nothing.
///
/// The server cannot work them out: it knows neither the seat's controls nor a held group, and does
/// not look again after `modifiers`. The condition stays, or xkbcomp could not load what it prints.
pub(super) fn manual_map(map: &xkb::IndicatorMap) -> Option<xkb::IndicatorMap> {
    let watches =
        u8::from(map.which_mods) | u8::from(map.which_groups) != 0 || u32::from(map.ctrls) != 0;
    (watches && map.flags != IMFlag::NO_AUTOMATIC)
        .then_some(xkb::IndicatorMap { flags: IMFlag::NO_AUTOMATIC, ..*map })
}

impl Server {
    /// Lights these indicators and no others. It writes only what differs, so its own events end it.
    pub(super) fn show_indicators(&self, lit: u32) -> Result<()> {
        let mut wrong = 0;
        for device in self.devices() {
            self.make_indicators_manual(device)?;
            wrong |= self.connection.xkb_get_indicator_state(device)?.reply()?.state ^ lit;
        }
        for index in set_bits(wrong) {
            let mode = if lit >> index & 1 != 0 { LedMode::ON } else { LedMode::OFF };
            let change = ChangeKeyboardControlAux::new().led(u32::from(index) + 1).led_mode(mode);
            self.connection.change_keyboard_control(&change)?;
        }
        Ok(())
    }

    fn make_indicators_manual(&self, device: DeviceSpec) -> Result<()> {
        let connection = &self.connection;
        let old = connection.xkb_get_indicator_map(device, u32::MAX)?.reply()?.maps;
        let new: Vec<_> = old.iter().take(32).map(manual_map).collect();
        let which = (0..).zip(&new).map(|(bit, map)| u32::from(map.is_some()) << bit).sum();
        // The server takes `mods` for the real modifiers, and works the mask out again.
        let settable = |map: &xkb::IndicatorMap| xkb::IndicatorMap { mods: map.real_mods, ..*map };
        let maps: Vec<_> = new.iter().flatten().map(settable).collect();
        if which == 0 || self.check(connection.xkb_set_indicator_map(device, which, &maps)?)? {
            return Ok(());
        }
        // A server that refuses that request may still take them one at a time.
        let names = connection.xkb_get_names(device, NameDetail::INDICATOR_NAMES)?.reply()?;
        let atoms = names.value_list.indicator_names.unwrap_or_default();
        for (index, indicator) in set_bits(names.indicators).zip(atoms) {
            let Some(Some(map)) = new.get(usize::from(index)) else { continue };
            let request = xkb::SetNamedIndicatorRequest {
                device_spec: device,
                led_class: xkb::LedClass::DFLT_XI_CLASS,
                led_id: xkb::ID::DFLT_XI_ID.into(),
                indicator,
                set_map: true,
                map_flags: map.flags,
                map_which_groups: map.which_groups,
                map_groups: u8::from(map.groups).into(),
                map_which_mods: map.which_mods,
                map_real_mods: map.real_mods,
                map_vmods: map.vmods,
                map_ctrls: map.ctrls,
                ..Default::default()
            };
            self.check(connection.send_trait_request_without_reply(request)?)?;
        }
        Ok(())
    }
}
