//! Mistakes in a keymap that compile and then do not work.
