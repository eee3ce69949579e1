//! `Mode_switch` in the modifier mapping, by which a client without XKB finds the second group.

use crate::keymap::{Description, KeyType, Level, LevelDraft, Mods, TypeOrigin};
use crate::keysym::Keysym;

/// Puts it on a key of the modifier that stands for that group, on a level that no state chooses.
///
/// Current versions of xkeyboard-config have no such key any more.
pub(super) fn add(description: &mut Description) {
    let modifier = description.group_compat[1].resolved;
    let mapped = (0..description.keys.len())
        .filter(|&position| description.keys[position].modifier_map.intersects(modifier));
    let keys: Vec<_> =
        mapped.map(|position| (position, description.key_groups(position))).collect();
    let mut levels = keys.iter().flat_map(|(_, groups)| groups).flat_map(|group| &group.levels);
    if levels.any(|level| level.keysyms.contains(&Keysym::Mode_switch)) {
        return;
    }
    let plain = keys.into_iter().find(|(position, groups)| {
        description.keys[*position].modifier_map == modifier
            && groups.first().is_some_and(|group| group.levels.len() == 1)
    });
    let Some((position, mut groups)) = plain else { return };
    let choice = |_| (Level::FIRST, Mods::empty());
    let key_type = KeyType::from_choices("WITH_MODE_SWITCH", Mods::empty(), 2, choice);
    let first = &mut groups[0];
    (first.key_type, first.type_origin) =
        (description.import_type(&key_type), TypeOrigin::Explicit);
    first.levels.push(LevelDraft { keysyms: [Keysym::Mode_switch].into(), ..Default::default() });
    description.set_key_groups(position, &groups);
}
