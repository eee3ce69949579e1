//! `--display`: the keymap of a running X server.

use std::os::unix::net::UnixListener;
use std::thread;

use test_support::Xvfb;

use crate::fixture::{Home, keyloom, types};

fn run_on(server: &Xvfb, name: &str, package: &str, arguments: &[&str]) -> String {
    let output = server.client(name, package).args(arguments).output().unwrap();
    assert!(output.status.success(), "{name} fails");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn it_has_what_setxkbmap_and_xmodmap_have_done() {
    let server = Xvfb::start();
    run_on(&server, "setxkbmap", "x11-xkb-utils", &["de,ru", "-option", "grp:menu_toggle"]);
    run_on(&server, "xmodmap", "x11-xserver-utils", &["-e", "keycode 9 = x"]);
    let flag = format!("--display {}", server.display());
    let script = "AD06 +RALT AD03 -RALT ESC CAPS AD06 COMP AC01";
    assert_eq!(types(&Home::new(), &flag, script), "z€xZФ");
    let theirs = run_on(&server, "xmodmap", "x11-xserver-utils", &["-pke"]);
    assert_eq!(keyloom(&format!("core {flag}")).quiet(), theirs);
    assert_eq!(keyloom(&format!("check --strict {flag}")).quiet(), "");
}

#[test]
fn it_overrides_the_configuration_file_and_takes_an_xmodmap_file() {
    let server = Xvfb::start();
    let home = Home::new().file("k.toml", "layout = 'de'").file("edit", "keycode 38 = b");
    let flags = format!("--display {} --config k.toml --xmodmap edit", server.display());
    assert_eq!(types(&home, &flags, "AD06 AC01"), "yb");
    home.run(&format!("compile {flags} --layout de")).says(2, &["--layout", "--display"]);
}

#[test]
fn a_display_that_cannot_be_read_is_named_with_the_reason() {
    keyloom("compile --display zero").refuses(&["unreadable-display", "`zero`", "such as `:0`"]);
    let home = Home::new();
    let compile = |name| home.run(&format!("compile --display {}/{name}", home.path().display()));
    compile("missing").refuses(&["unreadable-display", "No such file"]);

    let closing = UnixListener::bind(home.path().join("closing")).unwrap();
    thread::spawn(move || drop(closing.accept()));
    compile("closing").refuses(&["unreadable-display"]);

    let _silent = UnixListener::bind(home.path().join("silent")).unwrap();
    compile("silent").refuses(&["does not answer"]);
}

#[test]
fn check_says_what_an_x_server_cannot_hold() {
    let types = r#"include "complete" virtual_modifiers High = 0x100;
        type "WIDE" { modifiers = Shift + High; map[Shift] = 9; map[High] = 2; };"#;
    let text = crate::fixture::keymap_with(r#"key <AC01> { type = "WIDE", [ a, b ] };"#);
    let text = text.replacen(r#"include "complete""#, types, 1);
    let said = ["not-for-xwayland", "one of these: `High`", "eight levels", "`WIDE`"];
    Home::new().pipe(text, "check --keymap -").says(0, &said);
}
