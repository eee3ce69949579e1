//! What X clients have done to the keymap, in a form that applies to the seat's.

use crate::core_protocol::{Editor, NamedGroup};
use crate::keymap::{Group, Keycode, Keymap, Mods};

/// A keymap that `setxkbmap` has loaded, edits by `xmodmap`, or the one and then the other.
#[derive(Clone, Debug)]
pub(super) struct Change {
    pub(super) loaded: Option<Keymap>,
    /// The layout of the seat's keymap that each group was in X.
    pub(super) layouts: Vec<Group>,
    pub(super) keysyms: Vec<(Keycode, Vec<NamedGroup>)>,
    pub(super) modifiers: Vec<(Keycode, Mods)>,
}

impl Change {
    /// What the seat's `keymap` becomes. If nothing changes, it is the very keymap that was given.
    ///
    /// Edited keys get their actions from the keymap's own interpretations, and keep the layouts
    /// that X was not showing.
    #[must_use]
    pub(super) fn apply(&self, keymap: &Keymap) -> Keymap {
        let mut editor = Editor::new(self.loaded.as_ref().unwrap_or(keymap));
        let layouts = if self.loaded.is_some() { &[][..] } else { &self.layouts };
        for (keycode, groups) in &self.keysyms {
            editor.replace_groups(*keycode, groups, layouts);
        }
        editor.replace_modifiers(&self.modifiers);
        editor.finish().keymap
    }
}
