//! What an X server needs beyond what other clients do.

use smithay::reexports::wayland_server::backend::ClientId;
use smithay::reexports::wayland_server::protocol::wl_keyboard::WlKeyboard;

use super::client::{ClientKeyboards, KeymapSender, Urgency};
use super::resource::Key;
use super::server::KeyboardServer;
use super::x_keyboard::XKeyboard;
use crate::backend::wayland::view::View;
use crate::machine::{Direction, Masks};
use crate::seat::{ClientKeymap, Seat};

impl KeyboardServer {
    /// [`Self::add`], for an X server.
    pub(crate) fn add_x_server<A: Clone>(
        &mut self,
        id: ClientId,
        keyboard: WlKeyboard,
        seat: &Seat<A>,
    ) {
        let client = self.clients.entry(id.clone());
        let client = client.or_insert_with(|| ClientKeyboards::new(id.clone()));
        if client.x_keyboard.is_none() {
            client.x_keyboard = Some(Box::new(XKeyboard::new(seat)));
            self.x_servers.push(id.clone());
        }
        self.add(id, keyboard, seat.physical_view().0);
        self.catch_up_x_servers(seat.physical_view());
    }

    /// Gives X servers a new keymap if the real keyboards have got other keymaps.
    pub(crate) fn configure_x_servers<A: Clone>(&mut self, seat: &Seat<A>) {
        for id in &self.x_servers {
            if let Some((x_keyboard, _)) = self.clients.get_mut(id).and_then(|it| it.as_x()) {
                x_keyboard.configure(seat);
            }
        }
    }

    /// X clients ask their server for the keymap, the locks and the layout without having the focus.
    pub(crate) fn catch_up_x_servers(&mut self, (keymap, masks): (&ClientKeymap, Masks)) {
        let focused = self.focused_client().cloned();
        for id in self.x_servers.iter().filter(|&id| Some(id) != focused.as_ref()) {
            let Some(server) = self.clients.get_mut(id) else { continue };
            self.sender.send(server, keymap, Urgency::CanWait);
            if let Some((x_keyboard, resources)) = server.as_x() {
                x_keyboard.show_locks((keymap, masks), resources);
            }
            self.sender.flush(id);
        }
    }

    /// The X server of a bridge. Until `choice` is one that is there, it becomes the newest.
    #[cfg(feature = "xwayland")]
    pub(crate) fn x_keyboard(&mut self, choice: &mut Option<ClientId>) -> Option<&mut XKeyboard> {
        if choice.as_ref().is_none_or(|id| !self.x_servers.contains(id)) {
            *choice = self.x_servers.last().cloned();
        }
        self.clients.get_mut(choice.as_ref()?)?.x_keyboard.as_deref_mut()
    }
}

/// Sends a key that is to be read in `view`, after the keymap in which the server has its keysym.
pub(super) fn send_key(
    sender: &mut KeymapSender,
    server: &mut ClientKeyboards,
    view: &View,
    key: Key,
) {
    let Some((x_keyboard, resources)) = server.as_x() else { return };
    if key.direction == Direction::Up {
        return x_keyboard.release(view, key, resources);
    }
    let Some(translated) = x_keyboard.translate(view, key.keycode) else { return };
    sender.send(server, &view.keymap, Urgency::BeforeKeys);
    if let Some((x_keyboard, resources)) = server.as_x() {
        x_keyboard.press(view, key, translated, resources);
    }
}
