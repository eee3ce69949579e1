//! Remote input through libei.
