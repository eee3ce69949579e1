//! Real GTK 3, Qt, SDL and kitty windows, as X11 and as Wayland clients.
//!
//! `scripts/debian13/test` installs them and runs this.

use std::fs;

use test_support::Running;

use super::wtype;
use crate::fixture::{Demo, eventually};

const LAYOUTS: &str = "--layout de,ru --options grp:menu_toggle";
/// What is tried, a key script, and the text that it gives.
const SCRIPTS: [(&str, &str, &str); 5] = [
    ("Latin", "AD06 +LFSH AC01 -LFSH AC10", "zAö"),
    ("AltGr", "+RALT AD03 AD01 -RALT", "€@"),
    ("dead key", "AE12 AD03", "é"),
    ("second layout", "COMP AC01 +LFSH AC02 -LFSH COMP", "фЫ"),
    ("Ctrl+C in it", "COMP +LCTL AB03 -LCTL COMP", "<copy>"),
];
const FULL_STOP: &str = "AB09";

#[derive(Clone, Copy, Debug, PartialEq)]
enum Protocol {
    X11,
    Wayland,
}

struct Window {
    demo: Demo,
    _process: Running,
    lines_read: usize,
}

impl Window {
    fn open(toolkit: &str, protocol: Protocol, arguments: &str) -> Self {
        let mut demo = Demo::with(arguments).xwayland().start();
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/e2e/x11_clients/window.py");
        let (backend, qt_backend, other_display) = match protocol {
            Protocol::X11 => ("x11", "xcb", "WAYLAND_DISPLAY"),
            Protocol::Wayland => ("wayland", "wayland", "DISPLAY"),
        };
        let mut command = match toolkit {
            "kitty" => demo.command("kitty", "kitty"),
            _ => demo.command("python3", "python3"),
        };
        match toolkit {
            "kitty" => command.args(["--config", "NONE", "python3", script, "terminal"]),
            _ => command.args([script, toolkit]),
        };
        command.arg(demo.path("typed")).env_remove(other_display).env("NO_AT_BRIDGE", "1");
        command.env("GDK_BACKEND", backend).env("SDL_VIDEODRIVER", backend);
        let process = Running::spawn(command.env("QT_QPA_PLATFORM", qt_backend));
        demo.wait_for_focus(process.id());
        let window = Self { demo, _process: process, lines_read: 0 };
        eventually("the window has the keyboard", || window.demo.path("typed").exists());
        window
    }

    /// Ends the text with a full stop from the seat's keyboard, and reads it.
    fn text_after(&mut self, script: &str) -> String {
        self.demo.send(&format!("{script} {FULL_STOP}"));
        self.text_to_full_stop()
    }

    fn text_to_full_stop(&mut self) -> String {
        let mut line = None;
        eventually("the window has read a full stop", || {
            let text = fs::read_to_string(self.demo.path("typed")).unwrap();
            let lines = text.split_inclusive('\n').filter_map(|it| it.strip_suffix('\n'));
            line = lines.filter(|&it| it != "ready").nth(self.lines_read).map(str::to_owned);
            line.is_some()
        });
        self.lines_read += 1;
        line.unwrap()
    }
}

/// Prints a row of the table in `docs/x11.md`.
fn type_into(toolkit: &str, protocol: Protocol) {
    let mut window = Window::open(toolkit, protocol, LAYOUTS);
    let mut results: Vec<_> =
        SCRIPTS.map(|(name, script, meant)| (name, window.text_after(script), meant)).into();
    for text in ["hello", "Wörld", "→ñ日本"] {
        wtype(&window.demo, &[text]);
    }
    results.push(("wtype", window.text_after("AD06"), "helloWörld→ñ日本z"));
    if protocol == Protocol::X11 {
        // On any server, a toolkit that is late for the change of device takes the state of a later key.
        window.demo.run("xdotool", "xdotool", &["type", "."]);
        assert_eq!(window.text_to_full_stop(), "");
        window.demo.run("xdotool", "xdotool", &["type", "yZ"]);
        results.push(("xdotool", window.text_after("AD06"), "yZz"));
        let mut window = Window::open(toolkit, protocol, "--layout de --types basic");
        results.push(("few types", window.text_after("AD06"), "z"));
    }
    let cell = |(name, read, meant): &(&str, String, &str)| match read == meant {
        true => format!("{name}: yes"),
        false => format!("{name}: {read:?}, not {meant:?}"),
    };
    let cells: Vec<_> = results.iter().map(cell).collect();
    println!("| {toolkit} | {protocol:?} | {} |", cells.join(" | "));
    assert!(results.iter().all(|(_, read, meant)| read == meant));
}

macro_rules! tests {
    ($($name:ident: $toolkit:literal, $protocol:ident;)+) => {$(
        #[test]
        #[ignore = "needs the packages of scripts/debian13/test"]
        fn $name() {
            type_into($toolkit, Protocol::$protocol);
        }
    )+};
}

tests! {
    gtk_on_x11: "gtk", X11;
    gtk_on_wayland: "gtk", Wayland;
    qt_on_x11: "qt", X11;
    qt_on_wayland: "qt", Wayland;
    sdl_on_x11: "sdl", X11;
    sdl_on_wayland: "sdl", Wayland;
    kitty_on_x11: "kitty", X11;
    kitty_on_wayland: "kitty", Wayland;
}
