//! How Smithay's calls on a [`Focus`] reach our `wl_keyboard` objects.
//!
//! Smithay holds its keyboard's lock during these calls, so they must not call it or deliver events.

use smithay::backend::input::KeyState;
use smithay::input::Seat;
use smithay::input::keyboard::{KeyboardTarget, KeysymHandle, ModifiersState};
use smithay::utils::Serial;
use smithay::wayland::seat::WaylandFocus;

use super::convert::direction;
use super::focus::Focus;
use super::keyboard::{Keyboard, KeyboardHandler};
use super::wl_keyboard::Key;
use crate::keymap::Keycode;

impl<T: WaylandFocus> Focus<T> {
    fn take_keyboard<D: KeyboardHandler>(
        &self,
        seat: &Seat<D>,
        forwarded: &[Keycode],
        serial: Serial,
    ) {
        if let Some(keyboard) = Keyboard::of(seat) {
            let is_forwarded = |keycode| forwarded.contains(&keycode);
            keyboard.stage().move_focus(self.wl_surface().as_deref(), serial, is_forwarded);
        }
    }
}

impl<D: KeyboardHandler, T: KeyboardTarget<D> + WaylandFocus> KeyboardTarget<D> for Focus<T> {
    fn enter(&self, seat: &Seat<D>, state: &mut D, keys: Vec<KeysymHandle<'_>>, serial: Serial) {
        self.take_keyboard(seat, &keycodes(&keys), serial);
        self.0.enter(seat, state, keys, serial);
    }

    fn leave(&self, seat: &Seat<D>, state: &mut D, serial: Serial) {
        if let Some(keyboard) = Keyboard::of(seat) {
            let server = &mut keyboard.stage().state().server;
            // From within `replace`, the next target has the keyboard already.
            if !server.has_entered_other_than(self.wl_surface().as_deref(), serial) {
                server.leave(serial);
            }
        }
        self.0.leave(seat, state, serial);
    }

    fn replace(
        &self,
        replaced: D::KeyboardFocus,
        seat: &Seat<D>,
        state: &mut D,
        keys: Vec<KeysymHandle<'_>>,
        modifiers: ModifiersState,
        serial: Serial,
    ) {
        let forwarded = keycodes(&keys);
        self.take_keyboard(seat, &forwarded, serial);
        self.0.replace(replaced, seat, state, keys, modifiers, serial);
        // The target that has left may have had the same surface.
        self.take_keyboard(seat, &forwarded, serial);
    }

    fn key(
        &self,
        seat: &Seat<D>,
        state: &mut D,
        key: KeysymHandle<'_>,
        key_state: KeyState,
        serial: Serial,
        time: u32,
    ) {
        if let Some(keyboard) = Keyboard::of(seat) {
            // An X11 window may get its surface only after it has got the focus.
            keyboard.stage().move_focus(self.wl_surface().as_deref(), serial, |_| true);
            let (keycode, direction) = (key.raw_code(), direction(key_state));
            keyboard.stage().state().server.key(Key { serial, time, keycode, direction });
        }
        self.0.key(seat, state, key, key_state, serial, time);
    }

    /// Clients get their modifiers from the seat, never from Smithay.
    fn modifiers(&self, seat: &Seat<D>, state: &mut D, modifiers: ModifiersState, serial: Serial) {
        self.0.modifiers(seat, state, modifiers, serial);
    }
}

fn keycodes(keys: &[KeysymHandle<'_>]) -> Vec<Keycode> {
    keys.iter().map(|key| key.raw_code()).collect()
}
