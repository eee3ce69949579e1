//! The X keyboard tools, on keymaps of every kind.

use keyloom::keymap::Action;
use keyloom::{Group, Keycode, Mods, x11};

use super::{next_presses, wtype, xev, xkbcomp_load, xkbcomp_round_trip};
use crate::fixture::{Demo, Reader, eventually, keymap_with};

const MOD5: u32 = 0x80;
const NO_VIRTUAL_MODIFIERS: &str = "xkb_keymap {
    xkb_keycodes { include \"evdev\" };
    xkb_symbols { key <AC01> { [ x, X ] }; };
};";

#[test]
fn xkbcomp_loads_what_it_prints_and_xkbset_works() {
    let mut demo = Demo::with("--layout de,ru").xwayland().start();
    let mut xev = xev(&mut demo);
    for text in ["z", "é→"] {
        wtype(&demo, &[text]);
        demo.type_into(&mut xev, "");
        xkbcomp_round_trip(&demo, |printed| printed);
        assert!(demo.run("xkbset", "xkbset", &["q"]).contains("Sticky-Keys"));
        assert!(demo.type_into(&mut xev, "AD06 +RALT AD03 -RALT").presses().ends_with("EuroSign"));
    }
}

#[test]
fn a_keymap_with_no_virtual_modifiers_reaches_the_server() {
    let mut demo = Demo::with("--keymap map").file("map", NO_VIRTUAL_MODIFIERS).xwayland().start();
    assert!(demo.xmodmap(&["-pke"]).contains("keycode  38 = x X"));
    assert!(!demo.log.all().iter().any(|line| line.contains("has not taken")));
}

#[test]
fn xkbcomp_loads_a_stock_keymap_after_the_servers_has_grown() {
    let mut demo = Demo::with("").xwayland().start();
    let mut xev = xev(&mut demo);
    wtype(&demo, &["é"]);
    assert_eq!(next_presses(&mut xev, 1), ["eacute"]);
    xkbcomp_load(&demo, &keymap_with(r#"include "de""#));
    assert!(demo.xmodmap(&["-pke"]).contains("keycode  29 = z Z"));
}

#[test]
fn xdotool_follows_a_keymap_with_fewer_types() {
    let mut demo = Demo::with("").config("").xwayland().start();
    let mut xev = xev(&mut demo);
    demo.reconfigure("layout = 'de'\ntypes = 'basic'");
    eventually("the bridge has followed", || demo.setxkbmap(&["-query"]).contains(" de\n"));
    demo.run("xdotool", "xdotool", &["type", "zY"]);
    let press = xev.next_key();
    assert_eq!((press.code, &*press.sym), (29, "z"));
    assert_eq!(next_presses(&mut xev, 1), ["Y"]);
    // The core keyboard now has the keymap of the XTEST keyboard.
    xkbcomp_round_trip(&demo, |printed| printed);
}

#[test]
fn the_modifier_keys_of_a_keymap_that_is_not_adopted_work_in_x() {
    let mut demo = Demo::with("").xwayland().start();
    let mut xev = xev(&mut demo);
    demo.setxkbmap(&["de", "-option", "ctrl:swapcaps"]);
    let types_euro = |demo: &mut Demo, xev: &mut _| {
        let read = demo.type_into(xev, "+RALT AD03 -RALT");
        read.presses().ends_with("EuroSign") && read.state_of("EuroSign") == MOD5
    };
    eventually("AltGr works", || types_euro(&mut demo, &mut xev));
    let read = demo.type_into(&mut xev, "+CAPS AD06 -CAPS +LALT AC01 -LALT +LFSH AC02 -LFSH");
    assert_eq!(["z", "a", "S"].map(|sym| read.state_of(sym)), [0x04, 0x08, 0x01]);

    // Another keyboard's keys need the seat's keymap back.
    wtype(&demo, &["z"]);
    assert_eq!(next_presses(&mut xev, 1), ["z"]);
    assert_eq!(demo.type_into(&mut xev, "CAPS AD06").presses(), "Caps_Lock y");
}

#[test]
fn the_actions_of_a_keymap_that_is_not_adopted_are_taken_out() {
    let mut demo = Demo::with("").xwayland().start();
    let mut xev = xev(&mut demo);
    demo.setxkbmap(&["us", "-option", "terminate:ctrl_alt_bksp"]);
    eventually("the server's keymap has no such action", || {
        demo.type_into(&mut xev, "");
        let display = demo.display("DISPLAY").unwrap();
        let keymap = demo.run("xkbcomp", "x11-xkb-utils", &["-xkb", display, "-"]);
        keymap.contains("Terminate_Server") && !keymap.contains("Terminate()")
    });
    let read = demo.type_into(&mut xev, "+LCTL +LALT BKSP -LALT -LCTL AC01");
    assert_eq!(read.presses(), "Control_L Alt_L Terminate_Server a");
}

#[test]
fn the_keymap_that_is_read_from_it_has_working_modifiers() {
    let demo = Demo::with("--layout de").xwayland().start();
    let keymap = x11::read_keymap(demo.display("DISPLAY").unwrap()).unwrap();
    let right_alt = keymap.lookup(Keycode::new(108), Mods::empty(), Group::FIRST).unwrap();
    assert!(matches!(right_alt.actions(), [Action::SetMods(it)] if it.mods.resolved == Mods::MOD5));
}

#[test]
fn repeat_stays_off_when_an_indicator_changes() {
    let mut demo = Demo::with("--set repeat-keys=false").xwayland().start();
    demo.send("CAPS");
    let state = |demo: &Demo| demo.run("xset", "x11-xserver-utils", &["q"]);
    eventually("the indicator is lit", || state(&demo).contains("Caps Lock:   on"));
    assert!(state(&demo).contains("auto repeat:  off"), "{}", state(&demo));
}

#[test]
fn the_demo_takes_the_keymap_of_another_server() {
    let server = test_support::Xvfb::start();
    assert!(server.client("setxkbmap", "x11-xkb-utils").arg("de").status().unwrap().success());
    let mut demo = Demo::with("--display").args(server.display()).config("").start();
    let mut client = crate::fixture::Client::start(&mut demo);
    drop(server);
    demo.reconfigure("repeat-delay = 300");
    let read = demo.type_into(&mut client, "AD06 +RALT AD03 -RALT");
    assert_eq!(read.presses(), "z ISO_Level3_Shift EuroSign");
}
