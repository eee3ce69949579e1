//! A small US keymap for machines with no layout database, and the standard key types.

use super::text::{Origin, Source};
use crate::compile::scan::SectionKind;
use crate::keymap::Components;

pub(crate) const TYPES: &str = include_str!("types.xkb");

/// The built-in file that stands in for a file of xkeyboard-config.
pub(crate) fn file(kind: SectionKind, name: &str) -> Option<Source<'static>> {
    let text = match (kind, name) {
        (SectionKind::Keycodes, "evdev") => include_str!("keycodes.xkb"),
        (SectionKind::Types, "complete") => TYPES,
        (SectionKind::Compat, "complete") => include_str!("compat.xkb"),
        (SectionKind::Symbols, "us") => include_str!("symbols.xkb"),
        _ => return None,
    };
    Some(Source::new(text, Origin::BuiltIn(kind), true))
}

/// The components of the built-in keymap.
pub(crate) fn components() -> Components {
    let [keycodes, types, compat, symbols] =
        ["evdev", "complete", "complete", "us"].map(str::to_owned);
    Components { keycodes, types, compat, symbols, geometry: String::new() }
}

pub(crate) fn is_builtin(source: &Source<'_>) -> bool {
    matches!(source.origin, Origin::BuiltIn(_))
}
