//! Xwayland, its window manager, and starting it again when it dies.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::process::Stdio;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use calloop::RegistrationToken;
use smithay::utils::{Logical, Rectangle};
use smithay::wayland::xwayland_shell::{XWaylandShellHandler, XWaylandShellState};
use smithay::xwayland::xwm::{Reorder, ResizeEdge, XwmId};
use smithay::xwayland::{X11Surface, X11Wm, XWayland, XWaylandEvent, XwmHandler};
use tracing::warn;
use wayland_server::Client;
use wayland_server::protocol::wl_surface::WlSurface;

use crate::process;
use crate::run::announce;
use crate::state::Demo;
use crate::windows::Shell;

const SOCKETS: &str = "/tmp/.X11-unix";
/// Servers that pick a display themselves count up from 0, and may take no lock file.
const DISPLAYS: std::ops::Range<u32> = 32..256;
const RESTART_DELAY: Duration = Duration::from_millis(200);

/// An X display, which outlives the processes that serve it.
pub struct Xwayland {
    display: u32,
    server: Option<Server>,
    /// The manager of the latest server that came up.
    manager: Option<X11Wm>,
    /// Mapped windows whose surface is not known yet.
    unpaired: Vec<X11Surface>,
    when_ready: Option<fn(&mut Demo)>,
}

struct Server {
    client: Client,
    source: RegistrationToken,
}

impl Xwayland {
    /// Starts a server on a free display. The demo is ready when the server is.
    pub fn start(demo: &Demo) -> Result<Self> {
        if fs::create_dir(SOCKETS).is_ok() {
            fs::set_permissions(SOCKETS, fs::Permissions::from_mode(0o1777))?;
        }
        for display in DISPLAYS {
            // Smithay respects a lock file, but would remove a socket that has none.
            if Path::new(&format!("{SOCKETS}/X{display}")).exists()
                && !Path::new(&format!("/tmp/.X{display}-lock")).exists()
            {
                continue;
            }
            match Server::start(demo, display) {
                Err(error) if error.kind() == std::io::ErrorKind::AddrInUse => {}
                server => {
                    let server = Some(server.context("cannot run `Xwayland`")?);
                    return Ok(Self {
                        display,
                        server,
                        manager: None,
                        unpaired: Vec::new(),
                        when_ready: None,
                    });
                }
            }
        }
        bail!("no X display is free")
    }

    /// The value for `DISPLAY`.
    pub fn display_name(&self) -> String {
        format!(":{}", self.display)
    }
}

impl Server {
    fn start(demo: &Demo, display: u32) -> std::io::Result<Self> {
        let environment = [("XDG_RUNTIME_DIR", &demo.socket.runtime_dir)];
        let wants_log = tracing::enabled!(tracing::Level::DEBUG);
        let log = if wants_log { Stdio::inherit() } else { Stdio::null() };
        let (server, client) =
            XWayland::spawn(&demo.display, display, environment, true, Stdio::null(), log, |_| ())?;
        let ready_client = client.clone();
        let source = demo.event_loop.insert_source(server, move |event, _, demo| {
            if let XWaylandEvent::Ready { x11_socket, .. } = event
                && let Err(error) = demo.manage_xwayland(x11_socket, ready_client.clone())
            {
                warn!("cannot manage Xwayland: {error}");
            }
        });
        Ok(Self { client, source: source.map_err(|error| error.error)? })
    }

    /// The surface of a window. Before 23.1, Xwayland gives only the surface's protocol id.
    fn surface_of(&self, window: &X11Surface, demo: &Demo) -> Option<WlSurface> {
        #[expect(deprecated, reason = "Xwayland 22.1 has no other way")]
        let by_id =
            || self.client.object_from_protocol_id(&demo.display, window.wl_surface_id()?).ok();
        window.wl_surface().or_else(by_id)
    }
}

impl Demo {
    fn manage_xwayland(
        &mut self,
        socket: UnixStream,
        client: Client,
    ) -> Result<(), Box<dyn std::error::Error>> {
        let manager = X11Wm::start_wm(self.event_loop.clone(), socket, client)?;
        let xwayland = self.xwayland.as_mut().ok_or("it has ended")?;
        let is_first = xwayland.manager.replace(manager).is_none();
        xwayland.when_ready.get_or_insert(match is_first {
            true => Self::become_ready,
            false => |_| announce("restarted Xwayland"),
        });
        let display = xwayland.display;
        self.bridge_xwayland(display);
        Ok(())
    }

    /// Says, once for each server, that X clients can connect.
    pub fn announce_xwayland(&mut self) {
        if let Some(announce) = self.xwayland.as_mut().and_then(|it| it.when_ready.take()) {
            announce(self);
        }
    }

    /// Notices what Smithay has no callback for: a surface of Xwayland 22.1, and the server's end.
    pub fn refresh_xwayland(&mut self) {
        let Some(Xwayland { server: Some(server), unpaired, .. }) = &self.xwayland else { return };
        if self.display.backend_handle().get_client_data(server.client.id()).is_err() {
            return self.bury_xwayland();
        }
        let pair = |window: &X11Surface| Some((window.clone(), server.surface_of(window, self)?));
        for (window, surface) in unpaired.iter().filter_map(pair).collect::<Vec<_>>() {
            self.forget_x11_window(&window);
            self.add_window(Shell::X11(window), surface);
        }
    }

    /// Ends the server, and gives up its display.
    pub fn stop_xwayland(&mut self) {
        if let Some(server) = self.xwayland.as_mut().and_then(|xwayland| xwayland.server.take()) {
            process::end_child("Xwayland");
            self.event_loop.remove(server.source);
        }
    }

    fn bury_xwayland(&mut self) {
        let Some(xwayland) = &mut self.xwayland else { return };
        xwayland.unpaired.clear();
        if let Some(server) = xwayland.server.take() {
            self.event_loop.remove(server.source);
        }
        if xwayland.manager.is_none() {
            return self
                .fail(anyhow!("Xwayland ended as it started; RUST_LOG=debug shows its output"));
        }
        warn!("Xwayland has ended, and is started again");
        self.remove_windows(|window| window.x11().is_some());
        self.after(RESTART_DELAY, Self::restart_xwayland);
    }

    fn restart_xwayland(&mut self) {
        let Some(mut xwayland) = self.xwayland.take() else { return };
        match Server::start(self, xwayland.display) {
            Ok(server) => xwayland.server = Some(server),
            Err(error) => {
                warn!("cannot start Xwayland again: {error}");
                self.after(10 * RESTART_DELAY, Self::restart_xwayland);
            }
        }
        self.xwayland = Some(xwayland);
    }

    pub fn raise_x11_window(&mut self, window: &X11Surface) {
        if let Some(Xwayland { manager: Some(manager), .. }) = &mut self.xwayland {
            let _ = manager.raise_window(window);
        }
    }

    fn await_surface(&mut self, window: X11Surface) {
        if let Some(xwayland) = &mut self.xwayland {
            xwayland.unpaired.push(window);
        }
    }

    fn forget_x11_window(&mut self, window: &X11Surface) {
        let is_it = |other: &X11Surface| other.window_id() == window.window_id();
        if let Some(xwayland) = &mut self.xwayland {
            xwayland.unpaired.retain(|other| !is_it(other));
        }
        self.remove_windows(|other| other.x11().is_some_and(is_it));
    }
}

impl XwmHandler for Demo {
    fn xwm_state(&mut self, _: XwmId) -> &mut X11Wm {
        let manager = self.xwayland.as_mut().and_then(|xwayland| xwayland.manager.as_mut());
        manager.expect("only a running manager calls its handler")
    }

    fn map_window_request(&mut self, _: XwmId, window: X11Surface) {
        if window.set_mapped(true).is_ok() {
            self.await_surface(window);
        }
    }

    fn mapped_override_redirect_window(&mut self, _: XwmId, window: X11Surface) {
        self.await_surface(window);
    }

    fn unmapped_window(&mut self, _: XwmId, window: X11Surface) {
        self.forget_x11_window(&window);
    }

    fn destroyed_window(&mut self, _: XwmId, window: X11Surface) {
        self.forget_x11_window(&window);
    }

    fn configure_request(
        &mut self,
        _: XwmId,
        window: X11Surface,
        _: Option<i32>,
        _: Option<i32>,
        _: Option<u32>,
        _: Option<u32>,
        _: Option<Reorder>,
    ) {
        // The grid decides, so the answer is the place that the window already has.
        let _ = window.configure(None);
    }

    fn configure_notify(
        &mut self,
        _: XwmId,
        _: X11Surface,
        _: Rectangle<i32, Logical>,
        _: Option<u32>,
    ) {
        self.schedule_frame();
    }

    fn new_window(&mut self, _: XwmId, _: X11Surface) {}
    fn new_override_redirect_window(&mut self, _: XwmId, _: X11Surface) {}
    fn resize_request(&mut self, _: XwmId, _: X11Surface, _: u32, _: ResizeEdge) {}
    fn move_request(&mut self, _: XwmId, _: X11Surface, _: u32) {}
}

impl XWaylandShellHandler for Demo {
    fn xwayland_shell_state(&mut self) -> &mut XWaylandShellState {
        &mut self.protocols.xwayland_shell
    }
}

smithay::delegate_xwayland_shell!(Demo);
