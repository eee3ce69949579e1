//! Who is told what.
//!
//! A change of device, of layout or of virtual keyboard concerns only the client with the focus. The
//! others catch up when they get it, so a key costs the same however many clients there are.

use rustc_hash::FxHashMap;
use smithay::reexports::wayland_server::backend::ClientId;
use smithay::reexports::wayland_server::protocol::wl_keyboard::WlKeyboard;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::reexports::wayland_server::{DisplayHandle, Resource};
use smithay::utils::Serial;

use super::client::{ClientKeyboards, KeymapSender, Urgency};
use super::input_method::InputMethod;
use super::resource::{Key, KeyboardResource, Modifiers, Object};
use super::xwayland;
use crate::backend::wayland::view::View;
use crate::keymap::{Keycode, Keymap};
use crate::machine::{Direction, Time};
use crate::seat::{ClientKeymap, RepeatInfo};

/// How many `wl_keyboard` objects a client may have at once. Each toolkit in it makes one.
const KEYBOARD_LIMIT: usize = 256;
/// For how many keymaps a descriptor is kept ready.
const OPENED_AHEAD: usize = 3;
/// `wl_display.error.no_memory`.
const NO_MEMORY: u32 = 2;

struct Focused {
    surface: WlSurface,
    client: ClientId,
    serial: Serial,
    /// The keys that the client believes to be down.
    held: Vec<Keycode>,
}

/// The keyboard objects that keyloom writes to. While Smithay serves `wl_keyboard`, the only one is
/// an input method's grab.
pub(crate) struct KeyboardServer {
    /// As of the last event that was taken from the seat.
    pub(crate) view: View,
    pub(crate) input_method: Option<InputMethod>,
    /// Modifiers above the real ones, which a virtual keyboard has set for its keymap.
    pub(crate) virtual_modifiers: Option<(ClientKeymap, Modifiers)>,
    /// Whether the last key got through the filter and the grab.
    pub(crate) has_passed_key: bool,
    pub(super) clients: FxHashMap<ClientId, ClientKeyboards>,
    pub(super) x_servers: Vec<ClientId>,
    pub(super) sender: KeymapSender,
    focus: Option<Focused>,
    may_have_unused_files: bool,
}

impl KeyboardServer {
    pub(crate) fn new(display: &DisplayHandle, view: View, repeat: Option<RepeatInfo>) -> Self {
        Self {
            view,
            input_method: None,
            virtual_modifiers: None,
            has_passed_key: false,
            clients: FxHashMap::default(),
            x_servers: Vec::new(),
            sender: KeymapSender::new(display.backend_handle(), repeat),
            focus: None,
            may_have_unused_files: false,
        }
    }

    pub(crate) fn add(&mut self, id: ClientId, keyboard: WlKeyboard, physical: &ClientKeymap) {
        let has_focus = self.focused_client() == Some(&id);
        let client = self.clients.entry(id.clone()).or_insert_with(|| ClientKeyboards::new(id));
        if client.resources.len() >= KEYBOARD_LIMIT {
            let reason = format!("a client may have {KEYBOARD_LIMIT} keyboards at most");
            return keyboard.post_error(NO_MEMORY, reason);
        }
        client.resources.push(KeyboardResource::new(Object::Keyboard(keyboard)));
        if has_focus {
            self.catch_up_focus();
        } else {
            self.sender.send(client, physical, Urgency::CanWait);
        }
    }

    pub(crate) fn remove(&mut self, id: &ClientId, keyboard: &WlKeyboard) {
        let Some(client) = self.clients.get_mut(id) else { return };
        let object = Object::Keyboard(keyboard.clone());
        client.resources.retain(|resource| resource.object != object);
        if client.resources.is_empty() {
            self.clients.remove(id);
            self.x_servers.retain(|server| server != id);
        }
    }

    pub(crate) fn note_keymap(&mut self, keymap: &ClientKeymap) {
        self.view.keymap = keymap.clone();
        self.may_have_unused_files = true;
    }

    pub(crate) fn note_repeat(&mut self, repeat: Option<RepeatInfo>) {
        self.sender.repeat = repeat;
    }

    /// Writes the files of keymaps before a key needs them.
    pub(crate) fn prepare_files<'a>(&mut self, keymaps: impl Iterator<Item = &'a ClientKeymap>) {
        for keymap in keymaps {
            self.sender.files.get(keymap);
        }
        self.may_have_unused_files = true;
    }

    /// Has those of `keymaps` that a change of device or layout could bring ready to be sent.
    pub(crate) fn open_files_ahead<'a>(&mut self, keymaps: impl Iterator<Item = &'a ClientKeymap>) {
        let others = keymaps.filter(|&keymap| *keymap != self.view.keymap);
        others.take(OPENED_AHEAD).for_each(|keymap| self.sender.files.open_ahead(keymap));
    }

    pub(crate) fn look_for_unused_files(&mut self) {
        self.may_have_unused_files = true;
    }

    pub(crate) fn drop_unused_files(&mut self) {
        if std::mem::take(&mut self.may_have_unused_files) {
            self.sender.files.drop_unused();
        }
    }

    /// The keymap that clients get as `text`.
    pub(crate) fn keymap_with_text(&self, text: &[u8]) -> Option<Keymap> {
        self.sender.files.keymap_with_text(text)
    }

    /// When to call [`Self::catch_up_unfocused`] for a keymap that could not be sent.
    pub(crate) fn retry_at(&self) -> Option<Time> {
        self.sender.retry_at
    }

    pub(crate) fn focused_surface(&self) -> Option<&WlSurface> {
        self.focus.as_ref().map(|focus| &focus.surface)
    }

    pub(super) fn focused_client(&self) -> Option<&ClientId> {
        self.focus.as_ref().map(|focus| &focus.client)
    }

    /// Whether the change of focus with this `serial` has led to a surface that is not `surface`.
    pub(crate) fn has_entered_other_than(
        &self,
        surface: Option<&WlSurface>,
        serial: Serial,
    ) -> bool {
        self.focus.as_ref().is_some_and(|it| it.serial == serial && Some(&it.surface) != surface)
    }

    /// Whether keymaps are piling up for the client with the focus.
    pub(crate) fn focus_has_backlog(&self) -> bool {
        let client = self.focused_client().and_then(|id| self.clients.get(id));
        client.is_some_and(ClientKeyboards::has_backlog)
    }

    /// Sends `enter` with the keys `held`, and `view`, to the client of `surface`.
    pub(crate) fn enter(
        &mut self,
        surface: &WlSurface,
        serial: Serial,
        held: Vec<Keycode>,
        view: View,
    ) {
        self.leave(serial);
        let Some(client) = surface.client().map(|client| client.id()) else { return };
        self.focus = Some(Focused { surface: surface.clone(), client, serial, held });
        let of_last_event = std::mem::replace(&mut self.view, view);
        self.catch_up_focus();
        self.view = of_last_event;
    }

    pub(crate) fn leave(&mut self, serial: Serial) {
        let Some(Focused { surface, client, .. }) = self.focus.take() else { return };
        let Some(client) = self.clients.get_mut(&client) else { return };
        if let Some((x_keyboard, resources)) = client.as_x() {
            x_keyboard.leave(resources);
        }
        client.resources.iter_mut().for_each(|resource| resource.leave(serial, &surface));
    }

    /// Sends a key to the client with the focus, unless it already believes the key to be that way.
    pub(crate) fn key(&mut self, key: Key) {
        self.has_passed_key = true;
        if self.is_held(key.keycode) != (key.direction == Direction::Down) {
            self.catch_up_focus();
            self.send_key(key);
        }
    }

    /// Releases a key whose release was kept from the client that got its press.
    pub(crate) fn release(&mut self, keycode: Keycode) {
        if self.is_held(keycode) {
            self.send_key(Key::now(keycode, Direction::Up));
        }
    }

    fn is_held(&self, keycode: Keycode) -> bool {
        self.focus.as_ref().is_some_and(|focus| focus.held.contains(&keycode))
    }

    fn send_key(&mut self, key: Key) {
        let Some(focus) = &mut self.focus else { return };
        match key.direction {
            Direction::Down => focus.held.push(key.keycode),
            Direction::Up => focus.held.retain(|&held| held != key.keycode),
        }
        let Some(client) = self.clients.get_mut(&focus.client) else { return };
        if client.x_keyboard.is_some() {
            let returned = self.input_method.as_ref().and_then(|it| it.returned_view.as_ref());
            return xwayland::send_key(
                &mut self.sender,
                client,
                returned.unwrap_or(&self.view),
                key,
            );
        }
        client.resources.iter_mut().for_each(|resource| resource.key(key));
    }

    /// Sends the client with the focus whatever it lacks.
    pub(crate) fn catch_up_focus(&mut self) {
        let Some(focus) = &self.focus else { return };
        let Some(client) = self.clients.get_mut(&focus.client) else { return };
        let returned = self.input_method.as_ref().and_then(|it| it.returned_view.as_ref());
        let view = returned.unwrap_or(&self.view);
        self.sender.send(client, &view.keymap, Urgency::BeforeKeys);
        if let Some((x_keyboard, resources)) = client.as_x() {
            x_keyboard.enter((focus.serial, &focus.surface, &focus.held), view, resources);
            return x_keyboard.show(view, resources);
        }
        let modifiers = modifiers_of(view, self.virtual_modifiers.as_ref());
        for resource in &mut client.resources {
            resource.enter(focus.serial, &focus.surface, &focus.held);
            resource.modifiers(modifiers);
        }
    }

    /// Sends an input method that has the keyboard whatever it lacks.
    pub(crate) fn catch_up_input_method(&mut self) {
        if let Some(InputMethod { client, .. }) = &mut self.input_method {
            self.sender.send(client, &self.view.keymap, Urgency::BeforeKeys);
            let modifiers = modifiers_of(&self.view, self.virtual_modifiers.as_ref());
            client.resources.iter_mut().for_each(|resource| resource.modifiers(modifiers));
        }
    }

    /// Notes that Smithay has sent the input method the keymap of [`Self::view`].
    pub(crate) fn assume_input_method_keymap(&mut self) {
        if let Some(InputMethod { client, .. }) = &mut self.input_method {
            let file = self.sender.files.get(&self.view.keymap);
            client.resources.iter_mut().for_each(|resource| resource.assume_keymap(file));
        }
    }

    /// Sends the keymap of the physical devices to the clients that lack both it and the focus.
    pub(crate) fn catch_up_unfocused(&mut self, physical: &ClientKeymap) {
        self.sender.retry_at = None;
        let focused = self.focus.as_ref().map(|focus| &focus.client);
        for client in self.clients.values_mut().filter(|client| Some(&client.id) != focused) {
            self.sender.send(client, physical, Urgency::CanWait);
        }
    }
}

fn modifiers_of(view: &View, virtual_modifiers: Option<&(ClientKeymap, Modifiers)>) -> Modifiers {
    let real = Modifiers::from(view.masks);
    match virtual_modifiers {
        Some((keymap, high)) if *keymap == view.keymap => Modifiers {
            depressed: real.depressed | high.depressed,
            latched: real.latched | high.latched,
            locked: real.locked | high.locked,
            ..real
        },
        _ => real,
    }
}
