//! Compose tables and their state.
