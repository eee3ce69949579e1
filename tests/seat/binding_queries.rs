//! What a compositor's configuration and help screen ask of the seat.

use keyloom::seat::{Binding, BindingProblemKind, BindingRule, ChordMods, Trigger};
use keyloom::{Group, Keycode, Keysym};

use crate::rig::{Rig, binding, keymap};

/// Each problem as `LAYOUT: BINDING WORD OTHER`.
fn problems(rig: &Rig) -> Vec<String> {
    let text = |id| rig.seat.binding(id).unwrap().action.unwrap();
    let describe = |problem: keyloom::seat::BindingProblem| {
        let kind = match problem.kind {
            BindingProblemKind::Unreachable(chord) => format!("lacks {chord}"),
            BindingProblemKind::Shadowed { by, .. } => format!("loses to {}", text(by)),
            BindingProblemKind::Shared { with, .. } => format!("fires with {}", text(with)),
            other => panic!("{other:?}"),
        };
        format!("{}: {} {kind}", problem.layout.index() + 1, text(problem.id))
    };
    rig.seat.binding_problems().into_iter().map(describe).collect()
}

#[test]
fn a_binding_is_built_without_text() {
    let built = [
        (Binding::new(ChordMods::SUPER | ChordMods::SHIFT, Keysym::Q), "Super+Shift+q"),
        (Binding::from_keycode(ChordMods::CTRL_R, Keycode::new(38)), "Control_R+#38"),
        (Binding::from_modifiers(ChordMods::SUPER), "Super"),
    ];
    built.into_iter().for_each(|(built, text)| assert_eq!(built, binding(text)));
}

#[test]
fn a_binding_that_is_off_leaves_its_keys_to_others() {
    let mut rig = Rig::new("us").binding(&["Super+exclam", "Super+Shift+1", "F5"]);
    let ids: Vec<_> = rig.seat.bindings().map(|(id, _)| id).collect();
    let script = "+LWIN +LFSH AE01 -LFSH -LWIN FK05";
    assert_eq!(rig.play(script).fired, "Super+Shift+1 F5");
    ids[1..].iter().for_each(|&id| assert!(rig.seat.set_binding_enabled(id, false)));
    let trace = rig.play(script);
    assert_eq!((trace.fired.as_str(), trace.keys.contains("+F5")), ("Super+exclam", true));
    assert!(problems(&rig).is_empty());

    rig.seat.set_binding_enabled(ids[2], true);
    assert_eq!(rig.play("FK05").fired, "F5");
    rig.seat.unbind(ids[2]);
    assert!(!rig.seat.set_binding_enabled(ids[2], true));
}

#[test]
fn the_keys_of_a_binding_are_those_of_each_layout() {
    let rig = Rig::new("us,de,ru").binding(&["Super+z then parenleft"]);
    let (id, _) = rig.seat.bindings().next().unwrap();
    let easiest = |layout| {
        let chords = rig.seat.binding_keys(id, Group::new(layout).unwrap());
        let keys = chords.iter().flat_map(|it| it[0].modifiers.iter().chain([&it[0].keycode]));
        keys.map(|&key| rig.seat.keymap().key(key).unwrap().name()).collect::<Vec<_>>().join(" ")
    };
    let us = "LWIN AB01 LFSH AE09";
    assert_eq!([0, 1, 2].map(easiest), [us, "LWIN AD06 LFSH AE08", us]);
}

#[test]
fn clashes_and_chords_with_no_keys_are_reported_for_each_layout() {
    for (layouts, bound, expected) in [
        ("us", &["Super+q", "Super+Q"][..], &["1: Super+Q fires with Super+q"][..]),
        ("us", &["Alt+q", "Meta+q"], &["1: Meta+q fires with Alt+q"]),
        ("us", &["Super+q", "Super+#24"], &["1: Super+q loses to Super+#24"]),
        ("us", &["Super+x then c", "Super+x"], &["1: Super+x then c fires with Super+x"]),
        ("us", &["F1 then a", "F1 then A"], &["1: F1 then A fires with F1 then a"]),
        ("us", &["F1 then ä"], &["1: F1 then ä lacks adiaeresis"]),
        ("us", &["KP_1", "KP_End"], &["1: KP_1 loses to KP_End", "1: KP_End loses to KP_1"]),
        ("us", &["AltGr+a", "#9999"], &["1: AltGr+a lacks AltGr+a", "1: #9999 lacks #9999"]),
        ("us,fr", &["Super+6", "Super+minus"], &["2: Super+minus loses to Super+6"]),
        ("us,de", &["Alt_R+l"], &["2: Alt_R+l lacks Alt_R+l"]),
        ("us,ru", &["Super+ф"], &["1: Super+ф lacks Super+Cyrillic_ef"]),
        ("us", &["Alt+l", "Alt_R+l", "Super", "Ctrl+Shift", "F1 then a", "F1 then b"], &[]),
    ] {
        assert_eq!(problems(&Rig::new(layouts).binding(bound)), expected, "{bound:?}");
    }
}

#[test]
fn other_modes_triggers_and_a_binding_layout_make_no_problem() {
    let mut rig = Rig::with(keymap("us,fr"), "binding-layout=1").binding(&["Super+6", "Super+-"]);
    rig.seat.bind(binding("Super+6").on(Trigger::Release), "release");
    rig.seat.add_binding(BindingRule::new(binding("Super+6")).in_mode("other").action("other"));
    assert_eq!(problems(&rig), [""; 0]);
}
