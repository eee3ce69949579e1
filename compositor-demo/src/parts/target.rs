//! What can have the keyboard.

use std::borrow::Cow;

use smithay::backend::input::KeyState;
use smithay::desktop::PopupKind;
use smithay::input::keyboard::{KeyboardTarget, KeysymHandle, ModifiersState};
use smithay::input::{Seat, SeatHandler};
use smithay::utils::{IsAlive, Serial};
use smithay::wayland::seat::WaylandFocus;
use smithay::xwayland::X11Surface;
use wayland_server::protocol::wl_surface::WlSurface;

/// A surface, with its X11 window if it has one.
///
/// An `X11Surface` alone would do from Xwayland 23.1 on. Before that, Smithay does not learn which
/// surface belongs to it.
#[derive(Clone, Debug)]
pub struct Target {
    pub surface: WlSurface,
    pub x11: Option<X11Surface>,
}

impl Target {
    /// The surface, unless the X11 window knows it and so passes `enter` and `leave` on.
    fn unpaired_surface(&self) -> Option<&WlSurface> {
        self.x11.as_ref().and_then(X11Surface::wl_surface).is_none().then_some(&self.surface)
    }
}

/// `X11Surface`'s own comparison makes a closed window differ from itself.
impl PartialEq for Target {
    fn eq(&self, other: &Self) -> bool {
        self.surface == other.surface
    }
}

impl From<WlSurface> for Target {
    fn from(surface: WlSurface) -> Self {
        Self { surface, x11: None }
    }
}

impl From<PopupKind> for Target {
    fn from(popup: PopupKind) -> Self {
        popup.wl_surface().clone().into()
    }
}

impl From<Target> for WlSurface {
    fn from(target: Target) -> Self {
        target.surface
    }
}

impl IsAlive for Target {
    fn alive(&self) -> bool {
        self.surface.alive()
    }
}

impl WaylandFocus for Target {
    fn wl_surface(&self) -> Option<Cow<'_, WlSurface>> {
        Some(Cow::Borrowed(&self.surface))
    }
}

impl<D: SeatHandler + 'static> KeyboardTarget<D> for Target {
    fn enter(&self, seat: &Seat<D>, data: &mut D, keys: Vec<KeysymHandle>, serial: Serial) {
        if let Some(window) = &self.x11 {
            window.enter(seat, data, Vec::new(), serial);
        }
        if let Some(surface) = self.unpaired_surface() {
            KeyboardTarget::enter(surface, seat, data, keys, serial);
        }
    }

    fn leave(&self, seat: &Seat<D>, data: &mut D, serial: Serial) {
        if let Some(window) = &self.x11 {
            window.leave(seat, data, serial);
        }
        if let Some(surface) = self.unpaired_surface() {
            KeyboardTarget::leave(surface, seat, data, serial);
        }
    }

    fn key(
        &self,
        seat: &Seat<D>,
        data: &mut D,
        key: KeysymHandle,
        state: KeyState,
        serial: Serial,
        time: u32,
    ) {
        self.surface.key(seat, data, key, state, serial, time);
    }

    fn modifiers(&self, seat: &Seat<D>, data: &mut D, mods: ModifiersState, serial: Serial) {
        self.surface.modifiers(seat, data, mods, serial);
    }
}
