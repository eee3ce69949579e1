//! Configuration files in both formats.

use std::fs;
use std::time::Duration;

use clap::Parser;
use keyloom::cli::KeymapArgs;
use keyloom::config::Config;
use keyloom::{Group, Keycode, Keysym, Mods};
use serde_json::json;

use crate::fixture::{Home, TOML, X0_CONFIG, keyloom, keymap_with, types};

fn refusal(name: &str, text: &str, said: &[&str]) {
    Home::new().file(name, text).run(&format!("check --config {name}")).refuses(said);
}

#[test]
fn both_formats_give_names_and_settings_under_any_file_name() {
    for (name, text) in
        [("a.toml", TOML), ("a", TOML), ("X0-config.keyboard", X0_CONFIG), ("a", X0_CONFIG)]
    {
        let home = Home::new().file(name, text);
        let flags = format!("--config {name} --set locked-modifiers=none");
        assert_eq!(types(&home, &flags, "LFSH AD06 COMP AD06 TLDE"), "Yz^");
    }
}

#[test]
fn flags_override_the_file_and_a_layout_drops_its_variant() {
    let home =
        Home::new().file("a.toml", TOML).file("map", keymap_with("key <AC01> { [ q, Q ] };"));
    let flags = "--config a.toml --layout ru,us --set sticky-keys=false";
    assert_eq!(types(&home, flags, "LFSH AC01 COMP AC01"), "фa");
    assert_eq!(types(&home, "--config a.toml --keymap map", "LFSH AC01"), "Q");
}

#[test]
fn paths_are_relative_to_the_file() {
    let home = Home::new()
        .file(
            "etc/a.toml",
            "keymap = 'map'\nxmodmap = '~/edits'\ninclude = 'xkb'\ninclude-defaults = true",
        )
        .file("etc/map", keymap_with("include \"mine\""))
        .file("etc/xkb/symbols/mine", "xkb_symbols { key <AC01> { [ q ] }; };")
        .file("edits", "keycode 39 = w");
    assert_eq!(types(&home, "--config etc/a.toml", "AC01 AC02"), "qw");
    assert_eq!(types(&home, "--config etc/a.toml --layout us", "AC01 AC02"), "aw");
}

#[test]
fn a_device_inherits_what_it_does_not_say() {
    let loaded = Config::parse("a.toml", TOML.as_bytes()).unwrap().load().unwrap();
    let [brazilian, pad] = &loaded.devices[..] else { panic!("{:?}", loaded.devices) };
    assert_eq!(brazilian.usb_id, Some((0x046d, 0xc31c)));
    assert_eq!(
        brazilian.keymap.keysym(Keycode::new(47), Mods::empty(), Group::FIRST),
        Keysym::ccedilla
    );
    assert_eq!(brazilian.keymap.names().unwrap().options.as_deref(), Some("grp:menu_toggle"));
    let repeat = (brazilian.settings.repeat_delay, brazilian.settings.repeat_interval);
    assert_eq!(repeat, (Duration::from_millis(250), Duration::from_millis(20)));
    assert!(pad.keymap.ptr_eq(&loaded.keymap));
    assert!(brazilian.settings.sticky_keys && !pad.settings.sticky_keys);
}

#[test]
fn bindings_fire_in_a_simulation() {
    let home = Home::new().file("a.toml", TOML);
    let step = &home.pipe("+LWIN RTRN", "simulate --json --config a.toml -").json_lines()[1];
    assert_eq!((&step["keys"], &step["events"][0]["action"]), (&json!([]), &json!("spawn foot")));
}

#[test]
fn a_reload_reads_the_files_again() {
    #[derive(Parser)]
    struct Options {
        #[command(flatten)]
        keymap: KeymapArgs,
    }
    let home = Home::new().file("a.toml", "layout = 'us'");
    let path = home.path().join("a.toml");
    let flags = Options::parse_from(["test", "--config", path.to_str().unwrap()]).keymap;
    assert_eq!(flags.load().unwrap().keymap.group_count(), 1);
    fs::write(&path, "layout = 'nowhere'").unwrap();
    assert_eq!(flags.load().unwrap_err().files(), std::slice::from_ref(&path));
    fs::write(&path, "layout = 'us,de'").unwrap();
    assert_eq!(flags.load().unwrap().keymap.group_count(), 2);
}

#[test]
fn the_list_of_settings_reads_back() {
    let changes =
        "--set repeat-delay=123 --set internal-modifiers=Alt+Mod3 --set group-range=clamp";
    let home = Home::new().file("a.toml", keyloom(&format!("settings {changes}")).quiet());
    let read_back = home.run("settings --json --config a.toml").json();
    assert_eq!(read_back["repeat-delay"], 123);
    assert_eq!(read_back, keyloom(&format!("settings --json {changes}")).json());
}

#[test]
fn toml_mistakes_are_named_with_their_places() {
    let several = "layuot = 'us'\nrepeat-delay = 0\nmodel = 5\n[bindings]\n'Supre+q' = 'quit'";
    refusal(
        "a.toml",
        several,
        &["a.toml:1:1", "`layout`?", "a.toml:2:16", "1 to 65535", "a string", "`Super`?"],
    );
    refusal("a.toml", "layout = us", &["a.toml:1:10"]);
    refusal("a.toml", "layout = “us”", &["typographic quote"]);
    refusal("a.toml", "layout\u{a0}= 'us'", &["non-breaking space"]);
    refusal("a.toml", "sticky_keys = true", &["`sticky-keys`?"]);
    refusal("a.toml", "[keyboard]\nlayout = 'us'", &["top level"]);
    refusal("a.toml", "[[device]]\nlayout = 'us'", &["needs a `name`"]);
    refusal("a.toml", "[[device]]\nid = '46d'", &["lsusb"]);
    refusal("a.toml", "[[device]]\nname = 'x'\nlayout = 'nowhere'", &["nowhere"]);
    refusal("a.toml", "[[device]]\nname = 'x'\nnum-lock = true", &["whole seat"]);
    refusal("a.toml", "keymap = 'map'\nlayout = 'us'", &["whole keymap"]);
}

#[test]
fn each_statement_of_the_x_format_has_its_setting() {
    let expected = [
        "locked-modifiers=Lock sticky-keys=true accessx-timeout=true repeat-keys=false",
        "ignore-lock-modifiers=Lock+Mod2 internal-modifiers=Mod3 group-range=2",
        "bell-volume=0 click-volume=100 bell-pitch=880 bell-duration=40",
        "repeat-delay=250 repeat-interval=30 slow-keys-delay=400 bounce-keys-delay=150",
        "accessx-timeout-delay=90000 mouse-keys-delay=100 mouse-keys-interval=10",
        "mouse-keys-max-speed=20 mouse-keys-steps-to-max=15 mouse-keys-curve=-200",
        "accessx-timeout-options-on=slow-keys-press+sticky-keys",
        "accessx-timeout-controls-off=SlowKeys+BounceKeys",
    ];
    let flags = expected.join(" ").replace(' ', " --set ");
    let from_file = Home::new().pipe(X0_CONFIG, "settings --json --config -").json();
    assert_eq!(from_file, keyloom(&format!("settings --json --set {flags}")).json());
}

#[test]
fn assigning_the_controls_replaces_them_all() {
    let home = Home::new().file("a", "controls = mousekeys + overlay1");
    let step = home.pipe("1ms", "simulate --json --config a -").json();
    assert_eq!(step["controls"], json!(["MouseKeys", "Overlay1"]));
}

#[test]
fn the_x_format_names_a_keymap_of_the_database() {
    let named = |name, keysym| {
        let keymap = keymap_with(&format!("key <AC01> {{ [ {keysym} ] }};"));
        keymap.replace("xkb_keymap", &format!("partial xkb_keymap \"{name}\""))
    };
    let home = Home::new().file(
        ".xkb/keymap/mine",
        [named("one", "x"), named("two", "y"), named("three", "z")].concat(),
    );
    let home = home
        .file("a.keyboard", "keymap = \"mine(two)\"")
        .file("b.keyboard", "keymap = \"mine(tow)\"");
    assert_eq!(types(&home, "--config a.keyboard", "AC01"), "y");
    home.run("check --config b.keyboard").refuses(&["`two`?"]);
}

#[test]
fn x_format_mistakes_are_named_with_their_places() {
    let several =
        "controls += stikykeys\nrepeatdelya = 5\nmousekeyscurve = 2000\nlayout = \"us\nbell += 5";
    let said =
        ["`stickykeys`?", "`repeatdelay`?", "a:3:18", "-1000 to 1000", "closing `\"`", "one value"];
    refusal("a", several, &said);
    refusal("a.keyboard", "layout = “us”", &["typographic quote"]);
    refusal("a.keyboard", "modifiers = shift + mod9", &["a.keyboard:1:21", "Mod5"]);
}
