//! The focus as the seat sees it: which window a surface belongs to, and when that window goes.

use rustc_hash::FxHashMap;
use smithay::reexports::wayland_server::Resource;
use smithay::reexports::wayland_server::backend::ObjectId;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::{IsAlive, SERIAL_COUNTER, Serial};
use smithay::wayland::compositor::{add_destruction_hook, get_parent, with_states};
use smithay::wayland::shell::xdg::XdgPopupSurfaceData;

use super::receiver::View;
use super::{Keyboard, KeyboardHandler};
use crate::seat::WindowId;

/// How many parents are followed. A client could make its popups a ring.
const DEPTH_LIMIT: usize = 64;

/// The living surfaces that have had the focus, and those that they belong to.
#[derive(Default)]
pub(super) struct Windows {
    ids: FxHashMap<ObjectId, WindowId>,
    count: u64,
}

impl<D: KeyboardHandler> Keyboard<D> {
    pub(super) fn move_focus(&self, surface: Option<&WlSurface>, serial: Serial) {
        let surface = surface.filter(|surface| surface.alive());
        let mut clients = self.0.clients.borrow_mut();
        if clients.focused_surface() == surface {
            return;
        }
        self.0.has_news.set(true);
        let Some(surface) = surface else { return clients.leave(serial) };
        self.track(surface);
        let root = std::iter::successors(Some(surface.clone()), parent).take(DEPTH_LIMIT).last();
        let window = self.track(root.as_ref().unwrap_or(surface));

        // `enter` has the window's own layout at once, though the event that says so is still queued.
        let mut seat = self.0.seat.borrow_mut();
        let before = View::from(seat.view());
        seat.focus_window(window);
        let after = View::from(seat.view());
        let is_mid_key = self.0.is_delivering.get() && before == after;
        let view = if is_mid_key { clients.view.clone() } else { after };
        clients.enter(surface, serial, view);
    }

    fn track(&self, surface: &WlSurface) -> WindowId {
        let Windows { ids, count } = &mut *self.0.windows.borrow_mut();
        *ids.entry(surface.id()).or_insert_with(|| {
            let seat = self.0.smithay_seat.downgrade();
            add_destruction_hook(surface, move |_: &mut D, surface| {
                if let Some(keyboard) = seat.upgrade().as_ref().and_then(Self::of) {
                    keyboard.forget(surface);
                }
            });
            *count += 1;
            WindowId(*count)
        })
    }

    /// Smithay 0.7 keeps the focus on a surface that has gone, and the client would wait for `leave`.
    fn forget(&self, surface: &WlSurface) {
        if self.0.clients.borrow().focused_surface() == Some(surface) {
            self.move_focus(None, SERIAL_COUNTER.next_serial());
        }
        if let Some(window) = self.0.windows.borrow_mut().ids.remove(&surface.id()) {
            self.0.seat.borrow_mut().forget_window(window);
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
