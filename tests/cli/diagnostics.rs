//! How diagnostics are printed, and `check`.

use serde_json::{Value, json};

use crate::fixture::{Home, keyloom, keymap_with};

fn home_with_a_misspelt_keysym() -> Home {
    Home::new()
        .file(".config/xkb/symbols/mine", "xkb_symbols {\n    include \"us+inner\"\n};\n")
        .file(".config/xkb/symbols/inner", "xkb_symbols {\n    key <AC01> { [ Retrun ] };\n};\n")
}

#[test]
fn a_diagnostic_shows_code_place_line_suggestion_and_includes() {
    let run = home_with_a_misspelt_keysym().run("check --layout mine").says(
        0,
        &[
            "warning[unknown-keysym]",
            "symbols/inner:2:20",
            "2 |     key <AC01> { [ Retrun ] };\n  |                    ^^^^^^",
            "did you mean `Return`?",
            "included from",
            "symbols/mine:2:13",
        ],
    );
    assert!(run.out.is_empty() && !run.err.contains('\x1b'));
}

#[test]
fn check_can_print_json_and_be_strict() {
    let home = home_with_a_misspelt_keysym();
    let diagnostic = &home.run("check --json --layout mine").json_lines()[0];
    assert_eq!([&diagnostic["code"], &diagnostic["suggestion"]], ["unknown-keysym", "Return"]);
    assert_eq!(diagnostic["included_from"][0]["line"], 2);
    home.run("check --strict --layout mine").refuses(&["Retrun"]);
    let refusal: Value =
        serde_json::from_str(&home.run("check --json --layout US").says(1, &[]).out).unwrap();
    assert_eq!(refusal["severity"], json!("error"));
}

#[test]
fn misspelt_names_get_suggestions() {
    for layout in ["en", "US"] {
        let named = format!("`{layout}`");
        keyloom(&format!("check --layout {layout}")).refuses(&[
            &named,
            "did you mean `us`?",
            "/usr/share/X11/xkb",
        ]);
    }
    keyloom("check --layout us --variant dvorka").refuses(&["did you mean `dvorak`?"]);
    keyloom("check --options caps:escpae").says(0, &["did you mean `caps:escape`?"]);
    keyloom("check --set stiky-keys=true").refuses(&["did you mean `sticky-keys`?"]);
    Home::new().pipe(keymap_with("key <CASP> { [ a ] };"), "check --keymap -").says(0, &["CAPS"]);
}

#[test]
fn one_run_reports_several_errors() {
    let text =
        keymap_with("key <AC01> { [ a b ] };\nkey <AC02> { [ s ] };\nkey <AC03> { colour = 1 };");
    Home::new().pipe(text, "check --keymap -").refuses(&["<stdin>:6:", "<stdin>:8:"]);
    keyloom("check --set repeat-delay=0 --set mouse-keys-curve=2000")
        .refuses(&["from 1 to 65535", "from -1000 to 1000"]);
}

#[test]
fn check_is_silent_on_stock_layouts() {
    for names in [
        "--layout us",
        "--layout de,ru --options grp:menu_toggle",
        "--layout de --variant neo",
        "--layout jp",
    ] {
        assert_eq!(keyloom(&format!("check {names}")).quiet(), "");
    }
}

#[test]
fn check_says_what_clients_and_xwayland_cannot_be_given() {
    let text = keymap_with("key <AC01> { [ { a, b } ] };");
    Home::new().pipe(&text, "check --keymap -").says(0, &["not-for-xwayland", "AC01"]);
    Home::new().pipe(&text, "compile --keymap -").quiet();
    keyloom("check --layout us,de,fr,ru,gr").says(0, &["not-for-clients"]);
}

#[test]
fn check_reads_a_geometry_that_is_given() {
    keyloom("check --geometry pc(pc999)").refuses(&["pc999"]);
    let text = keymap_with("};\nxkb_geometry { solid \"A\" { tpo = 1; };");
    Home::new().pipe(text, "check --keymap -").refuses(&["did you mean `top`?"]);
}

#[test]
fn input_cannot_command_the_terminal() {
    let text = keymap_with("key <AC01> { [ a b ] }; // \x1b]0;title\x07 \u{9b}2J \u{202e}");
    let run = Home::new().pipe(text, "check --keymap -").says(1, &["]0;title"]);
    assert!(!run.err.contains(['\x1b', '\x07', '\u{9b}', '\u{202e}']));
}
