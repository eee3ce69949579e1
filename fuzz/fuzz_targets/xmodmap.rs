//! An xmodmap file.
#![no_main]

use keyloom::core_protocol::xmodmap;
use keyloom_fuzz::{EVERY_ACTION, check_keymap};

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    match xmodmap::apply(&EVERY_ACTION, "fuzz", text) {
        Ok(applied) if applied.keymap != *EVERY_ACTION => check_keymap(&applied.keymap),
        Ok(_) => {}
        Err(error) => assert!(!error.to_string().is_empty()),
    }
});
