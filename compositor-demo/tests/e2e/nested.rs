//! The nested backend, on an X11 desktop and on a Wayland desktop.

use test_support::Xvfb;

use crate::fixture::{Demo, MARKER, Reader, Setup, Wev, keycode};

#[test]
fn on_x11_keys_come_from_the_host_and_the_layout_does_not() {
    let host = Xvfb::start();
    let mut demo =
        Setup::bare(Demo::EXECUTABLE).args("--layout de").env("DISPLAY", host.display()).start();
    let mut wev = Wev::start(&mut demo);
    let mut xdotool = host.client("xdotool", "xdotool");
    xdotool.args(["mousemove", "100", "100", "key"]);
    xdotool.args(["AD06", MARKER].map(|name| keycode(name).to_string()));
    assert!(xdotool.status().unwrap().success());
    assert_eq!(wev.until_marker().trace(), "+z -z");
}

#[test]
fn on_wayland_keys_are_released_when_the_host_takes_the_focus_away() {
    let mut host = Demo::with("").start();
    let setup = Setup::bare(Demo::EXECUTABLE).args("--layout de");
    let mut demo = setup.env("WAYLAND_DISPLAY", host.socket()).start();
    host.wait_for_focus(demo.process.id());
    let mut wev = Wev::start(&mut demo);
    assert_eq!(host.type_into(&mut wev, "+AD06").trace(), "+z");

    let _other = Wev::start(&mut host);
    let release = wev.next_key();
    assert_eq!((release.sym.as_str(), release.down), ("z", false));
}
