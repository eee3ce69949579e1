//! `shortcut-layout` and `ctrl-alt-as-altgr`, as a client reads them.

use keyloom::{Group, Mods};

use crate::rig::{Rig, keymap};

/// The keysym of the last press, with the second layout active.
fn last_press(layouts: &str, settings: &str, script: &str) -> String {
    let mut rig = Rig::with(keymap(layouts), settings);
    rig.seat.cycle_layout(1);
    rig.play(script).keys.rsplit_once('+').unwrap().1.split(' ').next().unwrap().to_owned()
}

#[test]
fn a_shortcut_in_a_non_latin_layout_is_read_in_the_chosen_one() {
    for (layouts, setting, script, keysym) in [
        ("us,ru", "none", "+LCTL AB03", "Cyrillic_es"),
        ("us,ru", "auto", "+LCTL AB03", "c"),
        ("us,ru", "auto", "+LALT AB03", "c"),
        ("us,ru", "auto", "+LWIN +LFSH AB03", "C"),
        ("us,ru", "auto", "+LFSH AB03", "Cyrillic_ES"),
        ("us,ru", "auto", "+LCTL +AB03 -LCTL AB02", "Cyrillic_che"),
        ("us,ru", "auto sticky-keys=true", "LCTL AB03", "c"),
        ("gr,ru,de,us", "auto", "+LCTL AD06", "z"),
        ("gr,ru,de,us", "4", "+LCTL AD06", "y"),
        ("us,ru,gr,il,ara,de", "6", "+LCTL AD06", "z"),
        ("us,de", "auto", "+LCTL AD06", "z"),
        ("gr,ru", "auto", "+LCTL AB03", "Cyrillic_es"),
        ("us,ru", "3", "+LCTL AB03", "Cyrillic_es"),
    ] {
        let read = last_press(layouts, &format!("shortcut-layout={setting}"), script);
        assert_eq!(read, keysym, "{layouts} {setting} {script}");
    }
}

#[test]
fn the_other_layout_lasts_while_the_key_repeats_and_is_not_the_seats() {
    let mut rig = Rig::with(keymap("ru,us grp_led:scroll"), "shortcut-layout=auto");
    let trace = rig.play("+LCTL +AB01 +AB02 -AB01 +LFSH -LFSH");
    assert_eq!(trace.keys, "+Control_L +z +x -z +Shift_L -Shift_L");
    assert_eq!((rig.client.masks.group.index(), rig.seat.layout()), (1, Group::FIRST));
    assert_eq!((trace.keymaps, trace.leds.len()), (0, 0));
    assert_eq!(rig.play("-AB02").keys, "-x");
    assert_eq!(rig.client.masks.group, Group::FIRST);
}

#[test]
fn ctrl_alt_gives_the_third_level_of_keys_that_have_one() {
    let ctrl_alt = Mods::CONTROL | Mods::MOD1;
    for (layout, script, text, mods) in [
        ("de", "+AD01", "@", Mods::MOD5),
        ("de", "+LFSH +AD01", "Ω", Mods::MOD5 | Mods::SHIFT),
        ("de", "AD01", "@", ctrl_alt),
        ("de", "+DELE", "\x7f", ctrl_alt),
        ("de", "+SPCE", "", ctrl_alt),
        ("us", "+AD01", "\x11", ctrl_alt),
        ("ru,us", "+AD01", "\x11", ctrl_alt),
        ("ua,us", "+AD02", "џ", Mods::MOD5),
    ] {
        let mut rig = Rig::with(keymap(layout), "ctrl-alt-as-altgr=true shortcut-layout=auto");
        let trace = rig.play(&format!("+LCTL +LALT {script}"));
        let read = (trace.text.trim_matches('\0'), rig.client.masks.effective());
        assert_eq!(read, (text, mods), "{layout} {script}");
    }
    assert_eq!(last_press("de", "", "+LCTL +LALT AD01"), "q");
}

#[test]
fn bindings_and_the_console_keys_still_have_ctrl_alt() {
    let mut rig = Rig::with(keymap("de"), "ctrl-alt-as-altgr=true").binding(&["Ctrl+Alt+t"]);
    let trace = rig.play("+LCTL +LALT AD05 FK02");
    assert_eq!((trace.fired.as_str(), trace.keys.as_str()), ("Ctrl+Alt+t", "+Control_L +Alt_L"));
}
