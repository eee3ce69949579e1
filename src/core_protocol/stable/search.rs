//! Finding a key and a state that a client reads as it would another.

use crate::core_protocol::XkbState;
use crate::core_protocol::keycodes::{core_keycodes, row_index};
use crate::keymap::{Group, Keycode, Keymap, Mods};
use crate::keysym::{self, Keysym};

/// evdev's keycodes have keys that no keyboard has, which only bind modifiers.
const FAKE_KEYS: std::ops::RangeInclusive<u32> = 203..=207;

/// What the real modifiers mean to the clients of a keymap.
#[derive(Clone, Copy, Debug)]
pub(super) struct Modifiers {
    /// Those that make a key a shortcut.
    pub(super) shortcuts: Mods,
    /// The one that chooses the second of two layouts in a group, if one is free.
    pub(super) upper_levels: Mods,
}

impl Modifiers {
    pub(super) fn of(keymap: &Keymap) -> Self {
        let named = ["Alt", "Meta", "Super", "Hyper"].map(|name| keymap.mods_named(name));
        let shortcuts = Mods::CONTROL | Mods::MOD1 | Mods::MOD4;
        let shortcuts = (shortcuts | named.into_iter().flatten().collect()) - Mods::SHIFT;
        let real_keys = keymap.keys().filter(|key| !FAKE_KEYS.contains(&key.keycode().raw()));
        let taken: Mods = real_keys.map(|key| key.modifier_map()).collect();
        Self { shortcuts, upper_levels: Mods::MOD3 - shortcuts - taken }
    }
}

/// What a client is to read.
#[derive(Clone, Copy, Debug)]
pub(super) struct KeysymRequest {
    pub(super) keysym: Keysym,
    /// The effective modifiers on the key's own keyboard.
    pub(super) mods: Mods,
    /// Those that its type does not consume.
    pub(super) remaining: Mods,
    /// The modifiers that must be sent as they are. Shift is among them, except with plain text.
    pub(super) fixed: Mods,
    /// Where to look first.
    pub(super) keycode: Keycode,
    pub(super) group: Group,
}

impl KeysymRequest {
    pub(super) fn of(
        keymap: &Keymap,
        keycode: Keycode,
        XkbState { mods, group }: XkbState,
        modifiers: &Modifiers,
    ) -> Self {
        let lookup = keymap.lookup(keycode, mods, group);
        let keysym = lookup.map_or(Keysym::NoSymbol, |it| it.keysym());
        let remaining = lookup.map_or(mods, |it| it.remaining());
        let is_text = keysym::to_char(keysym).is_some_and(|it| !it.is_control())
            && !keysym.is_keypad_key()
            && !remaining.intersects(modifiers.shortcuts | Mods::SHIFT);
        let fixed = modifiers.shortcuts | if is_text { Mods::empty() } else { Mods::SHIFT };
        Self { keysym, mods, remaining, fixed, keycode, group: Group::FIRST }
    }

    /// A key of `keymap` that `is_allowed`, and a state. The own keycode is tried first, and the
    /// own modifiers. `upper` is the modifier for the second layout of a group, if there is one.
    pub(super) fn find(
        &self,
        keymap: &Keymap,
        upper: Mods,
        is_allowed: impl Fn(Keycode) -> bool,
    ) -> Option<(Keycode, XkbState)> {
        let is_right = |&(keycode, state): &(Keycode, XkbState)| {
            keymap.lookup(keycode, state.mods, state.group).is_some_and(|found| {
                found.keysym() == self.keysym
                    && !(found.remaining() ^ self.remaining).intersects(self.fixed | Mods::SHIFT)
                    && is_allowed(keycode)
            })
        };
        let others = Group::first_n(keymap.group_count()).filter(|&group| group != self.group);
        let groups = std::iter::once(self.group).chain(others);
        let own_key = groups.clone().flat_map(|group| {
            [self.mods, self.mods ^ upper].map(|mods| (self.keycode, XkbState::new(mods, group)))
        });
        let free = (Mods::SHIFT | Mods::MOD5 | upper) - self.fixed;
        let any_key = [self.mods - free, self.mods & self.fixed].into_iter().flat_map(|kept| {
            let states = groups.clone().flat_map(move |group| {
                free.subsets().map(move |added| XkbState::new(kept | added, group))
            });
            states.flat_map(|state| core_keycodes().map(move |keycode| (keycode, state)))
        });
        own_key.filter(|_| row_index(self.keycode).is_some()).chain(any_key).find(is_right)
    }
}
