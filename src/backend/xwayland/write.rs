//! Writing a keymap that was read from one X keyboard to another.

use std::borrow::Cow;

use x11rb::connection::RequestConnection;
use x11rb::protocol::xkb::{self, ConnectionExt as _, DeviceSpec, MapPart};
use x11rb::protocol::xproto::Atom;

use super::Result;
use super::server::Server;
use crate::keymap::KeyType;
use crate::x11::snapshot::Snapshot;

impl Server {
    /// Gives `device` the whole keymap.
    pub(super) fn write_keymap(&self, device: DeviceSpec, snapshot: &Snapshot) -> Result<()> {
        // A request cannot take types away, so those that are left over get the first one's shape.
        let full = MapPart::KEY_TYPES;
        let request = xkb::GetMapRequest { device_spec: device, full, ..Default::default() };
        let old_count =
            self.connection.send_trait_request_with_reply(request)?.reply()?.total_types;
        let mut types: Vec<_> = snapshot.types().iter().map(settable_type).collect();
        let Some(first) = types.first().cloned() else { return Ok(()) };
        types.resize(types.len().max(old_count.into()), first);
        let level_counts = types.iter().map(|it| it.num_levels).collect();

        let map = &snapshot.map.map;
        let bindings = map.vmods_rtrn.as_ref();
        let values = xkb::SetMapAux {
            types: Some(types),
            syms: map.syms_rtrn.clone(),
            vmods: bindings.map(|all| all.iter().map(|&mods| u16::from(mods) as u8).collect()),
            explicit: map.explicit_rtrn.clone().map(padded),
            modmap: map.modmap_rtrn.clone().map(padded),
            vmodmap: map.vmodmap_rtrn.clone(),
            ..actions_and_behaviors(snapshot)
        };
        if self.write_map(device, snapshot, values)? {
            self.write_compat(device, snapshot)?;
            self.write_names(device, snapshot)?;
            self.write_type_names(device, snapshot, level_counts)?;
        }
        Ok(())
    }

    /// Gives the actions to a `device` that has these keysyms, and takes its behaviours away.
    pub(super) fn write_actions(&self, device: DeviceSpec, snapshot: &Snapshot) -> Result<bool> {
        // The server works out the widths of keys only for a request that has a type.
        let types = Some(snapshot.types().iter().take(1).map(settable_type).collect());
        self.write_map(
            device,
            snapshot,
            xkb::SetMapAux { types, ..actions_and_behaviors(snapshot) },
        )
    }

    pub(super) fn write_compat(&self, device: DeviceSpec, snapshot: &Snapshot) -> Result<bool> {
        let xkb::GetCompatMapReply { groups_rtrn: groups, si_rtrn, group_rtrn, .. } =
            &snapshot.compat;
        let connection = &self.connection;
        self.check(
            connection.xkb_set_compat_map(device, false, true, *groups, 0, si_rtrn, group_rtrn)?,
        )
    }

    fn write_map(
        &self,
        device: DeviceSpec,
        Snapshot { map, .. }: &Snapshot,
        values: xkb::SetMapAux,
    ) -> Result<bool> {
        let (first, count) = (map.first_key_sym, map.n_key_syms);
        let resize = values.syms.as_ref().map(|_| xkb::SetMapFlags::RESIZE_TYPES);
        let request = xkb::SetMapRequest {
            device_spec: device,
            flags: resize.unwrap_or_default(),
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
        self.check(self.connection.send_trait_request_without_reply(request)?)
    }

    fn write_names(&self, device: DeviceSpec, snapshot: &Snapshot) -> Result<bool> {
        let (reply, names) = (&snapshot.names, snapshot.names.value_list.clone());
        let request = xkb::SetNamesRequest {
            device_spec: device,
            virtual_mods: reply.virtual_mods,
            indicators: reply.indicators,
            group_names: reply.group_names,
            first_key: reply.first_key,
            n_keys: reply.n_keys,
            n_key_aliases: reply.n_key_aliases,
            values: Cow::Owned(xkb::SetNamesAux {
                keycodes_name: names.keycodes_name,
                geometry_name: names.geometry_name,
                symbols_name: names.symbols_name,
                phys_symbols_name: names.phys_symbols_name,
                types_name: names.types_name,
                compat_name: names.compat_name,
                indicator_names: names.indicator_names,
                virtual_mod_names: names.virtual_mod_names,
                groups: names.groups,
                key_names: names.key_names,
                key_aliases: names.key_aliases,
                ..Default::default()
            }),
            ..Default::default()
        };
        self.check(self.connection.send_trait_request_without_reply(request)?)
    }

    /// libxkbcommon-x11 refuses a keymap unless every level of every type has a name.
    fn write_type_names(
        &self,
        device: DeviceSpec,
        snapshot: &Snapshot,
        level_counts: Vec<u8>,
    ) -> Result<bool> {
        let mut type_names = snapshot.names.value_list.type_names.clone().unwrap_or_default();
        for index in type_names.len()..level_counts.len() {
            type_names.push(self.atom(&format!("UNUSED_{index}"))?);
        }
        let any = self.atom("Any")?;
        let of_type = |(index, &count): (usize, &u8)| {
            let known = snapshot.level_names.get(index).into_iter().flatten().copied();
            known.chain(std::iter::repeat(any)).take(count.into())
        };
        let kt_level_names: Vec<Atom> = level_counts.iter().enumerate().flat_map(of_type).collect();
        // The first four types have fixed names, which a request must leave out.
        let first_type = KeyType::CANONICAL.len();
        let type_names =
            type_names.get(first_type..).filter(|it| !it.is_empty()).map(<[_]>::to_vec);
        let types = xkb::SetNamesRequest {
            device_spec: device,
            first_type: first_type as u8,
            n_types: length(&type_names),
            values: Cow::Owned(xkb::SetNamesAux { type_names, ..Default::default() }),
            ..Default::default()
        };
        let levels = xkb::SetNamesRequest {
            device_spec: device,
            n_types: level_counts.len() as u8,
            n_kt_levels: level_counts.len() as u8,
            total_kt_level_names: kt_level_names.len() as u16,
            values: Cow::Owned(xkb::SetNamesAux::new().kt_level_names(
                xkb::SetNamesAuxKTLevelNames { n_levels_per_type: level_counts, kt_level_names },
            )),
            ..Default::default()
        };
        Ok(self.check(self.connection.send_trait_request_without_reply(types)?)?
            && self.check(self.connection.send_trait_request_without_reply(levels)?)?)
    }
}

fn actions_and_behaviors(snapshot: &Snapshot) -> xkb::SetMapAux {
    let key_actions = snapshot.map.map.key_actions.clone().map(|it| xkb::SetMapAuxKeyActions {
        actions_count: it.acts_rtrn_count,
        actions: it.acts_rtrn_acts,
    });
    xkb::SetMapAux { key_actions, behaviors: Some(Vec::new()), ..Default::default() }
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
    // On the wire, the byte for the level holds the mask.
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
