//! Switching layouts by key, by device and by window.

use crate::fixture::mods::{CONTROL, SHIFT};
use crate::fixture::{Client, Demo, Event, Led, Testbed, Xev, in_both_clients};
use crate::x11_clients::{SIX_LAYOUTS, SIX_LETTERS};

#[test]
fn a_chord_that_starts_like_the_layout_switch_reaches_the_client() {
    let arguments =
        "--layout us,ru --options grp:ctrl_shift_toggle --set switch-layout-on-release=true";
    in_both_clients(
        || Demo::with(arguments),
        |demo, client| {
            let read = demo.type_into(client, "+LCTL +LFSH AD05 -LFSH -LCTL AC01");
            assert_eq!((read.state_of("T"), read.state_of("a")), (CONTROL | SHIFT, 0));
            let read = demo.type_into(client, "+LCTL +LFSH -LFSH -LCTL AC01");
            assert!(read.presses().ends_with(" Cyrillic_ef"), "{}", read.trace());
        },
    );
}

#[test]
fn each_keyboard_has_its_own_keymap() {
    let testbed = Testbed::start();
    let (mut brazilian, mut american) = (testbed.keyboard("ABNT2"), testbed.keyboard("ANSI"));
    let config = r#"device = [{ name = "ABNT2", layout = "br" }]"#;
    let mut demo = Demo::with("").config(config).libinput(&testbed).start();
    let mut client = Client::start(&mut demo);
    for round in 0..2 {
        assert_eq!(brazilian.type_into(&mut client, "AC10 AC10").presses(), "ccedilla ccedilla");
        assert_eq!(client.keymaps(), 2 * round + 2);
        assert_eq!(american.type_into(&mut client, "AC10 AC10").presses(), "semicolon semicolon");
        assert_eq!(client.keymaps(), 2 * round + 3);
    }
}

#[test]
fn each_window_remembers_its_layout() {
    let testbed = Testbed::start();
    let mut keyboard = testbed.keyboard("Keyboard");
    let arguments =
        "--layout us,ru --options grp:menu_toggle,grp_led:scroll --set per-window-layout=true";
    let mut demo = Demo::with(arguments).libinput(&testbed).start();
    let mut russian = Client::start(&mut demo);
    keyboard.type_into(&mut russian, "COMP");
    keyboard.wait_for_led(Led::Scroll, true);

    let mut english = Client::start(&mut demo);
    keyboard.wait_for_led(Led::Scroll, false);
    assert_eq!(keyboard.type_into(&mut english, "AC01").presses(), "a");

    keyboard.send("+LWIN TAB -LWIN");
    keyboard.wait_for_led(Led::Scroll, true);
    assert_eq!(keyboard.type_into(&mut russian, "AC01").presses(), "Cyrillic_ef");
    assert_eq!((russian.keymaps(), english.keymaps()), (1, 1));
}

#[test]
fn six_layouts_can_all_be_reached() {
    in_both_clients(
        || Demo::with(SIX_LAYOUTS),
        |demo, client| {
            for letter in SIX_LETTERS.iter().chain(&SIX_LETTERS[..2]) {
                assert_eq!(demo.type_into(client, "AC01").presses(), *letter);
                demo.type_into(client, "COMP");
            }
        },
    );
}

#[test]
fn no_client_is_sent_more_than_four_groups() {
    let mut demo = Demo::with(SIX_LAYOUTS).start();
    let mut client = Client::start(&mut demo);
    demo.type_into(&mut client, &"COMP AC01 ".repeat(6));
    assert!(client.keymaps() > 1);
    for event in client.take_events() {
        assert!(!matches!(
            event,
            Event::Keymap { groups: 5.. } | Event::Modifiers { group: 4.., .. }
        ));
    }
}

#[test]
fn the_first_x_client_has_the_options() {
    let mut demo = Demo::with("--options korean:ralt_hangul").xwayland().start();
    let mut xev = Xev::start(&mut demo);
    let read = demo.type_into(&mut xev, "+RALT AC01 -RALT");
    assert_eq!((&*read.presses(), read.state_of("a")), ("Hangul a", 0));
}

#[test]
fn changes_of_focus_send_no_keymap() {
    let mut demo = Demo::with("--layout us,ru").start();
    let mut clients: Vec<_> = (0..12).map(|_| Client::start(&mut demo)).collect();
    (0..100).for_each(|_| demo.focus_next());
    assert_eq!(
        demo.type_into(&mut clients[99 % 12], "AC01").presses().rsplit(' ').next(),
        Some("a")
    );
    assert_eq!(clients.iter_mut().map(Client::keymaps).collect::<Vec<_>>(), [1; 12]);
}
