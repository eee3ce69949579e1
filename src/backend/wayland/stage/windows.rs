//! The focus as the seat sees it: which window a surface belongs to, and when that window goes.

use smithay::input::SeatHandler;
use smithay::reexports::wayland_server::Resource;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::{IsAlive, SERIAL_COUNTER, Serial};
use smithay::wayland::compositor::{add_destruction_hook, get_parent, with_states};
use smithay::wayland::shell::xdg::XdgPopupSurfaceData;

use super::handle::InputStage;
use super::state::{Delivery, State};
use crate::backend::wayland::view::View;
use crate::keymap::Keycode;
use crate::seat::WindowId;

/// How many parents are followed. A client could make its popups a ring.
const DEPTH_LIMIT: usize = 64;

impl<D: SeatHandler + 'static, A: Clone + 'static> InputStage<D, A> {
    /// Gives `surface` the keyboard. `enter` lists the keys that are down and `is_forwarded`.
    pub(in crate::backend::wayland) fn move_focus(
        &self,
        surface: Option<&WlSurface>,
        serial: Serial,
        is_forwarded: impl Fn(Keycode) -> bool,
    ) {
        let surface = surface.filter(|surface| surface.alive());
        let own = &mut *self.state();
        if own.server.focused_surface() == surface {
            return;
        }
        let Some(surface) = surface else { return own.server.leave(serial) };
        self.track(own, surface);
        let root = std::iter::successors(Some(surface.clone()), parent).take(DEPTH_LIMIT).last();
        let window = self.track(own, root.as_ref().unwrap_or(surface));

        // `enter` has the window's own layout at once, though the event that says so is still queued.
        let before = View::from(own.seat.view());
        own.seat.focus_window(window);
        let after = View::from(own.seat.view());
        let is_delivering = self.0.delivery.try_borrow().is_err();
        let view = if is_delivering && before == after { own.server.view.clone() } else { after };
        let held = own.down.iter().copied().filter(|&keycode| is_forwarded(keycode)).collect();
        own.server.enter(surface, serial, held, view);
    }

    /// Whether Smithay's focus has moved. With [`Focus`](crate::backend::wayland::Focus), we are told.
    pub(super) fn has_new_focus(&self) -> bool {
        !self.state().serves_clients
            && self.smithays_focus().as_ref() != self.state().server.focused_surface()
    }

    pub(super) fn follow_focus(&self, delivery: &mut Delivery<D>) {
        if self.has_new_focus() {
            // Smithay has sent its own state with `enter`.
            delivery.told = delivery.mirror.masks();
            self.move_focus(self.smithays_focus().as_ref(), SERIAL_COUNTER.next_serial(), |_| true);
        }
    }

    fn smithays_focus(&self) -> Option<WlSurface> {
        (self.0.focused_surface)(&self.0.handle).filter(IsAlive::alive)
    }

    fn track(&self, own: &mut State<D, A>, surface: &WlSurface) -> WindowId {
        *own.windows.entry(surface.id()).or_insert_with(|| {
            let seat = self.0.smithay_seat.downgrade();
            add_destruction_hook(surface, move |_: &mut D, surface| {
                if let Some(stage) = seat.upgrade().as_ref().and_then(Self::of) {
                    stage.forget(surface);
                }
            });
            own.window_count += 1;
            WindowId(own.window_count)
        })
    }

    /// Smithay 0.7 keeps the focus on a surface that has gone, and the client would wait for `leave`.
    fn forget(&self, surface: &WlSurface) {
        let own = &mut *self.state();
        if own.server.focused_surface() == Some(surface) {
            own.server.leave(SERIAL_COUNTER.next_serial());
        }
        if let Some(window) = own.windows.remove(&surface.id()) {
            own.seat.forget_window(window);
        }
    }
}

/// The living surface that a popup or a subsurface belongs to.
fn parent(surface: &WlSurface) -> Option<WlSurface> {
    let of_popup = with_states(surface, |states| {
        states.data_map.get::<XdgPopupSurfaceData>()?.lock().ok()?.parent.clone()
    });
    of_popup.or_else(|| get_parent(surface)).filter(IsAlive::alive)
}
