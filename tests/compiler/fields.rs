//! Everything that the source says is kept, and is written out again.

use keyloom::keymap::{
    Action, Adjustment, Affect, BehaviorKind, Controls, Explicit, GroupChange, GroupRange,
    IsoLockTargets, Predicate, StateComponents,
};
use keyloom::serialize::Format;
use keyloom::{Group, Keycode, Keymap, Keysym, Mods};

use crate::fixture::{Stock, compile, with_symbols};
use crate::oracle::through_xkbcomp;
use crate::outputs::check_round_trip;

#[track_caller]
fn kept(text: &str) -> Keymap {
    let keymap = compile(text);
    check_round_trip(&keymap).unwrap();
    keymap
}

fn key_with(action: &str) -> String {
    with_symbols(&format!(
        "key <AC01> {{ [ a ], actions[1] = [ {action} ] }}; key <AC02> {{ [ b ] }};"
    ))
}

fn action_in(keymap: &Keymap) -> Action {
    let lookup = keymap.lookup(Keycode::new(38), Mods::empty(), Group::FIRST).unwrap();
    lookup.actions()[0]
}

#[track_caller]
fn action(text: &str) -> Action {
    action_in(&kept(&key_with(text)))
}

/// xkbcomp rewrites each in its own spelling, which must mean the same to us.
#[test]
fn actions_and_their_synonyms_mean_what_they_mean_to_xkbcomp() {
    for written in [
        "SetMods(mods = Shift + Alt, clearLocks = yes)",
        "latchmods(modifiers = modMapMods, latchToLock, !clearLocks)",
        "LockMods(modifiers = Lock, affect = unlock)",
        "SetGroup(group = -1, clearLocks)",
        "LatchGroup(group = Group3, latchToLock = on)",
        "LockGroup(group = +2)",
        "MovePointer(x = -3, y = 4, accelerate = false)",
        "PointerButton(button = Button2, count = 3)",
        "LockPointerBtn(button = default, affect = lock)",
        "SetPointerDefault(affect = defaultButton, button = -1)",
        "TerminateServer()",
        "SwitchScreen(screen = +1, sameServer = true)",
        "SetControls(ctrls = StickyKeys + MouseKeysAccel + AudibleBell)",
        "LockControls(controls = Overlay1 + IgnoreGroupLock)",
        "MessageAction(report = KeyPress, data[0] = 1, data[5] = 255)",
        "Redirect(kc = <AC02>, mods = Shift, clearModifiers = Control)",
        "Private(type = 0x86, data = \"Ungrab\")",
    ] {
        let rewritten = compile(&through_xkbcomp(&key_with(written)));
        assert_eq!(action(written), action_in(&rewritten), "{written}");
    }
}

#[test]
fn each_field_of_an_action_has_its_place() {
    let Action::LatchMods(it) = action("LatchMods(modifiers = Alt, latchOnPress, unlockOnPress)")
    else {
        panic!()
    };
    assert_eq!(
        (it.mods.resolved, it.latch_on_press, it.unlock_on_press, it.clear_locks),
        (Mods::MOD1, true, true, false)
    );
    let Action::LockGroup(it) = action("LockGroup(group = -1, lockOnRelease)") else { panic!() };
    assert_eq!((it.group, it.lock_on_release), (GroupChange::Relative(-1), true));
    let Action::MovePointer(it) = action("MovePtr(x = 5, y = +0, !accel)") else { panic!() };
    assert_eq!(
        (it.x, it.y, it.accelerate),
        (Adjustment::Absolute(5), Adjustment::Relative(0), false)
    );
    let Action::IsoLock(it) = action("ISOLock(group = 2, affect = mods + ptr)") else { panic!() };
    assert_eq!(it.group, Group::new(1).map(GroupChange::Absolute));
    assert_eq!(it.targets, IsoLockTargets::MODS | IsoLockTargets::POINTER);
    let Action::LockDeviceButton(it) = action("LockDevBtn(dev = 7, button = 9, affect = neither)")
    else {
        panic!()
    };
    assert_eq!((it.device, it.button, it.affect), (7, Some(9), Affect::Neither));
    let Action::Message(it) = action("Message(report = release, data = \"hi\", genKeyEvent)")
    else {
        panic!()
    };
    assert_eq!(
        (it.on_press, it.on_release, it.generate_key_event, it.data),
        (false, true, true, *b"hi\0\0\0\0")
    );
    let Action::RedirectKey(it) = action("RedirectKey(keycode = auto)") else { panic!() };
    assert_eq!(it.key, None);
    assert_eq!(action("VoidAction()"), Action::Void);
}

#[test]
fn defaults_reach_later_actions_and_included_sections() {
    let text =
        "setMods.clearLocks = true; key <AC01> { [ a ], actions[1] = [ SetMods(mods = Shift) ] };";
    let Action::SetMods(it) = action_in(&kept(&with_symbols(text))) else { panic!() };
    assert!(it.clear_locks);
}

#[test]
fn void_action_overrides_where_no_action_does_not() {
    let merged = |later| {
        let first = "key <AC01> { [ a ], actions[1] = [ Terminate() ] };";
        action_in(&kept(&with_symbols(&format!(
            "{first} key <AC01> {{ actions[1] = [ {later} ] }};"
        ))))
    };
    assert_eq!((merged("NoAction()"), merged("VoidAction()")), (Action::Terminate, Action::Void));
}

#[test]
fn behaviours_ranges_and_explicit_components() {
    let keymap = kept(&with_symbols(
        "key <AC01> { [ a ], locks = true };
         key <AC02> { [ a ], allowNone, permanentRadioGroup = 3 };
         key <AC03> { [ a ], overlay2 = <AC01>, groupsRedirect = 2 };
         key <AC04> { [ a ], type[1] = \"ONE_LEVEL\", repeat = no, virtualMods = Alt };",
    ));
    let key = |name| keymap.key_named(name).unwrap();
    assert_eq!(key("AC01").behavior().kind, BehaviorKind::Lock);
    let BehaviorKind::RadioGroup { group, allow_none } = key("AC02").behavior().kind else {
        panic!()
    };
    assert_eq!((group.index(), allow_none, key("AC02").behavior().permanent), (2, true, true));
    assert_eq!(key("AC03").behavior().kind, BehaviorKind::Overlay2(Keycode::new(38)));
    assert_eq!(key("AC03").group_range(), GroupRange::Redirect(Group::new(1).unwrap()));
    assert_eq!(key("AC04").explicit(), Explicit::AUTO_REPEAT | Explicit::VIRTUAL_MODS);
    assert!(key("AC04").groups().all(|it| it.has_explicit_type()));
    assert!(key("AC01").groups().all(|it| !it.has_explicit_type()));
}

#[test]
fn interpretations_indicators_and_the_group_compatibility_map() {
    let compat = r#"
        interpret F13 + NoneOf(Shift + Mod3) { useModMapMods = level1; locking; };
        group 3 = Mod3 + Alt;
        indicator "Mine" {
            !allowExplicit; drivesKbd; whichModState = latched + compat; modifiers = Mod3;
            whichGroupState = locked; groups = All - Group2; controls = SlowKeys;
        };"#;
    let keymap = kept(&Stock { compat, ..Stock::default() }.text());
    let found = keymap.interpretations().iter().find(|it| it.keysym == Some(Keysym::F13)).unwrap();
    assert_eq!((found.predicate, found.mods), (Predicate::NoneOf, Mods::SHIFT | Mods::MOD3));
    assert!(found.level_one_only && found.locking && !found.repeat);
    assert_eq!(keymap.group_compat(Group::new(2).unwrap()).resolved, Mods::MOD1 | Mods::MOD3);
    let map = keymap.indicator_named("Mine").unwrap().map();
    assert_eq!(map.which_mods, StateComponents::LATCHED | StateComponents::COMPAT);
    assert_eq!((map.which_groups, map.groups.bits() & 0xf), (StateComponents::LOCKED, 0b1101));
    assert_eq!(
        (map.controls, map.allow_explicit, map.drives_keyboard),
        (Controls::SLOW_KEYS, false, true)
    );
}

#[test]
fn the_full_text_is_a_fixed_point() {
    let text = kept(include_str!("../../fuzz/seeds/keymap/every-action.xkb")).to_text(Format::Full);
    assert_eq!(compile(&text).to_text(Format::Full), text);
}
