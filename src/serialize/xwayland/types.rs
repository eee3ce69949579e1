//! X has 255 key types of up to 63 levels, and four of them have fixed names and widths.

use compact_str::format_compact;

use super::Omissions;
use crate::keymap::{Description, KeyType, TypeIndex};

const CANONICAL: [(&str, usize); 4] =
    [("ONE_LEVEL", 1), ("TWO_LEVEL", 2), ("ALPHABETIC", 2), ("KEYPAD", 2)];
/// xkbcomp adds the canonical types that are missing.
const TYPE_LIMIT: usize = u8::MAX as usize - CANONICAL.len();
const LEVEL_LIMIT: u8 = 63;
const ENTRY_LIMIT: usize = u8::MAX as usize;

pub(super) fn fit(description: &mut Description, omissions: &mut Omissions) {
    let mut narrowed = Vec::new();
    for key_type in &mut description.types {
        if key_type.level_count > LEVEL_LIMIT || key_type.entries.len() > ENTRY_LIMIT {
            narrow(key_type);
            narrowed.push(format!("`{}`", key_type.name));
        }
    }
    omissions.note_for("X11 clients get at most 63 levels and 255 entries of a type", &narrowed);
    rename_false_canonical_types(description);
    if description.types.len() > TYPE_LIMIT {
        drop_surplus_types(description, omissions);
    } else if !narrowed.is_empty() {
        retype_keys(description, |index| index);
    }
}

fn narrow(key_type: &mut KeyType) {
    key_type.level_count = key_type.level_count.min(LEVEL_LIMIT);
    key_type.level_names.truncate(LEVEL_LIMIT.into());
    key_type.entries.retain(|entry| entry.level.index() < LEVEL_LIMIT.into());
    key_type.entries.truncate(ENTRY_LIMIT);
}

fn rename_false_canonical_types(description: &mut Description) {
    for (name, width) in CANONICAL {
        let Some(index) = description.type_named(name) else { continue };
        // xkbcomp counts the levels that entries reach.
        let key_type = &description.types[index.index()];
        let reached = key_type.entries.iter().map(|entry| entry.level.index() + 1).max();
        if (key_type.level_count(), reached.unwrap_or(1)) != (width, width) {
            let mut others = (1_u32..).map(|number| format_compact!("{name}_{number}"));
            let free = others.find(|other| description.type_named(other).is_none());
            description.types[index.index()].name = free.unwrap_or_default();
        }
    }
}

/// Types that no key uses go first. A key that loses its type gets the first one.
fn drop_surplus_types(description: &mut Description, omissions: &mut Omissions) {
    let mut is_used = vec![false; description.types.len()];
    for group in (0..description.keys.len()).flat_map(|position| description.key_groups(position)) {
        is_used[group.key_type.index()] = true;
    }
    let mut order: Vec<_> = (0..is_used.len()).collect();
    order.sort_by_key(|&index| !is_used[index]);
    let lost = order.split_off(TYPE_LIMIT).into_iter().filter(|&index| is_used[index]);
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
