//! The keymap flags of both programs.
