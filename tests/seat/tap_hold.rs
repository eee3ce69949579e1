//! Dual-role keys.

use keyloom::Keycode;
use keyloom::seat::{DeviceRule, TapHold, WindowId};

use crate::rig::{Rig, keymap};

/// Caps Lock is Escape or Control, `f` is also Shift, and `d` is also Super.
fn dual_role_keys() -> [TapHold; 3] {
    let [caps, escape, control, f, shift, d, logo] = [66, 9, 37, 41, 50, 40, 133].map(Keycode::new);
    [
        TapHold::new(caps, escape, control).eager(),
        TapHold::new(f, f, shift),
        TapHold::new(d, d, logo),
    ]
}

fn rig(settings: &str) -> Rig {
    let mut rig = Rig::with(keymap("us"), settings).binding(&["Super+Shift+j"]);
    rig.seat.set_tap_hold(dual_role_keys());
    rig
}

#[test]
fn what_follows_the_press_decides_and_keys_keep_their_order() {
    for (script, keys) in [
        ("+CAPS 199ms", ""),
        ("+CAPS 199ms -CAPS", "+Escape -Escape"),
        ("+CAPS 200ms -CAPS", "+Control_L -Control_L"),
        ("+CAPS +AB03 -CAPS -AB03", "+Control_L +c -Control_L -c"),
        ("+CAPS @click -CAPS", "+Control_L -Control_L"),
        ("+CAPS @scroll", "+Control_L"),
        ("+AC04 +AC07", ""),
        ("+AC04 +AC07 -AC04 -AC07", "+f +j -f -j"),
        ("+AC04 AC07 -AC04", "+Shift_L +J -J -Shift_L"),
        ("+AC04 +AC07 +AC08 200ms", "+Shift_L +J +K"),
        ("+AC07 +AC04 -AC07 -AC04", "+j +f -j -f"),
        ("+RTSH +AC04 -RTSH -AC04", "+Shift_R +F -Shift_R -f"),
        ("+AC04 +AC03 -AC04 -AC03", "+f +d -f -d"),
        ("+AC04 AC03 -AC04", "+Shift_L +D -D -Shift_L"),
        ("+AC04 150ms +AC03 150ms -AC03", "+Shift_L +D -D"),
        ("+AC04 +AC04 -AC04 -AC04", "+f -f"),
        ("+LFSH +AC04 200ms -LFSH AC01 -AC04", "+Shift_L +A -A -Shift_L"),
    ] {
        assert_eq!(rig("").play(script).keys, keys, "{script}");
    }
}

#[test]
fn held_roles_make_chords_for_bindings() {
    let mut rig = rig("");
    let trace = rig.play("+AC03 +AC04 AC07 -AC04 -AC03");
    assert_eq!((trace.fired.as_str(), trace.text.as_str()), ("Super+Shift+j", ""));
    rig.assert_nothing_held();
}

#[test]
fn the_delay_is_a_setting() {
    assert_eq!(
        rig("tap-hold-delay=500").play("+AC04 499ms -AC04 +AC04 500ms").keys,
        "+f -f +Shift_L"
    );
}

#[test]
fn each_device_has_its_own_and_waits_for_the_others() {
    let mut rig = rig("");
    rig.seat.set_device_rules([DeviceRule::new().named("plain").tap_hold([])]);
    let plain = rig.plug("plain");
    assert_eq!(rig.play_on(plain, "+AC04 300ms -AC04").keys, "+f -f");
    rig.play("+AC04");
    assert_eq!(rig.play_on(plain, "+AC07").keys, "");
    assert_eq!(rig.play_on(plain, "-AC07").keys, "+Shift_L +J -J");
}

#[test]
fn a_lost_device_is_neither_role_and_holds_nobody_up() {
    let mut rig = rig("");
    let (first, second) = (rig.keyboard, rig.plug("second"));
    rig.play("+AC04 +AC08");
    rig.play_on(second, "+AC07");
    assert_eq!(rig.change(|seat| seat.remove_device(first)).keys, "+j");
    assert_eq!(rig.play_on(second, "-AC07 +CAPS 200ms +AC04").keys, "-j +Control_L");
    assert_eq!(rig.change(|seat| seat.suspend()).keys, "-Control_L");
    assert_eq!(rig.seat.next_deadline(), None);
}

#[test]
fn a_key_keeps_its_role_through_a_new_focus_keymap_or_configuration() {
    let mut rig = rig("");
    rig.play("+CAPS 200ms +AC04");
    rig.seat.focus_window(WindowId(1));
    rig.seat.set_keymap(keymap("de"));
    assert_eq!(rig.play("-AC04").keys, "+f -f");
    rig.seat.set_tap_hold([]);
    assert_eq!(rig.play("-CAPS").keys, "-Control_L");
    rig.assert_nothing_held();
}

#[test]
fn keys_that_wait_on_a_lock_screen_reach_no_window() {
    let mut rig = rig("");
    assert_eq!(rig.play("@lock +AC01 +AC04 +AC07 -AC01 @unlock -AC04 -AC07").keys, "+a -a");
}

#[test]
fn under_slow_keys_a_letter_can_still_be_typed() {
    assert_eq!(rig("slow-keys=true").play("+AC04 400ms -AC04").text, "f");
}
