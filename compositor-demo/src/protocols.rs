//! The Wayland protocols, other than the keyboard's.

use std::time::Duration;

use smithay::backend::renderer::utils::{on_commit_buffer_handler, with_renderer_surface_state};
use smithay::desktop::{
    PopupKeyboardGrab, PopupKind, PopupManager, PopupPointerGrab, find_popup_root_surface,
};
use smithay::input::{Seat, SeatHandler, SeatState, pointer};
use smithay::reexports::wayland_protocols::xdg::decoration::zv1::server::zxdg_toplevel_decoration_v1::Mode;
use smithay::utils::{Logical, Rectangle, Serial};
use smithay::wayland::buffer::BufferHandler;
use smithay::wayland::compositor::{CompositorClientState, CompositorHandler, CompositorState};
use smithay::wayland::input_method::{self, InputMethodHandler, InputMethodManagerState};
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
use smithay::wayland::shell::xdg::decoration::{XdgDecorationHandler, XdgDecorationState};
use smithay::wayland::shell::xdg::{
    PopupSurface, PositionerState, ToplevelSurface, XdgShellHandler, XdgShellState,
};
use smithay::wayland::shm::{ShmHandler, ShmState};
use smithay::wayland::text_input::TextInputManagerState;
use smithay::wayland::xwayland_shell::XWaylandShellState;
use smithay::xwayland::XWaylandClientData;
use wayland_server::protocol::wl_buffer::WlBuffer;
use wayland_server::protocol::wl_seat::WlSeat;
use wayland_server::protocol::wl_surface::WlSurface;
use wayland_server::{Client, DisplayHandle, Resource};

use crate::keyboard::{Focus, focus_on};
use crate::socket::ClientState;
use crate::state::Demo;
use crate::windows::Shell;

/// A window gets the keyboard when it first draws, or after this long.
const LONGEST_WAIT_FOR_A_BUFFER: Duration = Duration::from_secs(1);

pub struct Protocols {
    pub seats: SeatState<Demo>,
    pub xwayland_shell: XWaylandShellState,
    compositor: CompositorState,
    data_device: DataDeviceState,
    shortcuts_inhibit: KeyboardShortcutsInhibitState,
    shm: ShmState,
    xdg_shell: XdgShellState,
}

impl Protocols {
    pub fn new(display: &DisplayHandle) -> Self {
        OutputManagerState::new_with_xdg_output::<Demo>(display);
        XdgDecorationState::new::<Demo>(display);
        TextInputManagerState::new::<Demo>(display);
        // An input method sees every key. A real compositor admits only clients that it trusts.
        InputMethodManagerState::new::<Demo, _>(display, |_| true);
        Self {
            seats: SeatState::new(),
            xwayland_shell: XWaylandShellState::new::<Demo>(display),
            compositor: CompositorState::new::<Demo>(display),
            data_device: DataDeviceState::new::<Demo>(display),
            shortcuts_inhibit: KeyboardShortcutsInhibitState::new::<Demo>(display),
            shm: ShmState::new::<Demo>(display, []),
            xdg_shell: XdgShellState::new::<Demo>(display),
        }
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
        on_commit_buffer_handler::<Self>(surface);
        self.popups.commit(surface);
        if let Some(PopupKind::Xdg(popup)) = self.popups.find_popup(surface)
            && !popup.is_initial_configure_sent()
        {
            let _ = popup.send_configure();
        }
        let toplevels = self.protocols.xdg_shell.toplevel_surfaces();
        if let Some(toplevel) = toplevels.iter().find(|it| it.wl_surface() == surface).cloned() {
            self.commit_toplevel(toplevel);
        }
        self.schedule_frame();
    }
}

impl Demo {
    fn commit_toplevel(&mut self, toplevel: ToplevelSurface) {
        let surface = toplevel.wl_surface().clone();
        if with_renderer_surface_state(&surface, |state| state.buffer().is_some()) == Some(true) {
            self.add_window(Shell::Xdg(toplevel), surface);
        } else if !toplevel.is_initial_configure_sent() {
            toplevel.send_configure();
            self.after(LONGEST_WAIT_FOR_A_BUFFER, move |demo| {
                if toplevel.alive() {
                    demo.add_window(Shell::Xdg(toplevel.clone()), surface.clone());
                }
            });
        }
    }

    fn grab_popup(&mut self, popup: PopupKind, serial: Serial) -> Option<()> {
        let root = find_popup_root_surface(&popup).ok()?;
        let Some(window) = self.windows.focused().filter(|window| window.surface == root) else {
            return PopupManager::dismiss_popup(&root, &popup).ok();
        };
        let grab =
            self.popups.grab_popup(focus_on(window.target()), popup, &self.seat, serial).ok()?;
        let (keyboard, pointer) = (self.seat.get_keyboard()?, self.pointer.clone());
        // This ends the keyboard grab of a parent popup, so one that remains is an input method's.
        pointer.set_grab(self, PopupPointerGrab::new(&grab), serial, pointer::Focus::Keep);
        if !keyboard.is_grabbed() {
            keyboard.set_grab(self, PopupKeyboardGrab::new(&grab), serial);
        }
        keyboard.set_focus(self, grab.current_grab(), serial);
        self.windows.popup_grab = Some(grab);
        Some(())
    }
}

impl XdgShellHandler for Demo {
    fn xdg_shell_state(&mut self) -> &mut XdgShellState {
        &mut self.protocols.xdg_shell
    }

    fn new_toplevel(&mut self, _: ToplevelSurface) {}

    fn toplevel_destroyed(&mut self, toplevel: ToplevelSurface) {
        self.remove_windows(|window| window.surface == *toplevel.wl_surface());
    }

    fn new_popup(&mut self, popup: PopupSurface, positioner: PositionerState) {
        popup.with_pending_state(|state| state.geometry = positioner.get_geometry());
        let _ = self.popups.track_popup(popup.into());
    }

    fn reposition_request(&mut self, popup: PopupSurface, positioner: PositionerState, token: u32) {
        popup.with_pending_state(|state| {
            state.geometry = positioner.get_geometry();
            state.positioner = positioner;
        });
        popup.send_repositioned(token);
    }

    fn grab(&mut self, popup: PopupSurface, _: WlSeat, serial: Serial) {
        self.grab_popup(popup.into(), serial);
    }

    fn popup_destroyed(&mut self, _: PopupSurface) {
        self.schedule_frame();
    }
}

/// Tiles have no title bars, so clients are told that the compositor draws them.
impl XdgDecorationHandler for Demo {
    fn new_decoration(&mut self, toplevel: ToplevelSurface) {
        toplevel.with_pending_state(|state| state.decoration_mode = Some(Mode::ServerSide));
    }

    fn request_mode(&mut self, toplevel: ToplevelSurface, _: Mode) {
        self.unset_mode(toplevel);
    }

    fn unset_mode(&mut self, toplevel: ToplevelSurface) {
        if toplevel.is_initial_configure_sent() {
            toplevel.send_configure();
        }
    }
}

impl InputMethodHandler for Demo {
    fn new_popup(&mut self, popup: input_method::PopupSurface) {
        let _ = self.popups.track_popup(popup.into());
    }

    fn dismiss_popup(&mut self, popup: input_method::PopupSurface) {
        if let Some(parent) = popup.get_parent().map(|parent| parent.surface.clone()) {
            let _ = PopupManager::dismiss_popup(&parent, &popup.into());
        }
        self.schedule_frame();
    }

    fn popup_repositioned(&mut self, _: input_method::PopupSurface) {
        self.schedule_frame();
    }

    fn parent_geometry(&self, parent: &WlSurface) -> Rectangle<i32, Logical> {
        let size = self.windows.find(parent).map(|window| window.area.size);
        Rectangle::from_size(size.unwrap_or_default())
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
smithay::delegate_input_method_manager!(Demo);
smithay::delegate_keyboard_shortcuts_inhibit!(Demo);
smithay::delegate_output!(Demo);
smithay::delegate_shm!(Demo);
smithay::delegate_text_input_manager!(Demo);
smithay::delegate_xdg_decoration!(Demo);
smithay::delegate_xdg_shell!(Demo);
