//! Modes and sequences.

use keyloom::machine::Event;
use keyloom::seat::{BindingRule, Mode, Trigger};

use crate::rig::{Rig, binding};

fn with_resize_mode() -> Rig {
    let mut rig = Rig::new("us").binding(&["Super+q"]);
    let in_mode = |keys| BindingRule::new(keys).in_mode("resize");
    rig.seat.add_binding(BindingRule::new(binding("Super+r")).entering("resize"));
    rig.seat.add_binding(in_mode(binding("Left").repeating()).action("shrink"));
    rig.seat.add_binding(in_mode(binding("Escape")).action("done").entering("default"));
    rig
}

#[test]
fn a_mode_replaces_the_bindings_and_other_keys_reach_the_client() {
    let mut rig = with_resize_mode();
    assert_eq!(rig.play("LEFT ESC").keys, "+Left -Left +Escape -Escape");
    let trace = rig.play("+LWIN AD04 AD01 -LWIN LEFT AC01 ESC LEFT +LWIN AD01 -LWIN");
    assert_eq!(trace.fired, "shrink done Super+q");
    assert_eq!(trace.modes, ["resize", "default"]);
    assert_eq!(trace.keys, "+Super_L +q -q -Super_L +a -a +Left -Left +Super_L -Super_L");
}

#[test]
fn a_repeat_ends_with_its_mode_but_push_to_talk_gets_its_release() {
    let mut rig = with_resize_mode();
    rig.seat.bind(binding("F9").on(Trigger::PressAndRelease), "talk");
    assert_eq!(rig.play("+FK09 +LWIN AD04 -LWIN +LEFT 610ms").fired, "talk shrink shrink");
    assert_eq!(rig.change(|seat| seat.set_mode(Mode::DEFAULT)).modes, ["default"]);
    let trace = rig.play("1000ms -LEFT -FK09");
    assert_eq!((trace.fired.as_str(), trace.keys.as_str()), ("talk", ""));
}

#[test]
fn new_bindings_start_in_the_default_mode() {
    let mut rig = with_resize_mode();
    rig.play("+LWIN AD04 -LWIN");
    assert_eq!(rig.change(|seat| seat.clear_bindings()).modes, ["default"]);
}

#[test]
fn a_release_or_a_tap_can_switch_the_mode() {
    let mut rig = Rig::new("us");
    rig.seat.add_binding(BindingRule::new(binding("Super")).entering("launch"));
    assert!(rig.play("+LWIN").modes.is_empty());
    assert_eq!(rig.play("-LWIN").modes, ["launch"]);
}

#[test]
fn a_sequence_fires_on_its_last_chord_and_any_other_key_ends_it() {
    let sequences = ["Super+x then c", "Super+x then Shift+c", "Super+x then v then Ctrl+v", "v"];
    for (rest, fired, text) in [
        ("AB03 AB03", "Super+x then c", "c"),
        ("+LFSH AB03", "Super+x then Shift+c", ""),
        ("AB04 +LCTL AB04", "Super+x then v then Ctrl+v", ""),
        ("60000ms LFSH AB03", "Super+x then c", ""),
        ("AC01 AB03", "", "c"),
        ("CAPS AB03", "", "c"),
        ("AB04 AB04 AB04", "v", ""),
        ("@click AB03", "", "c"),
        ("@lock AB03", "", "c"),
    ] {
        let mut rig = Rig::new("us").binding(&sequences);
        let trace = rig.play(&format!("+LWIN AB02 -LWIN {rest}"));
        assert_eq!((trace.fired.as_str(), trace.text.as_str()), (fired, text), "{rest}");
        assert!(rig.seat.open_sequence().is_empty());
    }
}

#[test]
fn an_open_sequence_can_be_shown_and_works_in_any_layout() {
    let mut rig = Rig::new("ru").binding(&["Super+x then c"]);
    rig.play("+LWIN AB02 -LWIN");
    assert_eq!(rig.seat.open_sequence(), binding("Super+x").chords());
    assert_eq!(rig.play("AB03").fired, "Super+x then c");
}

#[test]
fn an_open_sequence_bars_neither_the_console_nor_an_inhibiting_client() {
    let mut rig = Rig::new("us").binding(&["Super+x then c"]);
    let trace = rig.play("+LWIN AB02 -LWIN +LCTL +LALT FK02 -LALT -LCTL AB03 +LWIN AB02 -LWIN");
    assert!(trace.machine.iter().any(|event| matches!(event, Event::SwitchScreen(_))));
    assert_eq!(trace.text, "c");
    rig.seat.set_shortcuts_inhibited(true);
    assert_eq!(rig.play("AB03").text, "c");
}
