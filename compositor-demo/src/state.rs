//! The compositor's state. The modules that follow add its methods.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::Error;
use calloop::LoopHandle;
use calloop::timer::{TimeoutAction, Timer};
use smithay::backend::session::libseat::LibSeatSession;
use smithay::desktop::{LayerSurface, PopupGrab, PopupManager};
use smithay::input::pointer::PointerHandle;
use smithay::input::{Seat, SeatHandler, SeatState};
use smithay::output::Output;
use smithay::reexports::input::Libinput;
use smithay::utils::{Clock, Monotonic};
use smithay::wayland::compositor::CompositorState;
use smithay::wayland::keyboard_shortcuts_inhibit::KeyboardShortcutsInhibitState;
use smithay::wayland::selection::data_device::DataDeviceState;
use smithay::wayland::session_lock::SessionLockManagerState;
use smithay::wayland::shell::wlr_layer::WlrLayerShellState;
use smithay::wayland::shell::xdg::XdgShellState;
use smithay::wayland::shm::ShmState;
use smithay::wayland::xwayland_shell::XWaylandShellState;
use wayland_server::DisplayHandle;

use crate::options::Options;
use crate::parts::children::Children;
use crate::parts::lock::Lock;
use crate::parts::report::complain;
use crate::parts::screen::{Capture, Label, Screen};
use crate::parts::socket::Socket;
use crate::parts::target::Target;
use crate::parts::windows::Windows;
use crate::parts::x_display::XDisplay;

pub struct Demo {
    pub options: Options,
    pub event_loop: LoopHandle<'static, Self>,
    pub display: DisplayHandle,
    pub socket: Socket,
    pub clock: Clock<Monotonic>,
    pub protocols: Protocols,

    pub seat: Seat<Self>,
    pub keys: <Self as WithKeyboard>::Keys,
    pub pointer: PointerHandle<Self>,
    pub focus: FocusState,

    pub windows: Windows,
    pub popups: PopupManager,
    pub lock: Option<Lock>,

    pub output: Output,
    /// `None` while there is neither a monitor nor a client that takes pictures.
    pub screen: Option<Screen>,
    pub status: Vec<Label>,
    pub captures: Vec<Capture>,
    pub frame_is_scheduled: bool,

    pub session: Option<LibSeatSession>,
    pub libinput: Option<Libinput>,
    pub libei_socket: Option<PathBuf>,
    pub xwayland: Option<XDisplay>,
    pub children: Children,
    /// Set when the demo is to end.
    pub exit_code: Option<ExitCode>,
}

/// What the `keyboard` module supplies.
pub trait WithKeyboard: SeatHandler {
    /// Its share of the state.
    type Keys;

    fn keyboard_focus(target: Target) -> Self::KeyboardFocus;
}

#[derive(Default)]
pub struct FocusState {
    /// The window, layer surface or lock screen that has the keyboard, itself or through a popup.
    pub owner: Option<Target>,
    /// A layer surface that has asked for the keyboard, until a window is chosen.
    pub layer: Option<LayerSurface>,
    pub popup_grab: Option<PopupGrab<Demo>>,
}

/// Smithay's state for each protocol that has one.
pub struct Protocols {
    pub compositor: CompositorState,
    pub data_device: DataDeviceState,
    pub layer_shell: WlrLayerShellState,
    pub seats: SeatState<Demo>,
    pub session_lock: SessionLockManagerState,
    pub shm: ShmState,
    pub shortcuts_inhibit: KeyboardShortcutsInhibitState,
    pub xdg_shell: XdgShellState,
    pub xwayland_shell: XWaylandShellState,
}

impl Demo {
    pub fn quit(&mut self, code: ExitCode) {
        self.exit_code.get_or_insert(code);
    }

    pub fn fail(&mut self, reason: Error) {
        if self.exit_code.is_none() {
            complain(&reason);
        }
        self.quit(ExitCode::FAILURE);
    }

    /// Calls `callback` once, after `delay`.
    pub fn after(&self, delay: Duration, mut callback: impl FnMut(&mut Self) + 'static) {
        let timer =
            self.event_loop.insert_source(Timer::from_duration(delay), move |_, _, demo| {
                callback(demo);
                TimeoutAction::Drop
            });
        timer.expect("a timer needs no descriptor");
    }
}
