//! Files as people save them give the same result as clean ones.

use crate::fixture::{Home, TOML, X0_CONFIG, keyloom, keymap_with};

fn as_people_save(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{text}");
    let windows = marked.replace('\n', "\r\n");
    vec![
        ("byte-order mark", marked.clone().into()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("UTF-16LE", windows.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16BE", marked.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("Latin-1", text.chars().map(|character| u8::try_from(character).unwrap()).collect()),
        ("no final newline", text.trim_end().into()),
        ("trailing NUL", format!("{text}\0").into()),
    ]
}

#[track_caller]
fn reads_alike(name: &str, text: &str, arguments: &str, shows: &str) {
    let clean = Home::new().file(name, text).run(arguments).quiet();
    assert!(clean.contains(shows), "{clean}");
    for (how, bytes) in as_people_save(text) {
        assert!(Home::new().file(name, bytes).run(arguments).quiet() == clean, "{how}");
    }
}

#[test]
fn keymap() {
    let text = keymap_with("// für Zoë\nname[1] = \"Zoë\";");
    reads_alike("map", &text, "compile --keymap map", "Zoë");
}

#[test]
fn symbols() {
    let text = "// für Zoë\nxkb_symbols {\n  name[1] = \"Zoë\";\n  key <AC01> { [ q ] };\n};\n";
    reads_alike(".xkb/symbols/mine", text, "compile --layout mine", "Zoë");
}

#[test]
fn rules() {
    let text = "// für Zoë\n! include %S/evdev\n! option = symbols\n  my:own = +mine\n";
    reads_alike(".xkb/rules/evdev", text, "resolve --options my:own", "+mine");
}

#[test]
fn geometry() {
    let text = "xkb_geometry {\n  text \"A\" { text = \"Zoë\"; };\n};\n";
    reads_alike(".xkb/geometry/mine", text, "draw --geometry mine", "Zoë");
}

#[test]
fn xmodmap() {
    reads_alike("edits", "! für Zoë\nkeycode 38 = q\n", "core --xmodmap edits", " 38 = q");
}

#[test]
fn config() {
    for text in [TOML, X0_CONFIG] {
        let text = format!("# für Zoë\n{text}");
        reads_alike("config", &text, "settings --config config", "repeat-delay = 250");
    }
}

#[test]
fn script() {
    reads_alike("script", "+LFSH // für Zoë\nAC01\n", "simulate script", "\"A\"");
}

#[test]
fn registry() {
    let text = "<xkbConfigRegistry>\n<modelList><model><configItem>\n<name>mine</name>\n\
                <description>Zoë</description>\n</configItem></model></modelList></xkbConfigRegistry>\n";
    reads_alike("xkb/rules/evdev.xml", text, "list --include xkb", "Zoë");
}

#[test]
fn spaces_around_commas() {
    let spaced = Home::new().command("resolve --layout").arg(" us , de").output().unwrap().stdout;
    assert_eq!(spaced, keyloom("resolve --layout us,de").quiet().as_bytes());
}
