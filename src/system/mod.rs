//! The names that the system's keyboard is set to.
//!
//! They come from `org.freedesktop.locale1` on the system bus, and without it from [`FILES`].
//! `backend::locale1` follows them as they change.
//!
//! ```
//! use keyloom::{Keymap, system};
//!
//! let names = system::parse(b"XKBLAYOUT=\"us,ru\"\nXKBOPTIONS=grp:alt_shift_toggle\n");
//! assert_eq!(Keymap::from_names(&names)?.group_count(), 2);
//! # Ok::<(), keyloom::compile::CompileError>(())
//! ```

pub(crate) mod bus;
mod files;
pub(crate) mod locale1;

pub use files::{FILES, names_in_files, parse};

use crate::keymap::Names;

/// The names that the system is set to. One that is empty there is not given.
///
/// This waits up to two seconds for locale1, so it is for start-up and not for an event loop.
#[doc(alias = "localectl")]
pub fn names() -> Names {
    locale1::ask().unwrap_or_else(|error| {
        tracing::debug!("reading the system's files, since locale1 does not answer: {error}");
        names_in_files(FILES)
    })
}
