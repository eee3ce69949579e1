//! What the demo does not use of the three services: refusals, `follow`, a portal's socket, and ends.
//!
//! The buses are named by the environment, so a test that needs one runs in a process of its own.

use std::cell::RefCell;
use std::io::Read;
use std::os::unix::net::{UnixListener, UnixStream};
use std::process::Command;
use std::rc::Rc;
use std::time::Duration;
use std::{env, thread};

use calloop::EventLoop;
use keyloom::backend::libei::EisServer;
use keyloom::backend::locale1::Locale1;
use keyloom::backend::screen_reader::{Caller, KeyboardMonitor};
use keyloom::backend::wayland::InputStage;
use keyloom::machine::Direction;
use keyloom::seat::{DeviceInfo, Seat};
use keyloom::{Keycode, Keymap, Names};
use smithay::backend::input::{InputEvent, KeyState, KeyboardKeyEvent};
use smithay::input::{SeatHandler, SeatState};
use test_support::dbus::{self, Bus, Peer};
use wayland_server::Display;
use wayland_server::protocol::wl_surface::WlSurface;

use super::screen_reader::method;
use super::sender::Sender;
use crate::fixture::eventually;

struct State {
    seats: SeatState<Self>,
    /// What the compositor's own input function has been given.
    keys: Vec<(u32, bool)>,
    log: Vec<String>,
}

impl SeatHandler for State {
    type KeyboardFocus = WlSurface;
    type PointerFocus = WlSurface;
    type TouchFocus = WlSurface;

    fn seat_state(&mut self) -> &mut SeatState<Self> {
        &mut self.seats
    }
}

struct Compositor {
    stage: InputStage<State>,
    state: State,
    event_loop: EventLoop<'static, State>,
    _display: Display<State>,
}

impl Compositor {
    fn new() -> Self {
        let (event_loop, display) = (EventLoop::try_new().unwrap(), Display::new().unwrap());
        let mut state = State { seats: SeatState::new(), keys: Vec::new(), log: Vec::new() };
        let seat =
            Seat::new(Keymap::from_names(&Names::new().layout("us")).unwrap(), &Default::default());
        let mut smithay_seat = state.seats.new_seat("seat0");
        let stage = InputStage::new(
            &mut smithay_seat,
            &display.handle(),
            &event_loop.handle(),
            seat,
            |state, event| {
                if let InputEvent::Keyboard { event } = event {
                    state.keys.push((event.key_code().raw(), event.state() == KeyState::Pressed));
                }
            },
        );
        Self { stage: stage.unwrap(), state, event_loop, _display: display }
    }

    #[track_caller]
    fn run_until(&mut self, what: &str, is_done: impl Fn(&mut Self) -> bool) {
        eventually(what, || {
            self.event_loop.dispatch(Duration::from_millis(5), &mut self.state).unwrap();
            is_done(self)
        });
    }

    /// Runs the compositor for as long as a client, which may block, runs beside it.
    fn serve<R: Send>(&mut self, client: impl FnOnce() -> R + Send) -> R {
        thread::scope(|scope| {
            let client = scope.spawn(client);
            self.run_until("the client is done", |_| client.is_finished());
            client.join().unwrap()
        })
    }

    /// Taps a key, and returns whether the compositor has got it.
    fn gets_a_key(&mut self) -> bool {
        self.stage.update(&mut self.state, |seat| {
            let keyboard = seat.add_device(DeviceInfo::new("Keyboard"));
            for direction in [Direction::Down, Direction::Up] {
                seat.key(keyboard, seat.now(), Keycode::new(38), direction);
            }
        });
        !std::mem::take(&mut self.state.keys).is_empty()
    }

    fn layout(&self) -> String {
        self.stage.with_seat(|seat| seat.layout_name().unwrap().to_owned())
    }
}

/// Runs the calling test again in a new process, whose two buses are a private one, and there `test`.
fn with_private_bus(test: impl FnOnce(&Bus)) {
    if let Some(folder) = env::var_os("KEYLOOM_TEST_BUS") {
        return test(&Bus::start_in(folder));
    }
    let (bus, current) = (Bus::stopped(), thread::current());
    let mut command = Command::new(env::current_exe().unwrap());
    command.args(["--exact", current.name().unwrap()]).env("KEYLOOM_TEST_BUS", bus.folder());
    command.envs(
        ["DBUS_SYSTEM_BUS_ADDRESS", "DBUS_SESSION_BUS_ADDRESS"].map(|it| (it, bus.address())),
    );
    let report = String::from_utf8(command.output().unwrap().stdout).unwrap();
    assert!(report.contains(" 1 passed"), "{report}");
}

#[test]
fn follow_keeps_the_compositors_own_names_and_a_good_keymap() {
    with_private_bus(|bus| {
        let service = dbus::Locale1::start(
            bus,
            &[("X11Layout", "de"), ("X11Variant", "neo"), ("X11Options", "caps:none")],
        );
        let mut own = Compositor::new();
        let on_error = |error: keyloom::compile::CompileError, state: &mut State| {
            state.log.push(error.to_string())
        };
        let watch = Locale1::follow(
            &own.stage,
            &own.event_loop.handle(),
            Names::new().options(""),
            on_error,
        );
        own.run_until("it is German", |own| own.layout() == "German (Neo 2)");
        let options = |own: &Compositor| {
            own.stage.with_seat(|seat| seat.keymap().names().unwrap().options.clone().unwrap())
        };
        assert_eq!(options(&own), "");
        service.set("X11Variant", "nowhere");
        own.run_until("it is refused", |own| own.state.log.concat().contains("nowhere"));
        assert_eq!(own.layout(), "German (Neo 2)");

        watch.stop();
        service.set("X11Variant", "");
        let mut french = Compositor::new();
        Locale1::follow(
            &french.stage,
            &french.event_loop.handle(),
            Names::new().layout("fr"),
            on_error,
        );
        service.set("X11Variant", "neo");
        french.run_until("it is French", |french| french.layout() == "French");
        assert_eq!(options(&french), "caps:none");
        own.event_loop.dispatch(Duration::ZERO, &mut own.state).unwrap();
        assert_eq!(own.layout(), "German (Neo 2)");
    });
}

#[test]
fn the_filter_sees_each_caller_once_and_stop_ends_every_grab() {
    with_private_bus(|bus| {
        let mut own = Compositor::new();
        let seen = Rc::new(RefCell::new(Vec::new()));
        let filter = {
            let seen = seen.clone();
            move |caller: &Caller, _: &mut State| {
                seen.borrow_mut().push((caller.pid, caller.uid));
                seen.borrow().len() > 1
            }
        };
        let on_event = |event, state: &mut State| state.log.push(format!("{event:?}"));
        let monitor =
            KeyboardMonitor::start(&own.stage, &own.event_loop.handle(), filter, on_event);
        own.run_until("it is ready", |own| own.state.log == ["Ready"]);
        let mut call = |peer: Peer, member| {
            let (peer, error) = own.serve(move || {
                let error = peer.call(method(member).build(&())).err();
                (peer, error.unwrap_or_default())
            });
            (peer, error, own.gets_a_key())
        };

        let mut refused = Peer::connect(bus);
        for member in ["WatchKeyboard", "GrabKeyboard"] {
            let (peer, error, gets_a_key) = call(refused, member);
            assert!(error.ends_with("AccessDenied") && gets_a_key);
            refused = peer;
        }
        let (_accepted, error, gets_a_key) = call(Peer::connect(bus), "GrabKeyboard");
        assert!(error.is_empty() && !gets_a_key);
        let (refused, ..) = call(refused, "UngrabKeyboard");
        assert!(refused.take_signals("KeyEvent").is_empty());
        let us = (Some(std::process::id()), Some(rustix::process::geteuid().as_raw()));
        assert_eq!(*seen.borrow(), [us; 2]);

        monitor.stop();
        own.run_until("the grab ends", Compositor::gets_a_key);
        assert_eq!(own.state.log, ["Ready"]);
    });
}

#[test]
fn a_portals_sender_passes_the_compositors_input_function_and_ends_with_the_server() {
    let mut own = Compositor::new();
    let server = EisServer::new(&own.stage, &own.event_loop.handle());
    let (ours, theirs) = UnixStream::pair().unwrap();
    server.add_sender(ours).unwrap();
    let _still_open = theirs.try_clone().unwrap();
    own.serve(|| Sender::start_on(theirs).send("+AC01"));
    own.run_until("the key is down", |own| own.state.keys == [(38, true)]);
    drop(server);
    own.run_until("the key is up", |own| own.state.keys == [(38, true), (38, false)]);
    assert_eq!(own.stage.with_seat(|seat| seat.devices().count()), 0);
}

#[test]
fn a_refused_sender_is_told_nothing_and_only_a_dead_socket_is_replaced() {
    let (mut own, folder) = (Compositor::new(), tempfile::tempdir().unwrap());
    let mut server = EisServer::new(&own.stage, &own.event_loop.handle());
    let (path, file) = (folder.path().join("eis-0"), folder.path().join("file"));
    std::fs::write(&file, "kept").unwrap();
    let other = UnixListener::bind(&path).unwrap();
    assert!(
        server.listen(&path, |_, _| true).is_err() && server.listen(&file, |_, _| true).is_err()
    );
    drop(other);
    let refuse = |peer: &keyloom::backend::libei::Peer, state: &mut State| {
        state.log.push(peer.pid.to_string());
        false
    };
    // A child of another test may hold the old socket between its fork and its exec.
    eventually("the socket is free", || server.listen(&path, refuse).is_ok());
    let told = own.serve(|| UnixStream::connect(&path).unwrap().read_to_end(&mut Vec::new()));
    assert_eq!((told.unwrap(), own.state.log), (0, vec![std::process::id().to_string()]));
    drop(server);
    assert!(!path.exists() && file.exists());
}
