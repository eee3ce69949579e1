//! Which actions a key has in a state.

use crate::keymap::{Action, Group, Keycode, Keymap, Level, Mods, TypeEntry};

/// The actions of the level that the X server would choose.
///
/// That is not always the level of [`Keymap::lookup`], which reads keysyms as libxkbcommon does. Where
/// `Alt` is unbound, that takes `map[Control+Alt]` to mean Control, and Ctrl+F1 would switch VT.
#[inline]
pub(in crate::machine) fn actions_of(
    keymap: &Keymap,
    keycode: Keycode,
    mods: Mods,
    group: Group,
) -> &[Action] {
    let keymap = keymap.for_actions();
    let Some(group) = keymap.key(keycode).and_then(|key| key.group(group)) else { return &[] };
    let key_type = group.key_type();
    let mods = mods & key_type.mods().resolved;
    let mut entries = key_type.entries().iter();
    let entry = entries.find(|entry| entry.mods.resolved == mods && is_active(entry, keymap));
    let level = group.level(entry.map_or(Level::FIRST, |entry| entry.level));
    level.map_or(&[], |level| level.actions())
}

/// An entry that names virtual modifiers counts only if one of them is bound.
fn is_active(entry: &TypeEntry, keymap: &Keymap) -> bool {
    let named = entry.mods.virtual_mods;
    let mut declared = named.iter().filter_map(|it| keymap.virtual_mods().get(it.index()));
    named.is_empty() || declared.any(|modifier| !modifier.bound().is_empty())
}
