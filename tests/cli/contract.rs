//! What holds for every command: exit statuses, closed pipes, and the flags that choose a keymap.

use std::fs::File;
use std::io;

use crate::fixture::{Home, finish, keyloom, keymap_with, types};

const PRINTING_COMMANDS: [&str; 13] = [
    "compile",
    "resolve",
    "core",
    "core --json",
    "simulate -",
    "simulate --json -",
    "list",
    "list --json",
    "how-to-type a",
    "draw",
    "settings",
    "completions bash",
    "--help",
];

#[test]
fn a_wrong_call_exits_with_2() {
    for arguments in [
        "",
        "compil",
        "compile --bogus",
        "compile --layout",
        "compile --format pretty",
        "compile --set sticky-keys",
        "compile --keymap file --layout us",
        "compile --keymap - --xmodmap -",
        "core --keys --json",
        "simulate",
        "simulate --keymap - -",
        "how-to-type",
    ] {
        let run = keyloom(arguments).says(2, &[]);
        assert!(run.out.is_empty() && !run.err.is_empty(), "{arguments}");
    }
}

#[test]
fn bad_input_exits_with_1_and_prints_no_result() {
    for command in ["compile", "check", "core", "simulate -", "how-to-type a", "draw"] {
        keyloom(&format!("{command} --layout nowhere")).refuses(&["nowhere"]);
    }
    for flag in ["keymap", "xmodmap", "config"] {
        keyloom(&format!("compile --{flag} missing")).refuses(&["cannot read `missing`"]);
        keyloom(&format!("compile --{flag} .")).refuses(&["cannot read `.`", "directory"]);
    }
    keyloom("simulate missing").refuses(&["cannot read `missing`"]);
    keyloom("resolve --rules nothing").refuses(&["nothing"]);
    keyloom("compile --keymap -").refuses(&["<stdin>", "empty"]);
}

#[test]
fn a_warning_leaves_the_status_at_0() {
    let run = keyloom("compile --options grp:no_such_toggle").says(0, &["warning"]);
    assert!(run.out.starts_with("xkb_keymap"));
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    for arguments in PRINTING_COMMANDS {
        let (reader, writer) = io::pipe().unwrap();
        drop(reader);
        finish(Home::new().command(arguments).stdout(writer), b"AC01").quiet();
    }
}

#[test]
fn a_closed_standard_error_keeps_the_status() {
    for arguments in ["compile --layout nowhere", "how-to-type ж"] {
        let (reader, writer) = io::pipe().unwrap();
        drop(reader);
        finish(Home::new().command(arguments).stderr(writer), b"").says(1, &[]);
    }
}

#[test]
fn a_full_disk_is_an_error() {
    let full = File::options().write(true).open("/dev/full").unwrap();
    finish(Home::new().command("resolve").stdout(full), b"").refuses(&["cannot write"]);
}

#[test]
fn flags_override_the_environment() {
    let home =
        Home::new().variable("XKB_DEFAULT_LAYOUT", "us").variable("XKB_DEFAULT_VARIANT", "dvorak");
    assert_eq!(types(&home, "", "AD06"), "f");
    assert_eq!(types(&home, "--layout de", "AD06"), "z");
    let home = Home::new().variable("XKB_DEFAULT_OPTIONS", "caps:none");
    assert_eq!(types(&home, "", "CAPS AC01"), "a");
    assert_eq!(types(&home, "--options=", "CAPS AC01"), "A");
}

#[test]
fn a_later_name_wins_and_options_add_up() {
    let flags = "--layout fr --layout us,de --options grp:menu_toggle --options caps:none";
    assert_eq!(types(&Home::new(), flags, "AD06 COMP CAPS AD06"), "yz");
}

#[test]
fn a_component_replaces_only_its_own_part() {
    let flags = "--layout de --symbols pc+us+ru:2+group(menu_toggle)";
    assert_eq!(types(&Home::new(), flags, "AD06 COMP +LFSH AC01"), "yФ");
}

#[test]
fn a_keymap_comes_from_a_file_standard_input_or_a_pipe() {
    let text = keymap_with("key <AC01> { [ oslash ] };");
    let home = Home::new().file("map.xkb", &text);
    let from_file = home.run("core --keymap map.xkb").quiet();
    assert!(from_file.contains("keycode  38 = oslash"));
    assert_eq!(home.pipe(&text, "core --keymap -").quiet(), from_file);
    assert_eq!(home.pipe(&text, "core --keymap /dev/stdin").quiet(), from_file);
}

#[test]
fn include_replaces_the_search_path_unless_the_defaults_are_asked_for() {
    let layout = |keysym| format!("default xkb_symbols {{ key <AC01> {{ [ {keysym} ] }}; }};");
    let home = Home::new().file("one/symbols/us", layout("x")).file("two/symbols/us", layout("y"));
    home.run("compile --include one --layout de").refuses(&["one"]);
    assert_eq!(types(&home, "--include one --include two --include-defaults", "AC01"), "x");
    assert_eq!(types(&home, "--include two --include-defaults --include one", "AC01"), "y");
    assert_eq!(types(&home, "--include-defaults --include one", "AC01"), "a");
    home.run("compile --include three --include-defaults").says(0, &["three", "no folder"]);
}

#[test]
fn xmodmap_files_apply_in_order() {
    let home = Home::new().file("first", "keycode 38 = b").file("second", "keysym b = c");
    assert_eq!(types(&home, "--xmodmap first", "AC01 +LFSH AC01"), "bB");
    assert_eq!(types(&home, "--xmodmap first --xmodmap second", "AC01"), "c");
}
