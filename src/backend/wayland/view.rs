//! What a key is read in.

use crate::machine::Masks;
use crate::seat::ClientKeymap;

/// A keymap, and the state in which to read it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct View {
    pub(crate) keymap: ClientKeymap,
    pub(crate) masks: Masks,
}

impl From<(&ClientKeymap, Masks)> for View {
    fn from((keymap, masks): (&ClientKeymap, Masks)) -> Self {
        Self { keymap: keymap.clone(), masks }
    }
}
