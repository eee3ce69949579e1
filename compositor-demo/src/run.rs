//! Start-up and the event loop.

use std::io::Read;
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::process::{ExitCode, Stdio};
use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use calloop::generic::Generic;
use calloop::{EventLoop, Interest, LoopHandle, Mode, PostAction};
use clap::Parser;
use signal_hook::consts::{SIGCHLD, SIGHUP, SIGINT, SIGTERM};
use smithay::utils::Clock;
use tracing::warn;
use wayland_server::{Display, DisplayHandle};

use crate::keyboard::Keys;
use crate::options::{Backend, Input, Options};
use crate::parts::report::{announce, complain, start_log};
use crate::parts::socket::{ClientState, Socket};
use crate::state::Demo;
use crate::{backend, protocols, shell, xwayland};

const INITIAL_SIZE: (i32, i32) = (1024, 576);
/// How many bytes may wait for a client that has stopped reading, before it is disconnected.
const CLIENT_BACKLOG: usize = 1 << 20;
/// How often to try again to write to a client whose socket was full.
const FLUSH_INTERVAL: Duration = Duration::from_millis(250);
/// How long to leave a client waiting when no descriptor is free for it.
const ACCEPT_RETRY: Duration = Duration::from_millis(100);

pub fn main() -> ExitCode {
    let options = Options::parse();
    start_log();
    run(options).unwrap_or_else(|error| {
        complain(&error);
        ExitCode::FAILURE
    })
}

fn run(options: Options) -> Result<ExitCode> {
    let mut event_loop = EventLoop::try_new()?;
    handle_signals(&event_loop.handle())?;
    let mut demo = new_demo(event_loop.handle(), options)?;
    match demo.options.backend {
        Backend::Headless => {}
        Backend::Nested => backend::start_nested(&mut demo)?,
        Backend::Tty => backend::start_tty(&mut demo)?,
    }
    if demo.options.input() == Some(Input::Libinput) {
        backend::start_libinput(&mut demo)?;
    }
    if demo.options.libei {
        demo.libei_socket = Some(demo.serve_libei()?);
    }
    match demo.options.screen_reader {
        true => demo.serve_screen_readers(start_xwayland),
        false => start_xwayland(&mut demo),
    }
    loop {
        refresh(&mut demo);
        if let Some(code) = demo.exit_code {
            demo.stop_xwayland();
            return Ok(code);
        }
        event_loop.dispatch(FLUSH_INTERVAL, &mut demo)?;
    }
}

fn new_demo(event_loop: LoopHandle<'static, Demo>, options: Options) -> Result<Demo> {
    let display = serve_requests(&event_loop)?;
    let mut protocols = protocols::create_globals(&display);
    let mut seat = protocols.seats.new_wl_seat(&display, "seat0");
    let mut demo = Demo {
        keys: Keys::new(&mut seat, &display, &event_loop, &options)?,
        pointer: seat.add_pointer(),
        output: shell::new_output(&display),
        socket: listen(&event_loop)?,
        clock: Clock::new(),
        options,
        event_loop,
        display,
        protocols,
        seat,
        focus: Default::default(),
        windows: Default::default(),
        popups: Default::default(),
        children: Default::default(),
        status: Vec::new(),
        captures: Vec::new(),
        frame_is_scheduled: false,
        lock: None,
        screen: None,
        session: None,
        libinput: None,
        libei_socket: None,
        xwayland: None,
        exit_code: None,
    };
    demo.resize(INITIAL_SIZE.into());
    demo.move_pointer_to(demo.size().downscale(2).to_point().to_f64());
    Ok(demo)
}

/// Runs after each turn of the event loop.
fn refresh(demo: &mut Demo) {
    demo.refresh_xwayland();
    demo.popups.cleanup();
    demo.refresh_focus();
    if demo.screen.is_some() {
        demo.show_status(demo.keys.labels());
        demo.refresh_captures();
    }
    let _ = demo.display.flush_clients();
}

fn start_xwayland(demo: &mut Demo) {
    if !demo.options.xwayland {
        become_ready(demo);
    } else if let Err(error) = xwayland::start(demo, become_ready) {
        demo.fail(error);
    }
}

/// Says that clients can connect, and starts what was waiting for that.
fn become_ready(demo: &mut Demo) {
    let wayland = demo.socket.name.display();
    let x11 = demo.xwayland.as_ref().map(|x| format!(" DISPLAY={}", x.name())).unwrap_or_default();
    let libei = demo.libei_socket.as_ref().map(|path| format!(" LIBEI_SOCKET={}", path.display()));
    announce(format_args!("ready WAYLAND_DISPLAY={wayland}{x11}{}", libei.unwrap_or_default()));
    demo.schedule_frame();

    let reads_script = demo.options.input() == Some(Input::Script);
    let stdin = if reads_script { Stdio::null() } else { Stdio::inherit() };
    let mut started = demo.run_command(&demo.options.command.clone(), stdin);
    if reads_script {
        started = started.and_then(|()| demo.play_standard_input());
    }
    if let Err(error) = started {
        demo.fail(error);
    }
}

fn serve_requests(event_loop: &LoopHandle<'static, Demo>) -> Result<DisplayHandle> {
    let mut server = Display::<Demo>::new()?;
    let display = server.handle();
    display.set_default_max_buffer_size(CLIENT_BACKLOG);
    let requests = server.backend().poll_fd().try_clone_to_owned()?;
    event_loop.insert_source(Generic::new(requests, Interest::READ, Mode::Level), {
        move |_, _, demo| server.dispatch_clients(demo).map(|_| PostAction::Continue)
    })?;
    Ok(display)
}

fn listen(event_loop: &LoopHandle<'static, Demo>) -> Result<Socket> {
    let socket = Socket::bind()?;
    // Edge-triggered, or a client that cannot be accepted would spin the loop.
    let source =
        Generic::new(socket.listener.as_fd().try_clone_to_owned()?, Interest::READ, Mode::Edge);
    event_loop.insert_source(source, |_, _, demo| {
        accept_clients(demo);
        Ok(PostAction::Continue)
    })?;
    Ok(socket)
}

fn accept_clients(demo: &mut Demo) {
    while let Some(stream) = demo.socket.listener.accept().transpose() {
        let state = Arc::new(ClientState::default());
        if let Err(error) = stream.and_then(|stream| demo.display.insert_client(stream, state)) {
            warn!("cannot accept a client: {error}");
            return demo.after(ACCEPT_RETRY, accept_clients);
        }
    }
}

/// Ends the demo cleanly on a signal, and notices when a child ends.
fn handle_signals(event_loop: &LoopHandle<'static, Demo>) -> Result<()> {
    on_signals(event_loop, &[SIGTERM, SIGINT, SIGHUP], |demo| demo.quit(ExitCode::SUCCESS))?;
    on_signals(event_loop, &[SIGCHLD], |demo| {
        if let Some(code) = demo.children.reap() {
            demo.quit(code);
        }
    })
}

/// Uses handlers, since children would inherit the blocked signals that a signalfd needs.
fn on_signals(
    event_loop: &LoopHandle<'static, Demo>,
    signals: &[i32],
    callback: fn(&mut Demo),
) -> Result<()> {
    let (reader, writer) = UnixStream::pair()?;
    for &signal in signals {
        signal_hook::low_level::pipe::register(signal, writer.try_clone()?)?;
    }
    let source = Generic::new(reader, Interest::READ, Mode::Level);
    event_loop
        .insert_source(source, move |_, reader, demo| {
            if (&**reader).read(&mut [0; 64])? > 0 {
                callback(demo);
            }
            Ok(PostAction::Continue)
        })
        .map_err(|error| error.error)?;
    Ok(())
}
