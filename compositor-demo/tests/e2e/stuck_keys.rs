//! Every press gets its one release, whatever happens in between.

use crate::fixture::{
    Client, Demo, Event, Reader, Terminal, Testbed, Wev, eventually, in_both_clients, keycode,
};

#[test]
fn unplugging_releases_keys_and_fires_no_binding() {
    let testbed = Testbed::start();
    let (mut lost, mut other) = (testbed.keyboard("Lost"), testbed.keyboard("Other"));
    let bindings = r#"bindings = { F5 = { action = "print released", on = "release" } }"#;
    let mut demo = Demo::with("").config(bindings).libinput(&testbed).start();
    let mut wev = Wev::start(&mut demo);
    lost.send("+FK05 +RTRN");
    assert_eq!(wev.next_key().sym, "Return");
    lost.unplug();
    let release = wev.next_key();
    assert_eq!((release.sym.as_str(), release.down), ("Return", false));
    assert_eq!(other.type_into(&mut wev, "RTRN").trace(), "+Return -Return");
    assert!(demo.printed().is_empty());
}

#[test]
fn unplugging_a_keyboard_that_is_also_a_pointer_is_no_tap() {
    let testbed = Testbed::start();
    let (mut lost, mut other) = (testbed.keyboard_with_pointer(), testbed.keyboard("Other"));
    let bindings = r#"bindings = { Super = "print tapped" }"#;
    let mut demo = Demo::with("").config(bindings).libinput(&testbed).start();
    let mut wev = Wev::start(&mut demo);
    lost.hold_button();
    lost.send("+LWIN");
    assert!(wev.next_key().down);
    lost.unplug();
    assert!(!wev.next_key().down);
    assert_eq!(other.type_into(&mut wev, "").state_after, 0);
    assert!(demo.printed().is_empty());
    other.type_into(&mut wev, "LWIN");
    assert_eq!(demo.printed(), ["tapped"]);
}

#[test]
fn shift_on_two_keyboards_is_one_key() {
    let testbed = Testbed::start();
    let (mut one, mut two) = (testbed.keyboard("One"), testbed.keyboard("Two"));
    let mut demo = Demo::with("").libinput(&testbed).start();
    let mut wev = Wev::start(&mut demo);
    one.send("+LFSH");
    two.send("+LFSH");
    one.send("-LFSH AC01");
    let read = two.type_into(&mut wev, "-LFSH");
    assert_eq!((&*read.trace(), read.state_after), ("+Shift_L +A -A -Shift_L", 0));
}

#[test]
fn the_x_server_holds_nothing_after_its_window_closes_mid_chord() {
    let mut demo = Demo::with("").xwayland().start();
    let mut wev = Wev::start(&mut demo);
    let _xterm = Terminal::xterm(&mut demo);
    demo.send("+LCTL");
    eventually("the X server holds Control", || demo.held_in_x11().0 == [keycode("LCTL")]);
    demo.send("+AC03");
    demo.wait_for_focus(wev.process.id());
    assert_eq!(demo.type_into(&mut wev, "-AC03 -LCTL").state_after, 0);
    eventually("the X server holds nothing", || demo.held_in_x11() == (Vec::new(), 0));
}

#[test]
fn a_key_released_under_an_input_method_is_not_listed_on_return() {
    let mut demo = Demo::with("").start();
    let (_other, mut window) = (Client::start(&mut demo), Client::start(&mut demo));
    let mut method = Client::connect(&demo);
    let _grab = method.grab_as_input_method();
    demo.send("+AC01");
    assert_eq!(method.next_key().sym, "a");
    window.take_events();

    demo.focus_next();
    assert!(demo.type_into(&mut method, "-AC01").trace().ends_with("-a"));
    demo.focus_next();
    assert!(!window.wait_for_enter().contains(&keycode("AC01")));
    demo.type_into(&mut method, "");
    let events = window.take_events();
    assert!(!events.iter().any(|event| matches!(event, Event::Key(_))), "{events:#?}");
}

#[test]
fn a_release_undoes_its_press_after_the_keymap_has_changed() {
    let setup = || Demo::with("").config(r#"options = "ctrl:nocaps""#);
    in_both_clients(setup, |demo, client| {
        assert_eq!(demo.type_into(client, "+CAPS").presses(), "Control_L");
        demo.reconfigure(r#"layout = "de""#);
        let read = demo.type_into(client, "-CAPS AD06");
        assert_eq!(read.keys[0].code, keycode("CAPS"));
        assert_eq!((&*read.presses(), read.state_after), ("z", 0));
    });
}
