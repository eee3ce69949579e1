//! What X clients change inside Xwayland, with and without the opt-in.

use std::thread::sleep;
use std::time::Duration;

use x11rb::protocol::xkb::{self, ConnectionExt as _};

use crate::fixture::mods::{CONTROL, NUM};
use crate::fixture::{Client, Demo, Reader, Wev, Xev, eventually, keymap_with};
use crate::x11_clients::{SIX_LAYOUTS, SIX_LETTERS, xkb_client, xkbcomp_load, xkbcomp_round_trip};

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

/// What AC01 types in each of the next `count` layouts.
fn letters(demo: &mut Demo, client: &mut dyn Reader, count: usize) -> Vec<String> {
    let presses = demo.type_into(client, &"AC01 COMP ".repeat(count)).presses();
    presses.split(' ').step_by(2).map(str::to_owned).collect()
}

#[test]
fn an_edit_to_what_xkbcomp_prints_is_adopted_and_nothing_else() {
    let mut demo = adopting(SIX_LAYOUTS);
    let mut client = Client::start(&mut demo);
    xkbcomp_round_trip(&demo, |printed| printed);
    // Now the server prints the keymap of its XTEST keyboard.
    demo.run("xdotool", "xdotool", &["key", "F1"]);
    xkbcomp_round_trip(&demo, |printed| printed);
    sleep(QUIET);
    assert_eq!(client.keymaps(), 1);

    xkbcomp_round_trip(&demo, |printed| {
        let key =
            "replace key <TAB> { [ F1 ], actions[Group1] = [ SetMods(modifiers = Control) ] };";
        let edited = printed.replace("Cyrillic_ef,", "Cyrillic_zhe,");
        edited.replacen("modifier_map", &format!("{key} modifier_map"), 1)
    });
    demo.output.wait_for("adopted");
    let mut expected = SIX_LETTERS;
    expected[1] = "Cyrillic_zhe";
    assert_eq!(letters(&mut demo, &mut client, 6), expected);
    let read = demo.type_into(&mut client, "+TAB AC02 -TAB +LFSH AC01 -LFSH");
    assert_eq!((read.state_of("s"), &*read.presses()), (CONTROL, "F1 s Shift_L A"));
}

#[test]
fn a_whole_keymap_from_xkbcomp_is_adopted_with_its_actions_and_behaviours() {
    let mut demo = adopting(SIX_LAYOUTS);
    let mut client = Client::start(&mut demo);
    let symbols = r#"include "de+group(menu_toggle)" key <AC07> { overlay1 = <AC08> };
        key <TAB> { [ F1 ], actions[Group1] = [ LockControls(controls = Overlay1) ] };"#;
    xkbcomp_load(&demo, &keymap_with(symbols));
    demo.output.wait_for("adopted");
    let read = demo.type_into(&mut client, "AD06 +RALT AD03 -RALT AC07 TAB AC07").presses();
    assert!(read.starts_with("z ISO_Level3_Shift EuroSign j") && read.ends_with('k'), "{read}");
    assert_eq!(letters(&mut demo, &mut client, 4), ["a", "q", "Arabic_sheen", "a"]);
}

#[test]
fn no_layout_is_lost_that_the_client_could_not_see() {
    let mut demo = adopting(SIX_LAYOUTS);
    let mut client = Client::start(&mut demo);
    demo.setxkbmap(&["-option", "ctrl:nocaps"]);
    demo.output.wait_for("adopted");
    assert_eq!(letters(&mut demo, &mut client, 6), SIX_LETTERS);
    assert_eq!(demo.type_into(&mut client, "+CAPS AC01 -CAPS").state_of("a"), CONTROL);

    demo.xmodmap(&["-e", "keycode 38 = b B b B b B b B b B b B b B b B"]);
    demo.output.wait_for("adopted");
    assert_eq!(letters(&mut demo, &mut client, 6), ["b", "b", "b", "b", "q", "Arabic_sheen"]);

    eventually("X has the seat's keymap", || demo.setxkbmap(&["-query"]).contains("nocaps"));
    demo.setxkbmap(&["de"]);
    demo.output.wait_for("adopted");
    assert_eq!(letters(&mut demo, &mut client, 4), ["a", "q", "Arabic_sheen", "a"]);
}

#[test]
fn loading_one_of_the_layouts_chooses_it_and_deletes_none() {
    let mut demo = adopting("--layout us,ru --options grp:menu_toggle");
    let mut client = Client::start(&mut demo);
    demo.setxkbmap(&["ru"]);
    eventually("it is chosen", || demo.type_into(&mut client, "AC01").presses() == "Cyrillic_ef");
    assert_eq!(letters(&mut demo, &mut client, 2), ["Cyrillic_ef", "a"]);
    eventually("X has both again", || demo.setxkbmap(&["-query"]).contains("us,ru"));
}

#[test]
fn symbols_that_the_names_do_not_tell_of_are_adopted() {
    let mut demo = adopting("");
    let mut client = Client::start(&mut demo);
    demo.setxkbmap(&["-symbols", "pc+de"]);
    demo.output.wait_for("adopted");
    let read = demo.type_into(&mut client, "AD06 +RALT AD03 -RALT");
    assert_eq!(read.presses(), "z ISO_Level3_Shift EuroSign");
}

#[test]
fn locks_the_layout_and_the_repeat_rate_hold_for_the_whole_seat() {
    let mut demo = adopting("--layout us,ru --options grp:menu_toggle");
    let mut wev = Wev::start(&mut demo);
    demo.run("numlockx", "numlockx", &["on"]);
    let (server, none) = (xkb_client(&demo), 0u16.into());
    let lock = server.xkb_latch_lock_state(0x100, none, none, true, xkb::Group::M2, none, false, 0);
    lock.unwrap().check().unwrap();
    demo.run("xset", "x11-xserver-utils", &["r", "rate", "9000", "50"]);
    wev.lines.wait_for("rate: 50 keys/sec; delay: 9000 ms");
    assert_eq!(demo.type_into(&mut wev, "KP1 AC01").presses(), "KP_1 Cyrillic_ef");

    let mut xev = Xev::start(&mut demo);
    assert_eq!(demo.type_into(&mut xev, "KP1 AC01").presses(), "KP_1 Cyrillic_ef");
    demo.run("numlockx", "numlockx", &["off"]);
    eventually("Num Lock is off", || demo.type_into(&mut xev, "KP1").presses() == "KP_End");

    // The seat's own changes, and those of a virtual keyboard, do not come back as a client's.
    demo.send(&"NMLK COMP ".repeat(101));
    demo.type_into(&mut xev, "");
    demo.run("wtype", "wtype", &["ф"]);
    sleep(QUIET);
    let read = demo.type_into(&mut xev, "AC01");
    assert_eq!((&*read.presses(), read.state_of("a")), ("Cyrillic_ef a", NUM));
}
