//! The modifiers and the group of an X server, which its clients can change too.

use super::resource::KeyboardResource;
use crate::keymap::Mods;
use crate::machine::Masks;

#[derive(Default)]
pub(crate) struct ServerState {
    /// Whether the seat takes over what X clients lock. Otherwise the next key undoes it.
    pub(crate) is_shared: bool,
    /// What the server is known to have.
    masks: Masks,
    /// A client's change may have crossed one of ours.
    is_in_doubt: bool,
}

impl ServerState {
    pub(super) fn masks(&self) -> Masks {
        self.masks
    }

    /// Notes what an X client has locked, so that it is not sent back while the client goes on.
    #[cfg(feature = "xwayland")]
    pub(crate) fn note_locks(&mut self, locked: Mods, group: crate::keymap::Group) {
        (self.masks, self.is_in_doubt) = (Masks { locked, group, ..self.masks }, true);
    }

    pub(super) fn send(&mut self, masks: Masks, resources: &mut [KeyboardResource]) {
        // A client that is late fetches the present state with a new keymap, and would read older
        // keys in that. So the state must be reported again, for which it has to change.
        let is_new_keymap = !resources.iter().all(KeyboardResource::has_modifiers);
        let changes_locks = (masks.locked, masks.group) != (self.masks.locked, self.masks.group);
        if is_new_keymap || masks != self.masks {
            self.write(masks, is_new_keymap || (self.is_shared && changes_locks), resources);
        }
    }

    pub(super) fn send_before_key(&mut self, masks: Masks, resources: &mut [KeyboardResource]) {
        let (is_in_doubt, before) = (std::mem::take(&mut self.is_in_doubt), self.masks);
        self.send(masks, resources);
        if is_in_doubt || (!self.is_shared && masks == before) {
            self.write(masks, is_in_doubt, resources);
        }
    }

    /// With `must_change_base`, the base modifiers change together with the rest, if only for a
    /// moment. No X client can change them, so the bridge then knows whose change it is.
    fn write(&mut self, masks: Masks, must_change_base: bool, resources: &mut [KeyboardResource]) {
        let before = std::mem::replace(&mut self.masks, masks);
        for resource in resources {
            if must_change_base && masks.base == before.base {
                resource.send_modifiers(Masks { base: masks.base ^ Mods::MOD3, ..masks }.into());
            }
            resource.send_modifiers(masks.into());
        }
    }
}
