//! Core protocol requests, as any X11 client may send them.
#![no_main]

use arbitrary::Arbitrary;
use keyloom::core_protocol::{Dialect, Editor, ExplicitComponents};
use keyloom::{Keycode, Keysym};
use keyloom_fuzz::{EVERY_ACTION, check_keymap};

#[derive(Arbitrary, Debug)]
enum Request {
    ChangeKey(u8, Vec<Symbol>),
    ChangeKeyboardMapping { first: u8, width: u8, keysyms: Vec<Symbol> },
    SetModifierMapping([Vec<u8>; 8]),
    SetExplicit(u8, u8),
}

/// Mostly keysyms that mean something to the automatic types and the interpretations.
#[derive(Arbitrary, Clone, Copy, Debug)]
enum Symbol {
    None,
    Latin(u8),
    Cyrillic(u8),
    Function(u8),
    Iso(u8),
    Any(u32),
}

fn keysyms(symbols: &[Symbol]) -> Vec<Keysym> {
    let raw = symbols.iter().map(|&symbol| match symbol {
        Symbol::None => 0,
        Symbol::Latin(low) => low.into(),
        Symbol::Cyrillic(low) => 0x0600 | u32::from(low),
        Symbol::Function(low) => 0xff00 | u32::from(low),
        Symbol::Iso(low) => 0xfe00 | u32::from(low),
        Symbol::Any(raw) => raw,
    });
    raw.map(Keysym::new).collect()
}

libfuzzer_sys::fuzz_target!(|input: (bool, Vec<Request>)| {
    let dialect = if input.0 { Dialect::Server } else { Dialect::Specification };
    let keycode = |raw: &u8| Keycode::new((*raw).into());
    let mut editor = Editor::with_dialect(&EVERY_ACTION, dialect);
    for request in input.1.iter().take(16) {
        let before = editor.keymap();
        let result = match request {
            Request::ChangeKey(key, row) => editor.change_key(keycode(key), &keysyms(row)),
            Request::ChangeKeyboardMapping { first, width, keysyms: rows } => {
                editor.change_keyboard_mapping(keycode(first), (*width).into(), &keysyms(rows))
            }
            Request::SetExplicit(key, bits) => {
                editor.set_explicit(keycode(key), ExplicitComponents::from_bits_retain(*bits))
            }
            Request::SetModifierMapping(map) => editor.set_modifier_mapping(
                &map.each_ref().map(|keys| keys.iter().map(keycode).collect::<Vec<_>>()),
            ),
        };
        assert!(result.is_ok() || editor.keymap() == before, "a refused request had an effect");
    }
    check_keymap(&editor.finish().keymap);
});
