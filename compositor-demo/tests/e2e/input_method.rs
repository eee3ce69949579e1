//! Input methods.
