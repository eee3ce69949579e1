//! Where text comes from: files on the search path, and the built-in keymap.

pub(super) mod builtin;
mod file;
mod files;
pub(super) mod search_path;
mod text;

pub(crate) use file::{read_regular_file, too_large, unreadable};
pub(super) use files::{Buffers, Dependencies, Files, Unreadable};
pub(crate) use text::Source;
