//! Keymap text, as a client with a virtual keyboard may send it, and its geometry.
#![no_main]

use keyloom::Group;
use keyloom::compile::Context;
use keyloom::geometry::Geometry;
use keyloom::machine::{Direction, Machine, Time};
use keyloom::settings::Settings;
use keyloom_fuzz::{EVERY_ACTION, check_keymap};

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    let context = Context::without_files();
    match context.compile_text("fuzz", text) {
        Ok(compiled) => {
            check_keymap(&compiled.keymap);
            let mut machine = Machine::new(compiled.keymap.clone(), &Settings::default());
            for direction in [Direction::Down, Direction::Up] {
                for key in compiled.keymap.keys().take(64) {
                    machine.key(Time::ZERO, key.keycode(), direction, &mut Vec::new());
                }
            }
        }
        Err(error) => assert!(!error.to_string().is_empty()),
    }
    if let Ok(compiled) = Geometry::compile_text(&context, "fuzz", text) {
        let picture = compiled.geometry.svg(&EVERY_ACTION, &[Group::FIRST]).to_string();
        assert!(!picture.contains(|character: char| character < ' ' && character != '\n'));
    }
});
