//! What a layout author is told.

use keyloom::diagnostic::{Code, Diagnostic, Severity};

use crate::catalogue::base;
use crate::fixture::{Folder, Stock, try_compile, with_symbols};

fn said(text: &str) -> Vec<Diagnostic> {
    try_compile(text).map_or_else(|error| error.into_diagnostics(), |compiled| compiled.warnings)
}

#[test]
fn each_mistake_has_its_code_its_place_and_a_suggestion() {
    use Severity::{Error, Warning};
    let key = |fields| format!("key <AC01> {{ {fields} }};");
    for (symbols, severity, code, at, suggestion) in [
        (key("[ Retrun ]"), Warning, Code::UnknownKeysym, "Retrun", Some("Return")),
        (key("[ u20ac ]"), Warning, Code::UnknownKeysym, "u20ac", Some("U20ac")),
        ("key <SPEC> { [ a ] };".into(), Warning, Code::UnknownKey, "<SPEC>", Some("<SPCE>")),
        (
            key("type = \"TWO_LEVELS\""),
            Warning,
            Code::UnknownType,
            "\"TWO_LEVELS\"",
            Some("TWO_LEVEL"),
        ),
        (key("[ SetMod() ]"), Warning, Code::UnknownAction, "SetMod", Some("SetMods")),
        (key("[ SetMods(mods = Ctrl) ]"), Error, Code::UnknownModifier, "Ctrl", Some("Control")),
        (key("symbol[1] = [ a ]"), Warning, Code::UnknownField, "symbol", Some("symbols")),
        (key("symbols[Group33] = [ a ]"), Error, Code::InvalidValue, "Group33", None),
        (key("[ ä ]"), Error, Code::StrayCharacter, "ä", Some("adiaeresis")),
        (key("[ 2, @ ]"), Error, Code::Syntax, "@", Some("at")),
        (key("[ 'ж' ]"), Error, Code::StrayCharacter, "'ж'", Some("Cyrillic_zhe")),
        (key("[ U+00E4 ]"), Error, Code::Syntax, "U+00E4", Some("U00E4")),
        (key("[ esc ]"), Warning, Code::UnknownKeysym, "esc", Some("Escape")),
        (key("[ Enter ]"), Warning, Code::UnknownKeysym, "Enter", Some("Return")),
        (key("[ ctrl ]"), Warning, Code::UnknownKeysym, "ctrl", Some("Control_L")),
        (key("[ AltGr ]"), Warning, Code::UnknownKeysym, "AltGr", Some("ISO_Level3_Shift")),
        (key("[ a b ]"), Error, Code::Syntax, "b", None),
        (key("[ a,\u{a0}b ]"), Error, Code::StrayCharacter, "\u{a0}", None),
        ("name[1] = “x”;".into(), Error, Code::StrayCharacter, "“", None),
        (
            "include \"us(dvorka)\"".into(),
            Error,
            Code::MissingSection,
            "\"us(dvorka)\"",
            Some("dvorak"),
        ),
    ] {
        let [only] = &said(&with_symbols(&symbols))[..] else { panic!("{symbols}") };
        let location = only.location.as_ref().unwrap();
        assert_eq!((only.severity, only.code, location.line), (severity, code, 5), "{only}");
        assert_eq!(&location.excerpt[location.highlight.clone()], at, "{only}");
        assert_eq!(only.suggestion.as_deref(), suggestion, "{only}");
    }
}

#[test]
fn a_stray_character_is_named() {
    assert!(said(&with_symbols("key\u{a0}<AC01> { };"))[0].message.contains("non-breaking space"));
    assert!(said(&with_symbols("name[1] = \"x”;"))[0].message.contains("typographic"));
}

#[test]
fn one_run_reports_the_errors_of_every_section() {
    let stock = Stock {
        keycodes: "<A> = ;",
        types: "type \"T\" { modifiers = Nope; };",
        compat: "interpret a { action = Nope(); };",
        symbols: "key <AC01> { [ a b ] };\nkey <AC02> { [ a ] }\nkey <AC03> { nope };",
    };
    let lines: Vec<_> =
        said(&stock.text()).iter().map(|it| it.location.as_ref().unwrap().line).collect();
    assert_eq!(lines, [2, 3, 4, 5, 6, 7]);
}

#[test]
fn the_include_chain_leads_to_the_file() {
    let folder = Folder::new()
        .with("symbols/outer", "xkb_symbols {\n  include \"inner\"\n};")
        .with("symbols/inner", "xkb_symbols {\n\n  name[1] = \"é\"; key <AC01> { [ nope ] };\n};");
    let warning =
        folder.context().compile_names(&base().layout("outer")).unwrap().warnings.remove(0);
    let place = |name: &str| folder.path().join("symbols").join(name).display().to_string();
    assert_eq!(warning.location.unwrap().to_string(), place("inner") + ":3:33");
    assert_eq!(warning.included_from[0].to_string(), place("outer") + ":2:11");
}

#[test]
fn misspelt_names() {
    let folder = Folder::new().with("symbols/mine.xkb", "xkb_symbols { include \"us\" };");
    let context = folder.context();
    for (names, code, suggestion) in [
        (base().layout("fr-bepo"), Code::UnknownLayout, "fr(bepo)"),
        (base().layout("us-intl"), Code::UnknownLayout, "us(intl)"),
        (base().layout("us_alt-intl"), Code::UnknownLayout, "us(alt-intl)"),
        (base().layout("colemak"), Code::UnknownLayout, "us(colemak)"),
        (base().layout("mine"), Code::UnknownLayout, "mine.xkb"),
        (base().layout("us,de").variant("nodeadkeys"), Code::UnknownVariant, ",nodeadkeys"),
        (base().layout("us,de").variant("neo,intl"), Code::UnknownVariant, "intl,neo"),
        (base().layout("en"), Code::UnknownLayout, "us"),
        (base().layout("us,DE"), Code::UnknownLayout, "de"),
        (base().variant("colemac"), Code::UnknownVariant, "colemak"),
        (base().options("ctrl:nocap"), Code::UnknownOption, "ctrl:nocaps"),
        (base().rules("evdv"), Code::MissingFile, "evdev"),
    ] {
        let compiled = context.compile_names(&names);
        let said = compiled.map_or_else(|error| error.into_diagnostics(), |it| it.warnings);
        assert_eq!((said[0].code, said[0].suggestion.as_deref()), (code, Some(suggestion)));
    }
}
