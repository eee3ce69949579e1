//! What several fuzz targets check, and the keymap that they start from.

use std::sync::LazyLock;

use keyloom::compile::Context;
use keyloom::core_protocol::CoreMapping;
use keyloom::serialize::Format;
use keyloom::{Group, Keymap, Mods};

/// A small keymap with every kind of action and behaviour.
pub static EVERY_ACTION: LazyLock<Keymap> =
    LazyLock::new(|| compile(include_str!("../seeds/keymap/every-action.xkb")));

/// Compiles text that must be right.
pub fn compile(text: &str) -> Keymap {
    match Context::without_files().compile_text("text", text.as_bytes()) {
        Ok(compiled) => compiled.keymap,
        Err(error) => panic!("{error}\n{text}"),
    }
}

/// Checks what holds for every keymap, wherever it came from.
pub fn check_keymap(keymap: &Keymap) {
    let full = keymap.to_text(Format::Full);
    // Text can grow when it is written out, and past a limit it is rightly refused.
    if full.len() < 1 << 20 {
        assert!(compile(&full) == *keymap, "the full text means something else:\n{full}");
        for format in [Format::Client, Format::Xwayland] {
            assert!(compile(&keymap.to_text(format)).group_count() <= Group::CLIENT_LIMIT);
            keymap.omissions(format);
        }
    }
    assert_eq!(CoreMapping::new(keymap).rows().count(), 248);
    for key in keymap.keys().take(64) {
        for group in Group::first_n(keymap.group_count()) {
            for mods in [Mods::empty(), Mods::SHIFT | Mods::CONTROL, Mods::all()] {
                let lookup = keymap.lookup(key.keycode(), mods, group);
                assert_eq!(lookup.map(|lookup| lookup.text()).is_some(), key.group_count() > 0);
            }
        }
    }
}
