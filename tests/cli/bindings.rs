//! Bindings, modes and dual-role keys in `simulate` and `check`.
