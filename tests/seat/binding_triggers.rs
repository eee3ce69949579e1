//! When bindings fire, and what they hide.

use keyloom::machine::{Event, Time};
use keyloom::seat::{Trigger, WindowId};

use crate::rig::{Rig, binding, keymap};

#[test]
fn a_taken_press_hides_its_release_whatever_happens_in_between() {
    let mut rig = Rig::new("us").binding(&["Super+q"]);
    assert_eq!(rig.play("+LWIN +AD01").keys, "+Super_L");
    rig.seat.focus_window(WindowId(7));
    rig.seat.clear_bindings();
    rig.seat.set_keymap(keymap("fr"));
    assert_eq!(rig.play("-LWIN -AD01").keys, "-Super_L");
}

#[test]
fn a_press_that_the_client_got_keeps_its_release() {
    let mut rig = Rig::new("us").binding(&["Super+q"]);
    let trace = rig.play("+AD01 +LWIN -AD01 -LWIN");
    assert_eq!((trace.keys.as_str(), trace.fired.as_str()), ("+q +Super_L -q -Super_L", ""));
}

#[test]
fn a_taken_key_does_not_run_its_action() {
    let mut rig = Rig::new("us,ru grp:win_space_toggle").binding(&["Super+space", "Caps_Lock"]);
    let trace = rig.play("+LWIN SPCE -LWIN CAPS AC01");
    assert_eq!((trace.fired.as_str(), trace.text.as_str()), ("Super+space Caps_Lock", "a"));
}

#[test]
fn a_passing_binding_lets_the_client_have_the_key() {
    let mut rig = Rig::new("us");
    let id = rig.seat.bind(binding("a").passing(), "seen");
    let trace = rig.play("AC01");
    assert_eq!((trace.fired.as_str(), trace.keys.as_str()), ("seen", "+a -a"));
    assert_eq!((rig.seat.unbind(id), rig.seat.unbind(id)), (Some("seen"), None));
    assert_eq!(rig.play("AC01").fired, "");
}

#[test]
fn a_release_binding_fires_even_if_the_modifier_goes_first() {
    let mut rig = Rig::new("us");
    rig.seat.bind(binding("Super+q").on(Trigger::Release), "up");
    assert_eq!(rig.play("+LWIN +AD01 -LWIN").fired, "");
    let trace = rig.play("-AD01");
    assert_eq!((trace.fired.as_str(), trace.keys.as_str()), ("up", ""));
}

#[test]
fn push_to_talk_ends_even_if_the_keyboard_goes() {
    let mut rig = Rig::new("us");
    rig.seat.bind(binding("F9").on(Trigger::PressAndRelease), "talk");
    assert_eq!(rig.play("+FK09").fired, "talk");
    assert_eq!(rig.change(|seat| seat.suspend()).fired, "talk");
}

#[test]
fn a_tap_is_a_modifier_and_nothing_else() {
    for (script, expected) in [
        ("LWIN RWIN", "Super Super"),
        ("+AC01 +LWIN -AC01 -LWIN", "Super"),
        ("+LWIN AC01 -LWIN", ""),
        ("+LWIN AD01 -LWIN", "Super+q"),
        ("+LWIN @click -LWIN", ""),
        ("+LWIN @scroll -LWIN", ""),
        ("+LWIN LFSH -LWIN", ""),
        ("+LFSH LWIN -LFSH", ""),
        ("+LCTL +LFSH -LCTL -LFSH", "Ctrl+Shift"),
        ("+LFSH +LCTL -LCTL -LFSH", "Ctrl+Shift"),
        ("+LCTL +LFSH AD05 -LFSH -LCTL", ""),
        ("+LCTL AB03 LFSH -LCTL", ""),
    ] {
        let mut rig = Rig::new("us").binding(&["Super", "Super+q", "Ctrl+Shift"]);
        assert_eq!(rig.play(script).fired, expected, "{script}");
        rig.assert_nothing_held();
    }
}

#[test]
fn a_key_that_the_machine_keeps_still_spoils_a_tap() {
    let mut rig = Rig::with(keymap("us"), "mouse-keys=true").binding(&["Super"]);
    assert_eq!(rig.play("+LWIN KP5 -LWIN").fired, "");
}

#[test]
fn a_binding_repeats_at_the_seats_rate_until_its_own_key_comes_up() {
    let mut rig = Rig::with(keymap("us"), "repeat-delay=300 repeat-interval=50");
    rig.seat.bind(binding("F5").repeating(), "louder");
    let trace = rig.play("+AB05 +FK05 360ms -AB05 100ms -FK05 1000ms");
    let times: Vec<_> = trace.bindings.iter().map(|it| (it.key.time, it.is_repeat)).collect();
    let expected = [0, 300, 350, 400, 450].map(|time| (Time::from_millis(time), time > 0));
    assert_eq!(times, expected);
    assert_eq!(rig.seat.next_deadline(), None);
}

#[test]
fn another_key_or_the_loss_of_a_modifier_ends_a_repeat() {
    for ending in ["AC01", "-LWIN"] {
        let mut rig = Rig::new("us");
        rig.seat.bind(binding("Super+Right").repeating(), "wider");
        assert_eq!(rig.play(&format!("+LWIN +RGHT 600ms {ending} 1000ms")).fired, "wider wider");
    }
}

#[test]
fn a_late_timer_gives_one_repeat_and_no_burst() {
    let mut rig = Rig::new("us");
    rig.seat.bind(binding("F5").repeating(), "louder");
    rig.play("+FK05");
    assert_eq!(rig.change(|seat| seat.advance(Time::from_millis(9000))).fired, "louder");
}

#[test]
fn an_inhibitor_leaves_only_the_way_out() {
    let mut rig = Rig::new("us").binding(&["Super+q", "Super"]);
    rig.seat.bind(binding("Super+Escape").despite_inhibitors(), "escape");
    rig.seat.set_shortcuts_inhibited(true);
    let trace = rig.play("LWIN +LWIN AD01 ESC -LWIN");
    assert_eq!((trace.fired.as_str(), trace.text.as_str()), ("escape", "q"));
    rig.seat.set_shortcuts_inhibited(false);
    assert_eq!(rig.play("+LWIN AD01").fired, "Super+q");
}

#[test]
fn the_console_keys_are_reported_and_not_typed() {
    let trace = Rig::new("us").play("+LCTL +LALT FK02");
    assert!(trace.machine.iter().any(|event| matches!(event, Event::SwitchScreen(_))));
    assert_eq!(trace.keys, "+Control_L +Alt_L");
}

#[test]
fn the_wheel_uses_up_a_sticky_modifier() {
    let mut rig = Rig::with(keymap("us"), "sticky-keys=true");
    assert_eq!(rig.play("LFSH @scroll AC01 +LFSH @scroll -LFSH AC01 LFSH AC01").text, "aaA");
}

#[test]
fn a_tap_that_makes_a_modifier_stick_is_the_start_of_a_chord() {
    for (settings, script, expected) in [
        ("", "LWIN AD01", "Super+q"),
        ("", "LWIN LWIN AD01 AD01 LWIN", "Super+q Super+q"),
        ("", "LWIN LWIN LWIN AD01", "Super"),
        ("sticky-keys-latch-to-lock=false", "LWIN LWIN AD01", "Super"),
        ("", "+LCTL +LFSH -LCTL -LFSH", "Ctrl+Shift"),
        ("", "+LCTL +LFSH -LFSH -LCTL", "Ctrl+Shift"),
    ] {
        let rig = Rig::with(keymap("us"), &format!("sticky-keys=true {settings}"));
        let mut rig = rig.binding(&["Super", "Super+q", "Ctrl+Shift"]);
        assert_eq!(rig.play(script).fired, expected, "{script}");
        rig.assert_nothing_held();
    }
}

#[test]
fn a_private_action_takes_no_key() {
    let mut rig = Rig::new("us");
    let trace = rig.play("+LCTL +LALT +KPAD");
    assert!(trace.machine.iter().any(|event| matches!(event, Event::Private(_))));
    assert!(rig.client.held.contains(&rig.seat.keymap().key_named("KPAD").unwrap().keycode()));
}
