//! The libxkbcommon objects inside Smithay's keyboard.
//!
//! Their reference counts are not atomic. Every handle that leaves this file stays in a
//! [`Mirror`](super::Mirror), which cannot leave the thread of its compositor's state.

#![allow(unsafe_code)]

use std::ptr;
use std::sync::{Mutex, MutexGuard, PoisonError};

use smithay::input::keyboard::{Xkb, xkb};

use crate::machine::Masks;

/// Smithay's keymap and state, under their lock.
pub(super) struct Locked<'a>(MutexGuard<'a, Xkb>);

impl<'a> Locked<'a> {
    pub(super) fn new(xkb: &'a Mutex<Xkb>) -> Self {
        Self(xkb.lock().unwrap_or_else(PoisonError::into_inner))
    }

    pub(super) fn keymap(&self) -> &xkb::Keymap {
        // SAFETY: clones stay on this thread, as the module's docs say.
        unsafe { self.0.keymap() }
    }

    fn state(&self) -> &xkb::State {
        // SAFETY: the only clone is dropped under the lock.
        unsafe { self.0.state() }
    }

    pub(super) fn layout(&self) -> u32 {
        self.state().serialize_layout(xkb::STATE_LAYOUT_EFFECTIVE)
    }

    pub(super) fn compile(&self, text: String) -> Option<xkb::Keymap> {
        // SAFETY: the new keymap's reference to the context stays on this thread.
        let context = unsafe { self.0.context() };
        let (format, flags) = (xkb::KEYMAP_FORMAT_TEXT_V1, xkb::KEYMAP_COMPILE_NO_FLAGS);
        xkb::Keymap::new_from_string(context, text, format, flags)
    }

    pub(super) fn set_masks(&mut self, masks: Masks, base_group: u32) {
        let [base, latched, locked] =
            [masks.base, masks.latched, masks.locked].map(|it| it.bits().into());
        let group = masks.group.index() as u32;
        self.state().clone().update_mask(base, latched, locked, base_group, 0, group);
    }

    /// Puts `keymap` and a new state in place, without the work that Smithay does for its clients.
    ///
    /// Returns whether Smithay's layout in memory allows that.
    pub(super) fn replace_keymap(&mut self, keymap: &xkb::Keymap) -> bool {
        let offsets = self.offset_of(self.keymap()).zip(self.offset_of(self.state()));
        let Some((keymap_offset, state_offset)) = offsets else { return false };
        let (keymap, state) = (keymap.clone(), xkb::State::new(keymap));
        let whole = ptr::from_mut::<Xkb>(&mut self.0);
        // SAFETY: each offset is that of a field of this type, and the guard makes access exclusive.
        unsafe {
            *whole.byte_add(keymap_offset).cast::<xkb::Keymap>() = keymap;
            *whole.byte_add(state_offset).cast::<xkb::State>() = state;
        }
        true
    }

    /// Where `field` lies in [`Xkb`], if it lies in it and not behind a pointer.
    fn offset_of<T>(&self, field: &T) -> Option<usize> {
        let offset =
            ptr::from_ref(field).addr().checked_sub(ptr::from_ref::<Xkb>(&self.0).addr())?;
        (offset + size_of::<T>() <= size_of::<Xkb>()).then_some(offset)
    }
}
