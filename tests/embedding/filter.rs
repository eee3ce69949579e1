//! What the compositor's own input function gets from the stage, and clients after it.

use keyloom::seat::{DeviceRule, Event};
use keyloom::{Keymap, Names, machine};
use smithay::backend::input::InputEvent;

use crate::rig::hardware::{Device, USB_ID};
use crate::rig::{ALL, Client, Server, WITH_FILTER, at, layouts, us_with};

#[test]
fn the_filter_sees_each_key_once_with_the_state_after_it() {
    at(WITH_FILTER, &layouts("us"), "", |rig, window| {
        let read = rig.type_into(window, "+LFSH AC01 -LFSH AC01");
        assert_eq!(read, "+Shift_L +A -A -Shift_L +a -a");
        assert_eq!(rig.filtered(), "+Shift_L(shift) +A(shift) -A(shift) -Shift_L +a -a");
        assert_eq!(rig.state.seen.device, ("id of main".into(), "main".into()));
    });
}

#[test]
fn a_key_that_the_filter_refuses_reaches_no_client() {
    at(WITH_FILTER, &layouts("us"), "", |rig, window| {
        assert_eq!(rig.type_into(window, "FK12 AC01"), "+a -a");
        assert_eq!(rig.filtered(), "+F12 -F12 +a -a");
    });
}

#[test]
fn a_served_client_gets_the_release_that_the_filter_swallows() {
    at(&[crate::rig::Step::Served], &layouts("us"), "", |rig, window| {
        assert_eq!(rig.type_into(window, "FK11"), "+F11 -F11");
    });
}

#[test]
fn a_window_that_a_binding_focuses_is_not_told_of_its_key() {
    at(WITH_FILTER, &layouts("us"), "", |rig, first| {
        let mut second = Client::with_window(rig);
        assert_eq!(rig.type_into(first, "+LWIN +TAB"), "leave enter[133]");
        assert_eq!(first.seen.modifiers, [0x40, 0, 0, 0]);
        assert_eq!(rig.type_into(first, "-TAB -LWIN"), "-Super_L");
        assert_eq!((&*second.read(rig), first.seen.modifiers), ("+Super_L leave", [0; 4]));
    });
}

#[test]
fn the_filter_and_the_client_see_the_latch_that_a_key_uses_up() {
    at(WITH_FILTER, &layouts("us"), "sticky-keys=true", |rig, window| {
        assert_eq!(rig.type_into(window, "LFSH AC01 AC01"), "+Shift_L -Shift_L +A -a +a -a");
        assert_eq!(rig.filtered(), "+Shift_L(shift) -Shift_L(shift) +A(shift) -a +a -a");
    });
}

#[test]
fn a_click_and_the_wheel_have_the_latch_that_they_use_up() {
    at(WITH_FILTER, &layouts("us"), "sticky-keys=true", |rig, window| {
        let click = ("click", "Left Pressed(ctrl) Left Released(ctrl)");
        for (word, seen) in [click, ("+wheel", "wheel 120(ctrl)")] {
            rig.play("LCTL");
            rig.filtered();
            rig.type_into(window, word);
            assert_eq!((&*rig.filtered(), window.seen.modifiers), (seen, [0; 4]));
        }
    });
}

#[test]
fn input_event_takes_clicks_too_and_a_scroll_of_no_distance_is_none() {
    at(ALL, &layouts("us"), "sticky-keys=true", |rig, window| {
        rig.type_into(window, "LFSH -wheel");
        assert_eq!(window.seen.modifiers, [0, 1, 0, 0]);
        assert_eq!(rig.type_into(window, "click AC01"), "+a -a");
    });
}

#[test]
fn a_slow_key_comes_from_the_event_loop() {
    at(ALL, &layouts("us"), "slow-keys=true slow-keys-delay=20", |rig, window| {
        rig.play("+AC01");
        assert!(rig.handle().pressed_keys().is_empty());
        while rig.handle().pressed_keys().is_empty() {
            rig.wait();
        }
        assert_eq!(rig.type_into(window, "-AC01"), "+a -a");
    });
}

#[test]
fn a_bounce_reaches_neither_the_filter_nor_the_client() {
    at(WITH_FILTER, &layouts("us"), "bounce-keys=true bounce-keys-delay=60000", |rig, window| {
        assert_eq!(rig.type_into(window, "AC01 AC01"), "+a -a");
        assert_eq!(rig.filtered(), "+a -a");
    });
}

#[test]
fn mouse_keys_come_as_pointer_events() {
    let keymap = us_with(
        "key <FK01> { [ F1 ], actions = [ MovePtr(x=+5, y=-2, !accel) ] };
         key <FK02> { [ F2 ], actions = [ PtrBtn(button=3) ] };
         key <FK03> { [ F3 ], actions = [ PtrBtn(button=4) ] };",
    );
    at(WITH_FILTER, &keymap, "mouse-keys=true", |rig, window| {
        assert_eq!(rig.type_into(window, "FK01 FK02 FK03"), "");
        assert_eq!(rig.filtered(), "move 5 -2 Right Pressed Right Released wheel -120");
    });
}

#[test]
fn a_move_to_an_absolute_position_is_only_an_event_of_the_seat() {
    let keymap = us_with("key <FK01> { [ F1 ], actions = [ MovePtr(x=5, y=7, !accel) ] };");
    at(WITH_FILTER, &keymap, "mouse-keys=true", |rig, _| {
        rig.play("FK01");
        assert_eq!(rig.filtered(), "");
        let is_motion =
            |it: &(_, _)| matches!(it.0, Event::Machine(machine::Event::PointerMotion { .. }));
        assert!(rig.state.seen.events.iter().any(is_motion));
    });
}

#[test]
fn a_redirected_key_is_the_other_key_for_both() {
    let keymap =
        us_with("key <FK01> { [ F1 ], actions = [ RedirectKey(key=<AC01>, modifiers=Shift) ] };");
    at(WITH_FILTER, &keymap, "", |rig, window| {
        assert_eq!(rig.type_into(window, "FK01 AC02"), "+A -A +s -s");
        assert_eq!(rig.filtered(), "+A(shift) -A(shift) +s -s");
    });
}

#[test]
fn a_switch_of_vt_is_a_keysym_for_a_filter_and_an_event_for_all() {
    at(ALL, &layouts("us"), "", |rig, _| {
        rig.play("+LCTL +LALT");
        rig.filtered();
        rig.play("FK03");
        if WITH_FILTER.contains(&rig.step) {
            assert_eq!(rig.filtered(), "+XF86Switch_VT_3(ctrl)(alt) -XF86Switch_VT_3(ctrl)(alt)");
        }
        let is_switch =
            |it: &&(_, _)| matches!(it.0, Event::Machine(machine::Event::SwitchScreen(_)));
        assert_eq!(rig.state.seen.events.iter().filter(is_switch).count(), 1);
    });
}

#[test]
fn a_device_has_its_own_keymap_by_name_or_by_usb_id() {
    at(ALL, &layouts("us"), "", |rig, window| {
        let german = DeviceRule::new().named("german").keymap(layouts("de"));
        let french =
            DeviceRule::new().usb_id(USB_ID.0, USB_ID.1).named("french").keymap(layouts("fr"));
        rig.update(|seat| seat.set_device_rules([german, french]));
        for device in ["german", "main", "french"] {
            rig.play_on(device, "AD06 AD01");
        }
        let expected = "+z -z +q -q +y -y +q -q +y -y +a -a";
        assert_eq!(window.read(rig), expected);
        if WITH_FILTER.contains(&rig.step) {
            assert_eq!(rig.filtered(), expected);
        }
    });
}

#[test]
fn five_layouts_can_all_be_reached() {
    at(ALL, &layouts("us,de,fr,gr,ru"), "", |rig, window| {
        let read = rig.type_into(window, &"+AD06 -AD06 COMP ".repeat(6));
        let letters = read.split(' ').filter(|word| word.starts_with('+') && !word.contains("ISO"));
        assert_eq!(letters.collect::<String>(), "+y+z+y+Greek_upsilon+Cyrillic_en+y");
    });
}

#[test]
fn no_key_stays_down_when_its_keyboard_goes() {
    at(ALL, &layouts("us"), "", |rig, window| {
        rig.input(InputEvent::DeviceAdded { device: Device("main".into()) });
        assert_eq!(rig.update(|seat| seat.devices().count()), 1);
        assert_eq!(rig.type_into(window, "+LFSH +AC01"), "+Shift_L +A");
        rig.input(InputEvent::DeviceRemoved { device: Device("main".into()) });
        assert_eq!((&*window.read(rig), window.seen.modifiers), ("-A -Shift_L", [0; 4]));
        assert!(rig.handle().pressed_keys().is_empty());
        assert_eq!(rig.update(|seat| seat.devices().count()), 0);
    });
}

#[test]
fn a_served_client_gets_our_text_and_only_the_focus_hears_of_a_change_of_device() {
    let keymap = Keymap::from_names(&Names::new().layout("us,ru")).unwrap();
    at(crate::rig::SERVED, &keymap, "", |rig, behind| {
        assert_eq!(behind.seen.keymap_text(), keymap.to_text(keyloom::serialize::Format::Client));
        let mut focused = Client::with_window(rig);
        rig.update(|seat| {
            seat.set_device_rules([DeviceRule::new().named("other").keymap(layouts("de"))])
        });
        rig.play_on("other", "AD06");
        rig.turn();
        assert_eq!(focused.read(rig), "+z -z");
        assert_eq!((&*behind.read(rig), behind.seen.keymaps.len()), ("leave", 1));
    });
}
