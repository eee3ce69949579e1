//! Cuts a keymap down to what Xwayland can hold, and makes its actions do nothing.

use crate::diagnostic::Diagnostic;
use crate::keymap::Keymap;

pub(super) fn reduce(keymap: &Keymap) -> (Keymap, Vec<Diagnostic>) {
    super::client::reduce(keymap)
}
