//! What a compositor does to the seat.

use keyloom::backend::wayland::{InputStage, Keyboard};
use keyloom::machine;
use keyloom::seat::{Binding, Event};

use crate::rig::compositor::{Action, Compositor};
use crate::rig::{ALL, Client, Rig, Server, Step, at, layouts};

#[test]
fn what_with_seat_does_is_delivered_before_the_loop_sleeps() {
    at(ALL, &layouts("us,ru"), "", |rig, window| {
        rig.stage.with_seat(|seat| seat.cycle_layout(1));
        rig.wait();
        assert_eq!(rig.handle().modifier_state().serialized.layout_effective, 1);
        let is_state = |it: &(_, _)| matches!(it.0, Event::Machine(machine::Event::State(_)));
        assert!(rig.state.seen.events.iter().any(is_state));
        window.read(rig);
        assert_eq!(window.seen.modifiers, [0, 0, 0, 1]);
    });
}

#[test]
fn a_handler_may_move_the_focus_and_focus_changed_may_use_the_seat() {
    at(ALL, &layouts("us,ru"), "per-window-layout=true", |rig, first| {
        rig.update(|seat| seat.bind("Super+f".parse().unwrap(), "first window"));
        rig.type_into(first, "COMP");
        let mut second = Client::with_window(rig);
        assert_eq!(rig.type_into(&mut second, "AC01"), "+a -a");
        let read = rig.type_into(first, "+LWIN AC04 -LWIN AC01");
        assert_eq!(read, "leave enter[133] -Super_L +Cyrillic_ef -Cyrillic_ef");
        assert_eq!(rig.state.seen.layouts_at_focus.len(), 2);
    });
}

#[test]
fn suspend_lets_go_of_keys_and_keeps_locks() {
    at(ALL, &layouts("us"), "", |rig, window| {
        rig.type_into(window, "CAPS +LCTL");
        rig.update(|seat| seat.suspend());
        assert_eq!(rig.type_into(window, "AC01"), "-Control_L");
        rig.update(|seat| seat.resume());
        assert_eq!(rig.type_into(window, "AC01"), "+A -A");
    });
}

#[test]
fn a_client_can_inhibit_the_seats_bindings() {
    at(ALL, &layouts("us"), "", |rig, window| {
        rig.update(|seat| seat.bind("F1".parse().unwrap(), "help"));
        let surface = window.open_window(rig);
        let _inhibitor = window.inhibit(&surface);
        window.read(rig);
        assert_eq!(rig.type_into(window, "FK01"), "+F1 -F1");
        rig.state.focus(0);
        assert_eq!(rig.type_into(window, "FK01"), "leave enter[]");
        assert_eq!(rig.fired(), ["help"]);
    });
}

#[test]
fn only_bindings_for_it_fire_in_a_locked_session() {
    at(ALL, &layouts("us"), "", |rig, window| {
        rig.update(|seat| {
            seat.bind("F1".parse::<Binding>().unwrap().despite_inhibitors(), "leave");
            seat.bind("F2".parse::<Binding>().unwrap().when_locked(), "mute");
            seat.set_session_locked(true);
        });
        assert_eq!(rig.type_into(window, "FK01 FK02"), "+F1 -F1");
        assert_eq!(rig.fired(), ["mute"]);
    });
}

#[test]
fn a_seat_finds_its_stage_and_keyboard_until_the_last_handle_goes() {
    for &step in ALL {
        let mut rig =
            Rig::new(step, keyloom::seat::Seat::new(layouts("us"), &Default::default()), |_| ());
        rig.turn();
        let seat = rig.state.seat.clone();
        assert_eq!(InputStage::of(&seat), Some(rig.stage.clone()));
        assert_eq!(Keyboard::of(&seat).is_some(), step != Step::Stage);
        drop(rig);
        assert!(
            InputStage::<Compositor, Action>::of(&seat).is_none() && Keyboard::of(&seat).is_none()
        );
    }
}
