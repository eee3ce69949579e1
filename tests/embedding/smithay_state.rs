//! Smithay's keyboard stays true, and what is done to it is taken over.

use keyloom::seat::{Event, Leds, Seat};
use keyloom::{Group, Keycode, Keysym, Mods};
use smithay::input::keyboard::{Layout, SerializedMods, XkbConfig, XkbContext};

use crate::rig::compositor::names;
use crate::rig::{ALL, Client, Rig, SERVED, Step, WITH_FILTER, at, keycode, layouts};

fn set_num_lock(rig: &Rig, is_on: bool) {
    let mut state = rig.handle().modifier_state();
    state.num_lock = is_on;
    rig.handle().set_modifier_state(state);
}

#[test]
fn modifier_state_has_what_is_held_latched_and_locked_and_the_layout() {
    at(ALL, &layouts("us,ru"), "", |rig, _| {
        let state = |rig: &mut Rig, script| {
            rig.play(script);
            let state = rig.handle().modifier_state();
            let SerializedMods { depressed, latched, locked, layout_effective } = state.serialized;
            (names(&state), [depressed, latched, locked, layout_effective])
        };
        assert_eq!(state(rig, ""), ("".into(), [0, 0, 0, 0]));
        assert_eq!(state(rig, "+LFSH"), ("(shift)".into(), [1, 0, 0, 0]));
        assert_eq!(state(rig, "-LFSH CAPS +LWIN"), ("(logo)(caps)".into(), [0x40, 0, 2, 0]));
        assert_eq!(state(rig, "-LWIN CAPS COMP"), ("".into(), [0, 0, 0, 1]));
        let control = Mods::CONTROL;
        rig.update(|seat| {
            seat.with_machine(|machine, _, out| machine.latch_mods(control, control, out))
        });
        assert_eq!(state(rig, ""), ("(ctrl)".into(), [0, 4, 0, 1]));
        assert_eq!(state(rig, "AC01 COMP"), ("".into(), [0, 0, 0, 0]));
    });
}

#[test]
fn modifier_state_is_true_while_a_binding_is_handled() {
    at(ALL, &layouts("us"), "", |rig, _| {
        rig.update(|seat| seat.bind("Super+Shift+q".parse().unwrap(), "quit"));
        rig.play("+LWIN +LFSH AD01");
        let fired = rig.state.seen.events.iter().find(|it| matches!(it.0, Event::Binding(_)));
        assert_eq!(names(&fired.unwrap().1), "(shift)(logo)");
    });
}

#[test]
fn pressed_keys_has_the_keys_that_came_out_of_the_seat() {
    at(ALL, &layouts("us"), "", |rig, _| {
        rig.play("+LFSH +AC01 +AC02 -AC01");
        let expected = ["LFSH", "AC02"].map(|name| Keycode::new(keycode(name)));
        assert_eq!(rig.handle().pressed_keys(), expected.into());
        rig.play("-LFSH -AC02");
        assert!(rig.handle().pressed_keys().is_empty());
    });
}

#[test]
fn led_state_changed_is_called_once_for_each_change() {
    at(ALL, &layouts("us"), "", |rig, _| {
        rig.play("CAPS +LFSH AC01 -LFSH NMLK CAPS");
        let seen: Vec<_> = rig.state.seen.leds.iter().map(|it| (it.caps, it.num)).collect();
        let expected = [(true, false), (true, true), (false, true)];
        assert_eq!(seen, expected.map(|(caps, num)| (Some(caps), Some(num))));
    });
}

#[test]
fn a_layout_that_the_filter_switches_is_the_seats() {
    at(WITH_FILTER, &layouts("us,ru"), "", |rig, window| {
        let read = rig.type_into(window, "+LWIN SPCE -LWIN AC01");
        assert_eq!(read, "+Super_L -Super_L +Cyrillic_ef -Cyrillic_ef");
        assert_eq!(rig.update(|seat| seat.layout().index()), 1);
        assert!(rig.type_into(window, "+LWIN SPCE -LWIN AC01").ends_with("+a -a"));
    });
}

#[test]
fn with_xkb_state_and_set_modifier_state_reach_the_seat_and_clients_without_a_key() {
    at(ALL, &layouts("us,ru"), "", |rig, window| {
        rig.handle().with_xkb_state(&mut rig.state, |mut context| context.set_layout(Layout(1)));
        window.read(rig);
        assert_eq!(window.seen.modifiers, [0, 0, 0, 1]);
        set_num_lock(rig, true);
        window.read(rig);
        assert_eq!(window.seen.modifiers, [0, 0, 0x10, 1]);
        assert_eq!(
            rig.stage.with_seat(|seat| (seat.leds(), seat.layout().index())),
            (Leds::NUM_LOCK, 1)
        );
        assert_eq!(rig.type_into(window, "KP1 AC01"), "+KP_1 -KP_1 +Cyrillic_ef -Cyrillic_ef");
        set_num_lock(rig, false);
        assert_eq!(rig.type_into(window, "KP1"), "+KP_End -KP_End");
    });
}

#[test]
fn with_xkb_state_cycles_through_the_four_layouts_that_smithay_holds() {
    at(ALL, &layouts("us,de,fr,gr,ru"), "", |rig, _| {
        let mut next = || {
            rig.handle().with_xkb_state(&mut rig.state, |mut xkb| xkb.cycle_next_layout());
            rig.update(|seat| seat.layout().index())
        };
        assert_eq!([next(), next(), next(), next()], [1, 2, 3, 0]);
        rig.update(|seat| seat.cycle_layout(-1));
        assert_eq!(rig.update(|seat| seat.layout().index()), 4);
    });
}

#[test]
fn set_modifier_state_leaves_the_layout_and_other_locks_alone() {
    at(WITH_FILTER, &layouts("us,ru"), "sticky-keys=true", |rig, window| {
        rig.type_into(window, "COMP");
        rig.filtered();
        set_num_lock(rig, false);
        assert_eq!(rig.type_into(window, "+AC01"), "+Cyrillic_ef");
        assert_eq!(rig.filtered(), "+Cyrillic_ef");

        rig.play("-AC01 LFSH LFSH");
        set_num_lock(rig, true);
        window.read(rig);
        assert_eq!(window.seen.modifiers, [0, 0, 0x11, 1]);
    });
}

#[test]
fn the_locks_of_a_keyboard_that_the_compositor_made_are_kept() {
    for &step in WITH_FILTER {
        let mut rig = Rig::new(step, Seat::new(layouts("de"), &Default::default()), |seat| {
            let handle = seat.add_keyboard(XkbConfig::default(), 200, 30).unwrap();
            let mut state = handle.modifier_state();
            state.num_lock = true;
            handle.set_modifier_state(state);
        });
        let mut window = Client::with_window(&mut rig);
        assert_eq!(rig.type_into(&mut window, "KP1 AD06"), "+KP_1 -KP_1 +z -z");
        assert_eq!(window.seen.repeat, Some((25, 600)));
    }
}

#[test]
fn a_reload_keeps_locks_the_layout_and_held_keys_and_a_bad_one_the_keymap() {
    at(ALL, &layouts("us,ru"), "", |rig, window| {
        rig.type_into(window, "CAPS COMP +LFSH");
        let config =
            |layout| XkbConfig { layout, options: Some(String::new()), ..Default::default() };
        rig.stage.set_xkb_config(&mut rig.state, config("de,ru")).unwrap();
        let name = |context: XkbContext<'_>| {
            context.xkb().lock().unwrap().layout_name(Layout(0)).to_owned()
        };
        assert_eq!(rig.handle().with_xkb_state(&mut rig.state, name), "German");
        assert!(rig.stage.set_xkb_config(&mut rig.state, config("no-such-layout")).is_err());
        assert!(rig.stage.set_keymap_from_string(&mut rig.state, "xkb_keymap {".into()).is_err());
        window.read(rig);
        assert_eq!(window.seen.modifiers, [1, 0, 2, 1]);
        rig.update(|seat| seat.set_layout(Group::FIRST));
        assert_eq!(rig.type_into(window, "-LFSH AD06"), "-Shift_L +Z -Z");
        rig.stage
            .set_keymap_from_string(&mut rig.state, crate::rig::libxkbcommon_text("fr"))
            .unwrap();
        assert_eq!(rig.type_into(window, "AD01"), "+A -A");
    });
}

#[test]
fn after_a_reload_the_state_is_true_at_once_and_the_keysyms_follow_without_a_key() {
    at(ALL, &layouts("us"), "", |rig, _| {
        rig.play("CAPS");
        rig.update(|seat| {
            seat.set_keymap(layouts("de,fr,ru"));
            seat.cycle_layout(2);
        });
        let state = rig.handle().modifier_state();
        assert_eq!((&*names(&state), state.serialized.layout_effective), ("(caps)", 2));
        assert_eq!(rig.handle().led_state().caps, Some(true));
        let has_keysym = |context: XkbContext<'_>| {
            let xkb = context.xkb().lock().unwrap();
            xkb.raw_syms_for_key_in_layout(keycode("AD06").into(), Layout(0)) == [Keysym::z]
        };
        while !rig.handle().with_xkb_state(&mut rig.state, has_keysym) {
            rig.wait();
        }
        assert_eq!(rig.handle().modifier_state(), state);
    });
}

#[test]
fn a_keymap_that_is_set_through_smithay_is_the_seats_by_the_next_key() {
    at(ALL, &layouts("us"), "", |rig, window| {
        let config = XkbConfig { layout: "de", ..Default::default() };
        rig.handle().set_xkb_config(&mut rig.state, config).unwrap();
        let read = rig.type_into(window, "CAPS AD06 CAPS AD06");
        assert_eq!(read, "+Caps_Lock -Caps_Lock +Z -Z +Caps_Lock -Caps_Lock +z -z");
        assert_eq!(rig.update(|seat| seat.layout_name().map(str::to_owned)).unwrap(), "German");
    });
}

#[test]
fn change_repeat_info_reaches_clients() {
    at(ALL, &layouts("us"), "", |rig, window| {
        for (rate, delay) in [(33, 250), (7, 1000), (0, 0)] {
            rig.stage.change_repeat_info(rate, delay);
            window.read(rig);
            assert_eq!(window.seen.repeat, Some((rate, delay)));
        }
    });
}

#[test]
fn the_focus_type_gets_every_call() {
    at(SERVED, &layouts("us"), "", |rig, window| {
        rig.play("+LFSH");
        rig.state.seen.target.dedup();
        assert_eq!(std::mem::take(&mut rig.state.seen.target), ["+Shift_L", "modifiers(shift)"]);
        window.open_window(rig);
        assert_eq!(rig.state.seen.target, ["replace", "leave"]);
        assert_eq!(window.read(rig), "+Shift_L leave enter[50]");
        assert_eq!(rig.type_into(window, "AC01"), "+A -A");
    });
}

#[test]
fn smithay_serves_the_keyboard_of_a_seat_that_has_only_a_stage() {
    at(&[Step::Stage], &layouts("us"), "", |_, window| {
        let text = window.seen.keymap_text();
        let again = crate::rig::client::compile(text).get_as_string(1);
        assert_eq!(text, again, "libxkbcommon wrote it");
    });
}
