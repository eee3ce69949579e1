//! `xmodmap` and `setxkbmap` inside Xwayland, with and without the opt-in.

use std::thread::sleep;
use std::time::Duration;

use crate::fixture::mods::CONTROL;
use crate::fixture::{Client, Demo, Reader, Wev, Xev, eventually};

/// Well over the time for which the bridge waits for X clients to come to rest.
const QUIET: Duration = Duration::from_millis(1500);

fn adopting(arguments: &str) -> Demo {
    Demo::with(arguments).xwayland().args("--adopt-x11-changes").start()
}

#[test]
fn xmodmap_changes_what_wev_reads() {
    let mut demo = adopting("--layout us,ru --options grp:menu_toggle");
    let mut wev = Wev::start(&mut demo);
    let expressions =
        ["keycode 38 = b", "clear Lock", "keycode 66 = Control_L", "add Control = Control_L"];
    demo.xmodmap(&expressions.map(|it| ["-e", it]).concat());
    demo.output.wait_for("adopted");
    let check = |demo: &mut Demo, client: &mut dyn Reader| {
        let read = demo.type_into(client, "+CAPS AC01 -CAPS COMP AC02 COMP");
        assert_eq!((read.state_of("b"), read.state_after), (CONTROL, 0));
        assert!(read.presses().contains("Cyrillic_yeru"), "{}", read.trace());
    };
    check(&mut demo, &mut wev);
    let mut xev = Xev::start(&mut demo);
    check(&mut demo, &mut xev);
}

#[test]
fn setxkbmap_changes_what_wev_reads_once() {
    let mut demo = adopting("");
    let mut client = Client::start(&mut demo);
    let mut wev = Wev::start(&mut demo);
    demo.setxkbmap(&["-layout", "de,ru", "-option", "grp:switch"]);
    demo.output.wait_for("adopted");
    let script = "AD06 +RALT AC01 -RALT";
    assert_eq!(demo.type_into(&mut wev, script).presses(), "z Mode_switch Cyrillic_ef");
    let mut xev = Xev::start(&mut demo);
    assert_eq!(demo.type_into(&mut xev, script).presses(), "z Mode_switch Cyrillic_ef");
    sleep(QUIET);
    assert_eq!(client.keymaps(), 2);
    assert!(demo.setxkbmap(&["-query"]).contains("de,ru"));
}

#[test]
fn a_key_that_xdotool_borrows_is_not_adopted() {
    let mut demo = adopting("");
    let mut client = Client::start(&mut demo);
    let _xev = Xev::start(&mut demo);
    demo.run("xdotool", "xdotool", &["type", "αβγδεζηθ"]);
    sleep(QUIET);
    assert_eq!(client.keymaps(), 1);
}

#[test]
fn without_the_opt_in_the_seat_is_untouched() {
    let mut demo = Demo::with("").xwayland().start();
    let mut client = Client::start(&mut demo);
    demo.setxkbmap(&["-layout", "de,ru", "-option", "grp:toggle"]);
    demo.xmodmap(&["-e", "keycode 38 = b"]);
    sleep(QUIET);
    assert_eq!(demo.type_into(&mut client, "AD06 AC01").presses(), "y a");
    assert_eq!(client.keymaps(), 1);

    // X clients have the change, but the seat alone runs actions.
    let mut xev = Xev::start(&mut demo);
    eventually("X has the change", || demo.type_into(&mut xev, "AD06 AC01").presses() == "z b");
    let read = demo.type_into(&mut xev, "RALT AD06");
    assert_eq!((read.state_of("z"), read.state_after), (0, 0));
}
