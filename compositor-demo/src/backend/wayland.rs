//! The nested backend, as a window on a Wayland desktop.

use std::fs::File;
use std::io::{ErrorKind, Write};
use std::os::fd::AsFd;
use std::process::ExitCode;

use anyhow::{Context, Result};
use calloop::generic::Generic;
use calloop::{Interest, Mode, PostAction};
use rustix::fs::{MemfdFlags, memfd_create};
use smithay::backend::input::{Axis, ButtonState, KeyState};
use smithay::utils::{Logical, Size};
use wayland_client::backend::WaylandError;
use wayland_client::globals::{GlobalListContents, registry_queue_init};
use wayland_client::protocol::wl_buffer::{self, WlBuffer};
use wayland_client::protocol::wl_compositor::WlCompositor;
use wayland_client::protocol::wl_keyboard::{self, WlKeyboard};
use wayland_client::protocol::wl_pointer::{self, WlPointer};
use wayland_client::protocol::wl_registry::{self, WlRegistry};
use wayland_client::protocol::wl_seat::{self, Capability, WlSeat};
use wayland_client::protocol::wl_shm::{Format, WlShm};
use wayland_client::protocol::wl_shm_pool::WlShmPool;
use wayland_client::protocol::wl_surface::WlSurface;
use wayland_client::{Connection, Dispatch, EventQueue, QueueHandle, WEnum, delegate_noop};
use wayland_protocols::xdg::shell::client::xdg_surface::{self, XdgSurface};
use wayland_protocols::xdg::shell::client::xdg_toplevel::{self, XdgToplevel};
use wayland_protocols::xdg::shell::client::xdg_wm_base::{self, XdgWmBase};

use crate::parts::screen::{Monitor, Screen, TITLE};
use crate::shell::X11Button;
use crate::state::Demo;

struct HostWindow {
    connection: Connection,
    queue: QueueHandle<Demo>,
    shm: WlShm,
    surface: WlSurface,
}

/// Opens the window on `WAYLAND_DISPLAY`.
pub fn start(demo: &mut Demo) -> Result<()> {
    let connection = Connection::connect_to_env().context("cannot open WAYLAND_DISPLAY")?;
    let (globals, mut events) = registry_queue_init::<Demo>(&connection)?;
    let queue = events.handle();
    let compositor: WlCompositor = globals.bind(&queue, 4..=4, ())?;
    let shell: XdgWmBase = globals.bind(&queue, 1..=1, ())?;
    let shm = globals.bind(&queue, 1..=1, ())?;
    let _: WlSeat = globals.bind(&queue, 1..=1, ())?;
    let surface = compositor.create_surface(&queue, ());
    shell.get_xdg_surface(&surface, &queue, ()).get_toplevel(&queue, ()).set_title(TITLE.into());
    surface.commit();
    // No buffer may be attached before the first configure event.
    events.roundtrip(demo)?;

    let source = Generic::new(connection.clone(), Interest::READ, Mode::Level);
    demo.event_loop
        .insert_source(source, move |_, _, demo| {
            if let Err(error) = dispatch(&mut events, demo) {
                demo.fail(error.context("the host compositor has gone"));
            }
            Ok(PostAction::Continue)
        })
        .map_err(|error| error.error)?;
    demo.screen = Some(Screen::new(HostWindow { connection, queue, shm, surface })?);
    Ok(())
}

fn dispatch(events: &mut EventQueue<Demo>, demo: &mut Demo) -> Result<()> {
    match events.prepare_read().map(|guard| guard.read()) {
        Some(Err(WaylandError::Io(error))) if error.kind() == ErrorKind::WouldBlock => {}
        Some(Err(error)) => return Err(error.into()),
        _ => {}
    }
    events.dispatch_pending(demo)?;
    Ok(events.flush()?)
}

impl Monitor for HostWindow {
    fn show(&mut self, pixels: &[u8], size: Size<i32, Logical>) -> Result<()> {
        let mut file = File::from(memfd_create("frame", MemfdFlags::CLOEXEC)?);
        file.write_all(pixels)?;
        let pool = self.shm.create_pool(file.as_fd(), pixels.len().try_into()?, &self.queue, ());
        let buffer =
            pool.create_buffer(0, size.w, size.h, 4 * size.w, Format::Xrgb8888, &self.queue, ());
        pool.destroy();
        self.surface.attach(Some(&buffer), 0, 0);
        self.surface.damage_buffer(0, 0, size.w, size.h);
        self.surface.commit();
        Ok(self.connection.flush()?)
    }
}

/// Implements `Dispatch` for one of the host's interfaces, from the arms of a match on its events.
macro_rules! on_host_event {
    ($interface:ty, |$demo:pat_param, $object:pat_param, $queue:pat_param| $($arms:tt)*) => {
        impl Dispatch<$interface, ()> for Demo {
            fn event(
                $demo: &mut Self,
                $object: &$interface,
                event: <$interface as wayland_client::Proxy>::Event,
                _: &(),
                _: &Connection,
                $queue: &QueueHandle<Self>,
            ) {
                match event {
                    $($arms)*
                    _ => {}
                }
            }
        }
    };
}

on_host_event!(WlKeyboard, |demo, _, _|
    wl_keyboard::Event::Key { key, state, .. } => match state {
        WEnum::Value(wl_keyboard::KeyState::Released) => demo.host_key(key, KeyState::Released),
        _ => demo.host_key(key, KeyState::Pressed),
    },
    wl_keyboard::Event::Leave { .. } => demo.release_host_keys(),
);

on_host_event!(WlPointer, |demo, pointer, _|
    wl_pointer::Event::Enter { serial, surface_x, surface_y, .. } => {
        pointer.set_cursor(serial, None, 0, 0);
        demo.move_pointer_to((surface_x, surface_y).into());
    }
    wl_pointer::Event::Motion { surface_x, surface_y, .. } => {
        demo.move_pointer_to((surface_x, surface_y).into());
    }
    wl_pointer::Event::Button { button, state, .. } => {
        let is_press = state == WEnum::Value(wl_pointer::ButtonState::Pressed);
        let state = if is_press { ButtonState::Pressed } else { ButtonState::Released };
        demo.host_button(X11Button::from_evdev(button), state);
    }
    wl_pointer::Event::Axis { axis, value, .. } => match axis {
        WEnum::Value(wl_pointer::Axis::HorizontalScroll) => {
            demo.host_scroll(Axis::Horizontal, value);
        }
        _ => demo.host_scroll(Axis::Vertical, value),
    },
);

on_host_event!(WlSeat, |_, seat, queue|
    wl_seat::Event::Capabilities { capabilities: WEnum::Value(capabilities) } => {
        if capabilities.contains(Capability::Keyboard) {
            seat.get_keyboard(queue, ());
        }
        if capabilities.contains(Capability::Pointer) {
            seat.get_pointer(queue, ());
        }
    }
);

on_host_event!(XdgToplevel, |demo, _, _|
    xdg_toplevel::Event::Configure { width: width @ 1.., height: height @ 1.., .. } => {
        demo.resize((width, height).into());
    }
    xdg_toplevel::Event::Close => demo.quit(ExitCode::SUCCESS),
);

on_host_event!(XdgSurface, |demo, surface, _|
    xdg_surface::Event::Configure { serial } => {
        surface.ack_configure(serial);
        demo.redraw_everything();
    }
);

on_host_event!(XdgWmBase, |_, shell, _| xdg_wm_base::Event::Ping { serial } => shell.pong(serial),);
on_host_event!(WlBuffer, |_, buffer, _| wl_buffer::Event::Release => buffer.destroy(),);

delegate_noop!(Demo: WlCompositor);
delegate_noop!(Demo: WlShmPool);
delegate_noop!(Demo: ignore WlShm);
delegate_noop!(Demo: ignore WlSurface);

impl Dispatch<WlRegistry, GlobalListContents> for Demo {
    fn event(
        _: &mut Self,
        _: &WlRegistry,
        _: wl_registry::Event,
        _: &GlobalListContents,
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
    }
}
