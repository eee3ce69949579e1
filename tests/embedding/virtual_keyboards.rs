//! `zwp_virtual_keyboard_v1`, where keyloom serves it.

use crate::rig::{Client, SERVED, Step, at, layouts, libxkbcommon_text, play_virtual};

/// `Meta` has bit 8 and stands for Mod1. `Own` has bit 9 and stands for no real modifier.
const HIGH_MODIFIERS: &str = r#"xkb_keymap {
    xkb_keycodes { <AC01> = 38; };
    xkb_types {
        virtual_modifiers Meta = Mod1, Own;
        type "META" { modifiers = Meta; map[Meta] = 2; };
    };
    xkb_compat { };
    xkb_symbols { key <AC01> { type = "META", [ a, b ] }; };
};"#;

#[test]
fn only_clients_that_the_compositor_accepts_see_the_global() {
    at(SERVED, &layouts("us"), "", |rig, window| {
        rig.next_client_is_untrusted = true;
        assert!(
            window.sees_virtual_keyboards() && !Client::connect(rig, 7).sees_virtual_keyboards()
        );
    });
}

#[test]
fn its_keys_pass_the_compositors_filter_in_their_own_keymap() {
    at(&[Step::Served], &layouts("us"), "", |rig, window| {
        let mut typing = Client::connect(rig, 7);
        let keyboard = typing.virtual_keyboard(&libxkbcommon_text("de"));
        keyboard.modifiers(1, 0, 0, 0);
        play_virtual(&keyboard, "AD06");
        keyboard.modifiers(0, 0, 0, 0);
        play_virtual(&keyboard, "FK12");
        typing.sync(rig).unwrap();
        assert_eq!(rig.type_into(window, "AD06"), "+Z -Z +y -y");
        assert_eq!(rig.filtered(), "+Z(shift) -Z(shift) +F12 -F12 +y -y");
    });
}

#[test]
fn a_keymap_that_types_as_the_seats_does_is_not_sent() {
    let us = keyloom::Keymap::from_names(&keyloom::Names::new().layout("us").options("")).unwrap();
    at(SERVED, &us, "", |rig, window| {
        for (layout, read, keymaps) in [("us", "+2 -2", 1), ("gb", "+2 -2", 2)] {
            let mut typing = Client::connect(rig, 7);
            play_virtual(&typing.virtual_keyboard(&libxkbcommon_text(layout)), "AE02");
            typing.sync(rig).unwrap();
            assert_eq!((&*window.read(rig), window.seen.keymaps.len()), (read, keymaps));
        }
    });
}

#[test]
fn modifiers_above_the_real_ones_arrive() {
    at(SERVED, &layouts("us"), "", |rig, window| {
        let mut typing = Client::connect(rig, 7);
        let keyboard = typing.virtual_keyboard(HIGH_MODIFIERS);
        keyboard.modifiers(0x100, 0, 0x200, 0);
        play_virtual(&keyboard, "AC01");
        typing.sync(rig).unwrap();
        assert_eq!((&*window.read(rig), window.seen.modifiers), ("+b -b", [0x108, 0, 0x200, 0]));
        assert_eq!((&*rig.type_into(window, "AC01"), window.seen.modifiers), ("+a -a", [0; 4]));
    });
}

#[test]
fn nothing_is_typed_while_the_seat_is_suspended() {
    at(SERVED, &layouts("us"), "", |rig, window| {
        rig.update(|seat| seat.suspend());
        let mut typing = Client::connect(rig, 7);
        play_virtual(&typing.virtual_keyboard(&libxkbcommon_text("de")), "AC01");
        typing.sync(rig).unwrap();
        assert_eq!(window.read(rig), "");
    });
}
