//! The X11 core protocol's view of a keyboard, in both directions: chapter 12 of the XKB protocol.
//!
//! - [`CoreMapping`] is what `GetKeyboardMapping` and `GetModifierMapping` report.
//! - [`Editor`] carries out core requests, and gives a new keymap and its [`Changes`].
//! - [`xmodmap::apply`] runs a whole `.Xmodmap` file.
//! - [`XkbState`], [`KeyboardStates`] and [`PassiveGrab`] turn a state into what each kind of X
//!   client is told.
//! - [`StableKeymap`] is one keymap for an X server, in which the keys of every keyboard can be read.
//!
//! ```
//! use keyloom::core_protocol::{CoreMapping, Editor, XkbState};
//! use keyloom::{Group, Keycode, Keymap, Keysym, Mods, Names};
//!
//! let keymap = Keymap::from_names(&Names::new().layout("us,ru"))?;
//! let key = Keycode::new(38);
//! let row = [Keysym::a, Keysym::A, Keysym::Cyrillic_ef, Keysym::Cyrillic_EF];
//! assert_eq!(CoreMapping::new(&keymap).keysyms(key)[..4], row);
//!
//! // A client without XKB learns of the second group through a modifier.
//! let russian = XkbState::new(Mods::LOCK, Group::new(1).unwrap());
//! assert_eq!(russian.compat(&keymap), Mods::LOCK | Mods::MOD5);
//!
//! let mut editor = Editor::new(&keymap);
//! editor.change_key(key, &[Keysym::b, Keysym::NoSymbol, Keysym::c])?;
//! let edited = editor.finish();
//! assert_eq!(edited.keymap.keysym(key, Mods::SHIFT, Group::FIRST), Keysym::B);
//! assert_eq!(edited.changes.keysyms, [key]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod canonical;
mod case;
mod changes;
mod compat;
mod dialect;
mod editor;
mod error;
mod explicit;
mod keycodes;
mod mapping;
mod overrides;
mod print;
mod split;
mod stable;
mod state;
pub mod xmodmap;

pub use changes::Changes;
pub use dialect::Dialect;
pub use editor::{Edited, Editor};
pub use error::RequestError;
pub use explicit::ExplicitComponents;
pub use mapping::CoreMapping;
#[cfg(feature = "x11")]
pub(crate) use overrides::keymap_with_overrides;
#[cfg(feature = "xwayland")]
pub(crate) use stable::EditedKeys;
pub use stable::StableKeymap;
pub use state::{
    Client, ClientFlags, GrabModifiers, KeyboardStates, Occasion, PassiveGrab, StateField, XkbState,
};
