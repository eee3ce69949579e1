//! The command line, the lines on standard output, and the ways to end.

use std::path::Path;
use std::time::{Duration, Instant};

use rustix::process::{Signal, kill_process, test_kill_process};
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{ConfigureWindowAux, ConnectionExt, CreateWindowAux, EventMask};

use crate::fixture::{Demo, Reader, Setup, Wev, Xev, eventually};

#[test]
fn sigterm_ends_xwayland_and_removes_the_sockets() {
    let mut demo = Demo::with("").xwayland().start();
    let (xwayland, socket) = (demo.xwayland_pid(), demo.socket());
    let number = demo.display("DISPLAY").expect("it is on the ready line")[1..].to_owned();
    demo.signal(Signal::TERM);
    assert!(demo.wait_for_exit().success());
    assert!(test_kill_process(xwayland).is_err(), "Xwayland has outlived the demo");
    assert!(!socket.exists());
    // Another test's demo may already have taken the display.
    let lock = std::fs::read_to_string(format!("/tmp/.X{number}-lock")).unwrap_or_default();
    assert_ne!(lock.trim(), demo.process.id().to_string());
}

#[test]
fn the_demo_exits_with_its_command() {
    let mut setup = Demo::with("--");
    setup.command.args(["sh", "-c", r#"test -S "$XDG_RUNTIME_DIR/$WAYLAND_DISPLAY" && exit 7"#]);
    let mut demo = setup.start();
    assert_eq!(demo.display("DISPLAY"), None);
    assert_eq!(demo.wait_for_exit().code(), Some(7));
}

#[test]
fn bad_input_is_status_1_and_a_wrong_call_is_status_2() {
    for (arguments, status, reason) in [
        ("--layout en", 1, "`en`"),
        ("--config missing.toml", 1, "missing.toml"),
        ("-- no-such-program", 1, "no-such-program"),
        ("--input telepathy", 2, "telepathy"),
    ] {
        let mut demo = Demo::with(arguments).spawn();
        assert_eq!(demo.wait_for_exit().code(), Some(status), "{arguments}");
        demo.log.wait_for(reason);
    }
}

#[test]
fn with_no_desktop_and_no_runtime_folder_it_runs_headless() {
    let mut setup = Setup::bare(Demo::EXECUTABLE);
    setup.command.env_remove("XDG_RUNTIME_DIR");
    let mut demo = setup.start();
    assert!(Path::new(demo.display("WAYLAND_DISPLAY").unwrap()).is_absolute());
    let mut wev = Wev::start(&mut demo);
    assert_eq!(demo.type_into(&mut wev, "AC01").trace(), "+a -a");
}

#[test]
fn the_strip_shows_a_mode_while_it_is_on() {
    let bindings =
        "[bindings]\nF1 = { mode = 'resize' }\n[modes.resize]\nF1 = { mode = 'default' }";
    let mut demo = Demo::with("").config(bindings).start();
    let after_the_layout = |demo: &Demo| demo.colour_at(150, 7);
    let empty = after_the_layout(&demo);
    demo.send("FK01");
    eventually("the mode is shown", || after_the_layout(&demo) != empty);
    demo.send("FK01");
    eventually("it is gone", || after_the_layout(&demo) == empty);
}

#[test]
fn a_bad_word_is_reported_and_the_script_goes_on() {
    let mut demo = Demo::with("").start();
    let mut wev = Wev::start(&mut demo);
    assert_eq!(demo.type_into(&mut wev, "AC01 NOPE #39 // AC03\n").presses(), "a s");
    demo.log.wait_for("NOPE");
}

#[test]
fn a_script_waits_in_real_time_and_the_demo_outlives_it() {
    let mut demo = Demo::with("").start();
    let mut wev = Wev::start(&mut demo);
    let start = Instant::now();
    demo.send("200ms AC01");
    drop(demo.process.stdin.take());
    assert_eq!(wev.next_key().sym, "a");
    assert!(start.elapsed() >= Duration::from_millis(200));
    Wev::start(&mut demo);
}

#[test]
fn wayland_clients_go_on_while_xwayland_is_stopped() {
    let mut demo = Demo::with("").xwayland().config("").start();
    let mut xev = Xev::start(&mut demo);
    assert_eq!(demo.type_into(&mut xev, "AC01").presses(), "a");
    kill_process(demo.xwayland_pid(), Signal::STOP).unwrap();

    let mut wev = Wev::start(&mut demo);
    // These are more requests than the window manager's socket holds.
    for _ in 0..200 {
        for pid in [xev.process.id(), wev.process.id()] {
            demo.send("+LWIN TAB -LWIN");
            demo.wait_for_focus(pid);
        }
    }
    demo.reconfigure("layout = 'de'");
    assert!(demo.type_into(&mut wev, "AD06").presses().ends_with('z'));

    kill_process(demo.xwayland_pid(), Signal::CONT).unwrap();
    let mut later = Xev::start(&mut demo);
    assert!(demo.type_into(&mut later, "AD06").presses().ends_with('z'));
}

/// xterm asks for its size before it maps its window, and waits five seconds for an answer.
#[test]
fn a_window_that_is_not_yet_shown_gets_the_size_that_it_asks_for() {
    let demo = Demo::with("").xwayland().start();
    let (server, screen) = x11rb::connect(demo.display("DISPLAY")).unwrap();
    let (window, root) = (server.generate_id().unwrap(), server.setup().roots[screen].root);
    let events = CreateWindowAux::new().event_mask(EventMask::STRUCTURE_NOTIFY);
    server.create_window(0, window, root, 0, 0, 1, 1, 0, <_>::default(), 0, &events).unwrap();
    server.configure_window(window, &ConfigureWindowAux::new().width(484).height(316)).unwrap();
    server.flush().unwrap();
    eventually(
        "the request is answered",
        || matches!(server.poll_for_event().unwrap(), Some(Event::ConfigureNotify(it)) if it.width == 484),
    );
}
