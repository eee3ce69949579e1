//! The picture of a keyboard.
