//! `simulate`.

use serde_json::{Value, json};

use crate::fixture::{Home, keymap_with, typed, types};

fn steps(flags: &str, script: &str) -> Vec<Value> {
    Home::new().pipe(script, &format!("simulate --json - {flags}")).json_lines()
}

fn events(step: &Value, kind: &str) -> Vec<Value> {
    step["events"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|event| event["type"] == kind)
        .cloned()
        .collect()
}

#[test]
fn a_line_has_the_keys_and_the_state_after_its_word() {
    let steps = steps("--layout us,ru --options grp:menu_toggle", "COMP +LFSH // shifted\n+AC01");
    let expected = json!({
        "input": "+AC01", "time": 0,
        "keys": [{"code": 38, "down": true, "syms": ["Cyrillic_EF"], "text": "Ф"}],
        "mods": {"base": 1, "latched": 0, "locked": 0, "effective": 1},
        "group": {"base": 0, "latched": 0, "locked": 1, "effective": 1},
        "compat_state": 129, "leds": ["Group 2"], "controls": ["RepeatKeys"], "events": []
    });
    assert_eq!(steps[2..], [expected]);
    assert_eq!(
        steps[1]["keys"],
        json!([{"code": 50, "down": true, "syms": ["Shift_L"], "text": ""}])
    );
}

#[test]
fn a_key_is_a_name_an_alias_or_a_keycode() {
    assert_eq!(types(&Home::new(), "", "AC01 LatS #40 +#50 AC04 -LFSH AC05"), "asdFg");
}

#[test]
fn only_a_wait_lets_time_pass() {
    let steps =
        steps("--set slow-keys=true --set slow-keys-delay=200", "AC01 +AC02 199ms 1ms -AC02");
    assert_eq!(steps.iter().map(|step| &step["time"]).collect::<Vec<_>>(), [0, 0, 199, 200, 200]);
    assert_eq!((typed(&steps[..3]), typed(&steps[3..])), (String::new(), "s".into()));
    assert_eq!(events(&steps[3], "accessx").len(), 1);
}

#[test]
fn a_fifth_layout_is_read_in_the_keymap_that_the_client_is_sent() {
    let steps =
        steps("--layout us,de,fr,gr,ru --options grp:menu_toggle", "COMP COMP COMP COMP AC01");
    assert_eq!(typed(&steps), "ф");
    assert_eq!(steps[4]["group"]["effective"], 4);
    assert_eq!(steps.iter().flat_map(|step| events(step, "keymap")).count(), 1);
}

#[test]
fn mouse_keys_give_pointer_events_and_no_keys() {
    let steps = steps("--set mouse-keys=true", "+KP6 200ms -KP6 KP5");
    assert_eq!(
        steps[0]["events"],
        json!([{"type": "pointer-motion", "time": 0, "dx": 1, "dy": 0}])
    );
    let later: Vec<_> =
        events(&steps[1], "pointer-motion").iter().map(|event| event["time"].clone()).collect();
    assert_eq!(later, [160, 200]);
    assert_eq!(events(&steps[3], "pointer-button").len(), 2);
    assert!(steps.iter().all(|step| step["keys"] == json!([])));
}

#[test]
fn actions_that_leave_the_keyboard_are_events() {
    let symbols = r#"key <AC01> { [ a ], [ ActionMessage(report=press, data="hi") ] };
        key <AC02> { [ s ], [ SwitchScreen(screen=3, !same) ] };
        key <AC03> { [ d ], [ Terminate() ] };"#;
    let home = Home::new().file("map", keymap_with(symbols));
    let steps = home.pipe("AC01 AC02 AC03", "simulate --json --keymap map -").json_lines();
    assert_eq!(events(&steps[0], "message")[0]["data"], json!([104, 105, 0, 0, 0, 0]));
    assert_eq!(events(&steps[1], "switch-screen")[0]["screen"], 3);
    assert_eq!(events(&steps[2], "terminate").len(), 1);
}

#[test]
fn repeats_are_shown_only_on_request() {
    let flags = "--set repeat-delay=100 --set repeat-interval=50";
    assert_eq!(steps(flags, "+AC01 220ms")[1]["events"], json!([]));
    let shown = steps(&format!("{flags} --repeats"), "+AC01 220ms");
    assert_eq!(
        events(&shown[1], "repeat").iter().map(|it| &it["time"]).collect::<Vec<_>>(),
        [100, 150, 200]
    );
}

#[test]
fn the_text_shows_keys_and_what_changed() {
    let text = Home::new().file("script", "CAPS +AC01 10ms").run("simulate script").quiet();
    let expected = "CAPS     press 66 Caps_Lock; release 66 Caps_Lock; locked: Lock; leds: Caps Lock\n\
                    +AC01    press 38 A \"A\"\n\
                    10ms\n";
    assert_eq!(text, expected);
}

#[test]
fn a_script_with_a_bad_word_is_not_run() {
    Home::new().pipe("AC01\n  LFHS 5s", "simulate -").refuses(&[
        "<stdin>:2:3",
        "did you mean `LFSH`?",
        "250ms",
    ]);
}

#[test]
fn names_survive_in_json() {
    let text = keymap_with("").replace(
        "include \"complete\" };\nxkb_symbols",
        r#"include "complete" indicator "a \"b\" \\ <c>" { modifiers = Shift; }; }; xkb_symbols"#,
    );
    let steps = Home::new()
        .file("map", text)
        .pipe("+LFSH AC11 BKSL", "simulate --json --keymap map -")
        .json_lines();
    assert_eq!(steps[0]["leds"], json!([r#"a "b" \ <c>"#]));
    assert_eq!(typed(&steps), "\"|");
}
