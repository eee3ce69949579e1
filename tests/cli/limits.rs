//! Input past a limit gets a clear error. The fixture caps every run at 512 MiB.

use rustix::fs::{CWD, Mode, mkfifoat};

use crate::fixture::{Home, keyloom, keymap_with};

fn refuses_keymap(text: &str, said: &[&str]) {
    Home::new().file("map", text).run("check --keymap map").refuses(said);
}

#[test]
fn endless_input() {
    for arguments in ["compile --keymap", "compile --xmodmap", "compile --config", "simulate"] {
        keyloom(&format!("{arguments} /dev/zero")).refuses(&["limit-exceeded"]);
    }
    Home::new().pipe(vec![b' '; 5 << 20], "compile --keymap -").refuses(&["limit-exceeded"]);
}

#[test]
fn a_pipe_without_a_writer_or_a_device() {
    let home =
        Home::new().file(".xkb/symbols/other", "").file("a.toml", "keymap = '.xkb/symbols/pipe'");
    mkfifoat(CWD, home.path().join(".xkb/symbols/pipe"), Mode::RWXU).unwrap();
    home.run("compile --layout pipe").refuses(&["not a regular file"]);
    home.run("compile --config a.toml").refuses(&["not a regular file"]);
    home.run("compile --keymap .xkb/symbols/pipe").refuses(&["nothing was written"]);
    refuses_keymap(&keymap_with("include \"/dev/zero\""), &["not a regular file"]);
}

#[test]
fn includes_that_cycle_or_multiply() {
    let level = |n: usize| {
        format!(
            "xkb_symbols \"{n}\" {{ include \"{}\" }};\n",
            vec![format!("tree({})", n + 1); 8].join("+")
        )
    };
    let tree: String = (0..16).map(level).chain(["xkb_symbols \"16\" { };".into()]).collect();
    let home = Home::new()
        .file(".xkb/symbols/tree", &tree)
        .file(".xkb/symbols/ring", "xkb_symbols { include \"ring\" };");
    home.run("compile --layout ring").refuses(&["include-cycle"]);
    home.run("compile --layout tree").refuses(&["limit-exceeded"]);
    let home = home.file(".xkb/geometry/tree", tree.replace("xkb_symbols", "xkb_geometry"));
    home.run("draw --geometry tree").refuses(&["limit-exceeded"]);
}

#[test]
fn deep_nesting() {
    let brackets = "(".repeat(100_000);
    refuses_keymap(&format!("xkb_keycodes {{ <A> = {brackets}"), &["limit-exceeded"]);
    refuses_keymap(
        &keymap_with(&format!("}}; xkb_geometry {{ width = {brackets}1;")),
        &["limit-exceeded"],
    );
    let home = Home::new().file("a.toml", format!("layout = {}", "[".repeat(100_000)));
    home.run("check --config a.toml").refuses(&["a.toml:1:"]);
    let home = home.file("xkb/rules/evdev.xml", "<a>".repeat(100_000));
    home.run("list --include xkb").says(0, &["deep"]);
}

#[test]
fn a_huge_geometry() {
    let geometry = |body: String| {
        keymap_with(&format!("}}; xkb_geometry {{ shape \"A\" {{ [1, 1] }}; {body}"))
    };
    let keys = "<A>,".repeat(500_000);
    refuses_keymap(
        &geometry(format!("section \"A\" {{ row {{ keys {{ {keys} }}; }}; }};")),
        &["limit-exceeded"],
    );
    refuses_keymap(
        &geometry(format!("key.color = \"{}\";", "x".repeat(1000))),
        &["limit-exceeded"],
    );
    refuses_keymap(&geometry("width = 1 / 0;".into()), &["3276.7"]);
}

#[test]
fn floods_of_errors_are_cut_short() {
    let floods = [
        ("check --keymap", keymap_with(&"key <AC01> { [ a b ] };\n".repeat(20_000))),
        ("check --xmodmap", "nonsense\n".repeat(20_000)),
        ("check --config", "controls = nonsense\n".repeat(20_000)),
        ("check --config", (0..20_000).map(|n| format!("key{n} = 1\n")).collect()),
        ("simulate", "NOPE ".repeat(20_000)),
    ];
    for (arguments, text) in floods {
        let run = Home::new().file("flood", text).run(&format!("{arguments} flood")).says(1, &[]);
        assert!((2..=110).contains(&run.err.matches("error[").count()), "{arguments}");
    }
}

#[test]
fn too_many_devices() {
    let home = Home::new().file("a.toml", "[[device]]\nname = 'x'\nlayout = 'de'\n".repeat(1000));
    home.run("check --config a.toml").refuses(&["more than 64 devices"]);
}

#[test]
fn a_day_of_pointer_motion() {
    let arguments = "simulate --set mouse-keys=true --set mouse-keys-interval=1 -";
    Home::new().pipe("+KP6 86400000ms", arguments).says(1, &["limit of 100000 events"]);
    Home::new().pipe("+AC01 86400000ms", "simulate -").quiet();
}
