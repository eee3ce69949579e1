//! Many devices as one keyboard.
