//! The real wayvnc and wvkbd, driven by a VNC viewer of the test's own.

use std::io::{Read, Write};
use std::os::unix::net::UnixStream;
use std::process::Stdio;

use keyloom::Keysym;
use test_support::Running;

use crate::fixture::{Demo, Lines, PATIENCE, Reader, Terminal, Wev, eventually, mods};

/// A connection to a wayvnc, in the protocol of RFC 6143.
struct Viewer {
    socket: UnixStream,
    width: u16,
    height: u16,
    _server: Running,
}

impl Viewer {
    fn start(demo: &Demo) -> Self {
        let path = demo.path("vnc");
        let mut command = demo.command("wayvnc", "wayvnc");
        let server = Running::spawn(command.args(["--keyboard=us", "--unix-socket"]).arg(&path));
        let mut socket = None;
        eventually("wayvnc listens", || {
            socket = UnixStream::connect(&path).ok();
            socket.is_some()
        });
        let mut viewer = Self { socket: socket.unwrap(), width: 0, height: 0, _server: server };
        viewer.socket.set_read_timeout(Some(PATIENCE)).unwrap();
        let version = viewer.read(12);
        viewer.write(&[&version]);
        assert_eq!(viewer.read(2), [1, 1], "it offers one kind of security, which is none");
        viewer.write(&[&[1]]);
        assert_eq!(viewer.read(4), [0; 4]);
        viewer.write(&[&[1]]);
        let screen = viewer.read(24);
        viewer.read(screen[23].into());
        [viewer.width, viewer.height] =
            [0, 2].map(|at| u16::from_be_bytes([screen[at], screen[at + 1]]));
        viewer
    }

    fn read(&mut self, length: usize) -> Vec<u8> {
        let mut bytes = vec![0; length];
        self.socket.read_exact(&mut bytes).expect("wayvnc answers");
        bytes
    }

    fn write(&mut self, parts: &[&[u8]]) {
        self.socket.write_all(&parts.concat()).expect("wayvnc is running");
    }

    fn key(&mut self, keysym: Keysym, is_down: bool) {
        self.write(&[&[4, is_down.into(), 0, 0], &keysym.raw().to_be_bytes()]);
    }

    fn tap(&mut self, keysyms: &[Keysym]) {
        for &keysym in keysyms {
            self.key(keysym, true);
            self.key(keysym, false);
        }
    }

    fn click(&mut self, x: u16, y: u16) {
        // wvkbd takes the position from a motion, and not from the pointer's entry.
        for (x, buttons) in [(x + 1, 0), (x, 0), (x, 1), (x, 0)] {
            self.write(&[&[5, buttons], &x.to_be_bytes(), &y.to_be_bytes()]);
        }
    }
}

/// Both programs bring a Latin keymap, and the real keyboard is in Russian with Caps Lock on.
fn demo_with_foot() -> (Demo, Terminal) {
    let mut demo = Demo::with("--layout ru --set repeat-keys=false").start();
    let foot = Terminal::foot(&mut demo);
    demo.send("CAPS AC01 RTRN");
    assert_eq!(foot.entered(), "Ф\n");
    (demo, foot)
}

#[track_caller]
fn wait_for_lines(terminal: &Terminal, count: usize) -> String {
    eventually("the line is entered", || terminal.entered().lines().count() == count);
    terminal.entered()
}

#[test]
fn wayvnc_types_into_foot_and_the_real_keyboard_is_right_afterwards() {
    let (mut demo, foot) = demo_with_foot();
    let mut viewer = Viewer::start(&demo);
    viewer.key(Keysym::Shift_L, true);
    viewer.tap(&[Keysym::H]);
    viewer.key(Keysym::Shift_L, false);
    viewer.tap(&[Keysym::i, Keysym::Return]);
    assert_eq!(wait_for_lines(&foot, 2), "Ф\nHi\n");
    demo.send("AC01 CAPS AC01 RTRN");
    assert_eq!(wait_for_lines(&foot, 3), "Ф\nHi\nФф\n");
}

#[test]
fn a_wayvnc_that_ends_leaves_no_key_down() {
    let mut demo = Demo::with("").start();
    let mut wev = Wev::start(&mut demo);
    let mut viewer = Viewer::start(&demo);
    viewer.key(Keysym::Control_L, true);
    viewer.key(Keysym::c, true);
    assert_eq!([wev.next_key().sym, wev.next_key().sym], ["Control_L", "c"]);
    drop(viewer);
    assert_eq!([wev.next_key().down, wev.next_key().down], [false; 2]);
    assert_eq!(demo.type_into(&mut wev, "AC01").state_of("a") & mods::CONTROL, 0);
}

#[test]
fn wvkbd_types_into_foot_and_the_real_keyboard_is_right_afterwards() {
    let (mut demo, foot) = demo_with_foot();
    let mut command = demo.command("wvkbd-mobintl", "wvkbd");
    command.args(["-o", "-L", "200", "-H", "200", "--landscape-layers", "simple", "-l", "simple"]);
    let mut wvkbd = Running::spawn(command.args(["--fg", "00ff00"]).stdout(Stdio::piped()));
    let mut pressed = Lines::new(wvkbd.stdout.take().unwrap());
    let mut viewer = Viewer::start(&demo);
    let (width, top) = (viewer.width, viewer.height - 200);
    eventually("wvkbd is shown", || demo.colour_at(70, (top + 10).into())[1] > 200);

    // The two ends of the first row of letters, and Return in the corner.
    for (x, y) in [(70, 20), (width - 20, 20), (width - 20, 180)] {
        viewer.click(x, top + y);
    }
    assert_eq!(pressed.read(), "qp");
    assert_eq!(wait_for_lines(&foot, 2), "Ф\nqp\n");
    demo.send("AC01 CAPS AC01 RTRN");
    assert_eq!(wait_for_lines(&foot, 3), "Ф\nqp\nФф\n");
}
