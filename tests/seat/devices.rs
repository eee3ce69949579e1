//! Several keyboards, keyboards that go, and keys that must not stick.

use std::time::Duration;

use keyloom::machine::{self, Direction, KeymapParts, Time};
use keyloom::seat::{DeviceInfo, DeviceRule, Event, Seat, Trigger};
use keyloom::serialize::Format;
use keyloom::{Keycode, Keymap};

use crate::rig::{Rig, binding, keymap, settings};

#[test]
fn a_key_that_loses_its_keyboard_or_its_console_comes_up_once_and_fires_nothing() {
    for is_unplugged in [true, false] {
        let mut rig = Rig::new("us").binding(&["Super"]);
        rig.seat.bind(binding("Return").on(Trigger::Release).passing(), "released");
        let keyboard = rig.keyboard;
        assert_eq!(rig.play("+RTRN +LWIN").keys, "+Return +Super_L");
        let trace = rig.change(|seat| match is_unplugged {
            true => seat.remove_device(keyboard),
            false => seat.suspend(),
        });
        assert_eq!(trace.keys.matches("-Return").count(), 1);
        assert_eq!(trace.fired, "");
        rig.assert_nothing_held();
        rig.seat.resume();
        let late = rig.play("-RTRN -LWIN");
        assert_eq!((late.keys.as_str(), late.fired.as_str()), ("", ""));
    }
}

#[test]
fn a_suspended_seat_ignores_keys() {
    let mut rig = Rig::new("us");
    rig.seat.suspend();
    assert_eq!(rig.play("AC01 +LFSH").keys, "");
    rig.seat.resume();
    assert_eq!(rig.play("AC01 -LFSH").keys, "+a -a");
}

#[test]
fn shift_on_two_keyboards_is_one_key() {
    let mut rig = Rig::new("us");
    let second = rig.plug("second");
    assert_eq!(rig.play("+LFSH").keys, "+Shift_L");
    assert_eq!(rig.play_on(second, "+LFSH").keys, "");
    assert_eq!(rig.play("-LFSH AC01").keys, "+A -A");
    assert_eq!(rig.play_on(second, "-LFSH AC01").keys, "-Shift_L +a -a");
}

#[test]
fn unplugging_one_keyboard_leaves_the_keys_of_another() {
    let mut rig = Rig::new("us");
    let second = rig.plug("second");
    rig.play("+LFSH");
    rig.play_on(second, "+LFSH +AC02");
    assert_eq!(rig.change(|seat| seat.remove_device(second)).keys, "-S");
    assert_eq!(rig.play("AC01").text, "A");
}

#[test]
fn a_lost_sticky_modifier_does_not_latch() {
    let mut rig = Rig::with(keymap("us"), "sticky-keys=true");
    let second = rig.plug("second");
    rig.play_on(second, "+LFSH");
    rig.seat.remove_device(second);
    assert_eq!(rig.play("AC01").text, "a");
}

#[test]
fn doubled_presses_and_stray_releases_are_ignored() {
    assert_eq!(Rig::new("us").play("-AC01 +AC01 +AC01 -AC01 -AC01").keys, "+a -a");
}

#[test]
fn a_release_undoes_its_press_after_a_change_of_keymap() {
    let mut rig = Rig::new("us ctrl:nocaps");
    assert_eq!(rig.play("+CAPS").keys, "+Control_L");
    let trace = rig.change(|seat| seat.set_keymap(keymap("us")));
    assert_eq!((trace.keymaps, trace.keys.as_str()), (1, ""));
    assert_eq!(rig.play("AC01 -CAPS AC01").text, "\u{1}a");
    rig.assert_nothing_held();
}

#[test]
fn a_release_undoes_its_press_after_a_change_of_overlay() {
    let text = keymap("us").to_text(Format::Full);
    let end = text.trim_end().trim_end_matches("};").rfind("};").unwrap();
    let text = format!("{} key <AC01> {{ overlay1 = <LFSH> }}; {}", &text[..end], &text[end..]);
    let mut rig = Rig::with(Keymap::from_text(&text).unwrap(), "overlay1=true");
    assert_eq!(rig.play("+AC01").keys, "+Shift_L");
    rig.seat.set_settings(&settings(""));
    assert_eq!(rig.play("-AC01 AC01").keys, "-Shift_L +a -a");
}

#[test]
fn each_keyboard_types_in_its_own_keymap() {
    let mut rig = Rig::new("us");
    rig.seat.set_device_rules([DeviceRule::new().named("abnt").keymap(keymap("br"))]);
    let abnt = rig.plug("abnt");
    let mut type_on = |device| {
        let trace = rig.play_on(device, "AC10 AC10");
        (trace.text, trace.keymaps)
    };
    assert_eq!(type_on(abnt), ("çç".into(), 1));
    assert_eq!(type_on(abnt), ("çç".into(), 0));
    let trace = rig.play("AC10 +LFSH");
    assert_eq!((trace.text.as_str(), trace.keymaps), (";", 1));
    assert_eq!(rig.play_on(abnt, "AC10").text, "Ç");
}

#[test]
fn the_first_rule_that_fits_applies_before_and_after_a_replug() {
    let mut rig = Rig::new("us");
    let info = DeviceInfo::new("board").usb_id(1, 2);
    let (one, twin) = (rig.seat.add_device(info.clone()), rig.seat.add_device(info.clone()));
    rig.seat.set_device_rules([
        DeviceRule::new().named("other").usb_id(1, 2).keymap(keymap("fr")),
        DeviceRule::new().device(twin).keymap(keymap("ru")),
        DeviceRule::new().usb_id(1, 2).keymap(keymap("de")),
        DeviceRule::new().named("board").keymap(keymap("fr")),
    ]);
    assert_eq!(rig.play_on(one, "AC10").text, "ö");
    assert_eq!(rig.play_on(twin, "AC10").text, "ж");
    rig.seat.remove_device(one);
    let again = rig.seat.add_device(info);
    assert_eq!(rig.play_on(again, "AC10").text, "ö");
    assert_eq!(rig.play_on(one, "AC10").text, "");
    rig.seat.set_device_rules([]);
    assert_eq!(rig.play_on(again, "AC10").text, ";");
}

#[test]
fn each_keyboard_has_its_own_settings_but_locks_are_shared() {
    let mut rig = Rig::with(keymap("us"), "num-lock=true");
    let own = settings("sticky-keys=true repeat-delay=200");
    rig.seat.set_device_rules([DeviceRule::new().named("aid").settings(own)]);
    let aid = rig.plug("aid");
    let delay = |seat: &Seat<_>| seat.repeat_info().unwrap().delay;
    assert_eq!(rig.play_on(aid, "LFSH AC01 KP1").text, "A1");
    assert_eq!(delay(&rig.seat), Duration::from_millis(200));
    assert_eq!(rig.play("LFSH AC01 KP1").text, "a1");
    assert_eq!(delay(&rig.seat), Duration::from_millis(600));
}

#[test]
fn an_equal_keymap_is_not_announced() {
    let mut rig = Rig::new("us");
    assert_eq!(rig.change(|seat| seat.set_keymap(keymap("us"))).keymaps, 0);
    rig.seat.set_device_rules([DeviceRule::new().named("second").keymap(keymap("us"))]);
    let second = rig.plug("second");
    assert_eq!(rig.play_on(second, "AC01").keymaps, 0);
}

#[test]
fn each_change_of_device_says_how_the_keymaps_differ() {
    let mut rig = Rig::new("us");
    let edited = |from: &str, to: &str| {
        Keymap::from_text(&keymap("us").to_text(Format::Full).replace(from, to)).unwrap()
    };
    let keymaps = [
        ("same", edited("", "")),
        ("keysym", edited("asciitilde", "degree")),
        ("name", edited("English (US)", "Mine")),
    ];
    let rules = keymaps.clone().map(|(name, keymap)| DeviceRule::new().named(name).keymap(keymap));
    rig.seat.set_device_rules(rules);
    let [same, keysym, name] = keymaps.map(|(name, _)| rig.plug(name));
    rig.play_on(same, "AC01");
    let (map, names) = (KeymapParts::MAP, KeymapParts::NAMES);
    for (device, expected) in [(keysym, map), (name, map | names), (same, names)].repeat(2) {
        for direction in [Direction::Down, Direction::Up] {
            rig.seat.key(device, Time::ZERO, Keycode::new(38), direction);
        }
        let parts = rig.seat.events().filter_map(|event| match event {
            Event::Machine(machine::Event::Keymap(parts)) => Some(parts),
            _ => None,
        });
        assert_eq!(parts.collect::<Vec<_>>(), [expected]);
    }
}

#[test]
fn a_key_that_types_nothing_and_means_the_same_leaves_the_keymap() {
    let mut rig = Rig::new("us");
    rig.seat.set_device_rules([DeviceRule::new().named("abnt").keymap(keymap("br caps:menu"))]);
    let (abnt, media) = (rig.plug("abnt"), rig.plug("abnt Consumer Control"));
    rig.play_on(abnt, "AC10");
    let trace = rig.play_on(media, "+VOL+ -VOL+ LEFT");
    assert_eq!(trace.keys, "+XF86AudioRaiseVolume -XF86AudioRaiseVolume +Left -Left");
    assert_eq!(trace.keymaps, 0);
    assert_eq!(rig.play_on(media, "AC01").keymaps, 1);
    assert_eq!(rig.play_on(abnt, "CAPS").keys, "+Menu -Menu");
}

#[test]
fn a_key_names_the_keyboard_that_pressed_it() {
    let mut rig = Rig::new("us");
    let (first, second) = (rig.keyboard, rig.plug("second"));
    for (device, code, direction) in
        [(first, 38, Direction::Down), (second, 39, Direction::Down), (first, 38, Direction::Up)]
    {
        rig.seat.key(device, Time::ZERO, Keycode::new(code), direction);
        assert!(
            rig.seat
                .events()
                .any(|event| matches!(event, Event::Key(key) if key.device == Some(device)))
        );
    }
}
