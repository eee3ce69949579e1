//! `draw`.

use std::process::Stdio;

use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::Event;
use test_support::program;

use crate::fixture::{Home, finish, keyloom, keymap_with};

/// The content of each element of this name. It panics unless the whole is well-formed XML.
pub fn contents(svg: &str, element: &str) -> Vec<String> {
    let (mut reader, mut found) = (Reader::from_str(svg), Vec::new());
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag) if tag.name().as_ref() == element.as_bytes() => {
                found.push(unescape(&reader.read_text(tag.name()).unwrap()).unwrap().into_owned());
            }
            Event::Eof => return found,
            _ => {}
        }
    }
}

fn labels_of(svg: &str, key: &str) -> Vec<Vec<String>> {
    let lines = svg.lines().filter(|line| line.contains(&format!("<title>{key} ")));
    lines.map(|line| contents(line, "text")).collect()
}

fn assert_renders(svg: &str) {
    let mut command = program("rsvg-convert", "librsvg2-bin");
    command.arg("--width=200").stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped());
    finish(&mut command, svg.as_bytes()).says(0, &[]);
}

#[test]
fn each_layout_gets_a_keyboard_with_its_symbols() {
    let svg = keyloom("draw --layout de,ru").quiet();
    assert_renders(&svg);
    assert_eq!(contents(&svg, "title")[0], "Generic 105-key PC");
    assert_eq!(labels_of(&svg, "AD01"), [vec!["q", "Q", "@", "Ω"], vec!["й", "Й"]]);
    let second = keyloom("draw --layout de,ru --group 2").quiet();
    assert_eq!(labels_of(&second, "AD01"), [["й", "Й"]]);
    keyloom("draw --group 2").refuses(&["from 1 to 1"]);
}

#[test]
fn the_model_the_flag_or_the_keymap_chooses_the_geometry() {
    let with_geometry = keymap_with("}; xkb_geometry { include \"kinesis\"");
    let home = Home::new().file("map", with_geometry);
    for flags in ["--model kinesis", "--geometry kinesis", "--keymap map"] {
        let svg = home.run(&format!("draw {flags}")).quiet();
        assert!(contents(&svg, "title")[0].contains("Kinesis"), "{flags}");
    }
    keyloom("draw --geometry kinesys").refuses(&["kinesys"]);
}

#[test]
fn without_a_geometry_a_plain_pc_keyboard_serves() {
    let rules = "! model = keycodes types compat symbols geometry\n * = evdev complete complete pc+us lost\n";
    let home = Home::new().file("map", keymap_with("")).file(".xkb/rules/mine", rules);
    let svg = home.run("draw --keymap map").quiet();
    assert_eq!(contents(&svg, "title").len(), 1 + 105);
    assert_eq!(labels_of(&svg, "AC01"), [["a", "A"]]);
    assert_eq!(home.run("draw --rules mine").says(0, &["plain PC keyboard", "lost"]).out, svg);
}

#[test]
fn names_stay_text() {
    let (written, name) = (r#""\"a\" \\ <b> & ]]>""#, r#""a" \ <b> & ]]>"#);
    let text = keymap_with(&format!(
        r#"name[1] = {written}; key <AC01> {{ [ less, ampersand, quotedbl, U0001 ] }}; }};
        xkb_geometry {{ description = {written}; baseColor = {written}; shape {written} {{ [18, 18] }};
            text {written} {{ text = {written}; }}; indicator "\001" {{ }};
            section {written} {{ row {{ keys {{ <AC01>, <"&<> }}; }}; }};"#
    ));
    let svg = Home::new().pipe(text, "draw --keymap -").quiet();
    assert_renders(&svg);
    assert_eq!(contents(&svg, "title")[0], name);
    assert_eq!(contents(&svg, "text").iter().filter(|text| *text == name).count(), 2);
    assert_eq!(labels_of(&svg, "AC01")[0][..3], ["<", "&", "\""]);
}
