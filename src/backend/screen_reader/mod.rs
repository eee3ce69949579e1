//! The keyboard monitor for screen readers.
