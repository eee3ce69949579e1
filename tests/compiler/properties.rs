//! Seeded keymaps: merge modes against libxkbcommon, and the round trip.

use keyloom::serialize::Format;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};
use test_support::libxkbcommon::Library;

use crate::fixture::{Folder, Stock, try_compile};
use crate::oracle::libxkbcommon::Libxkbcommon;
use crate::oracle::{compare, passes_xkbcomp};
use crate::outputs::check_round_trip;

fn one_of(choices: &'static [&'static str]) -> impl Strategy<Value = &'static str> + Clone {
    select(choices)
}

fn list_of(
    item: impl Strategy<Value = impl ToString>,
    sizes: std::ops::Range<usize>,
    separator: &'static str,
) -> impl Strategy<Value = String> {
    let join = move |items: Vec<_>| {
        items.iter().map(ToString::to_string).collect::<Vec<_>>().join(separator)
    };
    prop::collection::vec(item, sizes).prop_map(join)
}

fn mode() -> impl Strategy<Value = &'static str> + Clone {
    one_of(&["", "", "augment", "override", "replace"])
}

/// A statement that libxkbcommon 1.5 reads as later versions do: no list ends in `NoSymbol`.
fn classic_statement() -> impl Strategy<Value = String> {
    let group = || {
        let last = one_of(&["a", "A", "b", "KP_1", "ISO_Level3_Shift"]);
        let earlier = list_of(one_of(&["a,", "A,", "c,", "NoSymbol,"]), 0..4, " ");
        (earlier, last).prop_map(|(earlier, last)| format!("[ {earlier} {last} ]"))
    };
    let field = one_of(&[
        "",
        "",
        "",
        "repeat = no,",
        "type[1] = \"FOUR_LEVEL\",",
        "type = \"EIGHT_LEVEL\",",
        "groupsClamp,",
    ]);
    let key = (mode(), 1..4, field, list_of(group(), 1..3, ", ")).prop_map(
        |(mode, key, field, groups)| format!("{mode} key <AC0{key}> {{ {field} {groups} }};\n"),
    );
    let modifier = (one_of(&["Mod2", "Mod3"]), 1..4)
        .prop_map(|(name, key)| format!("modifier_map {name} {{ <AC0{key}> }};\n"));
    prop_oneof![5 => key, 1 => modifier]
}

fn action() -> impl Strategy<Value = &'static str> + Clone {
    one_of(&[
        "NoAction()",
        "NoAction()",
        "VoidAction()",
        "SetMods(mods = modMapMods, clearLocks)",
        "LatchMods(mods = Alt + X, latchOnPress)",
        "LockGroup(group = Last)",
        "SetGroup(group = -7)",
        "{ SetMods(mods = Shift), LockGroup(group = +1) }",
        "ISOLock(affect = none)",
        "RedirectKey(key = <A_LONG_NAME>, mods = X)",
        "DeviceValuator(device = 1, value[2] = -4, scale[2] = 3)",
        "Private(type = 200, data = \"\\\"\")",
    ])
}

/// Any statement of a symbols section.
fn modern_statement() -> impl Strategy<Value = String> {
    let keysym = one_of(&[
        "a",
        "A",
        "NoSymbol",
        "KP_1",
        "Alt_L",
        "Mode_switch",
        "{ a, Alt_L }",
        "\"é\"",
        "U1F600",
        "0x12345",
    ]);
    let field = prop_oneof![
        4 => (1..7, list_of(keysym, 0..5, ", ")).prop_map(|(group, list)| format!("symbols[{group}] = [ {list} ]")),
        2 => (1..4, list_of(action(), 0..4, ", ")).prop_map(|(group, list)| format!("actions[{group}] = [ {list} ]")),
        3 => one_of(&[
            "type = \"T\"", "type[2] = \"ONE_LEVEL\"", "type[5] = \"EIGHT_LEVEL\"", "repeat", "!repeat",
            "virtualMods = X", "locks", "radioGroup = 2", "allowNone", "permanentOverlay1 = <AC01>",
            "groupsRedirect = 6", "groupsClamp",
        ]).prop_map(String::from),
    ];
    let name = || one_of(&["<AC01>", "<AC02>", "<LatA>", "<A_LONG_NAME>"]);
    let key = (mode(), name(), list_of(field, 0..4, ", "))
        .prop_map(|(mode, name, fields)| format!("{mode} key {name} {{ {fields} }};\n"));
    let modifier =
        (mode(), one_of(&["Shift", "Mod3", "None"]), prop_oneof![name(), Just("a"), Just("Alt_L")])
            .prop_map(|(mode, name, key)| format!("{mode} modifier_map {name} {{ {key} }};\n"));
    prop_oneof![4 => key, 1 => modifier]
}

fn type_statement() -> impl Strategy<Value = String> {
    let mods = || one_of(&["none", "Shift", "X", "X + Shift", "Alt", "Meta", "Mod3"]);
    let entry = prop_oneof![
        3 => (mods(), 1..6).prop_map(|(mods, level)| format!("map[{mods}] = {level};")),
        1 => (mods(), mods()).prop_map(|(mods, kept)| format!("preserve[{mods}] = {kept};")),
        1 => (1..8).prop_map(|level| format!("level_name[{level}] = \"L\";")),
    ];
    list_of(entry, 0..6, " ").prop_map(|entries| {
        format!("virtual_modifiers X, Meta; type \"T\" {{ modifiers = Shift + Mod3 + X + Alt + Meta; {entries} }};")
    })
}

fn compat_statement() -> impl Strategy<Value = String> {
    let pattern = one_of(&["a", "a + AnyOf(all)", "Any + Exactly(Mod3)", "KP_1 + NoneOf(Shift)"]);
    let field =
        one_of(&["", "repeat;", "locking;", "virtualModifier = X;", "useModMapMods = level1;"]);
    (mode(), pattern, field, action()).prop_map(|(mode, pattern, field, action)| {
        format!("{mode} interpret {pattern} {{ {field} action = {action}; }};\n")
    })
}

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Config::default() })]

    #[test]
    fn definitions_merge_as_in_libxkbcommon(
        files in [list_of(classic_statement(), 0..4, ""), list_of(classic_statement(), 0..4, "")],
        [before, after] in [list_of(classic_statement(), 0..4, ""), list_of(classic_statement(), 0..3, "")],
        keyword in one_of(&["include", "augment", "override", "replace"]),
        expression in one_of(&["one", "one+two", "one|two", "two+one|two"]),
    ) {
        let folder = Folder::new()
            .with("symbols/one", &format!("xkb_symbols {{ {} }};", files[0]))
            .with("symbols/two", &format!("xkb_symbols {{ {} }};", files[1]));
        let symbols = format!("{before} {keyword} \"{expression}\" {after}");
        let text = Stock { symbols: &symbols, ..Stock::default() }.text();
        let keymap = folder.context().compile_text("test", text.as_bytes()).unwrap().keymap;
        let mut oracle = Libxkbcommon::from_text(Library::newest(), &folder.search_path(), &text).unwrap();
        prop_assert_eq!(compare(&keymap, &mut oracle), Ok(()));
    }

    #[test]
    fn any_keymap_survives_its_full_text_and_is_read_by_every_audience(
        types in type_statement(),
        compat in list_of(compat_statement(), 0..3, ""),
        symbols in list_of(modern_statement(), 0..8, ""),
    ) {
        let stock = Stock { keycodes: "<A_LONG_NAME> = 200;", types: &types, compat: &compat, symbols: &symbols };
        let keymap = try_compile(&stock.text()).unwrap().keymap;
        prop_assert_eq!(check_round_trip(&keymap), Ok(()));
        prop_assert_eq!(passes_xkbcomp(&keymap.to_text(Format::Xwayland)), Ok(()));
        for library in Library::all() {
            let mut client = Libxkbcommon::as_client(library, &keymap.to_text(Format::Client)).unwrap();
            let stays_down = keymap.keys().any(|key| key.behavior() != Default::default());
            if keymap.group_count() <= 4 && !stays_down {
                prop_assert_eq!(compare(&keymap, &mut client), Ok(()));
            }
        }
    }
}
