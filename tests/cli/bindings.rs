//! Bindings, modes and dual-role keys in a configuration file.

use serde_json::Value;

use crate::fixture::{Home, typed, types};

const MANUAL: &str = include_str!("../../docs/bindings.md");

fn with_config(text: &str) -> Home {
    Home::new().file("k.toml", text)
}

/// The configuration that the manual shows.
fn as_in_the_manual() -> Home {
    let blocks = MANUAL.split("```toml\n").skip(1).map(|rest| rest.split_once("```").unwrap().0);
    with_config(&blocks.collect::<String>())
}

/// The actions that fire, and the modes in brackets.
fn events(steps: &[Value]) -> String {
    let events = steps.iter().flat_map(|step| step["events"].as_array().unwrap());
    let words = events.map(|event| match event["type"].as_str().unwrap() {
        "mode" => format!("[{}]", event["name"].as_str().unwrap()),
        _ => event["action"].as_str().unwrap().to_owned(),
    });
    words.collect::<Vec<_>>().join(", ")
}

#[test]
fn the_manuals_examples_work_and_draw_no_warning() {
    let home = as_in_the_manual();
    home.run("check --strict --config k.toml").quiet();
    for (script, fired, text) in [
        ("+LALT AC09 -LALT +RALT AC09", "focus right", "l"),
        ("+LWIN AB02 -LWIN AB03 AB03", "capture", "c"),
        ("+LWIN AD04 -LWIN +LEFT 610ms -LEFT AC01 ESC", "[resize], shrink, shrink, [default]", "a"),
        ("@lock MUTE +LWIN RTRN -LWIN @unlock +LWIN RTRN", "mute, spawn foot", "\r"),
        ("+LCTL +LFSH PAUS", "talk", ""),
        ("CAPS +CAPS AB03 -CAPS", "", "\x1b\x03"),
        ("+AC04 +AC07 -AC04 -AC07 +AC04 AC07 -AC04", "", "fjJ"),
    ] {
        let steps = home.pipe(script, "simulate --json - --config k.toml").json_lines();
        assert_eq!((events(&steps).as_str(), typed(&steps).as_str()), (fired, text), "{script}");
    }
}

#[test]
fn a_device_inherits_the_dual_role_keys_or_replaces_them() {
    let top = "[tap-hold]\nCAPS = { tap = 'AC01', hold = 'LFSH' }\n[[device]]\nname = 'script'\n";
    for (section, text) in [
        ("layout = 'ru'", "фы"),
        ("tap-hold = {}", "S"),
        ("[device.tap-hold]\n'#39' = { tap = '<AC03>', hold = 'LFSH' }", "D"),
    ] {
        let home = with_config(&format!("{top}{section}"));
        assert_eq!(types(&home, "--config k.toml", "CAPS AC02"), text, "{section}");
    }
}

#[test]
fn check_names_the_bindings_the_layout_and_the_keys() {
    let home = with_config(
        "layout = 'us,fr'\n[bindings]\n'Super+6' = 'a'\n'Super+minus' = 'b'\n'Super+ф' = 'c'\n\
         'Super+q' = 'd'\n'Super+Q' = 'e'\nF1 = { mode = 'trap' }\n[modes.trap]\nF1 = 'f'\n\
         [[device]]\nname = 'other'\nlayout = 'ru'",
    );
    let found = home.run("check --json --config k.toml").json_lines();
    let summary =
        |it: &Value| format!("{} {} {}", it["location"]["line"], it["code"], it["message"]);
    let found: Vec<_> = found.iter().map(|it| summary(it).replace(['"', '\\'], "")).collect();
    let both = "in the layouts `us` English (US) and `fr` French";
    let expected = [
        "4 binding-clash `Super+minus` and `Super+6` want the same keys in the layout `fr` French",
        &format!("5 binding-unreachable no keys give `Super+Cyrillic_ef` {both}"),
        "7 binding-clash `Super+q` and `Super+q` want the same keys in the layout `us` English (US)",
        "7 binding-clash `Super+q` and `Super+q` want the same keys in the layout `fr` French",
        "7 binding-clash `Super+q` and `Super+q` want the same keys in the layout `ru` Russian \
         of a `[[device]]`",
        "8 binding-unreachable no keys lead from the mode `trap` back to `default`",
    ];
    assert_eq!(found, expected);
    home.run("check --config k.toml").says(0, &["`+LWIN AE06` fires only the binding at k.toml:3"]);
    home.run("check --strict --config k.toml").says(1, &["binding-clash"]);
}

#[test]
fn a_mistake_is_refused_with_its_place_and_a_way_out() {
    for (text, said) in [
        ("[bindings]\nF1 = { mode = 'resise' }\n[modes.resize]", &["k.toml:2:15", "`resize`?"][..]),
        ("[bindings]\nF1 = { repeat = true }", &["an `action`, a `mode` or both"]),
        ("[bindings]\nF1 = { action = 'a', ignore-modifier = true }", &["`ignore-modifiers`?"]),
        ("[bindings]\n'Super+x c' = 'a'", &["joined by `then`"]),
        ("[bindings]\n'Super+x then' = 'a'", &["has no key"]),
        ("[bindings]\n'Super then c' = 'a'", &["needs a key"]),
        ("[modes.default]\nF1 = 'a'", &["under `[bindings]`"]),
        ("[modes]\nF1 = 'a'", &["expected a table"]),
        ("[tap-hold]\nCAPS = 'ESC'", &["two roles"]),
        ("[tap-hold]\nCAPS = { tap = 'ESC' }", &["two roles"]),
        ("[tap-hold]\nCAPS = { tap = 'Escape', hold = 'LCTL' }", &["k.toml:2:16", "`ESC`?"]),
        ("[tap-hold]\n'ä' = { tap = '', hold = '#1' }", &["`ä`", "empty", "keycode `1`"]),
        (
            "tap-hold.CAPS = {tap='ESC',hold='LCTL'}\ntap-hold.'#66' = {tap='ESC',hold='LALT'}",
            &["already"],
        ),
        ("binding-layout = 0", &["auto, or a layout from 1"]),
    ] {
        with_config(text).run("check --config k.toml").refuses(said);
    }
}
