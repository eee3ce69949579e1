//! One keymap for an X server, in which the keys of every keyboard can be read.

#[cfg(feature = "xwayland")]
mod edits;
mod keymap;
mod layouts;
mod mode_switch;
mod search;
mod spare_keys;

#[cfg(feature = "xwayland")]
pub(crate) use self::edits::EditedKeys;
pub use self::keymap::StableKeymap;
