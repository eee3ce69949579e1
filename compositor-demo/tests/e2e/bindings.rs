//! Key bindings, and what clients see of them.

use crate::fixture::{Client, Demo, Reader, Wev, Xev, keycode};

const BINDINGS: &str = r#"
    [bindings]
    "Super+W" = "print w"
    "Super+bracketleft" = "print bracket"
    "Super+Space" = "print shorter"
    "Super+Shift+Space" = "print longer"
    "F5" = { action = "print again", repeat = true }
    "F6" = "focus-next"
    "F7" = "next-layout"
    "F8" = "toggle sticky-keys"
    "F9" = "spawn echo \"$WAYLAND_DISPLAY\" spawned"
    "F10" = "close"
"#;

fn start(arguments: &str) -> (Demo, Wev) {
    let mut demo = Demo::with(arguments).config(BINDINGS).start();
    let wev = Wev::start(&mut demo);
    (demo, wev)
}

#[test]
fn a_latin_binding_fires_in_a_cyrillic_layout() {
    for (layouts, to_russian) in [("us,ru", "FK07"), ("ru,us", "")] {
        let (mut demo, mut wev) = start(&format!("--layout {layouts}"));
        demo.send(to_russian);
        let read = demo.type_into(&mut wev, "+LWIN AD02 -LWIN AD02");
        assert_eq!(read.presses(), "Super_L Cyrillic_tse", "{layouts}");
        assert_eq!(demo.printed(), ["w"], "{layouts}");
    }
}

#[test]
fn a_binding_fires_on_a_third_level_symbol() {
    let (mut demo, mut wev) = start("--layout de");
    let read = demo.type_into(&mut wev, "+LWIN +RALT AE08 -RALT -LWIN");
    assert_eq!(read.trace(), "+Super_L +ISO_Level3_Shift -ISO_Level3_Shift -Super_L");
    assert_eq!(demo.printed(), ["bracket"]);
}

#[test]
fn only_the_longer_chord_fires() {
    let (mut demo, mut wev) = start("");
    demo.type_into(&mut wev, "+LWIN +LFSH SPCE -LFSH -LWIN");
    assert_eq!(demo.printed(), ["longer"]);
}

#[test]
fn a_binding_goes_on_repeating_after_another_key_is_released() {
    let (mut demo, mut wev) = start("--set repeat-delay=50 --set repeat-interval=20");
    demo.send("+AB05 +FK05 -AB05");
    assert_eq!(wev.next_key().sym, "b");
    assert!(!wev.next_key().down);
    demo.printed();
    for _ in 0..3 {
        demo.output.wait_for("binding again");
    }
    assert_eq!(demo.type_into(&mut wev, "-FK05").trace(), "");
    demo.printed();
    demo.type_into(&mut wev, "100ms");
    assert!(demo.printed().is_empty());
}

#[test]
fn nobody_sees_the_release_of_a_key_that_moved_the_focus() {
    let mut demo = Demo::with("").config(BINDINGS).start();
    let (mut first, mut second) = (Client::start(&mut demo), Client::start(&mut demo));
    first.take_events();
    demo.send("+FK06");
    assert!(!first.wait_for_enter().contains(&keycode("FK06")));
    assert_eq!(demo.type_into(&mut first, "-FK06").trace(), "");
    assert_eq!(demo.type_into(&mut second, "FK06").trace(), "");
}

#[test]
fn a_client_can_inhibit_bindings() {
    let mut demo = Demo::with("").config(BINDINGS).start();
    let mut client = Client::start(&mut demo);
    let inhibitor = client.inhibit_shortcuts();
    assert_eq!(demo.type_into(&mut client, "+LWIN AD02 -LWIN").presses(), "Super_L w");
    assert!(demo.printed().is_empty());

    inhibitor.destroy();
    client.sync();
    assert_eq!(demo.type_into(&mut client, "+LWIN AD02 -LWIN").presses(), "Super_L");
    assert_eq!(demo.printed(), ["w"]);
}

#[test]
fn bindings_toggle_spawn_close_and_quit() {
    let (mut demo, mut wev) = start("");
    assert_eq!(
        demo.type_into(&mut wev, "FK08 LFSH AC01 FK08 LFSH AC01").presses(),
        "Shift_L A Shift_L a"
    );

    demo.send("FK09");
    let line = demo.output.wait_for("spawned");
    assert_eq!(line.split(' ').next(), demo.display("WAYLAND_DISPLAY"));

    demo.send("FK10");
    wev.lines.wait_for("xdg_toplevel] close");

    demo.send("+LWIN +LFSH AD03");
    assert!(demo.wait_for_exit().success());
}

#[test]
fn modes_sequences_and_dual_role_keys_come_from_the_configuration() {
    let config = r#"
        [bindings]
        "Super+r" = { mode = "resize" }
        "Super+x then c" = "print capture"

        [modes.resize]
        Left = "print shrink"
        Escape = { mode = "default" }

        [tap-hold]
        CAPS = { tap = "ESC", hold = "LWIN", eager = true }
    "#;
    let mut demo = Demo::with("").config(config).start();
    let mut wev = Wev::start(&mut demo);
    let script = "+CAPS AD04 -CAPS LEFT AC01 CAPS LEFT +CAPS AB02 -CAPS AB03 CAPS";
    assert_eq!(demo.type_into(&mut wev, script).presses(), "Super_L a Left Super_L Escape");
    assert_eq!(demo.printed(), ["shrink", "capture"]);

    // Nothing but the compositor's timer can make this a hold.
    demo.send("+CAPS");
    assert_eq!(wev.next_key().sym, "Super_L");
}

/// Each keysym with those of Control, Mod1 and Mod5 that it was read with.
fn shortcuts_read(demo: &mut Demo, reader: &mut impl Reader) -> [(String, u32); 5] {
    let scripts = [
        "+LCTL AD06 -LCTL",
        "AD06",
        "COMP +LCTL +LALT AD01 -LALT -LCTL",
        "+LCTL +LALT HOME -LALT -LCTL",
        "AD01 COMP",
    ];
    scripts.map(|script| {
        demo.send(script);
        loop {
            let key = reader.next_key();
            if key.down && ["AD06", "AD01", "HOME"].map(keycode).contains(&key.code) {
                break (key.sym, key.state & 0x8c);
            }
        }
    })
}

#[test]
fn wayland_and_x11_clients_get_the_shortcut_layout_and_ctrl_alt_as_altgr() {
    let arguments = "--layout ru,de --options grp:menu_toggle \
        --set shortcut-layout=auto --set ctrl-alt-as-altgr=true";
    let expected = [("z", 0x4), ("Cyrillic_en", 0), ("at", 0x80), ("Home", 0xc), ("q", 0)];
    let expected = expected.map(|(keysym, mods)| (keysym.to_owned(), mods));
    let mut demo = Demo::with(arguments).xwayland().start();
    let mut wev = Wev::start(&mut demo);
    assert_eq!(shortcuts_read(&mut demo, &mut wev), expected);
    demo.type_into(&mut wev, "");
    let mut xev = Xev::start(&mut demo);
    assert_eq!(shortcuts_read(&mut demo, &mut xev), expected);
}
