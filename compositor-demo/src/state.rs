//! The compositor's state, its output and its frames.

use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Error, Result};
use calloop::generic::Generic;
use calloop::timer::{TimeoutAction, Timer};
use calloop::{Interest, LoopHandle, PostAction};
use smithay::backend::session::Session;
use smithay::backend::session::libseat::LibSeatSession;
use smithay::desktop::PopupManager;
use smithay::desktop::utils::send_frames_surface_tree;
use smithay::input::Seat;
use smithay::input::pointer::PointerHandle;
use smithay::output::{Mode, Output, PhysicalProperties, Subpixel};
use smithay::reexports::input::Libinput;
use smithay::utils::{Clock, Logical, Monotonic, Size};
use tracing::warn;
use wayland_server::{Display, DisplayHandle};

use crate::keyboard::Keys;
use crate::options::Options;
use crate::process::Children;
use crate::protocols::Protocols;
use crate::run::complain;
use crate::screen::{Scene, Screen};
use crate::socket::Socket;
use crate::windows::Windows;
use crate::xwayland::Xwayland;

const INITIAL_SIZE: (i32, i32) = (1024, 576);
const FRAME_TIME: Duration = Duration::from_millis(16);
/// How many bytes may wait for a client that has stopped reading, before it is disconnected.
const CLIENT_BACKLOG: usize = 1 << 20;

pub struct Demo {
    pub options: Options,
    pub event_loop: LoopHandle<'static, Self>,
    pub display: DisplayHandle,
    pub clock: Clock<Monotonic>,
    pub protocols: Protocols,
    pub seat: Seat<Self>,
    pub keys: Keys,
    pub pointer: PointerHandle<Self>,
    pub windows: Windows,
    pub popups: PopupManager,
    pub output: Output,
    pub screen: Option<Screen>,
    pub session: Option<LibSeatSession>,
    pub libinput: Option<Libinput>,
    pub children: Children,
    pub xwayland: Option<Xwayland>,
    pub socket: Socket,
    /// Set when the demo is to end.
    pub exit_code: Option<ExitCode>,
    frame_is_scheduled: bool,
}

impl Demo {
    pub fn new(event_loop: LoopHandle<'static, Self>, options: Options) -> Result<Self> {
        let mut server = Display::<Self>::new()?;
        let display = server.handle();
        display.set_default_max_buffer_size(CLIENT_BACKLOG);
        let requests = server.backend().poll_fd().try_clone_to_owned()?;
        let requests = Generic::new(requests, Interest::READ, calloop::Mode::Level);
        event_loop.insert_source(requests, move |_, _, demo| {
            server.dispatch_clients(demo).map(|_| PostAction::Continue)
        })?;

        let mut protocols = Protocols::new(&display);
        let mut seat = protocols.seats.new_wl_seat(&display, "seat0");
        let keys = Keys::new(&mut seat, &display, &event_loop, &options)?;
        let properties = PhysicalProperties {
            size: (0, 0).into(),
            subpixel: Subpixel::Unknown,
            make: "keyloom".into(),
            model: "demo".into(),
        };
        let output = Output::new("demo".into(), properties);
        output.create_global::<Self>(&display);
        let socket = Socket::bind()?;
        socket.serve(&event_loop)?;

        let mut demo = Self {
            options,
            event_loop,
            display,
            clock: Clock::new(),
            protocols,
            pointer: seat.add_pointer(),
            seat,
            keys,
            windows: Windows::default(),
            popups: PopupManager::default(),
            output,
            screen: None,
            session: None,
            libinput: None,
            children: Children::default(),
            xwayland: None,
            socket,
            exit_code: None,
            frame_is_scheduled: false,
        };
        demo.resize(INITIAL_SIZE.into());
        demo.move_pointer_to(demo.size().downscale(2).to_point().to_f64());
        Ok(demo)
    }

    /// Runs after each turn of the event loop.
    pub fn refresh(&mut self) {
        self.refresh_xwayland();
        self.popups.cleanup();
        self.refresh_focus();
        let _ = self.display.flush_clients();
    }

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

    pub fn size(&self) -> Size<i32, Logical> {
        self.output.current_mode().map(|mode| mode.size.to_logical(1)).unwrap_or_default()
    }

    pub fn resize(&mut self, size: Size<i32, Logical>) {
        let mode = Mode { size: size.to_physical(1), refresh: 60_000 };
        let old = self.output.current_mode();
        if old != Some(mode) {
            self.output.change_current_state(Some(mode), None, None, None);
            self.output.set_preferred(mode);
            old.into_iter().for_each(|old| self.output.delete_mode(old));
            self.arrange();
        }
    }

    /// For when the monitor has lost its picture.
    pub fn redraw_everything(&mut self) {
        self.screen.iter_mut().for_each(Screen::invalidate);
        self.schedule_frame();
    }

    pub fn redraw_status(&mut self) {
        if self.screen.is_some() {
            self.schedule_frame();
        }
    }

    pub fn schedule_frame(&mut self) {
        if !std::mem::replace(&mut self.frame_is_scheduled, true) {
            self.after(FRAME_TIME, Self::draw_frame);
        }
    }

    fn draw_frame(&mut self) {
        self.frame_is_scheduled = false;
        let (surfaces, size) = (self.windows.surfaces(), self.size());
        for (surface, _) in &surfaces {
            let shown_on = |_: &_, _: &_| Some(self.output.clone());
            send_frames_surface_tree(surface, &self.output, self.clock.now(), None, shown_on);
        }
        if let Some(screen) = &mut self.screen
            && self.session.as_ref().is_none_or(Session::is_active)
        {
            let scene = Scene {
                surfaces,
                focused_area: self.windows.focused().map(|window| window.area),
                cursor: self.pointer.current_location(),
                labels: self.keys.labels(),
            };
            if let Err(error) = screen.draw(scene, size) {
                warn!("cannot draw: {error:#}");
            }
        }
    }
}
