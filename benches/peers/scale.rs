//! The cost of one unit of work at the usual size and at ten times that.

use std::fmt::Write;
use std::time::Duration;

use keyloom::Keycode;
use keyloom::machine::Direction;
use keyloom::seat::{DeviceInfo, Seat};
use keyloom::serialize::Format;
use keyloom::settings::Settings;

use crate::measure::{Contender, measure};
use crate::subject::{MAIN_BLOCK, Subject, keyloom_from_text};
use crate::{seat, table_line};

type Work = fn(&'static str, usize) -> Contender<'static>;

pub fn report(budget: Duration) {
    let all: [(&str, usize, Work); 4] = [
        ("text, a key", 400, compile),
        ("output, a key", 400, serialize),
        ("devices", 4, devices),
        ("bindings", 100, seat::with_bindings),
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

/// One key event through a seat, with the devices taking turns.
fn devices(name: &'static str, count: usize) -> Contender<'static> {
    let mut seat: Seat = Seat::new(Subject::new("us", "").keyloom(), &Settings::default());
    let devices: Vec<_> = (0..count)
        .map(|number| seat.add_device(DeviceInfo::new(format!("keyboard {number}"))))
        .collect();
    let taps: Vec<_> = MAIN_BLOCK.cycle().zip(devices.into_iter().cycle()).take(1000).collect();
    Contender::new(name, 2 * taps.len(), move || {
        for &(code, device) in &taps {
            seat.key(device, seat.now(), Keycode::new(code), Direction::Down);
            seat.key(device, seat.now(), Keycode::new(code), Direction::Up);
            seat.events().for_each(drop);
        }
    })
}
