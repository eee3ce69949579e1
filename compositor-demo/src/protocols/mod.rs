//! The Wayland protocols, other than the keyboard's.

mod dispatch;
mod input_method;
mod layer_shell;
mod screencopy;
mod session_lock;
mod virtual_pointer;
mod xdg_shell;

use smithay::backend::renderer::utils::on_commit_buffer_handler;
use smithay::input::{Seat, SeatHandler, SeatState};
use smithay::wayland::buffer::BufferHandler;
use smithay::wayland::compositor::{CompositorClientState, CompositorHandler, CompositorState};
use smithay::wayland::input_method::InputMethodManagerState;
use smithay::wayland::keyboard_shortcuts_inhibit::{
    KeyboardShortcutsInhibitHandler, KeyboardShortcutsInhibitState, KeyboardShortcutsInhibitor,
};
use smithay::wayland::output::{OutputHandler, OutputManagerState};
use smithay::wayland::seat::WaylandFocus;
use smithay::wayland::selection::SelectionHandler;
use smithay::wayland::selection::data_device::{
    ClientDndGrabHandler, DataDeviceHandler, DataDeviceState, ServerDndGrabHandler,
    set_data_device_focus,
};
use smithay::wayland::session_lock::SessionLockManagerState;
use smithay::wayland::shell::wlr_layer::WlrLayerShellState;
use smithay::wayland::shell::xdg::XdgShellState;
use smithay::wayland::shell::xdg::decoration::XdgDecorationState;
use smithay::wayland::shm::{ShmHandler, ShmState};
use smithay::wayland::text_input::TextInputManagerState;
use smithay::wayland::xwayland_shell::XWaylandShellState;
use smithay::xwayland::XWaylandClientData;
use wayland_server::protocol::wl_buffer::WlBuffer;
use wayland_server::protocol::wl_surface::WlSurface;
use wayland_server::{Client, DisplayHandle, Resource};

use crate::keyboard::Focus;
use crate::parts::layers;
use crate::parts::screen::has_buffer;
use crate::parts::socket::ClientState;
use crate::state::{Demo, Protocols};

/// Any client may read keys as an input method, see the screen, move the pointer or lock the
/// session. A real compositor admits only clients that it trusts.
pub fn create_globals(display: &DisplayHandle) -> Protocols {
    OutputManagerState::new_with_xdg_output::<Demo>(display);
    XdgDecorationState::new::<Demo>(display);
    TextInputManagerState::new::<Demo>(display);
    InputMethodManagerState::new::<Demo, _>(display, |_| true);
    screencopy::create_global(display);
    virtual_pointer::create_global(display);
    Protocols {
        seats: SeatState::new(),
        xwayland_shell: XWaylandShellState::new::<Demo>(display),
        compositor: CompositorState::new::<Demo>(display),
        data_device: DataDeviceState::new::<Demo>(display),
        shortcuts_inhibit: KeyboardShortcutsInhibitState::new::<Demo>(display),
        shm: ShmState::new::<Demo>(display, []),
        xdg_shell: XdgShellState::new::<Demo>(display),
        layer_shell: WlrLayerShellState::new::<Demo>(display),
        session_lock: SessionLockManagerState::new::<Demo, _>(display, |_| true),
    }
}

impl SeatHandler for Demo {
    type KeyboardFocus = Focus;
    type PointerFocus = WlSurface;
    type TouchFocus = WlSurface;

    fn seat_state(&mut self) -> &mut SeatState<Self> {
        &mut self.protocols.seats
    }

    fn focus_changed(&mut self, seat: &Seat<Self>, focus: Option<&Focus>) {
        let client = focus.and_then(|focus| focus.wl_surface()?.client());
        set_data_device_focus(&self.display, seat, client);
    }
}

impl CompositorHandler for Demo {
    fn compositor_state(&mut self) -> &mut CompositorState {
        &mut self.protocols.compositor
    }

    fn client_compositor_state<'a>(&self, client: &'a Client) -> &'a CompositorClientState {
        match client.get_data::<ClientState>() {
            Some(data) => &data.compositor,
            None => &client.get_data::<XWaylandClientData>().expect("Xwayland").compositor_state,
        }
    }

    fn commit(&mut self, surface: &WlSurface) {
        let had_buffer = has_buffer(surface);
        on_commit_buffer_handler::<Self>(surface);
        match layers::find(&self.output, surface) {
            Some(layer) => self.commit_layer(&layer, had_buffer),
            None => self.commit_xdg_surface(surface),
        }
        self.schedule_frame();
    }

    fn destroyed(&mut self, _: &WlSurface) {
        self.schedule_frame();
    }
}

impl KeyboardShortcutsInhibitHandler for Demo {
    fn keyboard_shortcuts_inhibit_state(&mut self) -> &mut KeyboardShortcutsInhibitState {
        &mut self.protocols.shortcuts_inhibit
    }

    fn new_inhibitor(&mut self, inhibitor: KeyboardShortcutsInhibitor) {
        inhibitor.activate();
    }
}

impl ShmHandler for Demo {
    fn shm_state(&self) -> &ShmState {
        &self.protocols.shm
    }
}

impl BufferHandler for Demo {
    fn buffer_destroyed(&mut self, _: &WlBuffer) {}
}

impl SelectionHandler for Demo {
    type SelectionUserData = ();
}

impl DataDeviceHandler for Demo {
    fn data_device_state(&self) -> &DataDeviceState {
        &self.protocols.data_device
    }
}

impl ClientDndGrabHandler for Demo {}
impl ServerDndGrabHandler for Demo {}
impl OutputHandler for Demo {}

smithay::delegate_compositor!(Demo);
smithay::delegate_data_device!(Demo);
smithay::delegate_keyboard_shortcuts_inhibit!(Demo);
smithay::delegate_output!(Demo);
smithay::delegate_shm!(Demo);
