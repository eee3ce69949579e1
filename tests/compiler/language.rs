//! The forms of the language, each against an implementation that reads it.

use std::path::Path;

use keyloom::compile::Context;
use keyloom::keymap::Components;
use keyloom::{Group, Keycode, Mods};
use test_support::SYSTEM_DATABASE;
use test_support::libxkbcommon::Library;

use crate::catalogue::base;
use crate::fixture::{Folder, SYSTEM, Stock, compile, spelled, try_compile, with_symbols};
use crate::oracle::compare;
use crate::oracle::kbvm::Kbvm;
use crate::oracle::libxkbcommon::Libxkbcommon;
use crate::outputs::{check_outputs, check_round_trip};

fn symbols(symbols: &str) -> Stock<'_> {
    Stock { symbols, ..Stock::default() }
}

#[track_caller]
fn means_the_same_in_libxkbcommon(text: &str) {
    let keymap = try_compile(text).unwrap_or_else(|error| panic!("{error}\n{text}")).keymap;
    let mut oracle =
        Libxkbcommon::from_text(Library::newest(), &[Path::new(SYSTEM_DATABASE)], text)
            .expect(text);
    compare(&keymap, &mut oracle).and_then(|()| check_outputs(&keymap)).expect(text);
}

#[track_caller]
fn means_the_same_in_kbvm(text: &str) {
    let keymap = compile(text);
    let mut oracle = Kbvm::from_any_text(&[Path::new(SYSTEM_DATABASE)], text);
    compare(&keymap, &mut oracle).and_then(|()| check_round_trip(&keymap)).expect(text);
}

#[test]
fn classic_symbols() {
    for text in [
        "KEY <AC01> { SYMBOLS[GROUP1] = [ a, A ], TYPE[group1] = \"TWO_LEVEL\", Repeats = No };",
        "key <AC01> { [ 1, 0x61, 98, U0444 ], [ NoSymbol, VoidSymbol ], [ any, none ] };",
        "key <AC01> { symbols[3] = [ c ], symbols[1] = [ a, A ] };",
        "key <LatA> { [ a, b ] }; key <AC01> { [ NoSymbol, c, d, e ] };",
        "key.type[Group1] = \"FOUR_LEVEL\"; key.repeat = false; key <AC01> { [ a, A ] };",
        "key.type = \"ONE_LEVEL\"; key <AC01> { [ a ], [ b ] }; key <AC02> { type = \"TWO_LEVEL\", [ a, b ] };",
        "key <AC01> { [ a ], [ b ], groupsClamp }; key <AC02> { [ a ], [ b ], groupsRedirect = Group2 };
         key <AC03> { [ a ], [ b ], [ c ], [ d ] }; key <AC04> { [ a ], [ b ], !wrapGroups };",
        "key <AC01> { [ KP_1, a ] }; key <AC02> { [ a, KP_1, b, c ] }; key <AC03> { [ a, A, b, B ] };",
        "key <AC01> { [ a, b, c, d ] }; key <AC02> { [ ISO_Level3_Shift ] }; modmap Mod3 { <AC02> };",
        "key <AC01> { [ a, b, c, d ] }; key <AC02> { [ x ], vmods = LevelThree }; mod_map Mod3 { x };",
        "key <AC01> { [ {a, b}, c ] };",
        "key <AC01> { }; key <AC02> { [ ] };",
        "key <AC01> { [ a, A ] }; key <AC01> { type = \"NO_SUCH_TYPE\" }; key <NOPE> { [ b ] };",
        "include \"us\" augment \"de\" override \"ru:2\" replace \"il:3\"",
        "include \"us|de+ru(phonetic):2|il:2\" # a comment\n",
    ] {
        means_the_same_in_libxkbcommon(&with_symbols(text));
    }
}

#[test]
fn classic_keycodes_types_and_compat() {
    let key = "key <AC01> { type = \"T\", [ a, b, c ] }; key <AC02> { [ F13, F14 ] };";
    let of_type = |types| Stock { types, ..symbols(key) };
    let plain =
        "key <AC01> { [ a, b, c, d ] }; key <AC02> { [ F13, F14 ] }; modifier_map Mod3 { <AC02> };";
    let of_compat = |compat| Stock { compat, ..symbols(plain) };
    let of_keycodes = |keycodes| Stock { keycodes, ..symbols(plain) };
    for stock in [
        of_type(
            r#"type "T" { modifiers = all - Lock; map[Shift] = Level2; map[Control + Alt] = 1 + 2; };"#,
        ),
        of_type(
            r#"type "T" { modifiers = Shift + Lock; map[Shift] = 2; preserve[Lock] = Lock; map[Shift + Lock] = 3; };"#,
        ),
        of_type(
            r#"virtual_modifiers X; type "T" { modifiers = X + Shift; map[X] = 2; map[Shift] = 3; };"#,
        ),
        of_type(
            r#"virtual_modifiers Meta; type "T" { modifiers = Alt + Meta; map[Alt] = 2; map[Meta] = 3; preserve[Meta] = Meta; map[none] = 3; };"#,
        ),
        of_type(
            r#"type "T" { modifiers = Shift; map[Shift] = 3; }; augment type "T" { modifiers = Lock; map[Lock] = 2; };"#,
        ),
        of_compat("interpret F13 { virtualModifier = LevelThree; repeat = True; };"),
        of_compat(
            "interpret F14 + AnyOf(all) { useModMapMods = level1; virtualModifier = LevelThree; };",
        ),
        of_compat(
            "interpret F13 + NoneOf(Mod3) { repeat; }; interpret F13 + AllOf(Mod3) { virtualMod = LevelThree; };",
        ),
        of_compat(
            "interpret.repeat = true; interpret Any + Exactly(Mod3) { locking = no; }; interpret a + AnyOfOrNone(Shift) { !repeat; };",
        ),
        of_compat(
            "interpret F13 + Mod3 { repeat = on; }; augment interpret F13 + Mod3 { repeat = off; virtualMod = LevelThree; };",
        ),
        of_keycodes("<AC01> = 200; augment <AC02> = 201;"),
        of_keycodes("<NEW> = 38; alias <AC01> = <NEW>; minimum = 8; maximum = 2 * 400;"),
    ] {
        means_the_same_in_libxkbcommon(&stock.text());
    }
}

#[test]
fn what_later_versions_of_libxkbcommon_added() {
    let key = r#"key <AC01> { type = "T", [ a, b, c, d, e, f, g, h, i, j ] };"#;
    for stock in [
        symbols(r#"key <AC01> { [ "é", "ab", "\u{444}", { "c", d } ] };"#),
        symbols("key <AC01> { [ a ], [ b ], [ c ], [ d ], [ e ], symbols[Group6] = [ f ] };"),
        symbols(
            "key <AC01> { [ a, b, c, d ] }; modifier_map None { <LVL3> }; modifier_map Mod3 { <LVL3> };",
        ),
        symbols(r#"include "us^de(nodeadkeys)""#),
        symbols("key <AC01> { [ U1E9E, ssharp ] }; key <AC02> { [ U10428, U10400 ] };"),
        Stock {
            types: r#"type "T" { modifiers = 0x21; map[0x01] = Level9; map[Mod3] = Level10; };"#,
            ..symbols(key)
        },
        Stock {
            types: r#"virtual_modifiers M = Mod3; type "T" { modifiers = M; map[M] = 10; };"#,
            ..symbols(key)
        },
        Stock { keycodes: "<A_LONG_NAME> = 100000;", ..symbols("key <A_LONG_NAME> { [ a ] };") },
    ] {
        means_the_same_in_kbvm(&stock.text());
    }
}

#[test]
fn every_section_is_optional() {
    assert_eq!(compile("xkb_keymap { };").keys().len(), 0);
    let keymap = compile(
        "xkb_keymap { xkb_symbols { key <A> { [ a, A ] }; }; xkb_keycodes { <A> = 9; }; };",
    );
    assert_eq!(spelled(&keymap, "A"), "a A");
}

#[test]
fn semantics_and_layouts_are_keymaps() {
    let text = with_symbols("key <AC01> { [ a ] };");
    for keyword in ["xkb_layout", "xkb_semantics", "XKB_KEYMAP \"name\""] {
        assert_eq!(compile(&text.replace("xkb_keymap", keyword)), compile(&text));
    }
}

#[test]
fn of_several_keymaps_the_default_or_the_first_is_taken() {
    let [a, b] = ["a", "b"].map(|it| with_symbols(&format!("key <AC01> {{ [ {it} ] }};")));
    assert_eq!(spelled(&compile(&format!("{a}{b}")), "AC01"), "a");
    assert_eq!(spelled(&compile(&format!("{a}default {b}")), "AC01"), "b");
}

#[test]
fn a_file_has_statements_one_section_or_several() {
    let key = |keysym| format!("key <AC01> {{ [ {keysym} ] }};");
    let folder = Folder::new()
        .with("symbols/bare", &format!("xkb_symbols\n{}", key("a")))
        .with("symbols/one", &format!("xkb_symbols {{ {} }};", key("b")))
        .with(
            "symbols/many",
            &format!(
                "partial hidden xkb_symbols \"x\" {{ {} }};\n// default\n\
             alphanumeric_keys default\nmodifier_keys xkb_symbols \"y\" {{ {} }};",
                key("c"),
                key("d")
            ),
        );
    for (layout, keysym) in [("bare", "a"), ("one", "b"), ("many(x)", "c"), ("many", "d")] {
        assert_eq!(spelled(&folder.compile(&base().layout(layout)), "AC01"), keysym);
    }
}

#[test]
fn a_section_that_one_folder_lacks_is_found_in_the_next() {
    let folder = Folder::new()
        .with("symbols/us", r#"xkb_symbols "mine" { include "us(basic)" key <AC01> { [ x ] }; };"#);
    for (variant, keysyms) in [("", "a A"), ("mine", "x A"), ("dvorak", "a A")] {
        assert_eq!(spelled(&folder.compile(&base().variant(variant)), "AC01"), keysyms);
    }
}

#[test]
fn an_include_may_be_an_absolute_path_or_in_the_system_folder() {
    let folder = Folder::new().with("anywhere", "xkb_symbols { key <AC02> { [ x ] }; };");
    let path = folder.path().join("anywhere");
    let keymap = compile(&with_symbols(&format!(r#"include "%S/ru+{}""#, path.display())));
    assert_eq!(spelled(&keymap, "AC01"), "Cyrillic_ef Cyrillic_EF");
    assert_eq!(spelled(&keymap, "AC02"), "x Cyrillic_YERU");
}

#[test]
fn with_names_a_layout_gives_only_its_first_group() {
    let folder = Folder::new().with("symbols/two", "xkb_symbols { key <AC01> { [ a ], [ b ] }; };");
    assert_eq!(spelled(&folder.compile(&base().layout("two")), "AC01"), "a");
    assert_eq!(
        spelled(&folder.compile(&base().layout("two,ru")), "AC01"),
        "a | Cyrillic_ef Cyrillic_EF"
    );
    let mut components = Components::default();
    components.symbols = "pc+two".into();
    let by_components = folder.context().compile_names_with(&base(), &components).unwrap();
    assert_eq!(spelled(&by_components.keymap, "AC01"), "a | b");
}

#[test]
fn alternate_keeps_the_earlier_name_of_a_key() {
    let keymap = compile("xkb_keymap { xkb_keycodes { <OLD> = 9; alternate <NEW> = 9; }; };");
    let keycodes = ["OLD", "NEW"].map(|name| keymap.key_named(name).unwrap().keycode());
    assert_eq!(keycodes, [Keycode::new(9); 2]);
}

#[test]
fn thirty_two_layouts() {
    let layouts = ["us", "ru"].repeat(16).join(",");
    let context = Context::with_search_path(SYSTEM);
    let keymap = context.compile_names(&base().layout(&layouts)).unwrap().keymap;
    let text = |group| keymap.lookup(Keycode::new(38), Mods::empty(), group).unwrap().text();
    assert_eq!(Group::first_n(32).map(text).collect::<String>(), "aф".repeat(16));
    check_round_trip(&keymap).unwrap();
    assert!(context.compile_names(&base().layout(layouts + ",us")).is_err());
}

/// Plain statements have a reader of their own, which declines one with a merge mode or in upper case.
#[test]
fn plain_statements_mean_what_their_long_forms_mean_however_they_are_spaced() {
    let text = |mode: &str, map: &str, gap: &str| {
        let stock = Stock {
            keycodes: &format!("{mode} <NEW>_=_0000000700_; {mode} alias_<AKA>_=_<NEW>_;"),
            types: &format!(
                r#"type "T" {{ modifiers_=_Shift_+_Alt_; {map}[_Alt_+_Shift_]_=_3_; }};"#
            ),
            compat: "",
            symbols: &format!(
                r#"{mode} key_<AKA>_{{_[_a_,_0x41_,_U2603_]_}}_;_key.type = "T"; {mode} key <AC01>_{{[b,c]}}_;"#
            ),
        };
        compile(
            &(stock.text().replace('_', gap).replace(&format!("xkb{gap}"), "xkb_")
                + &" ".repeat(300)),
        )
    };
    let expected = text("override", "MAP", " ");
    assert_eq!(["NEW", "AC01"].map(|it| spelled(&expected, it)), ["a A U2603 _", "b c _"]);
    let spaces = (0..300).step_by(3).map(|count| " ".repeat(count));
    for gap in spaces.chain(["\r\n\t", " // ; ]\n", "#\n"].map(String::from)) {
        assert_eq!(text("", "map", &gap), expected, "{gap:?}");
    }
}
