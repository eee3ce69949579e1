//! xdg-shell: windows and their menus.

use std::time::Duration;

use smithay::desktop::PopupKind;
use smithay::reexports::wayland_protocols::xdg::decoration::zv1::server::zxdg_toplevel_decoration_v1::Mode;
use smithay::utils::Serial;
use smithay::wayland::shell::xdg::decoration::XdgDecorationHandler;
use smithay::wayland::shell::xdg::{
    PopupSurface, PositionerState, ToplevelSurface, XdgShellHandler, XdgShellState,
};
use wayland_server::protocol::wl_seat::WlSeat;
use wayland_server::protocol::wl_surface::WlSurface;

use crate::parts::screen::has_buffer;
use crate::parts::windows::Shell;
use crate::state::Demo;

/// A window gets the keyboard when it first draws, or after this long.
const LONGEST_WAIT_FOR_A_BUFFER: Duration = Duration::from_secs(1);

impl Demo {
    pub(super) fn commit_xdg_surface(&mut self, surface: &WlSurface) {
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
    }

    fn commit_toplevel(&mut self, toplevel: ToplevelSurface) {
        let surface = toplevel.wl_surface().clone();
        if has_buffer(&surface) {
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

smithay::delegate_xdg_decoration!(Demo);
smithay::delegate_xdg_shell!(Demo);
