//! The cost of one unit of work at the usual size and at ten times that.

use std::fmt::Write;
use std::time::Duration;

use keyloom::machine::Direction;
use keyloom::seat::{Binding, DeviceInfo, Seat};
use keyloom::serialize::Format;
use keyloom::settings::Settings;
use keyloom::{Keycode, keysym};

use crate::measure::{Contender, measure};
use crate::subject::{MAIN_BLOCK, Subject, keyloom_from_text};
use crate::table_line;

type Work = fn(&'static str, usize) -> Contender<'static>;

pub fn report(budget: Duration) {
    let all: [(&str, usize, Work); 4] = [
        ("text, a key", 400, compile),
        ("output, a key", 400, serialize),
        ("devices", 4, devices),
        ("bindings", 100, bindings),
    ];
    for (name, usual, work) in all {
        let times = measure(vec![work("usual", usual), work("tenfold", 10 * usual)], budget / 2);
        println!("{}", table_line("scale", &format!("{name:<15}"), &times));
    }
}

/// A keymap with this many keys, and an alias and an interpretation for every fourth.
fn text(keys: usize) -> String {
    let (mut keycodes, mut compat, mut symbols) = (String::new(), String::new(), String::new());
    for key in 8..8 + keys {
        let keysym = 0x4e00 + key;
        let _ = writeln!(keycodes, "<K{key}> = {key};");
        let _ = writeln!(symbols, "key <K{key}> {{ [ U{keysym:X}, A, b, B ] }};");
        if key % 4 == 0 {
            let _ = writeln!(keycodes, "alias <A{key}> = <K{key}>;");
            let _ = writeln!(
                compat,
                "interpret U{keysym:X} {{ action = SetMods(modifiers = Shift); }};"
            );
        }
    }
    format!(
        "xkb_keymap {{ xkb_keycodes {{ {keycodes} }}; xkb_compat {{ {compat} }}; xkb_symbols {{ {symbols} }}; }};"
    )
}

fn compile(name: &'static str, keys: usize) -> Contender<'static> {
    let text = text(keys);
    Contender::new(name, keys, move || keyloom_from_text(&text))
}

fn serialize(name: &'static str, keys: usize) -> Contender<'static> {
    let keymap = keyloom_from_text(&text(keys));
    Contender::new(name, keys, move || keymap.to_text(Format::Client))
}

fn devices(name: &'static str, count: usize) -> Contender<'static> {
    typing(name, count, 0)
}

fn bindings(name: &'static str, count: usize) -> Contender<'static> {
    typing(name, 1, count)
}

/// One key event through a seat, with the devices taking turns.
fn typing(name: &'static str, devices: usize, bindings: usize) -> Contender<'static> {
    let mut seat = Seat::new(Subject::new("us", "").keyloom(), &Settings::default());
    let devices: Vec<_> = (0..devices)
        .map(|number| seat.add_device(DeviceInfo::new(format!("keyboard {number}"))))
        .collect();
    let chords = ["Super", "Super+Shift", "Super+Ctrl", "Super+Alt"].into_iter().cycle();
    let keysyms = keysym::all_names().flat_map(|(name, _)| [name; 4]);
    for (mods, keysym) in chords.zip(keysyms).take(bindings) {
        seat.bind(format!("{mods}+{keysym}").parse::<Binding>().expect("a chord"), ());
    }
    let taps: Vec<_> = MAIN_BLOCK.cycle().zip(devices.into_iter().cycle()).take(1000).collect();
    Contender::new(name, 2 * taps.len(), move || {
        for &(code, device) in &taps {
            seat.key(device, seat.now(), Keycode::new(code), Direction::Down);
            seat.key(device, seat.now(), Keycode::new(code), Direction::Up);
            seat.events().for_each(drop);
        }
    })
}
