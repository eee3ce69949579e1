//! Explicit changes of indicators: chapter 9 of the XKB protocol.

use keyloom::keymap::{Controls, IndicatorIndex, StateComponents};
use keyloom::machine::Event;
use keyloom::{Keymap, Mods};

use crate::rig::{Ours, settings};

const KEYMAP: &str = r#"xkb_keymap {
    xkb_keycodes { include "evdev" indicator 32 = "Last"; };
    xkb_types { include "complete" };
    xkb_compat {
        include "complete"
        indicator "Shows" { allowExplicit; whichModState = base; modifiers = Shift; };
        indicator "Locks" { allowExplicit; drivesKeyboard; whichModState = locked; modifiers = Mod3; };
        indicator "Switches" { allowExplicit; drivesKeyboard; whichGroupState = locked; groups = Group2; };
        indicator "Last" { allowExplicit; drivesKeyboard; controls = BounceKeys; };
    };
    xkb_symbols { include "pc+us+ru:2" };
};"#;

fn start() -> Ours {
    Ours::new(Keymap::from_text(KEYMAP).unwrap(), &settings(""))
}

fn index(ours: &Ours, name: &str) -> IndicatorIndex {
    ours.machine.keymap().indicator_named(name).unwrap().index()
}

fn set(ours: &mut Ours, name: &str, on: bool) -> bool {
    let index = index(ours, name);
    ours.machine.set_indicator(ours.now, index, on, &mut ours.events)
}

fn is_lit(ours: &Ours, name: &str) -> bool {
    ours.machine.indicators().contains(index(ours, name))
}

#[test]
fn one_that_allows_no_explicit_change_refuses() {
    let ours = &mut start();
    assert!(!set(ours, "Caps Lock", true));
    assert!(!is_lit(ours, "Caps Lock") && ours.events.is_empty());
}

#[test]
fn an_explicit_change_lasts_until_the_watched_state_next_changes() {
    let ours = &mut start();
    assert!(set(ours, "Shows", true));
    ours.play("AC01 LCTL");
    assert!(is_lit(ours, "Shows") && ours.machine.state().mods.is_empty());
    ours.play("LFSH");
    assert!(!is_lit(ours, "Shows"));
}

#[test]
fn one_that_drives_the_keyboard_changes_what_it_watches() {
    let ours = &mut start();
    for on in [true, false] {
        for name in ["Locks", "Switches", "Last"] {
            assert!(set(ours, name, on) && is_lit(ours, name) == on);
        }
        let state = ours.machine.state();
        assert_eq!(
            (state.locked_mods.contains(Mods::MOD3), state.locked_group.index() == 1),
            (on, on)
        );
        assert_eq!(ours.machine.controls().contains(Controls::BOUNCE_KEYS), on);
    }
    assert_eq!(index(ours, "Last").index(), 31);
}

#[test]
fn a_new_map_is_reported_and_takes_effect() {
    let ours = &mut start();
    ours.play("CAPS");
    let shows = index(ours, "Shows");
    let mut map = *ours.machine.indicator_map(shows);
    (map.which_mods, map.mods) = (StateComponents::LOCKED, Mods::LOCK.into());
    ours.machine.set_indicator_map(shows, map, &mut ours.events);
    let [Event::IndicatorMap(maps), Event::Indicators { changed, .. }] = ours.events[..] else {
        panic!()
    };
    assert!(maps.iter().eq([shows]) && changed == maps && is_lit(ours, "Shows"));
}
