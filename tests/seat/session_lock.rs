//! What bindings do on a locked session.

use keyloom::machine::Direction;
use keyloom::seat::{Binding, Trigger};

use crate::rig::{Rig, binding};

#[test]
fn only_the_bindings_that_say_so_fire_and_the_lock_screen_gets_the_other_keys() {
    let mut rig = Rig::new("us").binding(&["Super+q", "Super"]);
    rig.seat.bind(binding("Super+w").despite_inhibitors(), "escape");
    rig.seat.bind(binding("XF86AudioMute").when_locked(), "mute");
    let script = "LWIN +LWIN AD01 AD02 -LWIN MUTE";
    let trace = rig.play(&format!("@lock {script}"));
    assert!(rig.seat.is_session_locked());
    assert_eq!((trace.fired.as_str(), trace.text.as_str()), ("mute", "qw"));
    assert_eq!(rig.play(&format!("@unlock {script}")).fired, "Super Super+q escape mute");
}

#[test]
fn a_binding_that_began_before_does_not_fire() {
    for (began, script, before) in [
        (binding("Super"), ["+LWIN", "-LWIN"], ""),
        (binding("F5").on(Trigger::Release), ["+FK05", "-FK05"], ""),
        (binding("F5").repeating(), ["+FK05", "610ms -FK05"], "fired"),
    ] {
        for (began, after) in [(began, ""), (began.when_locked(), "fired")] {
            let mut rig = Rig::new("us");
            rig.seat.bind(began, "fired");
            assert_eq!(rig.play(script[0]).fired, before);
            assert_eq!(rig.play(&format!("@lock {}", script[1])).fired, after, "{began:?}");
            rig.assert_nothing_held();
        }
    }
}

#[test]
fn push_to_talk_ends_as_the_session_locks() {
    let mut rig = Rig::new("us");
    rig.seat.bind(binding("F9").on(Trigger::PressAndRelease), "talk");
    let directions: Vec<_> =
        rig.play("+FK09 @lock").bindings.iter().map(|it| it.key.direction).collect();
    assert_eq!(directions, [Direction::Down, Direction::Up]);
    let trace = rig.play("-FK09");
    assert_eq!((trace.fired.as_str(), trace.keys.as_str()), ("", ""));
}

#[test]
fn a_watcher_does_not_see_a_password() {
    let mut rig = Rig::new("us");
    rig.seat.bind(Binding::any_key(), "watcher");
    rig.seat.bind(binding("Insert").on(Trigger::Modifier), "reader");
    rig.play("+INS @lock");
    let trace = rig.play("AC01 -INS +INS AC02 -INS");
    assert_eq!((trace.fired.as_str(), trace.text.as_str()), ("", "as"));
}
