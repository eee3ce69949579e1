//! A keyboard backend for Smithay compositors, with its own XKB compiler and state machine.
//!
//! libinput events go in. `wl_keyboard` clients and Xwayland get keys, modifiers and keymaps, and the
//! compositor gets its bindings. Each layer can also be used alone:
//!
//! | Module | What it does |
//! |---|---|
//! | [`keysym`] | Names, case and text of keysyms |
//! | [`keymap`] | The immutable [`Keymap`], and look-ups in it |
//! | [`compile`], [`diagnostic`] | From names or text to a keymap, or to errors that say what and where |
//! | [`serialize`] | Keymap text for clients, for Xwayland, or without loss |
//! | [`geometry`], [`registry`] | Pictures of keyboards, and the list of layouts |
//! | [`core_protocol`] | The X11 core mapping in both directions, and xmodmap |
//! | [`machine`], [`settings`] | One keyboard's state: actions, behaviours, controls and indicators |
//! | [`compose`] | Dead keys and the Compose key, and from text to key events |
//! | [`lint`] | Mistakes in layouts and rules that compile and then do not work |
//! | [`seat`], [`script`] | Many devices as one keyboard, with bindings, and key scripts to drive it |
//! | [`system`] | The names that the system's keyboard is set to |
//! | `x11` | The keymap of a running X server |
//! | [`backend`] | libinput, Smithay and Xwayland: all the I/O at run time |
//!
//! A compositor starts at `backend::wayland`. This is the same path without one:
//!
//! ```
//! use keyloom::machine::{Direction, Time};
//! use keyloom::seat::{DeviceInfo, Event, Seat};
//! use keyloom::{Keycode, Keymap, Keysym, Names};
//!
//! let keymap = Keymap::from_names(&Names::new().layout("de"))?;
//! let mut seat: Seat = Seat::new(keymap, &Default::default());
//! let keyboard = seat.add_device(DeviceInfo::new("AT keyboard"));
//! seat.key(keyboard, Time::ZERO, Keycode::new(29), Direction::Down);
//! assert!(seat.events().any(|event| matches!(event, Event::Key(key) if key.keysym == Keysym::z)));
//! # Ok::<(), keyloom::compile::CompileError>(())
//! ```
//!
//! # Features
//!
//! Without any, the library is pure Rust and links no C library.
//!
//! | Feature | Default | Adds |
//! |---|---|---|
//! | `wayland` | yes | `backend::wayland`, on Smithay 0.7 |
//! | `xwayland` | yes | `backend::xwayland` |
//! | `libinput` | yes | `backend::libinput` |
//! | `locale1` | no | `backend::locale1`, which follows the system's layout |
//! | `screen-reader` | no | `backend::screen_reader`, the keyboard monitor for Orca |
//! | `libei` | no | `backend::libei`, for remote input |
//! | `cli` | yes | The `keyloom` program, and `cli` with its keymap flags |
//! | `x11` | through `cli` and `xwayland` | `x11`, which reads the keymap of an X server |
//! | `config` | through `cli` | `config`, which reads configuration files |
//! | `serde` | through `config` | `Serialize` and `Deserialize` for [`Names`] and the settings |

pub mod backend;
#[cfg(feature = "cli")]
pub mod cli;
pub mod compile;
pub mod compose;
#[cfg(feature = "config")]
pub mod config;
pub mod core_protocol;
pub mod diagnostic;
mod encoding;
pub mod geometry;
pub mod keymap;
pub mod keysym;
pub mod lint;
pub mod machine;
pub mod registry;
pub mod script;
pub mod seat;
pub mod serialize;
pub mod settings;
pub mod system;

// A page of the manual, here so that rustdoc checks each of our names in it.
#[cfg(all(doc, feature = "wayland"))]
pub mod terms {
    #![doc = include_str!("../docs/terms.md")]

    #[allow(unused_imports)]
    use crate::*;
}
#[cfg(feature = "x11")]
pub mod x11;

pub use keymap::{Group, Keycode, Keymap, Level, Mods, Names};
pub use keysym::Keysym;
