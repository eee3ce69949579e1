//! The keymap of one X keyboard as the server holds it, to read and to write to another.

use std::borrow::Cow;

use x11rb::connection::RequestConnection;
use x11rb::protocol::xkb::{self, ConnectionExt as _, DeviceSpec, MapPart, NameDetail};
use x11rb::protocol::xproto::Atom;

use super::Result;
use super::server::Server;

const ALL_GROUPS: u8 = 0x0f;
/// Every name but those of radio groups, which Xwayland is not given.
const ALL_NAMES: u32 = 0x1fff;

pub(super) fn whole_map() -> MapPart {
    MapPart::from(0xff_u16)
}

#[derive(Clone)]
pub(super) struct Snapshot {
    pub(super) map: xkb::GetMapReply,
    pub(super) compat: xkb::GetCompatMapReply,
    pub(super) names: xkb::GetNamesReply,
}

impl Snapshot {
    pub(super) fn read(server: &Server, device: DeviceSpec) -> Result<Self> {
        let connection = &server.connection;
        let request =
            xkb::GetMapRequest { device_spec: device, full: whole_map(), ..Default::default() };
        let map = connection.send_trait_request_with_reply(request)?;
        let compat = connection.xkb_get_compat_map(device, ALL_GROUPS.into(), true, 0, 0)?;
        let names = connection.xkb_get_names(device, NameDetail::from(ALL_NAMES))?;
        Ok(Self { map: map.reply()?, compat: compat.reply()?, names: names.reply()? })
    }

    /// Each keycode with its types and keysyms.
    pub(super) fn keys(&self) -> impl Iterator<Item = (u8, &xkb::KeySymMap)> {
        (self.map.first_key_sym..=u8::MAX).zip(self.map.map.syms_rtrn.iter().flatten())
    }

    pub(super) fn types(&self) -> &[xkb::KeyType] {
        self.map.map.types_rtrn.as_deref().unwrap_or_default()
    }

    pub(super) fn type_name(&self, index: u8) -> Option<Atom> {
        self.names.value_list.type_names.as_ref()?.get(usize::from(index)).copied()
    }

    /// Gives `device` the whole keymap.
    pub(super) fn write(&self, server: &Server, device: DeviceSpec) -> Result<()> {
        let map = &self.map.map;
        let values = xkb::SetMapAux {
            types: Some(self.types().iter().map(settable_type).collect()),
            syms: map.syms_rtrn.clone(),
            vmods: map
                .vmods_rtrn
                .as_ref()
                .map(|it| it.iter().map(|&mods| u16::from(mods) as u8).collect()),
            explicit: map.explicit_rtrn.clone().map(padded),
            modmap: map.modmap_rtrn.clone().map(padded),
            vmodmap: map.vmodmap_rtrn.clone(),
            ..self.actions_and_behaviors()
        };
        self.write_map(server, device, values)?;
        self.write_compat(server, device)?;
        self.write_names(server, device)
    }

    /// Gives the actions and behaviours to a `device` that has these keysyms.
    pub(super) fn write_actions(&self, server: &Server, device: DeviceSpec) -> Result<()> {
        self.write_map(server, device, self.actions_and_behaviors())
    }

    pub(super) fn write_compat(&self, server: &Server, device: DeviceSpec) -> Result<()> {
        let xkb::GetCompatMapReply { groups_rtrn, si_rtrn, group_rtrn, .. } = &self.compat;
        server.connection.xkb_set_compat_map(
            device,
            false,
            true,
            *groups_rtrn,
            0,
            si_rtrn,
            group_rtrn,
        )?;
        Ok(())
    }

    fn actions_and_behaviors(&self) -> xkb::SetMapAux {
        let key_actions = self.map.map.key_actions.clone().map(|it| xkb::SetMapAuxKeyActions {
            actions_count: it.acts_rtrn_count,
            actions: it.acts_rtrn_acts,
        });
        xkb::SetMapAux { key_actions, behaviors: Some(Vec::new()), ..Default::default() }
    }

    fn write_map(&self, server: &Server, device: DeviceSpec, values: xkb::SetMapAux) -> Result<()> {
        let map = &self.map;
        let (first, count) = (map.first_key_sym, map.n_key_syms);
        let request = xkb::SetMapRequest {
            device_spec: device,
            flags: if values.types.is_some() {
                xkb::SetMapFlags::RESIZE_TYPES
            } else {
                0u16.into()
            },
            min_key_code: map.min_key_code,
            max_key_code: map.max_key_code,
            first_type: 0,
            n_types: length(&values.types),
            first_key_sym: first,
            n_key_syms: length(&values.syms),
            total_syms: values.syms.as_ref().map_or(0, |_| map.total_syms),
            first_key_action: first,
            n_key_actions: count,
            total_actions: values.key_actions.as_ref().map_or(0, |it| it.actions.len() as u16),
            first_key_behavior: first,
            n_key_behaviors: count,
            total_key_behaviors: 0,
            first_key_explicit: first,
            n_key_explicit: count,
            total_key_explicit: length(&values.explicit),
            first_mod_map_key: first,
            n_mod_map_keys: count,
            total_mod_map_keys: length(&values.modmap),
            first_v_mod_map_key: first,
            n_v_mod_map_keys: count,
            total_v_mod_map_keys: length(&values.vmodmap),
            virtual_mods: map.virtual_mods,
            values: Cow::Owned(values),
        };
        server.connection.send_trait_request_without_reply(request)?;
        Ok(())
    }

    fn write_names(&self, server: &Server, device: DeviceSpec) -> Result<()> {
        let (reply, names) = (&self.names, self.names.value_list.clone());
        let values = xkb::SetNamesAux {
            keycodes_name: names.keycodes_name,
            geometry_name: names.geometry_name,
            symbols_name: names.symbols_name,
            phys_symbols_name: names.phys_symbols_name,
            types_name: names.types_name,
            compat_name: names.compat_name,
            type_names: None,
            kt_level_names: None,
            indicator_names: names.indicator_names,
            virtual_mod_names: names.virtual_mod_names,
            groups: names.groups,
            key_names: names.key_names,
            key_aliases: names.key_aliases,
            radio_group_names: None,
        };
        // The first four types have fixed names, which a request must leave out.
        let type_names =
            names.type_names.and_then(|it| Some(it.get(4..)?.to_vec())).filter(|it| !it.is_empty());
        let request = xkb::SetNamesRequest {
            device_spec: device,
            virtual_mods: reply.virtual_mods,
            first_type: 4,
            n_types: length(&type_names),
            first_kt_levelt: 0,
            n_kt_levels: 0,
            indicators: reply.indicators,
            group_names: reply.group_names,
            n_radio_groups: 0,
            first_key: reply.first_key,
            n_keys: reply.n_keys,
            n_key_aliases: reply.n_key_aliases,
            total_kt_level_names: 0,
            values: Cow::Owned(xkb::SetNamesAux { type_names, ..values }),
        };
        server.connection.send_trait_request_without_reply(request)?;
        Ok(())
    }
}

fn length<T>(list: &Option<Vec<T>>) -> u8 {
    list.as_ref().map_or(0, |list| list.len() as u8)
}

/// x11rb does not pad a list of two-byte entries, so an odd one gets its last entry twice.
fn padded<T: Copy>(mut list: Vec<T>) -> Vec<T> {
    list.extend(list.last().copied().filter(|_| list.len() % 2 == 1));
    list
}

fn settable_type(key_type: &xkb::KeyType) -> xkb::SetKeyType {
    let entry = |it: &xkb::KTMapEntry| xkb::KTSetMapEntry {
        level: it.level,
        real_mods: it.mods_mods,
        virtual_mods: it.mods_vmods,
    };
    // On the wire, the place of the level holds the mask.
    let preserve = |it: &xkb::ModDef| xkb::KTSetMapEntry {
        level: u16::from(it.mask) as u8,
        real_mods: it.real_mods,
        virtual_mods: it.vmods,
    };
    xkb::SetKeyType {
        mask: key_type.mods_mask,
        real_mods: key_type.mods_mods,
        virtual_mods: key_type.mods_vmods,
        num_levels: key_type.num_levels,
        preserve: key_type.has_preserve,
        entries: key_type.map.iter().map(entry).collect(),
        preserve_entries: key_type.preserve.iter().map(preserve).collect(),
    }
}
