//! Compose in `simulate` and `how-to-type`.

use serde_json::Value;

use crate::fixture::{Home, keyloom, types};

fn sequence(text: &str) -> String {
    format!("<a> <b> : \"{text}\"\n")
}

#[test]
fn the_text_is_empty_while_a_sequence_is_open_and_comes_with_its_last_key() {
    let texts = |flags: &str| -> Vec<Value> {
        let run = Home::new().pipe(
            "AE12 +LFSH AD03 -LFSH AD03 AE12 AE01",
            &format!("simulate --json --layout de - {flags}"),
        );
        let steps = run.json_lines().into_iter().filter(|step| step["input"] != "-LFSH");
        steps.map(|step| step["keys"][0]["text"].clone()).collect()
    };
    assert_eq!(texts("--compose"), ["", "", "É", "e", "", ""]);
    assert_eq!(texts(""), ["", "", "E", "e", "", "1"]);
}

#[test]
fn the_first_file_that_exists_is_the_table() {
    let mut home = Home::new();
    assert_eq!(types(&home, "--compose", "AC01 AB05"), "ab");
    for (file, variable) in
        [(".XCompose", None), (".config/XCompose", None), ("chosen", Some("XCOMPOSEFILE"))]
    {
        home = home.file(file, sequence(file));
        if let Some(variable) = variable {
            home = home.variable(variable, file);
        }
        assert_eq!(types(&home, "--compose", "AC01 AB05"), file);
    }
    let home = home.file("given", sequence("given"));
    assert_eq!(types(&home, "--compose --compose-file given", "AC01 AB05"), "given");
    assert_eq!(types(&home, "--compose-file given", "AC01 AB05"), "given");
    assert_eq!(types(&home, "", "AC01 AB05"), "ab");
}

#[test]
fn the_locale_chooses_the_table_and_what_an_include_stands_for() {
    let typed = |home: &Home| types(home, "--compose --layout us --variant intl", "AC11 AB03");
    assert_eq!(typed(&Home::new().variable("LANG", "en_US.UTF-8")), "ć");
    let home = Home::new().variable("LANG", "en_US.UTF-8").variable("LC_CTYPE", "pt_BR.UTF-8");
    assert_eq!(typed(&home), "ç");
    assert_eq!(
        typed(&home.file(".XCompose", "include \"%H/more\"").file("more", "include \"%L\"")),
        "ç"
    );
}

#[test]
fn a_bad_line_is_shown_and_a_missing_file_is_refused() {
    let home = Home::new().file("mine", format!("<Multi_kye> : \"x\"\n{}", sequence("fine")));
    let run = home.pipe("AC01 AB05", "simulate --compose --compose-file mine -");
    assert!(run.says(0, &["mine:1:2", "`Multi_key`"]).out.contains("\"fine\""));
    for command in ["simulate --compose -", "how-to-type a"] {
        home.run(&format!("{command} --compose-file none")).refuses(&["cannot read `none`"]);
    }
    home.run("simulate --compose --compose-file - -").says(2, &["standard input"]);
}

#[test]
fn without_locale_data_single_keys_are_still_found() {
    let home = Home::new().variable("XLOCALEDIR", "nowhere");
    assert!(home.run("how-to-type --layout de ä").quiet().contains("AC11"));
    home.run("how-to-type --layout de é").refuses(&["libx11-data", "U+00E9"]);
    home.run("simulate --compose -").refuses(&["libx11-data"]);
}

#[test]
fn how_to_type_falls_back_on_dead_keys_and_then_on_the_compose_key() {
    let flags = "how-to-type --layout de --options compose:menu";
    let script = |text| keyloom(&format!("{flags} --script {text}")).quiet();
    assert_eq!(script("ä"), "AC11\n");
    assert_eq!(script("@É"), "+RALT AD01 -RALT AE12 +LFSH AD03 -LFSH\n");
    assert_eq!(script("∞"), "COMP AE08 AE08\n");
    let answer = keyloom(&format!("{flags} --json é")).json();
    let keys = answer["sequences"][0].as_array().unwrap().iter().map(|way| &way["keysym"]);
    assert!(keys.eq(["dead_acute", "e"]));
    assert!(keyloom(&format!("{flags} é")).quiet().contains("  then  AD03"));
}

#[test]
fn a_script_types_its_text() {
    let home = Home::new();
    for (flags, text) in [
        ("--layout us --variant intl", "\"naïve\"~'ç'"),
        ("--layout us,ru --options grp:alt_shift_toggle", "aЖb+ж"),
        ("--layout fr --set num-lock=true --set locked-modifiers=Lock", "aB1ê"),
    ] {
        let script = home.run(&format!("how-to-type --script {flags} {text}")).quiet();
        assert_eq!(types(&home, &format!("--compose {flags}"), &script), text, "{flags}");
    }
}

#[test]
fn a_script_needs_a_key_that_switches_to_the_layout() {
    let run = keyloom("how-to-type --script --symbols us+ru:2 aж").says(1, &["no key switches"]);
    assert_eq!(run.out, "AC01\n");
}
