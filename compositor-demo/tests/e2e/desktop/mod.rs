//! The system's layout, screen readers and remote input.
