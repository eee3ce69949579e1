//! The worked examples and tables of chapter 12 of the XKB protocol and of
//! `XkbApplyCompatMapToKey(3)`. Those about states are in `states`.

use keyloom::core_protocol::{CoreMapping, Dialect, Editor, ExplicitComponents};
use keyloom::keymap::{Action, BehaviorKind, Key};
use keyloom::{Keycode, Keymap, Mods};

use crate::keys::groups_of;
use crate::{AC01, CAPS, keymap, row, spelled};

const BOTH: [Dialect; 2] = [Dialect::Server, Dialect::Specification];
const STOCK: &str = r#"include "complete""#;

/// A key whose groups have these explicit types. `-` is a group with none.
fn key_with_types(types: &str) -> Keymap {
    let fields = (1..).zip(types.split_whitespace()).map(|(group, name)| match name {
        "-" => format!("symbols[Group{group}] = [ F{group}, F9 ]"),
        _ => format!("symbols[Group{group}] = [ F{group} ], type[Group{group}] = \"{name}\""),
    });
    keymap(STOCK, &format!("key <AC01> {{ {} }};", fields.collect::<Vec<_>>().join(", ")))
}

fn changed(keymap: &Keymap, keysyms: &str, dialect: Dialect) -> Keymap {
    let mut editor = Editor::with_dialect(keymap, dialect);
    editor.change_key(AC01, &row(keysyms)).unwrap();
    editor.finish().keymap
}

fn split(types: &str, keysyms: &str, dialect: Dialect) -> String {
    groups_of(&changed(&key_with_types(types), keysyms, dialect), AC01).join(" ")
}

#[track_caller]
fn assert_split(types: &str, keysyms: &str, expected: &str) {
    for dialect in BOTH {
        assert_eq!(split(types, keysyms, dialect), expected, "{dialect:?}");
    }
}

#[test]
fn four_groups_of_three_levels_start_with_two_levels_of_the_first_two() {
    assert_split(
        "THREE_LEVEL THREE_LEVEL THREE_LEVEL THREE_LEVEL",
        "a b c d e f g h i j k l",
        "THREE_LEVEL[a b e] THREE_LEVEL[c d f] THREE_LEVEL[g h i] THREE_LEVEL[j k l]",
    );
}

#[test]
fn a_first_group_of_one_level_takes_two_places_and_ignores_the_second() {
    assert_split(
        "ONE_LEVEL TWO_LEVEL THREE_LEVEL",
        "1 2 3 4 5 6 7",
        "ONE_LEVEL[1] TWO_LEVEL[3 4] THREE_LEVEL[5 6 7]",
    );
}

#[test]
fn groups_of_two_two_and_three_levels_are_filled_in_order() {
    assert_split(
        "- - THREE_LEVEL",
        "1 2 3 4 5 6 7 _",
        "TWO_LEVEL[1 2] TWO_LEVEL[3 4] THREE_LEVEL[5 6 7]",
    );
}

#[test]
fn a_row_of_five_is_two_and_three_or_two_and_two_and_one() {
    assert_split("- THREE_LEVEL", "1 2 3 4 5", "TWO_LEVEL[1 2] THREE_LEVEL[3 4 5]");
    assert_split("-", "1 2 3 4 5", "TWO_LEVEL[1 2] TWO_LEVEL[3 4] ONE_LEVEL[5]");
}

#[test]
fn a_short_row_is_padded_and_a_long_one_is_cut() {
    assert_split("FOUR_LEVEL", "1 2", "FOUR_LEVEL[1 2 _ _]");
    assert_split(
        "-",
        "1 2 3 4 5 6 7 8 9 0",
        "TWO_LEVEL[1 2] TWO_LEVEL[3 4] TWO_LEVEL[5 6] TWO_LEVEL[7 8]",
    );
}

#[test]
fn groups_get_the_canonical_types() {
    assert_split("-", "Return", "ONE_LEVEL[Return]");
    assert_split("-", "1 exclam", "TWO_LEVEL[1 exclam]");
    assert_split("-", "a A", "ALPHABETIC[a A]");
    assert_split("-", "A a", "TWO_LEVEL[A a]");
    assert_split("-", "KP_End KP_1", "KEYPAD[KP_End KP_1]");
    assert_split("-", "x KP_1", "KEYPAD[x KP_1]");
}

#[test]
fn a_lone_letter_stands_for_both_of_its_cases() {
    assert_split("-", "Q", "ALPHABETIC[q Q]");
    assert_split(
        "-",
        "eacute _ Cyrillic_EF",
        "ALPHABETIC[eacute Eacute] ALPHABETIC[Cyrillic_ef Cyrillic_EF]",
    );
    assert_split("-", "oe", "ONE_LEVEL[oe]");
    assert_split("-", "U0444", "ONE_LEVEL[U0444]");
}

#[test]
fn empty_groups_at_the_end_and_equal_groups_are_dropped() {
    assert_split("-", "1 2 _ _ _ _", "TWO_LEVEL[1 2]");
    assert_split("-", "1 2 1 2 1 2", "TWO_LEVEL[1 2]");
    assert_split("-", "_ _", "");
}

#[test]
fn an_empty_second_group_is_filled_from_the_first() {
    assert_split("-", "1 2 _ _ 3 4", "TWO_LEVEL[1 2] TWO_LEVEL[1 2] TWO_LEVEL[3 4]");
    assert_eq!(
        split("KEYPAD", "1 2 _ _ 3 4", Dialect::Specification),
        "KEYPAD[1 2] ONE_LEVEL[_] TWO_LEVEL[3 4]"
    );
}

#[test]
fn the_server_alone_takes_a_doubled_keysym_and_an_empty_group_for_letters() {
    assert_eq!(split("-", "1 1", Dialect::Server), "ALPHABETIC[1 1]");
    assert_eq!(split("-", "1 1", Dialect::Specification), "TWO_LEVEL[1 1]");
    assert_eq!(split("-", "_ _ 1 2", Dialect::Server), "ALPHABETIC[_ _] TWO_LEVEL[1 2]");
    assert_eq!(split("-", "_ _ 1 2", Dialect::Specification), "ONE_LEVEL[_] TWO_LEVEL[1 2]");
}

#[track_caller]
fn assert_row(symbols: &str, expected: &str) {
    let keymap = keymap(STOCK, symbols);
    for dialect in BOTH {
        let mapping = CoreMapping::with_dialect(&keymap, dialect);
        let found = spelled(mapping.keysyms(AC01).iter().copied());
        assert_eq!(found.trim_end_matches(" _"), expected, "{dialect:?}");
    }
}

#[test]
fn a_key_with_one_group_is_repeated_for_each_of_the_keyboards() {
    let three_groups = "key <AC02> { [ 1 ], [ 2 ], [ 3 ] };";
    assert_row(&format!("{three_groups} key <AC01> {{ [ a, A ] }};"), "a A a A a A");
    assert_row(
        &format!(r#"{three_groups} key <AC01> {{ type = "THREE_LEVEL", [ a, b, c ] }};"#),
        "a b a b c c a b c",
    );
}

#[test]
fn a_row_has_the_first_two_levels_of_two_groups_and_then_the_rest() {
    assert_row(
        r#"key <AC01> { type = "THREE_LEVEL", [ a, b, c ], [ d, e, f ], [ g, h, i ], [ j, k, l ] };"#,
        "a b d e c f g h i j k l",
    );
    assert_row("key <AC01> { [ 1 ], [ 2 ], [ 3, 4 ] };", "1 _ 2 _ 3 4");
}

#[test]
fn by_the_specification_a_key_is_under_every_modifier_that_it_can_change() {
    let keymap = keymap(
        "virtual_modifiers V; group 2 = Mod3; group 3 = Mod4;",
        "key <AC01> { [ a ], actions[Group1] = [ SetMods(modifiers = Shift + Control) ] };
         key <AC02> { [ b ], actions[Group1] = [ LockGroup(group = +1) ] };
         key <AC03> { [ c ], actions[Group1] = [ ISOLock(modifiers = Lock) ] };
         key <AC04> { [ d ], virtualMods = V };
         key <AC05> { [ e ], virtualMods = V };
         modifier_map Mod5 { <AC05> };",
    );
    let lists = |dialect| {
        let mapping = CoreMapping::with_dialect(&keymap, dialect);
        mapping
            .modifiers()
            .each_ref()
            .map(|keys| keys.iter().map(|it| it.raw()).collect::<Vec<_>>())
    };
    assert_eq!(
        lists(Dialect::Specification),
        [&[38][..], &[40], &[38], &[], &[], &[39], &[39], &[41, 42]]
    );
    assert_eq!(lists(Dialect::Server), [&[][..], &[], &[], &[], &[], &[], &[], &[42]]);
}

#[test]
fn by_the_specification_a_requested_row_is_reported_as_it_was_given() {
    for (dialect, expected) in [(Dialect::Specification, "B _"), (Dialect::Server, "b B")] {
        let mut editor = Editor::with_dialect(&key_with_types("-"), dialect);
        editor.change_key(AC01, &row("B")).unwrap();
        let mapping = editor.core_mapping();
        let found = mapping.keysyms(AC01).iter().copied().chain(row("_")).take(2);
        assert_eq!(spelled(found), expected);
    }
}

fn key(keymap: &Keymap) -> Key<'_> {
    keymap.key(AC01).unwrap()
}

fn actions(keymap: &Keymap) -> Vec<Option<Action>> {
    key(keymap)
        .groups()
        .flat_map(|it| it.levels())
        .map(|it| it.actions().first().copied())
        .collect()
}

/// The key after it is given `mods` and then `keysyms`, under these interpretations.
fn interpreted(compat: &str, mods: Mods, keysyms: &str) -> Keymap {
    let keymap = keymap(compat, "key <AC01> { [ F1 ] };");
    let lists: [Vec<Keycode>; 8] = std::array::from_fn(|bit| {
        (mods.bits() >> bit & 1 != 0).then_some(AC01).into_iter().collect()
    });
    let mut editor = Editor::with_dialect(&keymap, Dialect::Specification);
    editor.set_modifier_mapping(&lists).unwrap();
    editor.change_key(AC01, &row(keysyms)).unwrap();
    editor.finish().keymap
}

#[test]
fn the_five_predicates_compare_the_keys_modifiers() {
    let (shift, lock, control) = (Mods::SHIFT, Mods::LOCK, Mods::CONTROL);
    let maps = [Mods::empty(), shift, shift | lock, shift | lock | control, control];
    for (predicate, expected) in [
        ("NoneOf", [true, false, false, false, true]),
        // The manual page lets it match always. The protocol's encoding and the server do not.
        ("AnyOfOrNone", [true, true, true, true, false]),
        ("AnyOf", [false, true, true, true, false]),
        ("AllOf", [false, false, true, true, false]),
        ("Exactly", [false, false, true, false, false]),
    ] {
        let compat =
            format!("interpret F2 + {predicate}(Shift + Lock) {{ action = Terminate(); }};");
        assert_eq!(
            maps.map(|mods| actions(&interpreted(&compat, mods, "F2"))[0].is_some()),
            expected,
            "{predicate}"
        );
    }
}

#[test]
fn an_interpretation_with_a_keysym_comes_before_one_without() {
    let compat = "interpret Any + Exactly(Shift) { action = LockGroup(group = 2); }; interpret F2 { action = Terminate(); };";
    let found = actions(&interpreted(compat, Mods::SHIFT, "F2 F3"));
    assert!(
        matches!(found[..], [Some(Action::Terminate), Some(Action::LockGroup(_))]),
        "{found:?}"
    );
}

#[test]
fn above_the_first_level_a_level_one_interpretation_sees_no_modifiers() {
    let compat = |predicate| {
        format!(
            "interpret F2 + {predicate}(Shift) {{ useModMapMods = level1; action = Terminate(); }};"
        )
    };
    let matched = |predicate| {
        actions(&interpreted(&compat(predicate), Mods::SHIFT, "F2 F2 F2 F3"))
            .iter()
            .map(Option::is_some)
            .collect::<Vec<_>>()
    };
    assert_eq!(matched("AnyOf"), [true, false, true, false]);
    assert_eq!(matched("NoneOf"), [false, true, false, false]);
}

const EVERY_FIELD: &str = "virtual_modifiers V;
    interpret F2 { action = Terminate(); virtualModifier = V; repeat = false; locking = true; };
    interpret F3 { action = Terminate(); virtualModifier = V; useModMapMods = level1; };";

/// Whether it has an action, repeats, locks, and has a virtual modifier.
fn traits(keymap: &Keymap) -> [bool; 4] {
    let key = key(keymap);
    let has_action = actions(keymap).iter().any(Option::is_some);
    [
        has_action,
        key.repeats(),
        key.behavior().kind == BehaviorKind::Lock,
        !key.virtual_mods().is_empty(),
    ]
}

#[test]
fn repeat_and_locking_come_from_the_very_first_keysym_only() {
    let with = |keysyms| traits(&interpreted(EVERY_FIELD, Mods::empty(), keysyms));
    assert_eq!(with("F2"), [true, false, true, true]);
    assert_eq!(with("F4 F2"), [true, true, false, true]);
    assert_eq!(with("F4 F5 F2"), [true, true, false, true]);
    assert_eq!(with("F3"), [true, false, false, true]);
    assert_eq!(with("F4 F5 F3"), [true, true, false, false]);
}

#[test]
fn with_no_match_a_key_repeats_and_has_nothing_else() {
    let locking = interpreted(EVERY_FIELD, Mods::empty(), "F2");
    assert_eq!(
        traits(&changed(&locking, "F4", Dialect::Specification)),
        [false, true, false, false]
    );
}

#[test]
fn each_explicit_component_protects_its_part() {
    let plain = keymap(EVERY_FIELD, "key <AC01> { [ 1, 2 ], [ 3, 4 ], [ 5, 6 ], [ 7, 8 ] };");
    let edited = |bits, keysyms| {
        let mut editor = Editor::new(&plain);
        editor.set_explicit(AC01, ExplicitComponents::from_bits(bits).unwrap()).unwrap();
        editor.change_key(AC01, &row(keysyms)).unwrap();
        editor.finish().keymap
    };
    for protected in 0..4 {
        let keymap = edited(1 << protected, "a A b B c C d D");
        let types: Vec<_> = key(&keymap).groups().map(|it| it.key_type().name()).collect();
        assert_eq!(
            types,
            [0, 1, 2, 3].map(|group| if group == protected { "TWO_LEVEL" } else { "ALPHABETIC" })
        );
    }
    assert_eq!(traits(&edited(0, "F2")), [true, false, true, true]);
    assert_eq!(traits(&edited(1 << 4, "F2")), [false, true, false, false]);
    assert_eq!(traits(&edited(1 << 5, "F2")), [true, true, true, true]);
    assert_eq!(traits(&edited(1 << 6, "F2")), [true, false, false, true]);
    assert_eq!(traits(&edited(1 << 7, "F2")), [true, false, true, false]);
}

#[test]
fn a_new_modifier_mapping_changes_actions_and_no_type() {
    let keymap =
        keymap(STOCK, "key <CAPS> { [ Control_L, Control_L ] }; modifier_map Control { <CAPS> };");
    let mut editor = Editor::new(&keymap);
    editor.set_modifier_mapping(&[&[CAPS][..], &[], &[], &[], &[], &[], &[], &[]]).unwrap();
    let edited = editor.finish();
    assert_eq!(groups_of(&edited.keymap, CAPS), ["TWO_LEVEL[Control_L Control_L]"]);
    let lookup = edited.keymap.lookup(CAPS, Mods::empty(), crate::group(1)).unwrap();
    assert!(matches!(lookup.actions(), [Action::SetMods(it)] if it.mods.resolved == Mods::SHIFT));
}
