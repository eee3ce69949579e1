//! Sticky, slow and mouse keys through the seat, and screen readers.

use keyloom::keymap::Adjustment;
use keyloom::machine::{Direction, Event};
use keyloom::seat::{Binding, Leds, Trigger};
use keyloom::{Keysym, Mods};

use crate::rig::{Rig, binding, keymap};

#[test]
fn sticky_shift_latches_then_locks_then_unlocks() {
    let mut rig = Rig::with(keymap("us"), "sticky-keys=true");
    assert_eq!(rig.play("LFSH AC01 AC01").text, "Aa");
    assert_eq!(rig.play("LFSH LFSH AC01 AC01 LFSH AC01").text, "AAa");
}

#[test]
fn only_the_click_carries_a_sticky_control() {
    let mut rig = Rig::with(keymap("us"), "sticky-keys=true");
    rig.play("LCTL");
    rig.change(|seat| seat.pointer_button(seat.now(), 1, Direction::Down));
    assert_eq!(rig.client.masks.effective(), Mods::CONTROL);
    rig.change(|seat| seat.pointer_button(seat.now(), 1, Direction::Up));
    assert_eq!(rig.play("AC01").text, "a");
}

#[test]
fn a_binding_uses_up_a_sticky_modifier() {
    let mut rig = Rig::with(keymap("us"), "sticky-keys=true").binding(&["Super+q"]);
    let trace = rig.play("LWIN AD01 AD01");
    assert_eq!((trace.fired.as_str(), trace.text.as_str()), ("Super+q", "q"));
}

#[test]
fn slow_keys_apply_to_bindings_too() {
    for (chord, key) in [("F5", "FK05"), ("Caps_Lock", "CAPS")] {
        let mut rig = Rig::with(keymap("us"), "slow-keys=true").binding(&[chord]);
        assert_eq!(rig.play(&format!("+{key} 299ms -{key} +{key} 299ms")).fired, "");
        let trace = rig.play(&format!("1ms -{key}"));
        assert_eq!((trace.fired.as_str(), trace.keys.as_str()), (chord, ""));
        assert_eq!(rig.seat.leds(), Leds::empty());
    }
}

#[test]
fn mouse_keys_accelerate_then_click_and_the_client_sees_no_key() {
    let mut rig = Rig::with(keymap("us"), "mouse-keys=true");
    let trace = rig.play("+KP6 1000ms -KP6");
    let step = |event: &Event| match event {
        Event::PointerMotion { x: Adjustment::Relative(step), .. } => Some(*step),
        _ => None,
    };
    let steps: Vec<_> = trace.machine.iter().filter_map(step).collect();
    assert!(steps.is_sorted() && steps.last() > steps.first(), "{steps:?}");

    let after = rig.play("1000ms KP5");
    let is_pointer =
        |it: &&Event| matches!(it, Event::PointerMotion { .. } | Event::PointerButton { .. });
    let click = [Direction::Down, Direction::Up]
        .map(|direction| Event::PointerButton { button: 1, direction });
    assert!(after.machine.iter().filter(is_pointer).eq(&click));
    assert_eq!(trace.keys + &after.keys, "");
}

#[test]
fn a_screen_reader_takes_caps_lock_as_its_modifier() {
    let mut rig = Rig::new("us").binding(&["Ctrl+space"]);
    rig.seat.bind(binding("Caps_Lock").on(Trigger::Modifier), "reader");
    let trace = rig.play("+CAPS +LCTL SPCE -LCTL -CAPS AC01");
    let presses = trace.bindings.iter().filter(|it| it.key.direction == Direction::Down);
    assert_eq!(
        presses.map(|it| (it.action, it.key.keysym, it.key.mods)).collect::<Vec<_>>(),
        [
            ("reader", Keysym::Caps_Lock, Mods::empty()),
            ("reader", Keysym::Control_L, Mods::empty()),
            ("reader", Keysym::space, Mods::CONTROL),
        ]
    );
    assert_eq!(trace.bindings.len(), 6);
    assert_eq!((trace.keys.as_str(), trace.leds.len()), ("+Control_L -Control_L +a -a", 0));
}

#[test]
fn a_screen_reader_watches_every_key() {
    let mut rig = Rig::new("us").binding(&["Super+q"]);
    rig.seat.bind(Binding::any_key().passing(), "heard");
    rig.seat.set_shortcuts_inhibited(true);
    let trace = rig.play("+LFSH AC01 -LFSH");
    assert_eq!((trace.bindings.len(), trace.text.as_str()), (4, "A"));
    assert_eq!(trace.bindings[1].key.keysym, Keysym::A);
}

#[test]
fn a_screen_reader_that_takes_every_key_leaves_the_way_to_a_console() {
    let mut rig = Rig::new("us").binding(&["a"]);
    rig.seat.bind(Binding::any_key(), "learn");
    let trace = rig.play("AC01 CAPS");
    assert_eq!((trace.fired.as_str(), trace.keys.as_str()), ("learn learn learn learn", ""));
    assert_eq!(rig.seat.leds(), Leds::empty());
    let trace = rig.play("+LCTL +LALT FK02");
    assert!(trace.machine.iter().any(|event| matches!(event, Event::SwitchScreen(_))));
}
