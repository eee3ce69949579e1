//! The events for each change, choosing among them, and changes that the compositor makes.

use keyloom::core_protocol::Editor;
use keyloom::keymap::Controls;
use keyloom::machine::{Event, EventKinds, KeymapParts, Parameters, StateParts};
use keyloom::{Group, Keycode, Keysym, Mods};

use crate::rig::{Ours, Source, settings, steps};

fn two_layouts() -> Ours {
    Ours::new(Source::names("us,ru", "grp:menu_toggle").compile(), &settings(""))
}

fn events_of(ours: &mut Ours, script: &str) -> Vec<Event> {
    steps(script, ours.machine.keymap()).into_iter().for_each(|step| ours.take(step));
    std::mem::take(&mut ours.events)
}

fn changes(events: &[Event]) -> Vec<StateParts> {
    let changed =
        |event: &Event| if let Event::State(it) = event { Some(it.changed) } else { None };
    events.iter().filter_map(changed).collect()
}

#[test]
fn a_state_event_says_what_changed() {
    let derived =
        StateParts::COMPAT_STATE | StateParts::COMPAT_LOOKUP_MODS | StateParts::COMPAT_GRAB_MODS;
    let of_mods = derived | StateParts::MODS | StateParts::LOOKUP_MODS | StateParts::GRAB_MODS;
    let of_group = derived | StateParts::GROUP | StateParts::LOCKED_GROUP | StateParts::GRAB_GROUP;
    let ours = &mut two_layouts();
    assert_eq!(changes(&events_of(ours, "+LFSH")), [of_mods | StateParts::BASE_MODS]);
    assert_eq!(changes(&events_of(ours, "+RTSH AC01 -RTSH")), []);
    events_of(ours, "-LFSH");
    assert_eq!(changes(&events_of(ours, "COMP")), [of_group]);
}

#[test]
fn only_the_chosen_events_are_reported() {
    let ours = &mut two_layouts();
    ours.machine.select(EventKinds::INDICATORS);
    assert!(matches!(events_of(ours, "AC01 LFSH CAPS")[..], [Event::Indicators { .. }]));
    ours.machine.select(EventKinds::STATE);
    ours.machine.select_state(StateParts::GROUP);
    assert!(matches!(events_of(ours, "AC01 LFSH CAPS COMP")[..], [Event::State(_)]));
}

#[test]
fn the_compositor_latches_and_locks() {
    let mut ours = two_layouts();
    let Ours { machine, events, .. } = &mut ours;
    machine.lock_mods(Mods::LOCK | Mods::MOD2, Mods::MOD2 | Mods::MOD4, events);
    machine.latch_mods(Mods::SHIFT, Mods::SHIFT, events);
    machine.lock_group(3, events);
    machine.latch_group(-1, events);
    let (masks, state) = (machine.masks(), machine.state());
    assert_eq!((masks.locked, masks.latched), (Mods::MOD2, Mods::SHIFT));
    assert_eq!((state.locked_group.index(), state.group), (1, Group::FIRST));
    assert!(ours.play("AC01").starts_with("+AC01[Shift+Mod2] -AC01[Mod2+g1]"));
}

#[test]
fn a_controls_event_says_what_was_switched_and_which_parameters_changed() {
    let Ours { mut machine, now, mut events } = two_layouts();
    machine.set_controls(
        now,
        Controls::SLOW_KEYS | Controls::REPEAT_KEYS,
        Controls::SLOW_KEYS,
        &mut events,
    );
    machine.set_settings(now, &settings("slow-keys-delay=20"), &mut events);
    let [Event::Controls(first), Event::Controls(second)] = events[..] else {
        panic!("{events:?}")
    };
    assert_eq!(
        (first.toggled, first.enabled),
        (Controls::SLOW_KEYS | Controls::REPEAT_KEYS, Controls::SLOW_KEYS)
    );
    assert_eq!(
        (second.toggled, second.enabled, second.parameters),
        (Controls::empty(), first.enabled, Parameters::SLOW_KEYS)
    );
}

#[test]
fn a_keymap_event_tells_an_edit_from_a_new_keyboard() {
    let Ours { mut machine, now, mut events } = two_layouts();
    machine.select(EventKinds::KEYMAP);
    let mut editor = Editor::new(machine.keymap());
    editor.change_key(Keycode::new(38), &[Keysym::b]).unwrap();
    machine.set_keymap(now, editor.finish().keymap, &mut events);
    machine.set_keymap(now, Source::names("jp", "").compile(), &mut events);
    assert_eq!(events, [Event::Keymap(KeymapParts::MAP), Event::Keymap(KeymapParts::all())]);
}
