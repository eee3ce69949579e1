//! X has 255 key types of up to 63 levels, and four of them have fixed names and widths.

use compact_str::format_compact;

use super::Omissions;
use crate::keymap::{Description, KeyType, TypeIndex};

const TYPE_LIMIT: usize = u8::MAX as usize - KeyType::CANONICAL.len();
const LEVEL_LIMIT: u8 = 63;
/// One more may follow, for levels that no entry reaches.
const ENTRY_LIMIT: usize = u8::MAX as usize - 1;
/// xkbcomp prints a later level by a name that it cannot read.
const NAMED_LEVELS: usize = 8;

/// Leaves every type in real modifiers. The server binds virtual ones by rules of its own, and
/// its clients disagree on entries that name an unbound one.
pub(super) fn fit(description: &mut Description, omissions: &mut Omissions) {
    let mut narrowed = Vec::new();
    for key_type in &mut description.types {
        *key_type = key_type.in_real_mods();
        if key_type.level_count > LEVEL_LIMIT || key_type.entries.len() > ENTRY_LIMIT {
            narrow(key_type);
            narrowed.push(format!("`{}`", key_type.name));
        }
    }
    omissions.note_for("X11 clients get at most 63 levels and 254 entries of a type", &narrowed);
    rename_false_canonical_types(description);
    if description.types.len() > TYPE_LIMIT || description.types.iter().any(is_wide) {
        drop_surplus_types(description, omissions);
    } else if !narrowed.is_empty() {
        retype_keys(description, |index| index);
    }
    let wide = description.types.iter().filter(|it| is_wide(it));
    omissions.note_for(
        "X11 clients can type with more than eight levels, but `XkbGetKeyboard` fails, and \
        xkbcomp cannot load what it prints",
        &wide.map(|it| format!("`{}`", it.name)).collect::<Vec<_>>(),
    );
    // xkbcomp would add them with no names for their levels.
    for (name, _) in KeyType::CANONICAL {
        let index = description.canonical_type(name).index();
        description.types[index] = description.types[index].in_real_mods();
    }
    // Xlib cannot send the names of a keymap that has no other type.
    if description.types.len() == KeyType::CANONICAL.len() {
        description.types.push(KeyType { name: "UNUSED".into(), ..description.types[0].clone() });
    }
}

fn is_wide(key_type: &KeyType) -> bool {
    key_type.level_count() > NAMED_LEVELS
}

fn narrow(key_type: &mut KeyType) {
    key_type.entries.retain(|entry| entry.level.index() < LEVEL_LIMIT.into());
    key_type.entries.truncate(ENTRY_LIMIT);
    let reached = key_type.entries.iter().map(|entry| entry.level.index() as u8 + 1).max();
    key_type.level_count = reached.unwrap_or(1);
}

fn rename_false_canonical_types(description: &mut Description) {
    for (name, width) in KeyType::CANONICAL {
        let Some(index) = description.type_named(name) else { continue };
        if description.types[index.index()].level_count() != width {
            let mut others = (1_u32..).map(|number| format_compact!("{name}_{number}"));
            let free = others.find(|other| description.type_named(other).is_none());
            description.types[index.index()].name = free.unwrap_or_default();
        }
    }
}

/// Types that no key uses go first, and the wide ones among them always. A key that loses its type
/// gets the first one.
fn drop_surplus_types(description: &mut Description, omissions: &mut Omissions) {
    let mut is_used = vec![false; description.types.len()];
    for group in (0..description.keys.len()).flat_map(|position| description.key_groups(position)) {
        is_used[group.key_type.index()] = true;
    }
    let mut order: Vec<_> = (0..is_used.len()).collect();
    order.retain(|&index| is_used[index] || !is_wide(&description.types[index]));
    order.sort_by_key(|&index| !is_used[index]);
    let lost =
        order.split_off(TYPE_LIMIT.min(order.len())).into_iter().filter(|&index| is_used[index]);
    let lost: Vec<_> = lost.map(|index| format!("`{}`", description.types[index].name)).collect();
    omissions.note_for("X11 clients get at most 255 key types, and so not these", &lost);
    description.types = order.iter().map(|&index| description.types[index].clone()).collect();
    retype_keys(description, |old| {
        TypeIndex(order.iter().position(|&index| index == old.index()).unwrap_or(0) as u16)
    });
}

/// Also cuts each group to the width of its type.
fn retype_keys(description: &mut Description, new_index: impl Fn(TypeIndex) -> TypeIndex) {
    for position in 0..description.keys.len() {
        let mut groups = description.key_groups(position);
        groups.iter_mut().for_each(|group| group.key_type = new_index(group.key_type));
        description.set_key_groups(position, &groups);
    }
    *description = description.compacted();
}
