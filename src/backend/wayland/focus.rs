//! The wrapper through which Smithay's focus reaches our `wl_keyboard` objects.

use std::borrow::Cow;
use std::ops::Deref;

use smithay::backend::input::KeyState;
use smithay::desktop::PopupKind;
use smithay::input::Seat;
use smithay::input::keyboard::{KeyboardTarget, KeysymHandle, ModifiersState};
use smithay::reexports::wayland_server::backend::ObjectId;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::{IsAlive, Serial};
use smithay::wayland::seat::WaylandFocus;

use super::mirror::direction;
use super::receiver::Stroke;
use super::{Keyboard, KeyboardHandler};

/// A compositor's `KeyboardFocus`, around the type that it would otherwise use.
///
/// Events go to the client of the inner target's `wl_surface`. The inner target still gets every
/// call, so text input, the X11 input focus and the compositor's own widgets go on working.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Focus<T>(pub T);

/// Only [`Focus`] has this.
#[diagnostic::on_unimplemented(message = "write `type KeyboardFocus = Focus<{Self}>`")]
pub trait WrappedFocus: WaylandFocus {}

impl<T: WaylandFocus> WrappedFocus for Focus<T> {}

impl<T> Deref for Focus<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T: From<PopupKind>> From<PopupKind> for Focus<T> {
    fn from(popup: PopupKind) -> Self {
        Self(popup.into())
    }
}

impl<T: Into<WlSurface>> From<Focus<T>> for WlSurface {
    fn from(focus: Focus<T>) -> Self {
        focus.0.into()
    }
}

impl<T: IsAlive> IsAlive for Focus<T> {
    fn alive(&self) -> bool {
        self.0.alive()
    }
}

impl<T: WaylandFocus> WaylandFocus for Focus<T> {
    fn wl_surface(&self) -> Option<Cow<'_, WlSurface>> {
        self.0.wl_surface()
    }

    fn same_client_as(&self, object: &ObjectId) -> bool {
        self.0.same_client_as(object)
    }
}

// Smithay holds its keyboard's lock during these calls, so they must not call it or deliver events.
impl<D: KeyboardHandler, T: KeyboardTarget<D> + WaylandFocus> KeyboardTarget<D> for Focus<T> {
    fn enter(&self, seat: &Seat<D>, state: &mut D, keys: Vec<KeysymHandle<'_>>, serial: Serial) {
        if let Some(keyboard) = Keyboard::of(seat) {
            keyboard.move_focus(self.wl_surface().as_deref(), serial);
        }
        self.0.enter(seat, state, keys, serial);
    }

    fn leave(&self, seat: &Seat<D>, state: &mut D, serial: Serial) {
        if let Some(keyboard) = Keyboard::of(seat) {
            keyboard.move_focus(None, serial);
        }
        self.0.leave(seat, state, serial);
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
            keyboard.move_focus(self.wl_surface().as_deref(), serial);
            let stroke =
                Stroke { serial, time, keycode: key.raw_code(), direction: direction(key_state) };
            keyboard.0.clients.borrow_mut().key(stroke);
        }
        self.0.key(seat, state, key, key_state, serial, time);
    }

    /// Clients get their modifiers from the seat, never from Smithay.
    fn modifiers(&self, seat: &Seat<D>, state: &mut D, modifiers: ModifiersState, serial: Serial) {
        self.0.modifiers(seat, state, modifiers, serial);
    }
}
