//! Xwayland, its window manager, and starting it again when it dies.

use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::process::Stdio;
use std::time::Duration;
use std::{fs, io};

use anyhow::{Context, Result, anyhow, bail};
use rustix::process::Signal;
use smithay::utils::{Logical, Rectangle};
use smithay::wayland::xwayland_shell::{XWaylandShellHandler, XWaylandShellState};
use smithay::xwayland::xwm::{Reorder, ResizeEdge, XwmId};
use smithay::xwayland::{X11Surface, X11Wm, XWayland, XWaylandEvent, XwmHandler};
use tracing::warn;
use wayland_server::Client;
use wayland_server::protocol::wl_surface::WlSurface;

use crate::parts::report::announce;
use crate::parts::windows::Shell;
use crate::parts::x_display::{XDisplay, XServer, queue_requests};
use crate::state::Demo;

const SOCKETS: &str = "/tmp/.X11-unix";
/// Servers that pick a display themselves count up from 0, and may take no lock file.
const DISPLAYS: std::ops::Range<u32> = 32..256;
const RESTART_DELAY: Duration = Duration::from_millis(200);

/// Starts a server on a free display, and calls `when_ready` once X clients can connect.
pub fn start(demo: &mut Demo, when_ready: fn(&mut Demo)) -> Result<()> {
    if fs::create_dir(SOCKETS).is_ok() {
        fs::set_permissions(SOCKETS, fs::Permissions::from_mode(0o1777))?;
    }
    for number in DISPLAYS {
        // Smithay respects a lock file, but would remove a socket that has none.
        if Path::new(&format!("{SOCKETS}/X{number}")).exists()
            && !Path::new(&format!("/tmp/.X{number}-lock")).exists()
        {
            continue;
        }
        match start_server(demo, number, when_ready) {
            Err(error) if error.kind() == io::ErrorKind::AddrInUse => {}
            server => {
                let server = Some(server.context("cannot run `Xwayland`")?);
                demo.xwayland = Some(XDisplay { number, server, manager: None, unpaired: vec![] });
                return Ok(());
            }
        }
    }
    bail!("no X display is free")
}

fn start_server(demo: &Demo, number: u32, when_ready: fn(&mut Demo)) -> io::Result<XServer> {
    let environment = [("XDG_RUNTIME_DIR", &demo.socket.runtime_dir)];
    let wants_log = tracing::enabled!(tracing::Level::DEBUG);
    let log = if wants_log { Stdio::inherit() } else { Stdio::null() };
    let (server, client) =
        XWayland::spawn(&demo.display, number, environment, true, Stdio::null(), log, |_| ())?;
    let ready_client = client.clone();
    let source = demo.event_loop.insert_source(server, move |event, _, demo| {
        if let XWaylandEvent::Ready { x11_socket, .. } = event {
            match demo.manage_xwayland(x11_socket, ready_client.clone()) {
                Ok(()) => demo.bridge_xwayland(number, when_ready),
                Err(error) => warn!("cannot manage Xwayland: {error}"),
            }
        }
    });
    Ok(XServer::new(client, source.map_err(|error| error.error)?))
}

/// The surface of a window. Before 23.1, Xwayland gives only the surface's protocol id.
fn surface_of(window: &X11Surface, server: &Client, demo: &Demo) -> Option<WlSurface> {
    #[expect(deprecated, reason = "Xwayland 22.1 has no other way")]
    let by_id = || server.object_from_protocol_id(&demo.display, window.wl_surface_id()?).ok();
    window.wl_surface().or_else(by_id)
}

impl Demo {
    fn manage_xwayland(
        &mut self,
        socket: UnixStream,
        client: Client,
    ) -> Result<(), Box<dyn std::error::Error>> {
        let manager = X11Wm::start_wm(self.event_loop.clone(), queue_requests(socket)?, client)?;
        self.xwayland.as_mut().ok_or("it has ended")?.manager = Some(manager);
        Ok(())
    }

    /// Notices what Smithay has no callback for: a surface of Xwayland 22.1, and the server's end.
    pub fn refresh_xwayland(&mut self) {
        let Some(XDisplay { server: Some(server), unpaired, .. }) = &self.xwayland else { return };
        if self.display.backend_handle().get_client_data(server.client.id()).is_err() {
            return self.forget_xwayland();
        }
        let pair =
            |window: &X11Surface| Some((window.clone(), surface_of(window, &server.client, self)?));
        for (window, surface) in unpaired.iter().filter_map(pair).collect::<Vec<_>>() {
            self.forget_x11_window(&window);
            self.add_window(Shell::X11(window), surface);
        }
    }

    /// Ends the server, and gives up its display.
    pub fn stop_xwayland(&mut self) {
        if let Some(server) = self.xwayland.as_mut().and_then(|xwayland| xwayland.server.take()) {
            server.process.into_iter().for_each(|process| process.end());
            self.event_loop.remove(server.source);
        }
    }

    fn forget_xwayland(&mut self) {
        let Some(xwayland) = &mut self.xwayland else { return };
        xwayland.unpaired.clear();
        if let Some(server) = xwayland.server.take() {
            // One that was disconnected because it had stopped reading is still there.
            server.process.into_iter().for_each(|process| process.signal(Signal::KILL));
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
        match start_server(self, xwayland.number, |_| announce("restarted Xwayland")) {
            Ok(server) => xwayland.server = Some(server),
            Err(error) => {
                warn!("cannot start Xwayland again: {error}");
                self.after(10 * RESTART_DELAY, Self::restart_xwayland);
            }
        }
        self.xwayland = Some(xwayland);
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
        width: Option<u32>,
        height: Option<u32>,
        _: Option<Reorder>,
    ) {
        // The grid decides for a window that is shown, and Smithay tells it so. One that is not
        // hears only of a real change, which xterm waits five seconds for.
        if window.mapped_window_id().is_none() {
            let mut area = window.geometry();
            area.size.w = width.map_or(area.size.w, u32::cast_signed);
            area.size.h = height.map_or(area.size.h, u32::cast_signed);
            let _ = window.configure(area);
        }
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
