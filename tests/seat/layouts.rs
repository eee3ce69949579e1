//! Switching and remembering layouts.

use keyloom::Group;
use keyloom::seat::{DeviceRule, Leds, WindowId};

use crate::rig::{Rig, keymap};

const A: WindowId = WindowId(1);
const B: WindowId = WindowId(2);

#[test]
fn a_layout_switch_on_release_leaves_chords_alone() {
    let mut rig = Rig::with(keymap("us,ru grp:ctrl_shift_toggle"), "switch-layout-on-release=true");
    assert_eq!(rig.play("+LCTL +LFSH AD05").text, "\u{14}");
    assert_eq!(rig.client.masks.base.names().collect::<Vec<_>>(), ["Shift", "Control"]);
    assert_eq!(rig.play("-LFSH -LCTL AC01").text, "a");
    assert_eq!(rig.play("+LCTL +LFSH -LFSH -LCTL AC01").text, "ф");
}

#[test]
fn each_window_keeps_its_layout_and_the_led_follows() {
    let mut rig =
        Rig::with(keymap("us,ru grp:menu_toggle,grp_led:scroll"), "per-window-layout=true");
    rig.seat.focus_window(A);
    assert_eq!(rig.play("COMP AC01").text, "ф");
    for (window, text, leds) in [(B, "a", Leds::empty()), (A, "ф", Leds::SCROLL_LOCK)] {
        rig.seat.focus_window(window);
        let trace = rig.play("AC01");
        assert_eq!((trace.text.as_str(), trace.leds, trace.keymaps), (text, vec![leds], 0));
    }
    rig.seat.forget_window(A);
    rig.seat.focus_window(B);
    rig.seat.focus_window(A);
    assert_eq!(rig.play("AC01").text, "a");
}

#[test]
fn without_the_setting_all_windows_share_the_layout() {
    let mut rig = Rig::new("us,ru");
    rig.seat.focus_window(A);
    rig.seat.cycle_layout(1);
    rig.seat.focus_window(B);
    assert_eq!(rig.play("AC01").text, "ф");
}

#[test]
fn a_reload_finds_layouts_by_name_for_every_window() {
    let mut rig = Rig::with(keymap("us,ru,gr"), "per-window-layout=true");
    rig.seat.focus_window(A);
    rig.seat.cycle_layout(1);
    rig.seat.focus_window(B);
    rig.seat.cycle_layout(-1);
    rig.seat.set_keymap(keymap("gr,de,ru"));
    assert_eq!(rig.seat.layout_name(), Some("Greek"));
    rig.seat.focus_window(A);
    assert_eq!(rig.play("AC01").text, "ф");
    rig.seat.set_keymap(keymap("fr"));
    assert_eq!(rig.play("AC01").text, "q");
}

#[test]
fn a_keyboard_with_other_layouts_does_not_disturb_the_layout() {
    let mut rig = Rig::new("us,ru");
    rig.seat.set_device_rules([
        DeviceRule::new().named("token").keymap(keymap("us")),
        DeviceRule::new().named("swapped").keymap(keymap("us,ru ctrl:swapcaps")),
    ]);
    let (token, swapped) = (rig.plug("token"), rig.plug("swapped"));
    rig.seat.cycle_layout(1);
    assert_eq!(rig.play_on(token, "AC01").text, "a");
    rig.seat.set_keymap(keymap("us,ru compose:menu"));
    assert_eq!(rig.play("AC01").text, "ф");
    assert_eq!(rig.play_on(swapped, "AC01").text, "ф");
}

/// The rig's client refuses a keymap with more than four groups.
#[test]
fn each_of_32_layouts_can_be_reached_in_both_directions() {
    let layouts = "ru,us,de,fr,gr,il,ara,th,ua,es,it,pl,cz,sk,hu,se,no,dk,fi,tr,am,ge,in,ir,bg,rs,mk,br,pt,be,ch,is";
    let script = "AC10 AD06 AC01";
    let alone: Vec<_> = layouts.split(',').map(|one| Rig::new(one).play(script).keys).collect();
    let mut rig = Rig::new(&format!("{layouts} grp:menu_toggle"));
    let mut keymaps = 0;
    for expected in alone.iter().chain(&alone) {
        assert_eq!(&rig.play(script).keys, expected);
        keymaps += rig.play("COMP").keymaps;
    }
    assert_eq!(keymaps, 2 * 11, "one for each three layouts that are not the Latin one");
    for expected in alone.iter().rev() {
        rig.seat.cycle_layout(-1);
        assert_eq!(&rig.play(script).keys, expected);
    }
}

#[test]
fn clients_always_have_a_latin_layout_for_their_shortcuts() {
    let mut rig = Rig::new("ru,gr,il,us,th,ua,am");
    for layout in Group::first_n(7) {
        rig.seat.set_layout(layout);
        assert_eq!(rig.play("+LCTL AB03 -LCTL").text, "\u{3}", "{layout:?}");
    }
}

#[test]
fn right_alt_can_be_hangul() {
    assert_eq!(Rig::new("us korean:ralt_hangul").play("RALT").keys, "+Hangul -Hangul");
}
