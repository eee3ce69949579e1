//! `compile`, `resolve`, `core`, `how-to-type` and `completions`.

use serde_json::json;
use test_support::program;

use crate::fixture::{Home, keyloom};

#[test]
fn compile_gives_each_audience_its_own_text() {
    let text = |format| keyloom(&format!("compile --layout us,ru {format}")).quiet();
    let [default, client, xwayland, full] =
        ["", "--format client", "--format xwayland", "--format full"].map(text);
    assert_eq!(default, client);
    assert!(client != xwayland && xwayland != full && full != client);
    assert_eq!(Home::new().pipe(&full, "compile --format full --keymap -").quiet(), full);
}

#[test]
fn resolve_prints_what_the_rules_give() {
    // From `setxkbmap -print`.
    let expected = "keycodes:  evdev+aliases(qwertz)\n\
                    types:     complete\n\
                    compat:    complete\n\
                    symbols:   pc+de+ru(phonetic):2+inet(evdev)+group(menu_toggle)\n\
                    geometry:  pc(pc104)\n";
    let names = "--model pc104 --layout de,ru --variant ,phonetic --options grp:menu_toggle";
    assert_eq!(keyloom(&format!("resolve {names}")).quiet(), expected);
    let overridden = keyloom(&format!("resolve --json {names} --types basic")).json();
    assert_eq!([&overridden["types"], &overridden["compat"]], ["basic", "complete"]);
}

#[test]
fn core_json_has_a_row_for_each_keycode_and_a_list_for_each_modifier() {
    let core = keyloom("core --json --layout us,ru").json();
    let rows: Vec<Vec<u32>> = serde_json::from_value(core["keysyms"].clone()).unwrap();
    assert_eq!(rows.len(), 248);
    assert!(rows.iter().all(|row| row.len() == rows[0].len()));
    assert_eq!(rows[38 - 8][..4], [0x61, 0x41, 0x6c6, 0x6e6]);
    let modifiers: [Vec<u8>; 8] = serde_json::from_value(core["modifiers"].clone()).unwrap();
    assert_eq!(modifiers[..3], [vec![50, 62], vec![66], vec![37, 105]]);
    assert!(modifiers.iter().all(|keycodes| keycodes.is_sorted()));
}

#[test]
fn core_prints_as_xmodmap_does() {
    let keys = keyloom("core --keys").quiet();
    assert_eq!(keys.lines().nth(38 - 8), Some("keycode  38 = a A a A"));
    assert_eq!(keyloom("core").quiet(), keys);
    let modifiers = keyloom("core --modifiers").quiet();
    assert!(modifiers.contains("\nshift       Shift_L (0x32),  Shift_R (0x3e)\n"), "{modifiers}");
}

#[test]
fn how_to_type_names_key_group_and_modifiers() {
    let table = keyloom("how-to-type --layout de,ru @Ф").quiet();
    let rows: Vec<_> =
        table.lines().map(|row| row.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    assert_eq!(
        rows[1..],
        ["@ AD01 24 1 German 3 Mod5 (LevelThree)", "Ф AC01 38 2 Russian 2 Shift"]
    );
}

#[test]
fn how_to_type_lists_every_way_and_takes_keysyms() {
    let ways = &keyloom("how-to-type --json --all A").json()["ways"];
    assert_eq!(
        [&ways[0]["modifiers"], &ways[1]["modifiers"]],
        [&json!(["Shift"]), &json!(["Lock"])]
    );
    let dead = keyloom("how-to-type --json --layout de --keysym dead_acute").json();
    assert_eq!(dead["ways"][0]["key"], "AE12");
    keyloom("how-to-type --keysym dead_nothing").refuses(&["no keysym `dead_nothing`"]);
}

#[test]
fn how_to_type_answers_for_the_rest_of_a_text_that_it_cannot_type() {
    let run = keyloom("how-to-type жaж").says(1, &["`ж` (U+0436)"]);
    assert_eq!(run.err.lines().count(), 1);
    assert!(run.out.contains("AC01"));
}

#[test]
fn bash_completes_commands_and_flags() {
    let script = keyloom("completions bash").quiet();
    let complete = |words: &str, last: &str| {
        let count = words.split(' ').count();
        let call = format!(
            "COMP_WORDS=({words} {last}); COMP_CWORD={count}; _keyloom keyloom {last} x; echo $COMPREPLY"
        );
        let home = Home::new().file("script", format!("{script}\n{call}"));
        let output = program("bash", "bash").arg(home.path().join("script")).output().unwrap();
        String::from_utf8(output.stdout).unwrap()
    };
    assert_eq!(complete("keyloom", "how"), "how-to-type\n");
    assert_eq!(complete("keyloom compile", "--lay"), "--layout\n");
    for shell in ["zsh", "fish"] {
        assert!(keyloom(&format!("completions {shell}")).quiet().contains("include-defaults"));
    }
}
