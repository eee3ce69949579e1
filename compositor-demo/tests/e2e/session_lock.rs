//! The lock screen.
