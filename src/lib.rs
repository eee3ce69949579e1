//! A keyboard backend for Smithay compositors, with its own XKB compiler and state machine.

pub mod backend;
#[cfg(feature = "cli")]
pub mod cli;
pub mod compile;
#[cfg(feature = "config")]
pub mod config;
pub mod core_protocol;
pub mod diagnostic;
mod encoding;
pub mod geometry;
pub mod keymap;
pub mod keysym;
pub mod machine;
pub mod registry;
pub mod script;
pub mod seat;
pub mod serialize;
pub mod settings;

pub use keymap::{Group, Keycode, Keymap, Level, Mods, Names};
pub use keysym::Keysym;
