//! Changing the keymap of a running keyboard.

use super::locks::LockableMods;
use super::{Event, EventKinds, KeymapParts, Machine, Time};
use crate::keymap::{Group, Indicator, Key, KeyType, Keymap, VirtualModifier};

impl Machine {
    /// Goes on with another keymap, and allocates nothing.
    ///
    /// Latches, locks, the layout and the controls stay. So do the keys that are down: the release
    /// of each undoes what its press did.
    pub fn set_keymap(&mut self, time: Time, keymap: Keymap, out: &mut Vec<Event>) {
        self.switch_keymap(time, keymap, &mut None, out);
    }

    /// The same, with a place to keep how these two keymaps differ, which is slow to find out.
    pub(crate) fn switch_keymap(
        &mut self,
        time: Time,
        keymap: Keymap,
        known_differences: &mut Option<KeymapParts>,
        out: &mut Vec<Event>,
    ) {
        if keymap.ptr_eq(&self.keymap) {
            return;
        }
        let locks = self.locks();
        let old = std::mem::replace(&mut self.keymap, keymap);
        self.keys.forget_classes();
        self.lockable = LockableMods::of(&self.keymap);
        self.resolve_modifier_settings();
        self.adopt(locks);
        if self.selected.contains(EventKinds::KEYMAP) {
            let parts = *known_differences.get_or_insert_with(|| differences(&old, &self.keymap));
            out.extend((!parts.is_empty()).then_some(Event::Keymap(parts)));
        }
        let maps = self.leds.load(&old, &self.keymap);
        self.report_indicator_maps(maps, out);
        self.settle(out);
        self.release_stranded_keys(time, out);
    }
}

fn differences(old: &Keymap, new: &Keymap) -> KeymapParts {
    let same_sections = old.section_names() == new.section_names();
    let same_keycodes = old.keys().map(Key::keycode).eq(new.keys().map(Key::keycode));
    let same_map = old.keys().eq(new.keys())
        && old.types() == new.types()
        && old.virtual_mods() == new.virtual_mods();
    let same_names = same_sections && names(old).eq(names(new));
    let same_compat = old.interpretations() == new.interpretations()
        && Group::first_n(Group::CLIENT_LIMIT)
            .all(|it| old.group_compat(it) == new.group_compat(it));

    let mut parts = KeymapParts::empty();
    parts.set(KeymapParts::NEW_KEYBOARD, !(same_sections && same_keycodes));
    parts.set(KeymapParts::MAP, !same_map);
    parts.set(KeymapParts::NAMES, !same_names);
    parts.set(KeymapParts::COMPAT_MAP, !same_compat);
    parts
}

fn names(keymap: &Keymap) -> impl Iterator<Item = &str> {
    let groups = Group::first_n(Group::LIMIT).map(|it| keymap.group_name(it).unwrap_or_default());
    groups
        .chain(keymap.keys().map(Key::name))
        .chain(keymap.aliases().map(|(name, _)| name))
        .chain(keymap.types().iter().map(KeyType::name))
        .chain(keymap.indicators().iter().map(Indicator::name))
        .chain(keymap.virtual_mods().iter().map(VirtualModifier::name))
}
