//! X11 programs under Xwayland, whatever else is typing.

mod external_server;
mod toolkits;
mod tools;
mod typing;

use x11rb::protocol::xkb::ConnectionExt as _;
use x11rb::rust_connection::RustConnection;

use crate::fixture::{Demo, Reader, Xev};

pub const SIX_LAYOUTS: &str = "--layout us,ru,gr,il,fr,ara --options grp:menu_toggle";
/// What AC01 types in each.
pub const SIX_LETTERS: [&str; 6] =
    ["a", "Cyrillic_ef", "Greek_alpha", "hebrew_shin", "q", "Arabic_sheen"];

/// A client of the demo's Xwayland that speaks XKB.
pub fn xkb_client(demo: &Demo) -> RustConnection {
    let display = format!("unix/{}", demo.display("DISPLAY").unwrap());
    let (client, _) = x11rb::connect(Some(&display)).unwrap();
    assert!(client.xkb_use_extension(1, 0).unwrap().reply().unwrap().supported);
    client
}

/// Loads what `xkbcomp` prints of the server's keymap, after `edit`.
pub fn xkbcomp_round_trip(demo: &Demo, edit: impl FnOnce(String) -> String) {
    let display = demo.display("DISPLAY").unwrap();
    let printed = demo.run("xkbcomp", "x11-xkb-utils", &["-xkb", display, "-"]);
    xkbcomp_load(demo, &edit(printed));
}

pub fn xkbcomp_load(demo: &Demo, text: &str) {
    std::fs::write(demo.path("a.xkb"), text).unwrap();
    demo.run("xkbcomp", "x11-xkb-utils", &["a.xkb", demo.display("DISPLAY").unwrap()]);
}

/// Xlib reads the keymap at its first key, and misses a change before it has asked for reports.
/// That request is sent only when it waits for the second.
fn xev(demo: &mut Demo) -> Xev {
    let mut xev = Xev::start(demo);
    demo.type_into(&mut xev, "");
    demo.type_into(&mut xev, "");
    xev
}

/// The next keys that go down, but for modifiers.
fn next_presses(reader: &mut impl Reader, count: usize) -> Vec<String> {
    let presses = std::iter::repeat_with(|| reader.next_key()).filter(|key| key.down);
    presses.map(|key| key.sym).filter(|sym| !sym.contains("Shift")).take(count).collect()
}

fn wtype(demo: &Demo, arguments: &[&str]) {
    demo.run("wtype", "wtype", arguments);
}
