//! Everything about a key, in one form for a keymap and for the server.

use std::collections::BTreeMap;

use keyloom::core_protocol::ExplicitComponents;
use keyloom::keymap::{Action, BehaviorKind, GroupChange};
use keyloom::{Keycode, Keymap, Keysym};
use x11rb::connection::RequestConnection;
use x11rb::protocol::xkb::{self, ConnectionExt as _};
use x11rb::protocol::xproto::ConnectionExt as _;
use x11rb::x11_utils::Serialize;

use crate::server::{CORE_KEYBOARD, Server};
use crate::spelled;

/// The server forgets that virtual modifiers were explicit when it loads xkbcomp's output.
const COMPARED_EXPLICIT: u8 = 0x7f;

/// The number of an action in the protocol, with its real modifiers or its group.
pub type ActionView = (u8, u8);

#[derive(Debug, Default, PartialEq)]
pub struct KeyView {
    /// As `TYPE[keysyms]`.
    pub groups: Vec<String>,
    /// By group and level, where there is one.
    pub actions: BTreeMap<(usize, usize), ActionView>,
    pub modifiers: u8,
    pub virtual_mods: Vec<String>,
    pub explicit: u8,
    pub repeats: bool,
    pub locks: bool,
}

#[derive(Debug, PartialEq)]
pub struct KeyboardView {
    /// From keycode 8.
    pub keys: Vec<KeyView>,
    /// Those that are bound, with their real modifiers.
    pub virtual_mods: BTreeMap<String, u8>,
    /// The real modifiers that each type looks at.
    pub types: BTreeMap<String, u8>,
    pub group_compat: Vec<u8>,
    /// Some key has an action past the last level of its group's type.
    pub has_unreachable_action: bool,
}

pub fn groups_of(keymap: &Keymap, keycode: Keycode) -> Vec<String> {
    let groups = keymap.key(keycode).into_iter().flat_map(|key| key.groups());
    groups
        .map(|it| {
            format!("{}[{}]", it.key_type().name(), spelled(it.levels().map(|it| it.keysym())))
        })
        .collect()
}

fn action_view(action: Action) -> ActionView {
    let step = |group| match group {
        GroupChange::Absolute(group) => keyloom::Group::index(group) as u8,
        GroupChange::Relative(step) => i8::cast_unsigned(step),
    };
    match action {
        Action::SetMods(it) => (1, it.mods.resolved.bits()),
        Action::LatchMods(it) => (2, it.mods.resolved.bits()),
        Action::LockMods(it) => (3, it.mods.resolved.bits()),
        Action::SetGroup(it) => (4, step(it.group)),
        Action::LatchGroup(it) => (5, step(it.group)),
        Action::LockGroup(it) => (6, step(it.group)),
        Action::MovePointer(_) => (7, 0),
        Action::PointerButton(_) => (8, 0),
        Action::LockPointerButton(_) => (9, 0),
        Action::SetPointerDefault(_) => (10, 0),
        Action::IsoLock(_) => (11, 0),
        Action::Terminate => (12, 0),
        Action::SwitchScreen(_) => (13, 0),
        Action::SetControls(_) => (14, 0),
        Action::LockControls(_) => (15, 0),
        Action::Private(it) => (it.kind, 0),
        other => panic!("no stock keymap has {other:?}"),
    }
}

impl KeyboardView {
    pub fn of(keymap: &Keymap) -> Self {
        let keymap = &keymap.as_in_x11();
        let key_view = |keycode| {
            let key = keymap.key(keycode)?;
            let actions = key.groups().enumerate().flat_map(|(group, it)| {
                let levels = it.levels().enumerate();
                levels.filter_map(move |(level, it)| {
                    Some(((group, level), action_view(*it.actions().first()?)))
                })
            });
            let mut virtual_mods: Vec<_> = key
                .virtual_mods()
                .iter()
                .map(|it| keymap.virtual_mods()[it.index()].name().to_owned())
                .collect();
            virtual_mods.sort();
            Some(KeyView {
                groups: groups_of(keymap, keycode),
                actions: actions.collect(),
                modifiers: key.modifier_map().bits(),
                virtual_mods,
                explicit: ExplicitComponents::of(keymap, keycode).bits() & COMPARED_EXPLICIT,
                repeats: key.repeats() && key.group_count() > 0,
                locks: key.behavior().kind == BehaviorKind::Lock,
            })
        };
        let bound = keymap.virtual_mods().iter().filter(|it| !it.bound().is_empty());
        Self {
            keys: (8..256).map(|it| key_view(Keycode::new(it)).unwrap_or_default()).collect(),
            virtual_mods: bound.map(|it| (it.name().to_owned(), it.bound().bits())).collect(),
            types: keymap
                .types()
                .iter()
                .map(|it| (it.name().to_owned(), it.mods().resolved.bits()))
                .collect(),
            group_compat: keyloom::Group::first_n(4)
                .map(|it| keymap.group_compat(it).resolved.bits())
                .collect(),
            has_unreachable_action: false,
        }
    }

    pub fn on(server: &Server) -> Self {
        let connection = &server.connection;
        let request = xkb::GetMapRequest {
            device_spec: CORE_KEYBOARD,
            full: 0xff_u16.into(),
            ..Default::default()
        };
        let map = connection.send_trait_request_with_reply(request).unwrap().reply().unwrap();
        assert_eq!((map.first_key_sym, map.n_key_syms), (8, 248));
        let wanted = xkb::NameDetail::KEY_TYPE_NAMES | xkb::NameDetail::VIRTUAL_MOD_NAMES;
        let names =
            connection.xkb_get_names(CORE_KEYBOARD, wanted).unwrap().reply().unwrap().value_list;
        let spell = |atoms: Option<Vec<u32>>| -> Vec<String> {
            let cookies: Vec<_> = atoms
                .into_iter()
                .flatten()
                .map(|it| connection.get_atom_name(it).unwrap())
                .collect();
            cookies
                .into_iter()
                .map(|it| String::from_utf8(it.reply().unwrap().name).unwrap())
                .collect()
        };
        let (type_names, mod_names) = (spell(names.type_names), spell(names.virtual_mod_names));
        let repeating =
            connection.xkb_get_controls(CORE_KEYBOARD).unwrap().reply().unwrap().per_key_repeat;
        let compat = connection
            .xkb_get_compat_map(CORE_KEYBOARD, 0xf_u8.into(), false, 0, 0)
            .unwrap()
            .reply()
            .unwrap();
        let byte = |mods| u16::from(mods) as u8;

        let (map, mut keys, mut has_unreachable_action) = (map.map, Vec::new(), false);
        let (types, actions) = (map.types_rtrn.unwrap(), map.key_actions.unwrap());
        let mut unread_actions = actions.acts_rtrn_acts.iter().map(Serialize::serialize);
        for ((keycode, key), count) in
            (8..).zip(map.syms_rtrn.unwrap()).zip(actions.acts_rtrn_count)
        {
            let width = usize::from(key.width).max(1);
            let levels =
                |group: usize| usize::from(types[usize::from(key.kt_index[group])].num_levels);
            let groups = key.syms.chunks(width).enumerate().map(|(group, row)| {
                let keysyms = spelled(row.iter().take(levels(group)).copied().map(Keysym::new));
                format!("{}[{keysyms}]", type_names[usize::from(key.kt_index[group])])
            });
            let actions = unread_actions.by_ref().take(count.into()).enumerate();
            let (actions, unreachable): (Vec<_>, Vec<_>) = actions
                .filter(|(_, it)| it[0] != 0)
                .partition(|(index, _)| index % width < levels(index / width));
            has_unreachable_action |= !unreachable.is_empty();
            let actions = actions.into_iter().map(|(index, it)| {
                ((index / width, index % width), (it[0], if it[0] <= 6 { it[2] } else { 0 }))
            });
            // It does not matter whether a key with no keysyms repeats.
            let repeats = !key.syms.is_empty() && repeating[keycode / 8] >> (keycode % 8) & 1 != 0;
            keys.push(KeyView {
                groups: groups.collect(),
                actions: actions.collect(),
                repeats,
                ..KeyView::default()
            });
        }
        let index = |keycode: u8| usize::from(keycode) - 8;
        for it in map.modmap_rtrn.unwrap_or_default() {
            keys[index(it.keycode)].modifiers = byte(it.mods);
        }
        for it in map.explicit_rtrn.unwrap_or_default() {
            keys[index(it.keycode)].explicit = u8::from(it.explicit) & COMPARED_EXPLICIT;
        }
        for it in map.behaviors_rtrn.unwrap_or_default() {
            keys[index(it.keycode)].locks = it.behavior.as_type() == 1;
        }
        for it in map.vmodmap_rtrn.unwrap_or_default() {
            let named =
                mod_names.iter().enumerate().filter(|(bit, _)| u16::from(it.vmods) >> bit & 1 != 0);
            keys[index(it.keycode)].virtual_mods = named.map(|(_, name)| name.clone()).collect();
            keys[index(it.keycode)].virtual_mods.sort();
        }
        let bound = mod_names.into_iter().zip(map.vmods_rtrn.unwrap().into_iter().map(byte));
        Self {
            keys,
            virtual_mods: bound.filter(|(_, mods)| *mods != 0).collect(),
            types: type_names.into_iter().zip(types.iter().map(|it| byte(it.mods_mask))).collect(),
            group_compat: compat.group_rtrn.iter().map(|it| byte(it.mask)).collect(),
            has_unreachable_action,
        }
    }

    /// A line for each way in which this, the server's, is not `ours`.
    pub fn differences(&self, ours: &Self) -> Vec<String> {
        let mut lines = Vec::new();
        let mut compare = |what: &dyn std::fmt::Display,
                           theirs: &dyn std::fmt::Debug,
                           ours: &dyn std::fmt::Debug| {
            lines.push(format!("{what}:\n  server {theirs:?}\n  ours   {ours:?}"));
        };
        for (keycode, (theirs, ours)) in
            (8..).zip(self.keys.iter().zip(&ours.keys)).filter(|(_, it)| it.0 != it.1)
        {
            compare(&keycode, theirs, ours);
        }
        if self.virtual_mods != ours.virtual_mods {
            compare(&"virtual modifiers", &self.virtual_mods, &ours.virtual_mods);
        }
        for (name, theirs) in
            self.types.iter().filter(|(name, it)| ours.types.get(*name) != Some(it))
        {
            compare(name, theirs, &ours.types.get(name));
        }
        if self.group_compat != ours.group_compat {
            compare(&"group compatibility", &self.group_compat, &ours.group_compat);
        }
        lines
    }
}
