//! A keyboard backend for Smithay compositors, with its own XKB compiler and state machine.
//!
//! Input events go in. `wl_keyboard` clients and Xwayland get keys, modifiers and keymaps.
//!
//! # A compositor's keyboard
//!
//! **The keymap** is compiled from [`Names`] (RMLVO) or from text. It is immutable and cheap to share.
//! A mistake is an error that says what and where.
//!
//! ```
//! use keyloom::{Keymap, Names};
//!
//! let keymap = Keymap::from_names(&Names::new().layout("us,de").options("caps:escape"))?;
//! assert!(keymap.key_named("CAPS").is_some());
//!
//! let error = Keymap::from_names(&Names::new().layout("german")).unwrap_err();
//! assert!(error.to_string().contains("german"));
//! # Ok::<(), keyloom::compile::CompileError>(())
//! ```
//!
//! **The [seat](seat::Seat)** makes one keyboard of all devices. It has the keymap, the
//! [settings](settings::Settings) and, if the compositor wants, its bindings. It does no I/O and reads no
//! clock: keys go in with their times, and events come out.
//!
//! ```
//! use keyloom::machine::{Direction, Time};
//! use keyloom::seat::{DeviceInfo, Event, Seat};
//! use keyloom::settings::Settings;
//! use keyloom::{Keycode, Keymap, Keysym, Names};
//!
//! let keymap = Keymap::from_names(&Names::new().layout("de"))?;
//! let mut seat = Seat::new(keymap, &Settings::default());
//! seat.bind("Super+z".parse()?, "zoom");
//! let keyboard = seat.add_device(DeviceInfo::new("AT keyboard"));
//! let (super_key, z_key) = (Keycode::new(133), Keycode::new(29));
//!
//! seat.key(keyboard, Time::ZERO, z_key, Direction::Down);
//! seat.key(keyboard, Time::ZERO, z_key, Direction::Up);
//! assert!(seat.events().any(|event| matches!(event, Event::Key(key) if key.keysym == Keysym::z)));
//!
//! seat.key(keyboard, Time::ZERO, super_key, Direction::Down);
//! seat.key(keyboard, Time::ZERO, z_key, Direction::Down);
//! assert!(seat.events().any(|event| matches!(event, Event::Binding(it) if it.action == "zoom")));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! **The backend** drives that seat from Smithay and calloop. A compositor takes it in by three steps,
//! and stops where it likes:
//!
//! 1. It hands the seat to an [`InputStage`], and offers that each input event. Keys come back through
//!    the compositor's own input function, so its filter, bindings and focus type stay as they are.
//! 2. It turns the stage into a [`Keyboard`], which serves `wl_keyboard` and virtual keyboards.
//! 3. It starts [the bridge](backend::xwayland) for each Xwayland.
//!
//! [The guide](embedding) has the lines to change. [Terms](terms) gives our names for libxkbcommon's, Xlib's
//! and Smithay's, and a search for one of theirs finds ours.
//!
//! [`InputStage`]: backend::wayland::InputStage
//! [`Keyboard`]: backend::wayland::Keyboard
//!
//! # The layers
//!
//! Each can be used alone.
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
//! | [`x11`] | The keymap of a running X server |
//! | [`backend`] | libinput, Smithay, Xwayland and the desktop's services: all the I/O at run time |
//!
//! # Features
//!
//! Without any, the library is pure Rust and links no C library.
//!
//! | Feature | Default | Adds |
//! |---|---|---|
//! | `wayland` | yes | [`backend::wayland`], on Smithay 0.7 or its development branch |
//! | `xwayland` | yes | [`backend::xwayland`] |
//! | `libinput` | yes | [`backend::libinput`] |
//! | `locale1` | no | `backend::locale1`, which follows the system's layout |
//! | `screen-reader` | no | `backend::screen_reader`, the keyboard monitor for Orca |
//! | `libei` | no | `backend::libei`, for remote input |
//! | `cli` | yes | The `keyloom` program, and `cli` with its keymap flags |
//! | `x11` | through `cli` and `xwayland` | `x11`, which reads the keymap of an X server |
//! | `config` | through `cli` | `config`, which reads configuration files |
//! | `serde` | through `config` | `Serialize` and `Deserialize` for [`Names`] and the settings |

#![cfg_attr(docsrs, feature(doc_cfg))]
// The front page links to what the default features add.
#![cfg_attr(not(feature = "default"), allow(rustdoc::broken_intra_doc_links))]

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
#[cfg(feature = "x11")]
pub mod x11;

// A page of the manual, here so that rustdoc checks each of our names in it.
#[cfg(all(doc, feature = "wayland"))]
pub mod terms {
    #![doc = include_str!("../docs/terms.md")]

    #[allow(unused_imports)]
    use crate::*;
}

// The guide. Its snippets are not programs, so the two examples and `tests/embedding` test it.
#[cfg(all(doc, not(doctest), feature = "wayland"))]
#[allow(rustdoc::redundant_explicit_links)]
pub mod embedding {
    #![doc = "The guide: from a stock Smithay compositor to keyloom.\n"]
    #![doc = include_str!("embedding_links.md")]
    #![doc = include_str!("../docs/embedding.md")]
    #![doc = "## `examples/input-stage.rs`\n```"]
    #![doc = include_str!("../examples/input-stage.rs")]
    #![doc = "```\n## `examples/embed.rs`\n```"]
    #![doc = include_str!("../examples/embed.rs")]
    #![doc = "```"]
}

pub use keymap::{Group, Keycode, Keymap, Level, Mods, Names};
pub use keysym::Keysym;
