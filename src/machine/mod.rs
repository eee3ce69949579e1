//! One keyboard's state.
