//! The core mapping as `xmodmap` prints it.

use std::fmt::{self, Display};

use super::CoreMapping;
use crate::keymap::{Keycode, Mods};
use crate::keysym::{self, Keysym};

impl CoreMapping {
    /// The text of `xmodmap -pke`, which [`xmodmap::apply`](super::xmodmap::apply) reads back.
    pub fn display_keys(&self) -> impl Display {
        fmt::from_fn(|out| {
            for (keycode, row) in self.rows() {
                write!(out, "keycode {:3} =", keycode.raw())?;
                let used = row.iter().rposition(|&keysym| keysym != Keysym::NoSymbol);
                for &keysym in &row[..used.map_or(0, |last| last + 1)] {
                    match xlib_name(keysym) {
                        Some(name) => write!(out, " {name}")?,
                        None if keysym == Keysym::NoSymbol => out.write_str(" NoSymbol")?,
                        None => write!(out, " {:#06x}", keysym.raw())?,
                    }
                }
                writeln!(out)?;
            }
            Ok(())
        })
    }

    /// The text of `xmodmap -pm`.
    pub fn display_modifiers(&self) -> impl Display {
        fmt::from_fn(|out| {
            let most = self.modifiers().iter().map(Vec::len).max().unwrap_or(0);
            writeln!(
                out,
                "xmodmap:  up to {most} keys per modifier, (keycodes in parentheses):\n"
            )?;
            for (name, keycodes) in Mods::NAMES.iter().zip(self.modifiers()) {
                write!(out, "{:<10}", name.to_ascii_lowercase())?;
                for (index, &keycode) in keycodes.iter().enumerate() {
                    let comma = if index > 0 { "," } else { "" };
                    write!(out, "{comma}  {} ({:#x})", self.key_label(keycode), keycode.raw())?;
                }
                writeln!(out)?;
            }
            writeln!(out)
        })
    }

    fn key_label(&self, keycode: Keycode) -> String {
        let first = self.keysyms(keycode).iter().find(|&&keysym| keysym != Keysym::NoSymbol);
        first.and_then(|&keysym| xlib_name(keysym)).unwrap_or_else(|| "BadKey".to_owned())
    }
}

/// What `XKeysymToString` gives.
fn xlib_name(keysym: Keysym) -> Option<String> {
    match (keysym.raw(), keysym::classic_name(keysym)) {
        (0, _) => None,
        (_, Some(name)) => Some(name.to_owned()),
        (raw @ 0x0100_0100..=0x0100_ffff, None) => Some(format!("U{:04X}", raw & 0xff_ffff)),
        (raw @ 0x0101_0000..=0x0110_ffff, None) => Some(format!("U{:08X}", raw & 0xff_ffff)),
        _ => None,
    }
}
