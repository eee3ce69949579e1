//! The four kinds of section. Each reads its statements, merges what it includes, and then adds to
//! the keymap's description what the later ones refer to.

mod action;
mod compat;
mod key_names;
mod keycodes;
mod keysyms;
mod read;
mod scope;
mod standard_types;
mod symbols;
mod types;
mod virtual_mods;

pub(super) use compat::Compat;
pub(super) use keycodes::Keycodes;
pub(crate) use read::Section;
pub(super) use read::{include, read_from};
pub(super) use scope::Scope;
pub(super) use symbols::{Symbols, SymbolsScope};
pub(super) use types::Types;
pub(super) use virtual_mods::warn_of_high_bits;

pub(crate) use super::merge::Merge;
