//! Keys from the wire: their groups, modifiers, behaviours and explicit components.

use x11rb::protocol::xkb;
use x11rb::x11_utils::Serialize;

use super::action;
use super::snapshot::{Snapshot, mod_spec, mods};
use crate::core_protocol::ExplicitComponents;
use crate::keymap::{
    Behavior, BehaviorKind, Description, Explicit, Group, GroupDraft, GroupRange, KeyRecord,
    Keycode, LevelDraft, RadioGroup, TypeIndex, TypeOrigin,
};
use crate::keysym::{GREATEST_KEYSYM, Keysym};

pub(super) fn read(snapshot: &Snapshot, description: &mut Description) {
    let map = &snapshot.map.map;
    for ((keycode, wire), actions) in snapshot.keys().zip(snapshot.key_actions()) {
        let explicit = map.explicit_rtrn.iter().flatten().find(|it| it.keycode == keycode);
        let explicit = explicit.map_or(0, |it| u8::from(it.explicit));
        let groups = groups(wire, actions, explicit, description);
        if groups.is_empty() {
            continue;
        }
        let position = description.key_position_or_new(Keycode::new(keycode.into()));
        description.set_key_groups(position, &groups);
        let key = &mut description.keys[position];
        let repeating = snapshot.controls.per_key_repeat[usize::from(keycode / 8)];
        key.repeats = repeating >> (keycode % 8) & 1 != 0;
        key.group_range = group_range(wire.group_info);
        key.explicit = Explicit::from_bits_truncate(explicit);
        key.unprotected = ExplicitComponents::KEY_TYPES.bits() & !explicit;
    }
    for entry in map.modmap_rtrn.iter().flatten() {
        key(entry.keycode, description).modifier_map = mods(entry.mods);
    }
    for entry in map.vmodmap_rtrn.iter().flatten() {
        let declared = description.declared_part(mod_spec(0u16.into(), entry.vmods));
        key(entry.keycode, description).virtual_mods = declared.virtual_mods;
    }
    for entry in map.behaviors_rtrn.iter().flatten() {
        let behavior = behavior(entry.behavior.serialize(), description);
        key(entry.keycode, description).behavior = behavior;
    }
    // Only what no key accounts for needs a declaration.
    for key in &description.keys {
        for member in key.virtual_mods.iter() {
            description.virtual_mods[member.index()].declared -= key.modifier_map;
        }
    }
}

fn key(keycode: u8, description: &mut Description) -> &mut KeyRecord {
    let position = description.key_position_or_new(Keycode::new(keycode.into()));
    &mut description.keys[position]
}

fn groups(
    key: &xkb::KeySymMap,
    actions: &[xkb::Action],
    explicit: u8,
    description: &mut Description,
) -> Vec<GroupDraft> {
    let width = usize::from(key.width).max(1);
    let rows = key.syms.chunks(width).zip(key.kt_index).take(usize::from(key.group_info & 0x0f));
    let group = |(index, (row, key_type)): (usize, (&[u32], u8))| {
        let level = |(level, &keysym): (usize, &u32)| {
            let action = actions.get(index * width + level);
            let action = action.and_then(|it| action::decode(it.serialize(), description));
            // The server takes any number as a keysym, but keymap text does not.
            let keysym = (1..=GREATEST_KEYSYM).contains(&keysym).then(|| Keysym::new(keysym));
            LevelDraft {
                keysyms: keysym.into_iter().collect(),
                actions: action.into_iter().collect(),
            }
        };
        let levels = row.iter().enumerate().map(level).collect();
        let is_known = usize::from(key_type) < description.types.len();
        let is_explicit = explicit >> index & 1 != 0;
        GroupDraft {
            key_type: TypeIndex(if is_known { key_type.into() } else { 0 }),
            type_origin: if is_explicit { TypeOrigin::Explicit } else { TypeOrigin::Automatic },
            levels,
        }
    };
    rows.enumerate().map(group).collect()
}

fn group_range(group_info: u8) -> GroupRange {
    match group_info >> 6 {
        1 => GroupRange::Clamp,
        2 => GroupRange::Redirect(Group::new(usize::from(group_info >> 4 & 3)).unwrap_or_default()),
        _ => GroupRange::Wrap,
    }
}

fn behavior([kind, data]: [u8; 2], description: &mut Description) -> Behavior {
    const HIGH_BIT: u8 = 0x80;
    let permanent = kind & HIGH_BIT != 0;
    let kind = match (kind & !HIGH_BIT, RadioGroup::new((data & !HIGH_BIT).into())) {
        (1, _) => BehaviorKind::Lock,
        (2, Some(group)) => BehaviorKind::RadioGroup { group, allow_none: data & HIGH_BIT != 0 },
        (3, _) => BehaviorKind::Overlay1(key(data, description).keycode),
        (4, _) => BehaviorKind::Overlay2(key(data, description).keycode),
        _ => return Behavior::default(),
    };
    Behavior { kind, permanent }
}
