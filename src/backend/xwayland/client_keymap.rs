//! What X clients have made of the server's keymap since the compositor last sent one.
//!
//! Only a client's edit gives a `MapNotify` for keysyms or modifiers, and only a client loads by
//! name. So neither a keymap from the compositor nor the bridge's own writing counts as a change.

use std::sync::Arc;

use super::Result;
use super::events::Changes;
use super::server::Server;
use crate::core_protocol::{EditedKeys, Editor, StableKeymap};
use crate::keymap::{Group, Keymap, Names};
use crate::x11::snapshot::Snapshot;

/// The keymap that the server would have if the bridge left its actions in.
#[derive(Clone)]
pub(super) struct ClientChange {
    pub(super) keymap: Keymap,
    pub(super) keys: EditedKeys,
    pub(super) origin: Origin,
}

/// What the keymap was before its keys were edited.
#[derive(Clone)]
pub(super) enum Origin {
    /// The compositor's. That includes what `xkbcomp` has printed of it and loaded again.
    Compositor(Arc<StableKeymap>),
    /// One that the server has compiled, as for `setxkbmap`. The names need not be true.
    Names(Option<Names>),
    /// One that a client has sent whole, as `xkbcomp` does.
    Upload,
}

impl ClientChange {
    /// `target` with the edits to `original`, if there are any. `layouts` are the groups in `target`.
    pub(super) fn carry_edits(
        &self,
        original: &StableKeymap,
        target: &Keymap,
        layouts: Option<&[Group]>,
    ) -> Option<Keymap> {
        let first: Vec<_> = Group::first_n(original.base().group_count().max(1)).collect();
        original.carry_edits((&self.keymap, &self.keys), target, layouts.unwrap_or(&first))
    }
}

#[derive(Default)]
pub(super) struct ClientChanges {
    /// What the server last had from the compositor.
    loaded: Option<Arc<StableKeymap>>,
    is_loaded_by_name: bool,
    keys: EditedKeys,
    /// The last keymap that a client has had a hand in, with its actions.
    with_actions: Option<Snapshot>,
    /// What the compositor was last told of such a keymap.
    told: Option<Keymap>,
}

impl ClientChanges {
    /// Takes note of the Wayland keyboard after `changes`. `is_ours` says who wrote its keymap.
    pub(super) fn observe(
        &mut self,
        server: &Server,
        mut snapshot: Snapshot,
        is_ours: bool,
        changes: &Changes,
        wanted: &Arc<StableKeymap>,
    ) -> Result<Option<ClientChange>> {
        if changes.reloaded {
            (self.keys, self.with_actions) = Default::default();
        }
        self.is_loaded_by_name = (self.is_loaded_by_name || changes.loaded_by_name) && !is_ours;
        if is_ours && self.with_actions.is_none() {
            self.loaded = Some(wanted.clone());
        }
        self.keys.keysyms.extend(&changes.keys.keysyms);
        self.keys.modifiers.extend(&changes.keys.modifiers);
        let is_edited = !self.keys.keysyms.is_empty() || !self.keys.modifiers.is_empty();
        let Some(loaded) = self.loaded.clone().filter(|_| is_edited || self.is_loaded_by_name)
        else {
            return Ok(None);
        };
        if let Some(earlier) = &self.with_actions {
            snapshot.restore(earlier);
        }
        // A key that was edited after the bridge had been at work has only stand-ins for actions.
        let mut editor = Editor::new(&snapshot.to_keymap(&server.connection)?);
        editor.apply_compat_map();
        let is_whole = self.keys.keysyms.len() > u8::MAX.into();
        let origin = match (is_ours, self.is_loaded_by_name && !is_whole) {
            (true, _) => Origin::Compositor(loaded),
            (false, true) => Origin::Names(server.rules_names()?),
            (false, false) => Origin::Upload,
        };
        self.with_actions = Some(snapshot);
        Ok(Some(ClientChange { keymap: editor.keymap(), keys: self.keys.clone(), origin }))
    }

    /// The keymap in which the compositor is to look up modifier keys for X, if it has to be told.
    ///
    /// It is not told twice of one load, since it may have put its own keymap back in between.
    pub(super) fn keymap_to_report(
        &mut self,
        change: Option<&ClientChange>,
        changes: &Changes,
    ) -> Option<Option<Keymap>> {
        let keymap = change.and_then(|change| match &change.origin {
            Origin::Compositor(original) => change.carry_edits(original, original.base(), None),
            Origin::Names(_) | Origin::Upload => Some(change.keymap.clone()),
        });
        let before = std::mem::replace(&mut self.told, keymap.clone());
        (before != keymap || (changes.reloaded && keymap.is_some())).then_some(keymap)
    }
}
