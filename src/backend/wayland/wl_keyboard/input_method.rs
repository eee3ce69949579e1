//! The objects of an input method that has grabbed the keyboard.
//!
//! Smithay serves that protocol and has no hooks in it, so they are found among those of all clients.

use std::cell::RefCell;

use smithay::reexports::wayland_protocols_misc::zwp_input_method_v2::server::{
    zwp_input_method_keyboard_grab_v2::ZwpInputMethodKeyboardGrabV2,
    zwp_input_method_v2::ZwpInputMethodV2,
};
use smithay::reexports::wayland_server::backend::ClientId;
use smithay::reexports::wayland_server::{DisplayHandle, Resource};

use super::all_clients::AllClients;
use super::client::ClientKeyboards;
use super::resource::{Key, KeyboardResource, Object};
use crate::backend::wayland::view::View;
use crate::keymap::Keycode;
use crate::machine::Direction;

thread_local! {
    /// The grab objects that some seat has already found. Smithay does not tell which seat has which.
    static KNOWN_GRABS: RefCell<Vec<ZwpInputMethodKeyboardGrabV2>> = const { RefCell::new(Vec::new()) };
}

pub(crate) struct InputMethod {
    pub(super) client: ClientKeyboards,
    /// The client's input methods when the grab began. One of them made it.
    instances: Vec<ZwpInputMethodV2>,
    /// The keys that were pressed under the grab and are still down.
    pub(crate) held: Vec<Keycode>,
    /// Once it returns keys through a virtual keyboard, the client with the focus reads them in this.
    pub(crate) returned_view: Option<View>,
}

impl InputMethod {
    /// The one whose grab has begun since the last call.
    pub(crate) fn with_new_grab(display: &DisplayHandle, clients: &AllClients) -> Option<Self> {
        let grabs = clients.ids().into_iter().flat_map(|client| objects_of(display, client));
        let grab = KNOWN_GRABS.with_borrow_mut(|known| {
            known.retain(Resource::is_alive);
            let new: Vec<_> = grabs.filter(|grab| !known.contains(grab)).collect();
            known.extend_from_slice(&new);
            new.into_iter().next_back()
        })?;
        let mut client = ClientKeyboards::new(grab.client()?.id());
        client.resources.push(KeyboardResource::new(Object::InputMethodGrab(grab)));
        let instances = objects_of(display, client.id.clone());
        Some(Self { client, instances, held: Vec::new(), returned_view: None })
    }

    pub(crate) fn belongs_to(&self, client: &ClientId) -> bool {
        self.client.id == *client
    }

    /// Smithay keeps the grab of an input method that has been destroyed.
    pub(crate) fn has_ended(&self) -> bool {
        !self.instances.iter().any(Resource::is_alive)
    }

    /// Lets go of its keys and modifiers, since it will not hear of their releases.
    pub(crate) fn release_all(&mut self) {
        for resource in &mut self.client.resources {
            for &keycode in &self.held {
                resource.key(Key::now(keycode, Direction::Up));
            }
            resource.release_modifiers();
        }
        self.held.clear();
        self.returned_view = None;
    }
}

fn objects_of<I: Resource>(display: &DisplayHandle, client: ClientId) -> Vec<I> {
    let mut ids = Vec::new();
    let _ = display.backend_handle().with_all_objects_for(client, |id| {
        ids.extend((id.interface().name == I::interface().name).then_some(id));
    });
    ids.into_iter().filter_map(|id| I::from_id(display, id).ok()).collect()
}
