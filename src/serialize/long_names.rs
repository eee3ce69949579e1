//! Names that are too long for the buffers of another reader.

use compact_str::{CompactString, format_compact};

use crate::keymap::Description;

pub(super) fn exist(description: &Description, limit: usize) -> bool {
    let is_long = |name: &CompactString| name.len() > limit;
    description.keys.iter().any(|key| is_long(&key.name))
        || description.aliases.iter().any(|alias| is_long(&alias.name))
        || description.types.iter().any(|key_type| is_long(&key_type.name))
        || description.virtual_mods.iter().any(|modifier| is_long(&modifier.name))
        || description.indicators.iter().any(|indicator| is_long(&indicator.name))
        || description.group_names.iter().any(is_long)
}

/// A number keeps apart the names that start alike.
pub(super) fn shorten(description: &mut Description, limit: usize) {
    let Description { keys, aliases, types, virtual_mods, indicators, group_names, .. } =
        description;
    let names = (keys.iter_mut().map(|key| &mut key.name))
        .chain(aliases.iter_mut().map(|alias| &mut alias.name))
        .chain(types.iter_mut().map(|key_type| &mut key_type.name))
        .chain(virtual_mods.iter_mut().map(|modifier| &mut modifier.name))
        .chain(indicators.iter_mut().map(|indicator| &mut indicator.name))
        .chain(group_names);
    for (number, name) in names.filter(|name| name.len() > limit).enumerate() {
        *name = format_compact!("{}_{number}", &name[..name.floor_char_boundary(limit - 8)]);
    }
}
