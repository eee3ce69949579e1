//! What a keyboard that works out its own keys must be told.

use super::{ClientKeymap, DeviceId, Seat};
use crate::machine::Masks;

impl<A: Clone> Seat<A> {
    /// The keymap and the state in which the next key of a device would be read.
    pub(crate) fn device_view(&self, device: DeviceId) -> (&ClientKeymap, Masks) {
        let own = self.profiles.get(self.devices.by_id.get(&device).map_or(0, |it| it.profile));
        let mut masks = self.machine.masks();
        if own.family != self.profiles.active().family {
            masks.group = self.layouts.of_family(own.family);
        }
        self.profiles.prepared[own.keymap].view(masks)
    }
}
