//! The keymap of a running X server.
