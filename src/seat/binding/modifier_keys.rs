//! The modifier keys that are down, and on which side.

use super::Press;
use super::modifiers::{Side, SidedMods};
use crate::keymap::Keycode;
use crate::seat::{KeyEvent, USUAL_KEYS_DOWN, VirtualKeyboardId};

pub(super) struct ModifierKeys {
    down: Vec<(Option<VirtualKeyboardId>, Keycode, SidedMods)>,
    /// The side of the real key that last set each modifier, which is that of a sticky one.
    latest: SidedMods,
    /// They have served another key, so no tap can be made of them.
    are_used: bool,
    /// Something else was used after the last modifier key went down.
    was_followed: bool,
}

impl ModifierKeys {
    pub(super) fn new() -> Self {
        let down = Vec::with_capacity(USUAL_KEYS_DOWN);
        Self { down, latest: SidedMods::default(), are_used: false, was_followed: false }
    }

    #[inline]
    pub(super) fn press(&mut self, press: &Press<'_>, mods: SidedMods) {
        self.down.push((press.virtual_keyboard(), press.keycode, mods));
        if press.virtual_keyboard().is_none() {
            self.latest = self.latest.without(mods.mods).union(mods);
            // This press only unlocks a sticky modifier that has done its work.
            self.are_used |= self.was_followed && press.sticky_locks.intersects(mods.mods);
        }
        self.was_followed = false;
    }

    /// Returns whether it was a modifier key.
    #[inline]
    pub(super) fn release(&mut self, key: &KeyEvent) -> bool {
        let identity = (key.virtual_keyboard, key.keycode);
        let found = self.down.iter().position(|down| (down.0, down.1) == identity);
        let Some(index) = found else { return false };
        self.down.swap_remove(index);
        self.are_used &= !self.down.is_empty();
        true
    }

    #[inline]
    pub(super) fn note_use(&mut self) {
        (self.are_used, self.was_followed) = (!self.down.is_empty(), true);
    }

    pub(super) fn are_used(&self) -> bool {
        self.are_used
    }

    pub(super) fn is_empty(&self) -> bool {
        self.down.is_empty()
    }

    /// The modifiers that a press finds, with the sides that they have on its keyboard.
    pub(super) fn with_sides(&self, press: &Press<'_>) -> SidedMods {
        let (keyboard, mods) = (press.virtual_keyboard(), press.available());
        let own = self.down.iter().filter(|down| down.0 == keyboard);
        let held = own.map(|down| down.2).fold(SidedMods::default(), SidedMods::union);
        let sticky = if keyboard.is_none() { self.latest.without(held.mods) } else { held };
        held.union(sticky).without(!mods).union(SidedMods::new(mods, Side::Either))
    }
}
