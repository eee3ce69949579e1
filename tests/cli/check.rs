//! `check FILE`, and the lints behind each way to choose a keymap.

use crate::fixture::{Home, keyloom, keymap_with};

const THIRD_LEVEL: &str = "key <AC01> { [ a, A, adiaeresis ] };";

fn layout() -> String {
    format!("xkb_symbols {{\n    include \"us\"\n    {THIRD_LEVEL}\n}};\n")
}

#[test]
fn a_lint_shows_its_line_and_its_cure_however_the_keymap_is_chosen() {
    let home = Home::new()
        .file(".config/xkb/symbols/mine", layout())
        .file("draft.xkb", layout())
        .file("whole.xkb", keymap_with(THIRD_LEVEL))
        .file("keyboard.toml", "[[device]]\nname = \"Pad\"\nlayout = \"mine\"");
    for arguments in [
        "draft.xkb",
        ".config/xkb/symbols/mine",
        "-",
        "whole.xkb",
        "--keymap whole.xkb",
        "--layout mine",
        "--symbols pc+mine",
        "--config keyboard.toml",
    ] {
        let words = ["warning[unreachable-level]", THIRD_LEVEL, "include \"level3(ralt_switch)\""];
        let run = home.pipe(layout(), &format!("check {arguments}")).says(0, &words);
        assert_eq!(run.err.matches("warning[").count(), 1, "{}", run.err);
        home.pipe(layout(), &format!("check --strict {arguments}")).refuses(&[]);
    }
    home.run("check draft.xkb --options lv3:ralt_switch").quiet();
    home.run("compile --layout mine").quiet();
    let found = &home.run("check --json draft.xkb").json()["location"];
    assert_eq!((found["file"].as_str(), found["line"].as_u64()), (Some("draft.xkb"), Some(3)));
}

#[test]
fn the_content_tells_the_kind_of_a_file() {
    let check = |text: &str| Home::new().file("file", text).run("check file");
    check("! option = symbols\n my:x = +us\n").refuses(&["missing-include", "%S/evdev"]);
    check("<Multi_kye> <a> : \"x\"").says(0, &["file:1:2", "`Multi_key`"]);
    check("xkb_types { type \"A\" { modifiers = Shfit; }; };").refuses(&["`Shift`"]);
    check(&keymap_with("};\nxkb_geometry { solid \"A\" { top = ; };")).refuses(&["file:7"]);
    check("").refuses(&["empty"]);
    check("Dear diary").refuses(&["expected a section"]);
}

#[test]
fn a_file_that_cannot_be_checked_is_refused() {
    keyloom("check missing").refuses(&["cannot read `missing`"]);
    keyloom("check /dev/zero").refuses(&["limit-exceeded"]);
    keyloom("check a --keymap b").says(2, &[]);
    keyloom("check - --xmodmap -").says(2, &["standard input"]);
}

#[test]
fn options_that_want_one_key_are_named() {
    keyloom("check --options caps:swapescape,compose:caps")
        .says(0, &["option-clash", "no key is `Escape`"]);
}
