//! The keymap of one X keyboard, as it comes over the wire.

use x11rb::connection::RequestConnection;
use x11rb::errors::{ConnectionError, ReplyError};
use x11rb::protocol::xkb::{self, ConnectionExt as _, DeviceSpec, MapPart, NameDetail};
use x11rb::protocol::xproto::{Atom, ModMask};

use super::Error;
use crate::keymap::{ModSpec, Mods, VirtualMods};

const ALL_GROUPS: u8 = 0x0f;
/// Every name but those of levels and radio groups.
const MOST_NAMES: u32 = 0x1f7f;

pub(crate) fn whole_map() -> MapPart {
    MapPart::from(0xff_u16)
}

#[derive(Clone)]
pub(crate) struct Snapshot {
    pub(crate) map: xkb::GetMapReply,
    pub(crate) compat: xkb::GetCompatMapReply,
    pub(crate) names: xkb::GetNamesReply,
    /// For each type, or empty.
    pub(crate) level_names: Vec<Vec<Atom>>,
    pub(crate) indicators: xkb::GetIndicatorMapReply,
    pub(crate) controls: xkb::GetControlsReply,
}

impl Snapshot {
    pub(crate) fn read(
        connection: &impl RequestConnection,
        device: DeviceSpec,
    ) -> Result<Self, Error> {
        let request =
            xkb::GetMapRequest { device_spec: device, full: whole_map(), ..Default::default() };
        let map = connection.send_trait_request_with_reply(request)?;
        let compat = connection.xkb_get_compat_map(device, ALL_GROUPS.into(), true, 0, 0)?;
        let names = connection.xkb_get_names(device, MOST_NAMES.into())?;
        let level_names = connection.xkb_get_names(device, NameDetail::KT_LEVEL_NAMES)?;
        let indicators = connection.xkb_get_indicator_map(device, u32::MAX)?;
        let controls = connection.xkb_get_controls(device)?;
        Ok(Self {
            map: map.reply()?,
            compat: compat.reply()?,
            names: names.reply()?,
            level_names: match level_names.reply() {
                // The server sends fewer than it announces if a type has none.
                Err(ReplyError::ConnectionError(ConnectionError::ParseError(_))) => Vec::new(),
                reply => by_type(reply?.value_list.kt_level_names),
            },
            indicators: indicators.reply()?,
            controls: controls.reply()?,
        })
    }

    pub(crate) fn types(&self) -> &[xkb::KeyType] {
        self.map.map.types_rtrn.as_deref().unwrap_or_default()
    }

    /// Each keycode with its types and keysyms.
    pub(crate) fn keys(&self) -> impl Iterator<Item = (u8, &xkb::KeySymMap)> {
        (self.map.first_key_sym..=u8::MAX).zip(self.map.map.syms_rtrn.iter().flatten())
    }

    /// The actions of each of [`Self::keys`]: none, or one for each keysym.
    pub(crate) fn key_actions(&self) -> impl Iterator<Item = &[xkb::Action]> {
        let lists = self.map.map.key_actions.iter();
        let lists = lists.flat_map(|all| split(&all.acts_rtrn_acts, &all.acts_rtrn_count));
        lists.chain(std::iter::repeat(&[][..]))
    }
}

fn by_type(names: Option<xkb::GetNamesValueListKTLevelNames>) -> Vec<Vec<Atom>> {
    let lists = names.iter().flat_map(|all| split(&all.kt_level_names, &all.n_levels_per_type));
    lists.map(<[_]>::to_vec).collect()
}

fn split<'a, T>(mut items: &'a [T], counts: &'a [u8]) -> impl Iterator<Item = &'a [T]> {
    counts.iter().map(move |&count| items.split_off(..usize::from(count)).unwrap_or_default())
}

pub(crate) fn mods(mask: ModMask) -> Mods {
    Mods::from_bits_retain(u16::from(mask) as u8)
}

pub(super) fn mod_spec(real: ModMask, virtual_mods: xkb::VMod) -> ModSpec {
    ModSpec::new(mods(real), VirtualMods::from_bits(virtual_mods.into()))
}
