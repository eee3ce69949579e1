//! What X clients can ask of Xwayland: the mapping, the names, the indicators.

use keyloom::core_protocol::CoreMapping;
use keyloom::{Keymap, Names};
use rustix::process::{Signal, kill_process};

use crate::fixture::{Demo, Reader, Wev, Xev, eventually, keymap_with};

fn has_core_mapping_of(demo: &Demo, layout: &str, options: &str) -> bool {
    let names = Names::new().layout(layout).variant("").options(options);
    let ours = CoreMapping::new(&Keymap::from_names(&names).unwrap());
    let (theirs, keys) = (demo.xmodmap(&["-pke"]), ours.display_keys().to_string());
    // With a current database, one key of the server's copy gains `Mode_switch`.
    let gains = |line: &str| line.contains("Mode_switch") && !keys.contains("Mode_switch");
    theirs.lines().count() == keys.lines().count()
        && theirs.lines().zip(keys.lines()).all(|(theirs, ours)| theirs == ours || gains(theirs))
        && demo.xmodmap(&["-pm"]).ends_with(&ours.display_modifiers().to_string())
}

/// One line of `setxkbmap -query`.
fn queried(demo: &Demo, name: &str) -> String {
    let answer = demo.setxkbmap(&["-query"]);
    answer.lines().find_map(|line| line.strip_prefix(name)).unwrap_or_default().trim().to_owned()
}

/// The indicators that `xset q` shows as lit.
fn lit(demo: &Demo) -> Vec<&'static str> {
    let answer = demo.run("xset", "x11-xserver-utils", &["q"]);
    let state =
        |name| Some(answer.split_once(name)?.1.trim_start_matches([':', ' ']).starts_with("on"));
    ["Caps Lock", "Num Lock", "Group 2"].into_iter().filter(|name| state(*name).unwrap()).collect()
}

#[test]
fn the_first_client_finds_the_mapping_the_names_and_the_locks() {
    for (layout, options) in
        [("us,ru", "grp:menu_toggle"), ("de", ""), ("fr,gr,jp,us", "ctrl:swapcaps")]
    {
        let config = format!("layout = '{layout}'\noptions = '{options}'\nnum-lock = true");
        let demo = Demo::with("").config(&config).xwayland().start();
        assert!(has_core_mapping_of(&demo, layout, options), "{}", demo.xmodmap(&["-pke"]));
        assert_eq!((&*queried(&demo, "layout:"), &*queried(&demo, "options:")), (layout, options));
        assert_eq!(lit(&demo), ["Num Lock"]);
    }
}

#[test]
fn they_follow_a_reload_and_a_restart_while_no_x_window_has_the_keyboard() {
    let mut demo = Demo::with("").config("").xwayland().start();
    let mut wev = Wev::start(&mut demo);
    demo.reconfigure("layout = 'de,ru'\noptions = 'grp:menu_toggle'");
    demo.type_into(&mut wev, "CAPS COMP");
    let is_right = |demo: &Demo| {
        has_core_mapping_of(demo, "de,ru", "grp:menu_toggle")
            && queried(demo, "layout:") == "de,ru"
            && lit(demo) == ["Caps Lock", "Group 2"]
    };
    eventually("Xwayland has followed", || is_right(&demo));
    kill_process(demo.xwayland_pid(), Signal::KILL).unwrap();
    demo.output.wait_for("restarted Xwayland");
    assert!(is_right(&demo));
    demo.type_into(&mut wev, "CAPS COMP");
    eventually("the indicators are dark", || lit(&demo).is_empty());
}

#[test]
fn a_server_that_hangs_does_not_stall_the_compositor() {
    let mut demo = Demo::with("").config("").xwayland().start();
    let mut wev = Wev::start(&mut demo);
    kill_process(demo.xwayland_pid(), Signal::STOP).unwrap();
    demo.reconfigure("layout = 'de'");
    let read = demo.type_into(&mut wev, "CAPS AD06");
    kill_process(demo.xwayland_pid(), Signal::CONT).unwrap();
    assert_eq!(read.presses(), "Caps_Lock Z");
    eventually("Xwayland has caught up", || queried(&demo, "layout:") == "de");
}

#[test]
fn xdotool_types_in_the_seats_layout_with_working_modifiers() {
    let mut demo = Demo::with("--layout de").xwayland().start();
    let mut xev = Xev::start(&mut demo);
    demo.run("xdotool", "xdotool", &["type", "zÄ@"]);
    let presses = std::iter::repeat_with(|| xev.next_key()).filter(|key| key.down);
    let letters = presses.map(|key| key.sym).filter(|sym| !sym.contains("Shift"));
    assert_eq!(letters.take(3).collect::<Vec<_>>(), ["z", "Adiaeresis", "at"]);
    assert!(demo.type_into(&mut xev, "AD06").presses().ends_with('z'));
}

#[test]
fn a_keymap_that_x_cannot_hold_is_cut_down_and_never_becomes_us() {
    let modifiers: Vec<_> = (1..=10).map(|number| format!("Extra{number}")).collect();
    let symbols = format!(
        r#"include "de" virtual_modifiers {}; key <A_LONG_NAME> {{ [ odiaeresis, "ab" ] }};
        key <AC02> {{ [ s ], actions[1] = [ {{ SetMods(mods = Extra10), LockGroup(group = +1, lockOnRelease) }} ] }};"#,
        modifiers.join(", ")
    );
    let keymap = keymap_with(&symbols).replace(r#""evdev""#, r#""evdev" <A_LONG_NAME> = 38;"#);
    let mut demo = Demo::with("--keymap map").file("map", &keymap).xwayland().start();
    let mut xev = Xev::start(&mut demo);
    assert_eq!(demo.type_into(&mut xev, "AD06 #38").presses(), "z odiaeresis");
    demo.log.wait_for("16 virtual modifiers");
}
