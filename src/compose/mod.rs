//! Compose: dead keys and the Compose key, from keysyms to text and from text back to keys.
//!
//! Wayland clients do this by themselves. A compositor needs it for its own text fields: it loads a
//! [`Table`], and feeds a [`State`] the keysym of each press.
//!
//! ```
//! use keyloom::Keysym;
//! use keyloom::compose::{Context, State, Status};
//!
//! // `Context::new().load()` gives the table that the user's clients have.
//! let table = Context::new().load_locale()?.log_warnings();
//! let mut state = State::new(table);
//! assert_eq!(state.feed(Keysym::dead_acute), Status::Composing);
//! assert_eq!(state.feed(Keysym::Shift_L), Status::Ignored);
//! assert_eq!(state.feed(Keysym::E).text(), Some("É"));
//! assert_eq!(state.feed(Keysym::x), Status::Nothing);
//! # Ok::<(), keyloom::diagnostic::Diagnostic>(())
//! ```
//!
//! [`key_events`] and [`Planner`] go the other way, for a program that has text to type.

mod context;
mod line;
mod locale;
mod plain;
mod reader;
mod state;
mod table;
mod typing;

pub use context::{Context, Loaded};
pub use state::{State, Status};
pub use table::{Sequence, Table};
pub(crate) use typing::routes;
pub use typing::{Planner, Untypable, key_events};
