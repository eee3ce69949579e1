//! What the bridge to a live Xwayland hooks into.

use super::{Keyboard, KeyboardHandler};
use crate::machine::Indicators;
use crate::seat::ClientKeymap;

/// Returns whether it is to be called again.
pub(super) type Watcher<D> = Box<dyn FnMut(&Keyboard<D>) -> bool>;

impl<D: KeyboardHandler> Keyboard<D> {
    /// Calls `watcher` soon, and after each delivery, for as long as it returns true.
    pub(crate) fn watch(&self, watcher: impl FnMut(&Self) -> bool + 'static) {
        self.0.watchers.borrow_mut().push(Box::new(watcher));
        self.0.has_news.set(true);
    }

    /// The keymap that the newest X server was last sent. It may not have read it yet.
    pub(crate) fn xwayland_keymap(&self) -> Option<ClientKeymap> {
        let clients = self.0.clients.borrow();
        clients.keyboards.get(clients.x_servers.last()?)?.last()?.x_keymap.clone()
    }

    pub(crate) fn lit_indicators(&self) -> Indicators {
        self.0.seat.borrow().machine().indicators()
    }

    /// Sends X servers their keymap again, which undoes what X clients have done to it.
    pub(crate) fn resend_xwayland_keymap(&self) {
        let clients = &mut *self.0.clients.borrow_mut();
        for server in &clients.x_servers {
            clients
                .keyboards
                .get_mut(server)
                .into_iter()
                .flatten()
                .for_each(|it| it.forget_keymap());
        }
        self.0.has_news.set(true);
    }

    pub(super) fn tell_watchers(&self) {
        let mut watchers = self.0.watchers.take();
        watchers.retain_mut(|watcher| watcher(self));
        let mut place = self.0.watchers.borrow_mut();
        watchers.append(&mut place);
        *place = watchers;
    }
}
