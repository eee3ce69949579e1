//! What an X server needs beyond what other clients do.

use super::client::Urgency;
use super::resource::Modifiers;
use super::server::KeyboardServer;
use crate::machine::Masks;
use crate::seat::ClientKeymap;

impl KeyboardServer {
    /// X clients ask their server for the keymap, the locks and the layout without having the focus.
    pub(crate) fn catch_up_x_servers(&mut self, (keymap, masks): (&ClientKeymap, Masks)) {
        let focused = self.focused_client().cloned();
        for id in self.x_servers.iter().filter(|&id| Some(id) != focused.as_ref()) {
            let Some(server) = self.clients.get_mut(id) else { continue };
            self.sender.send(server, keymap, Urgency::CanWait);
            let modifiers = Modifiers::from(masks).only_locks();
            server.resources.iter_mut().for_each(|resource| resource.modifiers(modifiers));
            self.sender.flush(id);
        }
    }

    /// The keymap that the newest X server was last sent. It may not have read it yet.
    #[cfg(feature = "xwayland")]
    pub(crate) fn xwayland_keymap(&self) -> Option<ClientKeymap> {
        self.clients.get(self.x_servers.last()?)?.x_keymap.clone()
    }

    /// Has X servers sent their keymap again, which undoes what X clients have done to it.
    #[cfg(feature = "xwayland")]
    pub(crate) fn resend_xwayland_keymap(&mut self) {
        for id in &self.x_servers {
            let Some(server) = self.clients.get_mut(id) else { continue };
            server.x_keymap = None;
            server.resources.iter_mut().for_each(|resource| resource.forget_keymap());
        }
    }
}
