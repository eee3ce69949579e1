//! An input method that has grabbed the keyboard.

use wayland_protocols_misc::zwp_input_method_v2::client::{
    zwp_input_method_keyboard_grab_v2::ZwpInputMethodKeyboardGrabV2 as Grab,
    zwp_input_method_v2::ZwpInputMethodV2,
};

use crate::rig::client::{compile, send_keymap};
use crate::rig::{ALL, Client, Rig, SERVED, at, layouts, play_virtual};

fn start(rig: &mut Rig) -> (Client, ZwpInputMethodV2, Grab) {
    let mut client = Client::connect(rig, 7);
    let method = client.input_method();
    let grab = method.grab_keyboard(&client.handle, ());
    client.read(rig);
    (client, method, grab)
}

#[test]
fn it_gets_keys_modifiers_and_a_new_keymap_until_it_lets_go() {
    at(ALL, &layouts("us,ru"), "sticky-keys=true", |rig, window| {
        let (mut client, _method, grab) = start(rig);
        assert_eq!(rig.type_into(&mut client, "LFSH AC01"), "+Shift_L -Shift_L +A -a");
        rig.update(|seat| seat.cycle_layout(1));
        client.read(rig);
        assert_eq!(client.seen.modifiers, [0, 0, 0, 1]);
        rig.update(|seat| seat.set_keymap(layouts("de")));
        assert_eq!(rig.type_into(&mut client, "AD06 CAPS"), "+z -z +Caps_Lock -Caps_Lock");
        grab.release();
        client.read(rig);
        assert_eq!(rig.type_into(window, "AD06"), "+Z -Z");
    });
}

#[test]
fn keys_go_to_the_window_when_it_ends_without_releasing_its_grab() {
    at(ALL, &layouts("us"), "", |rig, window| {
        let (mut client, method, _grab) = start(rig);
        method.destroy();
        client.read(rig);
        assert_eq!(rig.type_into(window, "AC01"), "+a -a");
        assert_eq!(client.read(rig), "");
    });
}

#[test]
fn it_hears_nothing_of_a_locked_session_and_has_its_grab_back_afterwards() {
    at(ALL, &layouts("us"), "", |rig, _| {
        let (mut client, _method, _grab) = start(rig);
        assert_eq!(rig.type_into(&mut client, "+LWIN"), "+Super_L");
        rig.stage.with_seat(|seat| seat.set_session_locked(true));
        let mut lock_screen = Client::with_window(rig);
        rig.type_into(&mut lock_screen, "-LWIN");
        let read = rig.type_into(&mut lock_screen, "+LFSH AC02 -LFSH +RTRN");
        assert_eq!(read, "+Shift_L +S -S -Shift_L +Return");
        rig.stage.with_seat(|seat| seat.set_session_locked(false));
        assert_eq!((&*client.read(rig), client.seen.modifiers), ("-Super_L", [0; 4]));
        assert_eq!(rig.type_into(&mut client, "-RTRN AC01"), "+a -a");
        assert_eq!(lock_screen.read(rig), "-Return");
    });
}

#[test]
fn a_grab_that_begins_or_ends_while_the_session_is_locked_is_followed() {
    at(ALL, &layouts("us"), "", |rig, window| {
        rig.update(|seat| seat.set_session_locked(true));
        let (mut client, _method, grab) = start(rig);
        assert_eq!(rig.type_into(window, "AC02"), "+s -s");
        grab.release();
        assert_eq!(client.read(rig), "");
        rig.update(|seat| seat.set_session_locked(false));
        assert_eq!(rig.type_into(window, "AC01"), "+a -a");
    });
}

#[test]
fn keys_that_it_returns_late_keep_their_order() {
    at(SERVED, &layouts("us"), "", |rig, window| {
        let (mut client, _method, _grab) = start(rig);
        let keyboard = client.virtual_keyboard(client.seen.keymap_text());
        rig.play("+LALT");
        play_virtual(&keyboard, "+LALT");
        client.read(rig);
        rig.play("+AC01 -LALT -AC01");
        play_virtual(&keyboard, "+AC01 -LALT -AC01");
        client.read(rig);
        assert_eq!(window.read(rig), "+Alt_L +a -Alt_L -a");
    });
}

#[test]
fn a_thousand_new_grabs_cost_the_window_no_keymap() {
    at(SERVED, &layouts("us,ru"), "", |rig, window| {
        let (mut client, method, mut grab) = start(rig);
        // It gets two with each grab, and sends each back as libxkbcommon writes it.
        let texts: Vec<_> =
            client.seen.keymaps.iter().map(|it| compile(&it.1).get_as_string(1)).collect();
        let keyboard = client.virtual_keyboard(&texts[0]);
        for _ in 0..1000 {
            grab.release();
            grab = method.grab_keyboard(&client.handle, ());
            for text in &texts {
                send_keymap(&keyboard, text);
                keyboard.modifiers(0, 0, 0, 0);
            }
            play_virtual(&keyboard, "AC01");
            client.read(rig);
            client.seen.keymaps.drain(..client.seen.keymaps.len() - 1);
            assert_eq!(window.read(rig), "+a -a");
        }
        assert_eq!(window.seen.keymaps.len(), 1);
    });
}
