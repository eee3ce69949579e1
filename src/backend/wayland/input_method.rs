//! Smithay's input-method grab, which has no hooks and so is watched from outside.

use std::cell::RefCell;

use smithay::reexports::wayland_protocols_misc::zwp_input_method_v2::server::zwp_input_method_keyboard_grab_v2::ZwpInputMethodKeyboardGrabV2 as Grab;
use smithay::reexports::wayland_server::backend::ClientId;
use smithay::reexports::wayland_server::{DisplayHandle, Resource};
use smithay::utils::Serial;
use smithay::wayland::input_method::InputMethodKeyboardGrab;

use super::keymap_file::Audience;
use super::receiver::{Object, Receiver, View};
use super::{Keyboard, KeyboardHandler};

thread_local! {
    /// The grab objects that some seat has already found. Smithay does not tell which seat has which.
    static KNOWN_GRABS: RefCell<Vec<Grab>> = const { RefCell::new(Vec::new()) };
}

/// An input method that has grabbed the keyboard.
pub(super) struct InputMethod {
    serial: Serial,
    pub(super) grab: Option<(ClientId, Receiver)>,
    /// Once it returns keys through a virtual keyboard, the client with the focus reads them in this.
    pub(super) returned_view: Option<View>,
}

impl InputMethod {
    pub(super) fn belongs_to(&self, client: &ClientId) -> bool {
        self.grab.as_ref().is_some_and(|(own, _)| own == client)
    }
}

impl<D: KeyboardHandler> Keyboard<D> {
    pub(super) fn input_method_has_changed(&self) -> bool {
        let known = self.0.clients.borrow().input_method.as_ref().map(|known| known.serial);
        self.input_method_serial() != known
    }

    /// Notices a grab that has begun or ended. The next catching up then tells those concerned.
    pub(super) fn follow_input_method(&self) {
        if self.input_method_has_changed() {
            let input_method = self.input_method_serial().map(|serial| {
                let grab = new_grab_object(&self.0.display).and_then(|grab| {
                    let client = grab.client()?.id();
                    Some((client, Receiver::new(Object::InputMethod(grab), Audience::Clients)))
                });
                InputMethod { serial, grab, returned_view: None }
            });
            self.0.clients.borrow_mut().input_method = input_method;
            self.0.has_news.set(true);
        }
    }

    fn input_method_serial(&self) -> Option<Serial> {
        let handle = self.0.mirror.handle();
        handle.with_grab(|serial, grab| grab.is::<InputMethodKeyboardGrab>().then_some(serial))?
    }
}

fn new_grab_object(display: &DisplayHandle) -> Option<Grab> {
    let backend = display.backend_handle();
    let (mut clients, mut objects) = (Vec::new(), Vec::new());
    backend.with_all_clients(|client| clients.push(client));
    for client in clients {
        let _ = backend.with_all_objects_for(client, |object| {
            objects.extend((object.interface().name == Grab::interface().name).then_some(object));
        });
    }
    let grabs = objects.into_iter().filter_map(|object| Grab::from_id(display, object).ok());
    KNOWN_GRABS.with_borrow_mut(|known| {
        known.retain(Resource::is_alive);
        let old_count = known.len();
        let new: Vec<_> = grabs.filter(|grab| !known.contains(grab)).collect();
        known.extend(new);
        known[old_count..].last().cloned()
    })
}
