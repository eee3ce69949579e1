//! `zwp_virtual_keyboard_v1`, mostly through `wtype`.

use crate::fixture::mods::CONTROL;
use crate::fixture::{Client, Demo, Event, Reader, Terminal, VirtualKeyboard, Wev, Xev};
use crate::fixture::{in_both_clients, keycode};

fn wtype(demo: &Demo, arguments: &str) {
    demo.run("wtype", "wtype", &arguments.split(' ').collect::<Vec<_>>());
}

#[test]
fn a_real_key_after_wtype_has_the_keymap_of_the_seat() {
    in_both_clients(
        || Demo::with(""),
        |demo, client| {
            wtype(demo, "hello");
            let typed: String = (0..10)
                .map(|_| client.next_key())
                .filter(|key| key.down)
                .map(|key| key.sym)
                .collect();
            assert_eq!(typed, "hello");
            assert_eq!(demo.type_into(client, "ESC").trace(), "+Escape -Escape");
        },
    );
}

#[test]
fn wtype_types_into_terminals() {
    let mut demo = Demo::with("").xwayland().start();
    for start in [Terminal::foot, Terminal::xterm] {
        let terminal = start(&mut demo);
        wtype(&demo, "Grüße,мир -k Return");
        assert_eq!(terminal.entered(), "Grüße,мир\n");
    }
}

#[test]
fn an_x_client_reads_a_chord_from_a_wtype_that_has_already_exited() {
    let mut demo = Demo::with("").xwayland().start();
    let mut xev = Xev::start(&mut demo);
    // Xlib reads the keymap at its first key, and misses a change before it has asked for reports.
    demo.type_into(&mut xev, "AC01");
    wtype(&demo, "-M ctrl c");
    let press = xev.next_key();
    assert_eq!((press.sym.as_str(), press.state), ("c", CONTROL));
    assert_eq!(demo.type_into(&mut xev, "AC01").state_of("a"), 0);
}

#[test]
fn a_bound_chord_fires_once() {
    let mut demo = Demo::with("").config(r#"bindings = { "Super+W" = "print w" }"#).start();
    let mut wev = Wev::start(&mut demo);
    wtype(&demo, "-M logo w -m logo");
    assert_eq!(demo.type_into(&mut wev, "").trace(), "");
    assert_eq!(demo.printed(), ["w"]);
}

#[test]
fn a_client_that_starts_afterwards_gets_a_keymap_first() {
    let mut demo = Demo::with("").start();
    let _wev = Wev::start(&mut demo);
    wtype(&demo, "-M shift x");
    let mut client = Client::start(&mut demo);
    let read = demo.type_into(&mut client, "AC01");
    assert_eq!(read.trace(), "+a -a");
    assert!(matches!(client.take_events()[0], Event::Keymap { .. }));
}

#[test]
fn an_input_method_hands_keys_back() {
    let mut demo = Demo::with("--layout de").start();
    let mut wev = Wev::start(&mut demo);
    let mut method = VirtualKeyboard::with_layout(&demo, "de");
    let grab = method.client.grab_as_input_method();
    assert_eq!(demo.type_into(&mut method.client, "AD06 AD07").presses(), "z u");
    method.send("AD06");
    grab.release();
    method.client.sync();
    let read = demo.type_into(&mut wev, "AC01");
    assert_eq!((&*read.trace(), read.keys[0].code), ("+z -z +a -a", keycode("AD06")));
}

#[test]
fn a_keymap_that_is_broken_or_includes_files_is_a_protocol_error() {
    let mut demo = Demo::with("").start();
    let mut wev = Wev::start(&mut demo);
    for keymap in ["xkb_keymap {", r#"xkb_keymap { xkb_keycodes { include "evdev" }; };"#] {
        assert!(VirtualKeyboard::new(&demo, keymap).client.try_sync().is_err(), "{keymap}");
        assert_eq!(demo.type_into(&mut wev, "AC01").trace(), "+a -a");
    }
}
