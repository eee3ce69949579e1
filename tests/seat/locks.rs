//! Locks and LEDs.

use keyloom::compile::Context;
use keyloom::core_protocol::xmodmap;
use keyloom::seat::Leds;
use keyloom::{Group, Mods, Names};
use test_support::SYSTEM_DATABASE;

use crate::rig::{Rig, keymap};

#[test]
fn locks_and_layout_outlast_a_reload_a_replug_and_a_switch_of_console() {
    let mut rig = Rig::new("us,ru grp:menu_toggle");
    let both = Leds::CAPS_LOCK | Leds::NUM_LOCK;
    assert_eq!(rig.play("CAPS NMLK COMP").leds.last(), Some(&both));

    let trace = rig.change(|seat| seat.set_keymap(keymap("de,ru")));
    assert_eq!((trace.keys.as_str(), trace.leds.len()), ("", 0));
    assert_eq!(rig.play("AC01 KP1").text, "Ф1");

    rig.seat.remove_device(rig.keyboard);
    rig.keyboard = rig.plug("again");
    assert_eq!(rig.trace().keys, "");
    assert_eq!(rig.seat.leds(), both);

    rig.seat.suspend();
    let trace = rig.change(|seat| seat.resume());
    assert_eq!((trace.keys.as_str(), trace.leds), ("", vec![both]));
    assert_eq!(rig.play("AC01 KP1").text, "Ф1");
}

#[test]
fn with_num_lock_set_the_first_key_is_a_digit() {
    let mut rig = Rig::with(keymap("us"), "num-lock=true");
    assert_eq!(rig.seat.leds(), Leds::NUM_LOCK);
    assert_eq!(rig.play("KP1").text, "1");
}

/// Such layouts as `de(neo)` lock their fifth level with the modifier that others use for Num Lock.
#[test]
fn the_num_lock_setting_changes_no_letter_key_in_any_layout() {
    let listing = std::fs::read_to_string(format!("{SYSTEM_DATABASE}/rules/evdev.lst")).unwrap();
    let section = |name: &str| {
        let rest = listing.split_once(&format!("! {name}\n")).unwrap().1;
        let lines = rest.lines().take_while(|line| !line.is_empty());
        lines.map(|line| line.split_whitespace().collect::<Vec<_>>())
    };
    let plain = section("layout").map(|words| (words[0], ""));
    let variants = section("variant").map(|words| (words[1].trim_end_matches(':'), words[0]));
    let context = Context::with_search_path([SYSTEM_DATABASE]);
    let (mut checked, mut at_risk) = (0, 0);
    for (layout, variant) in plain.chain(variants).filter(|names| names.0 != "custom") {
        let names = Names::new().layout(layout).variant(variant).options("");
        let keymap = context.compile_names(&names).unwrap().keymap;
        let locked = Rig::with(keymap.clone(), "num-lock=true").client.masks.effective();
        let is_letter_key =
            |name: &str| ["AB", "AC", "AD", "AE"].iter().any(|row| name.starts_with(row));
        let letters = || keymap.keys().filter(|key| is_letter_key(key.name()));
        let changes = |mods| {
            let read = |key: keyloom::keymap::Key<'_>, mods| {
                keymap.keysym(key.keycode(), mods, Group::FIRST)
            };
            letters().any(|key| {
                [Mods::empty(), Mods::SHIFT]
                    .iter()
                    .any(|&own| read(key, own) != read(key, own | mods))
            })
        };
        assert!(!changes(locked), "{layout}({variant})");
        at_risk += usize::from(changes(Mods::MOD2));
        checked += 1;
    }
    assert!(checked > 500 && at_risk > 0, "{checked} layouts, of which {at_risk} at risk");
}

#[test]
fn caps_lock_can_go_off_on_the_press() {
    for (words, expected) in [("caps-unlock-on-press=true", "Th"), ("", "TH")] {
        assert_eq!(Rig::with(keymap("us"), words).play("CAPS AD05 +CAPS AC06").text, expected);
    }
}

#[test]
fn caps_lock_turned_into_control_by_xmodmap_outlasts_a_replug() {
    let file = b"clear Lock\nkeycode 66 = Control_L\nadd Control = Control_L\n";
    let mut rig = Rig::with(xmodmap::apply(&keymap("us"), "test", file).unwrap().keymap, "");
    rig.seat.remove_device(rig.keyboard);
    rig.keyboard = rig.plug("again");
    assert_eq!(rig.play("+CAPS AB03 -CAPS AB03").text, "\u{3}c");
}

#[test]
fn the_compositor_can_lock_and_latch() {
    let mut rig = Rig::new("us");
    rig.seat.with_machine(|machine, _, out| machine.latch_mods(Mods::SHIFT, Mods::SHIFT, out));
    assert_eq!(rig.play("AC01 AC01").text, "Aa");
    rig.seat.with_machine(|machine, _, out| machine.lock_mods(Mods::LOCK, Mods::LOCK, out));
    let trace = rig.play("AC01");
    assert_eq!((trace.text.as_str(), trace.leds), ("A", vec![Leds::CAPS_LOCK]));
}
