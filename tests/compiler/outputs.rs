//! The three forms of text, for keymaps that their readers cannot hold as they are.

use std::path::Path;

use keyloom::compile::Context;
use keyloom::diagnostic::Code;
use keyloom::serialize::Format;
use keyloom::{Group, Keycode, Keymap, Keysym, Mods, keysym};
use test_support::libxkbcommon::Library;

use crate::catalogue::base;
use crate::fixture::{SYSTEM, Stock, compile, spelled, with_symbols};
use crate::oracle::kbvm::Kbvm;
use crate::oracle::libxkbcommon::Libxkbcommon;
use crate::oracle::{Oracle, compare, compare_briefly, passes_xkbcomp};

pub fn check_round_trip(keymap: &Keymap) -> Result<(), String> {
    let full = Context::without_files()
        .compile_text("full", keymap.to_text(Format::Full).as_bytes())
        .map_err(|error| error.to_string())?;
    if full.keymap != *keymap || !full.warnings.is_empty() {
        let key = keymap.keys().find(|&key| full.keymap.key(key.keycode()) != Some(key));
        return Err(format!("the full text gives another keymap: {:?} {key:?}", full.warnings));
    }
    Ok(())
}

/// Each audience reads from its text what keyloom reads from the keymap.
pub fn check_outputs(keymap: &Keymap) -> Result<(), String> {
    check_round_trip(keymap)?;
    let client = keymap.to_text(Format::Client);
    let in_client_text = |problem| format!("in the client text, {problem}");
    for library in Library::all() {
        compare_briefly(keymap, &mut Libxkbcommon::as_client(library, &client)?)
            .map_err(in_client_text)?;
    }
    compare_briefly(keymap, &mut Kbvm::from_text(&[], &client)?).map_err(in_client_text)?;
    passes_xkbcomp(&keymap.to_text(Format::Xwayland))
}

/// A current libxkbcommon reads the same from the source, and its keys do the same to the state.
pub fn agrees_with_current(keymap: &Keymap, theirs: &mut Libxkbcommon) -> Result<(), String> {
    compare(keymap, theirs)?;
    let ours = Libxkbcommon::as_client(theirs.library, &keymap.to_text(Format::Client))?;
    let states = [Mods::empty(), Mods::SHIFT, Mods::CONTROL, Mods::MOD1, Mods::MOD5];
    for group in Group::first_n(keymap.group_count().min(Group::CLIENT_LIMIT)) {
        for (key, mods) in keymap.keys().flat_map(|key| states.map(|mods| (key, mods))) {
            let [ours, theirs] = [&ours, &*theirs].map(|it| it.tap(key.keycode(), mods, group));
            if ours != theirs {
                let name = key.name();
                return Err(format!(
                    "<{name}> in {group:?} with {mods:?} does {ours:?}, not {theirs:?}"
                ));
            }
        }
    }
    Ok(())
}

/// Every reader takes its text. Gives what X is told, and the warnings about what it is not.
#[track_caller]
fn cut_down(keymap: &Keymap) -> (Keymap, String) {
    check_round_trip(keymap).unwrap();
    let client = keymap.to_text(Format::Client);
    Library::all().for_each(|it| drop(Libxkbcommon::as_client(it, &client).unwrap()));
    Kbvm::from_text(&[], &client).unwrap();
    let text = keymap.to_text(Format::Xwayland);
    passes_xkbcomp(&text).unwrap();
    let omissions = keymap.omissions(Format::Xwayland);
    assert!(omissions.iter().all(|it| it.code == Code::NotForXwayland));
    (compile(&text), omissions.iter().map(|it| it.message.clone() + "\n").collect())
}

fn named(layout: &str) -> Keymap {
    Context::with_search_path(SYSTEM).compile_names(&base().layout(layout)).unwrap().keymap
}

#[test]
fn stock_keymaps_lose_nothing_worth_a_warning() {
    for keymap in ["us", "de(neo),ru,jp,fr"].map(named) {
        assert_eq!(keymap.omissions(Format::Client), []);
        assert_eq!(keymap.omissions(Format::Xwayland), []);
    }
}

/// With no allowance for what has changed since libxkbcommon 1.5, apart from keysyms that it lacks.
#[test]
fn libxkbcommon_reads_our_text_as_it_reads_its_own_compile() {
    for layout in ["us", "de", "fr", "ru", "jp", "de(neo)"] {
        let mut from_names = Libxkbcommon::from_names(
            Library::system(),
            &[Path::new(SYSTEM[0])],
            &base().layout(layout),
        )
        .unwrap();
        let mut from_text =
            Libxkbcommon::as_client(Library::system(), &named(layout).to_text(Format::Client))
                .unwrap();
        assert_eq!(from_text.group_count(), from_names.group_count());
        for mods in (0..=u8::MAX).map(Mods::from_bits_retain) {
            from_names.set_state(mods, Group::FIRST);
            from_text.set_state(mods, Group::FIRST);
            for keycode in (8..=720).map(Keycode::new) {
                let [theirs, ours] =
                    [&from_names, &from_text].map(|it| it.state.keysym(keycode.raw()));
                let is_new = theirs == 0 && Library::system().keysym_name(ours).starts_with("0x");
                assert!(
                    ours == theirs || is_new,
                    "{layout} {keycode:?} {mods:?}: {ours:?} {theirs:?}"
                );
            }
        }
    }
}

#[test]
fn the_client_text_for_us_is_short() {
    assert!(named("us").to_text(Format::Client).len() <= 35_000);
}

#[test]
fn x_gets_four_layouts_with_the_group_compatibility_map() {
    let (in_x, said) = cut_down(&named("us,de,ru,gr,il,fr"));
    assert!(said.contains("four of the 6 layouts"), "{said}");
    assert_eq!(in_x.group_count(), 4);
    assert_eq!(in_x.group_compat(Group::new(1).unwrap()).resolved, Mods::MOD5);
}

#[test]
fn x_runs_no_action_and_no_behaviour_but_binds_its_modifiers() {
    let keymap = compile(include_str!("../../fuzz/seeds/keymap/every-action.xkb"));
    let (in_x, _) = cut_down(&keymap);
    for key in in_x.keys() {
        assert_eq!(key.behavior(), Default::default());
        for action in key.groups().flat_map(|it| it.levels()).flat_map(|it| it.actions()) {
            assert_eq!(*action, keyloom::keymap::Action::SetMods(Default::default()));
        }
    }
    assert_eq!(in_x.mods_named("LevelThree"), Some(Mods::MOD5));
    assert_eq!(in_x.mods_named("NumLock"), Some(Mods::MOD2));
}

#[test]
fn x_gets_short_key_names_and_low_keycodes() {
    let keycodes = "<LONG_NAME> = 38; <I38> = 300; <ONLY_LONG> = 39; alias <SHRT> = <ONLY_LONG>;
        <HIGH> = 70000; alias <LONG_ALIAS> = <AD01>;";
    let symbols = "key <LONG_NAME> { [ a ] }; key <SHRT> { [ b ] }; key <HIGH> { [ c ] };
        modifier_map Mod3 { <LONG_NAME> };";
    let (in_x, said) = cut_down(&compile(&Stock { keycodes, symbols, ..Stock::default() }.text()));
    assert!(said.contains("`<LONG_NAME>`") && said.contains("`<HIGH>`"), "{said}");
    assert_eq!(in_x.keysym(Keycode::new(38), Mods::empty(), Group::FIRST), Keysym::a);
    assert_eq!(in_x.key(Keycode::new(38)).unwrap().modifier_map(), Mods::MOD3);
    assert_eq!(in_x.key(Keycode::new(39)).unwrap().name(), "SHRT");
}

#[test]
fn x_gets_sixteen_virtual_modifiers_and_the_same_levels() {
    let names: Vec<_> = (1..=11).map(|number| format!("Extra{number} = Mod3")).collect();
    let types = format!(
        r#"virtual_modifiers {}; type "LAST" {{ modifiers = Extra11; map[Extra11] = 2; }};"#,
        names.join(", ")
    );
    let symbols = r#"key <AC01> { type = "LAST", [ a, b ] };"#;
    let keymap = compile(&Stock { types: &types, symbols, ..Stock::default() }.text());
    let (in_x, said) = cut_down(&keymap);
    assert!(said.contains("16 virtual modifiers"), "{said}");
    assert_eq!(in_x.virtual_mods().len(), 16);
    assert_eq!(in_x.keysym(Keycode::new(38), Mods::MOD3, Group::FIRST), Keysym::b);
    assert_eq!(in_x.keysym(Keycode::new(87), Mods::MOD2, Group::FIRST), Keysym::KP_1);
}

#[test]
fn x_gets_types_that_it_can_count() {
    let many: String =
        (0..300).map(|it| format!(r#"type "T{it}" {{ modifiers = none; }};"#)).collect();
    let types = format!(
        r#"{many} type "WIDE" {{ modifiers = Shift + Mod3; map[Shift] = 2; map[Mod3] = 100; }};
        type "TWO_LEVEL" {{ modifiers = Shift + Mod3; map[Shift] = 2; map[Mod3] = 3; }};"#
    );
    let symbols = r#"key <AC01> { type = "WIDE", [ a, b ] }; key <AC02> { type = "T299", [ c ] };
        key <AC03> { type = "TWO_LEVEL", [ d, e, f ] };"#;
    let (in_x, said) =
        cut_down(&compile(&Stock { types: &types, symbols, ..Stock::default() }.text()));
    assert!(said.contains("`WIDE`"), "{said}");
    assert!(in_x.types().len() <= 255);
    assert_eq!(["AC01", "AC02", "AC03"].map(|it| spelled(&in_x, it)), ["a b", "c", "d e f"]);
}

#[test]
fn x_is_told_of_levels_with_several_keysyms() {
    let (in_x, said) = cut_down(&compile(&with_symbols(r#"key <AC01> { [ "é", "ab" ] };"#)));
    assert!(said.contains("several keysyms: `<AC01>`"), "{said}");
    assert_eq!(spelled(&in_x, "AC01"), "eacute _");
}

#[test]
fn even_an_empty_keymap_is_read_by_all() {
    for text in [
        "xkb_keymap {};",
        "xkb_keymap { xkb_keycodes { <A> = 1000; }; xkb_symbols { key <A> { [ a ] }; }; };",
    ] {
        cut_down(&compile(text));
    }
}

#[test]
fn names_stay_text() {
    let name = "a \"quoted\" \\ <b> \u{1}7 é\n}; // ";
    let written = r#""a \"quoted\" \\ <b> \00017 \u{e9}\n}; // ""#;
    let types = format!(
        "type {written} {{ modifiers = Shift; map[Shift] = 2; level_name[1] = {written}; }};"
    );
    let keycodes = format!("indicator 20 = {written};");
    let symbols = format!("name[1] = {written}; key <AC01> {{ type = {written}, [ a, b ] }};");
    let keymap = compile(
        &Stock { keycodes: &keycodes, types: &types, symbols: &symbols, compat: "" }.text(),
    );
    assert_eq!(keymap.group_name(Group::FIRST), Some(name));
    let (in_x, _) = cut_down(&keymap);
    assert_eq!(in_x.group_name(Group::FIRST), Some(name));
    let client =
        Libxkbcommon::as_client(Library::system(), &keymap.to_text(Format::Client)).unwrap().keymap;
    assert_eq!([client.layout_name(0), client.led_name(19)].map(Option::unwrap), [name; 2]);
}

#[test]
fn very_long_names_are_shortened() {
    let long = "N".repeat(3000);
    let types = format!(r#"virtual_modifiers {long}; type "{long}" {{ modifiers = {long}; }};"#);
    let symbols = format!(r#"name[1] = "{long}"; key <{long}> {{ type = "{long}", [ a ] }};"#);
    let keycodes = format!("<{long}> = 38;");
    cut_down(&compile(
        &Stock { keycodes: &keycodes, types: &types, symbols: &symbols, compat: "" }.text(),
    ));
}

#[test]
fn every_keysym_reaches_clients() {
    let names: Vec<_> = keysym::all_names().map(|(name, _)| name).collect();
    let keycodes: String = (0..names.len()).map(|it| format!("<K{it}> = {};", it + 8)).collect();
    let symbols: String = names
        .iter()
        .enumerate()
        .map(|(it, name)| format!("key <K{it}> {{ [ {name} ] }};"))
        .collect();
    let keymap = compile(&format!(
        "xkb_keymap {{ xkb_keycodes {{ {keycodes} }}; xkb_symbols {{ {symbols} }}; }};"
    ));
    let text = keymap.to_text(Format::Client);
    for library in Library::all() {
        compare(&keymap, &mut Libxkbcommon::as_client(library, &text).unwrap()).unwrap();
    }
    compare(&keymap, &mut Kbvm::from_text(&[], &text).unwrap()).unwrap();
}
