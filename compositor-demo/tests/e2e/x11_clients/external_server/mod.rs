//! An Xwayland that the compositor has not started, as with xwayland-satellite, and knows only by
//! its display. The second test makes it one that refuses a client's writes of the keymap.

mod compositor;
mod proxy;

use std::fs::{self, File};
use std::os::unix::net::UnixStream;
use std::process::Stdio;

use keyloom::backend::xwayland::{Event, Options};
use keyloom::compile::Context;
use keyloom::{Keymap, Mods, Names};
use tempfile::TempDir;
use test_support::{Running, program};
use tracing::subscriber::DefaultGuard;
use x11rb::connection::RequestConnection;
use x11rb::protocol::xkb;

use self::compositor::Compositor;

struct Session {
    // It ends when its compositor does, and then at once.
    compositor: Compositor,
    _server: Running,
    display: u32,
    folder: TempDir,
}

impl Session {
    fn start(before_the_server: impl FnOnce(&Compositor)) -> Self {
        let folder = TempDir::new().unwrap();
        let (socket, number) = (folder.path().join("wayland"), folder.path().join("number"));
        let mut compositor = Compositor::new(&socket, "de");
        before_the_server(&compositor);
        let mut command = program("Xwayland", "xwayland");
        command.args(["-rootless", "-noreset", "-nolisten", "tcp", "-displayfd", "1"]);
        command.env("WAYLAND_DISPLAY", socket).env("XDG_RUNTIME_DIR", folder.path());
        command.stdout(File::create(&number).unwrap()).stderr(Stdio::null());
        let server = Running::spawn(&mut command);
        let read = || fs::read_to_string(&number).unwrap().strip_suffix('\n')?.parse().ok();
        compositor.run_until("Xwayland has a display", |_| read().is_some());
        Self { compositor, _server: server, display: read().unwrap(), folder }
    }

    /// Runs a client, while the compositor goes on.
    fn run(&mut self, name: &str, package: &str, argument: &str) -> String {
        let output = self.folder.path().join("output");
        let mut command = program(name, package);
        command.arg(argument).env("DISPLAY", format!(":{}", self.display));
        let mut client = Running::spawn(command.stdout(File::create(&output).unwrap()));
        self.compositor.run_until("the client ends", |_| client.try_wait().unwrap().is_some());
        fs::read_to_string(output).unwrap()
    }

    fn wait_until_ready(&mut self) {
        self.compositor.run_until("the bridge reports", |it| !it.state.events.is_empty());
        assert!(matches!(self.compositor.state.events[..], [Event::Ready]));
    }

    #[track_caller]
    fn wait_for_output(&mut self, (name, package, argument): (&str, &str, &str), text: &str) {
        crate::fixture::eventually(text, || self.run(name, package, argument).contains(text));
    }

    fn follows_the_seat(&mut self) {
        let query = ("setxkbmap", "x11-xkb-utils", "-query");
        for (layout, locked, shown) in [("fr", Mods::LOCK, "on"), ("ru", Mods::empty(), "off")] {
            let keymap = Keymap::from_names(&Names::new().layout(layout)).unwrap();
            self.compositor.keyboard.with_seat(|seat| {
                seat.set_keymap(keymap);
                seat.with_machine(|machine, _, out| machine.lock_mods(Mods::LOCK, locked, out));
            });
            self.wait_for_output(query, &format!(" {layout}\n"));
            let indicator = format!("Caps Lock:   {shown}");
            self.wait_for_output(("xset", "x11-xserver-utils", "q"), &indicator);
        }
        assert!(self.run("xmodmap", "x11-xserver-utils", "-pke").contains("38 = Cyrillic_ef"));
    }
}

/// Gives a way to read what this thread and its bridges have logged.
fn log_warnings() -> (impl Fn() -> String, DefaultGuard) {
    let log = tempfile::NamedTempFile::new().unwrap();
    let subscriber = tracing_subscriber::fmt().with_max_level(tracing::Level::WARN);
    let subscriber = subscriber.with_writer(log.reopen().unwrap()).finish();
    (move || fs::read_to_string(log.path()).unwrap(), tracing::subscriber::set_default(subscriber))
}

#[test]
fn the_bridge_needs_only_the_display() {
    let (read_log, _logging) = log_warnings();
    let mut session = Session::start(|_| ());
    session.compositor.bridge(session.display, Options::new().adopt_changes(Context::new()));
    session.wait_until_ready();
    session.follows_the_seat();
    session.run("setxkbmap", "x11-xkb-utils", "gr");
    session.compositor.run_until("the keymap is adopted", |compositor| {
        compositor.keyboard.with_seat(|seat| seat.layout_name() == Some("Greek"))
    });
    assert_eq!(read_log(), "");
}

#[test]
fn the_bridge_waits_for_a_server_and_goes_on_where_it_refuses_writes() {
    let (read_log, _logging) = log_warnings();
    let waiting = Options::new().wait_for_server();
    let mut session = Session::start(|it| it.bridge(proxy::own_display(), waiting));

    let display = session.display;
    let asking = std::thread::spawn(move || {
        let (client, _) = x11rb::connect(Some(&format!("unix/:{display}"))).unwrap();
        client.extension_information(xkb::X11_EXTENSION_NAME).unwrap().unwrap().major_opcode
    });
    session.compositor.run_until("the server answers", |_| asking.is_finished());
    let server = UnixStream::connect(format!("/tmp/.X11-unix/X{display}")).unwrap();
    proxy::start(server, asking.join().unwrap());
    session.wait_until_ready();
    session.follows_the_seat();

    assert!(matches!(session.compositor.state.events[..], [Event::Ready]));
    session.compositor.run_until("the refusal is logged", |_| !read_log().is_empty());
    let log = read_log();
    assert!(log.lines().count() == 1 && log.contains("refuses"), "{log}");
}
