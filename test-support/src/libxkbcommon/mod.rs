//! libxkbcommon, loaded at run time, so that one program can ask two versions of it.
//!
//! ```
//! use test_support::SYSTEM_DATABASE;
//! use test_support::libxkbcommon::Library;
//!
//! let context = Library::newest().context(&[SYSTEM_DATABASE.as_ref()]);
//! let keymap = context.keymap_from_names(["evdev", "pc105", "de", "", ""]).unwrap();
//! assert_eq!(keymap.state().text(29), "z");
//! ```
//!
//! Keycodes, keysyms, masks and indices are the C library's integers.

#![allow(unsafe_code)]

mod compose;
mod context;
mod functions;
mod keymap;
mod library;

pub use compose::{ComposeState, ComposeStatus, ComposeTable};
pub use context::Context;
pub use keymap::{Keymap, State, TextFormat};
pub use library::Library;
