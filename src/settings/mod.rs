//! Every setting of a keyboard.
