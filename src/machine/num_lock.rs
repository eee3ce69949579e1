//! The `num-lock` setting.
//!
//! Some layouts, such as Neo, use the `NumLock` modifier to lock a level of the letter keys. So the
//! lock that the setting makes is lifted while such a layout is active. Once anything else changes
//! the lock, it is an ordinary one.

use crate::keymap::{Group, Groups, Key, Keymap, Mods};
use crate::keysym;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct NumLock {
    /// The modifiers that the setting governs. None, if it is off or has been overruled.
    governed: Mods,
    /// Those of them that it has locked.
    locked: Mods,
    /// The layouts in which the lock would change what letter keys type.
    spared: Groups,
}

impl NumLock {
    pub(super) fn governs(self) -> bool {
        !self.governed.is_empty()
    }

    /// Turns the setting on or off.
    pub(super) fn switch(&mut self, on: bool, keymap: &Keymap, group: Group, locked: &mut Mods) {
        *locked -= std::mem::take(self).locked;
        if on {
            let governed = keymap.mods_named("NumLock").unwrap_or_default();
            let spared = Group::first_n(keymap.group_count())
                .filter(|&group| keymap.keys().any(|key| is_changed(keymap, key, group, governed)))
                .fold(0, |bits, group| bits | 1 << group.index());
            *self =
                Self { governed, locked: *locked & governed, spared: Groups::from_bits(spared) };
            self.follow(group, locked);
        }
    }

    /// Locks or unlocks to suit the effective group.
    #[inline]
    pub(super) fn follow(&mut self, group: Group, locked: &mut Mods) {
        if !self.governs() {
            return;
        }
        if *locked & self.governed != self.locked {
            *self = Self::default();
            return;
        }
        self.locked = if self.spared.contains(group) { Mods::empty() } else { self.governed };
        *locked = (*locked - self.governed) | self.locked;
    }
}

/// Whether `key` is a letter key that gives anything else with `num_lock` than without.
fn is_changed(keymap: &Keymap, key: Key<'_>, group: Group, num_lock: Mods) -> bool {
    let Some(key_group) = key.group(group) else { return false };
    let mask = key_group.key_type().mods().resolved;
    let keysyms = |mods| keymap.lookup(key.keycode(), mods, group).map(|it| it.level_keysyms());
    let is_letter_key = || {
        let first = keymap.keysym(key.keycode(), Mods::empty(), group);
        matches!(key.name().as_bytes(), [b'A', b'B'..=b'E', b'0'..=b'9', _])
            || (!key.name().starts_with("KP")
                && keysym::to_char(first).is_some_and(char::is_alphabetic))
    };
    let mut states =
        (0..=mask.bits()).map(Mods::from_bits_retain).filter(|&mods| mask.contains(mods));
    mask.intersects(num_lock)
        && is_letter_key()
        && states.any(|mods| keysyms(mods) != keysyms(mods | num_lock))
}
