//! Who is told what.
//!
//! A change of device, of layout or of virtual keyboard concerns only the client with the focus. The
//! others catch up when they get it, so a key costs the same however many clients there are.

use std::time::Duration;

use rustc_hash::FxHashMap;
use smithay::reexports::wayland_server::Resource;
use smithay::reexports::wayland_server::backend::ClientId;
use smithay::reexports::wayland_server::protocol::wl_keyboard::WlKeyboard;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::{SERIAL_COUNTER, Serial};

use super::input_method::InputMethod;
use super::keymap_file::{Audience, KeymapFiles};
use super::pump;
use super::receiver::{Object, Receiver, Stroke, View};
use crate::keymap::{Keycode, Mods};
use crate::machine::{Direction, Masks, Time};
use crate::seat::{ClientKeymap, RepeatInfo};

/// How long to wait before trying again to send a keymap for which there was no descriptor.
const RETRY_DELAY: Duration = Duration::from_millis(200);

struct Focused {
    surface: WlSurface,
    client: ClientId,
    serial: Serial,
    /// The keys that the client believes to be down.
    held: Vec<Keycode>,
}

/// Sends keymaps, and remembers that one could not be sent.
#[derive(Default)]
pub(super) struct Courier {
    pub(super) files: KeymapFiles,
    retry_at: Option<Time>,
}

impl Courier {
    /// After a failure the receiver goes on typing with the keymap that it has.
    fn send(&mut self, receiver: &mut Receiver, keymap: &ClientKeymap, repeat: Option<RepeatInfo>) {
        if let Err(error) = receiver.keymap(&mut self.files, keymap) {
            self.retry_at.get_or_insert_with(|| {
                tracing::warn!("cannot send a keymap, and will try again: {error}");
                pump::now() + RETRY_DELAY
            });
        }
        receiver.repeat_info(repeat);
    }
}

pub(super) struct Clients {
    pub(super) keyboards: FxHashMap<ClientId, Vec<Receiver>>,
    pub(super) x_servers: Vec<ClientId>,
    pub(super) input_method: Option<InputMethod>,
    pub(super) courier: Courier,
    focus: Option<Focused>,
    /// As of the last event that was taken from the seat.
    pub(super) view: View,
    repeat: Option<RepeatInfo>,
    /// The keys that `enter` lists.
    pub(super) down: Vec<Keycode>,
    may_have_unused_files: bool,
}

impl Clients {
    pub(super) fn new(view: View, repeat: Option<RepeatInfo>) -> Self {
        Self {
            keyboards: FxHashMap::default(),
            x_servers: Vec::new(),
            input_method: None,
            courier: Courier::default(),
            focus: None,
            view,
            repeat,
            down: Vec::new(),
            may_have_unused_files: false,
        }
    }

    pub(super) fn add(
        &mut self,
        client: ClientId,
        keyboard: WlKeyboard,
        audience: Audience,
        physical: &ClientKeymap,
    ) {
        if audience == Audience::Xwayland && !self.x_servers.contains(&client) {
            self.x_servers.push(client.clone());
        }
        let mut receiver = Receiver::new(Object::Keyboard(keyboard), audience);
        if !self.has_focus(&client) {
            self.courier.send(&mut receiver, physical, self.repeat);
        }
        self.keyboards.entry(client).or_default().push(receiver);
        self.catch_up_focus();
    }

    pub(super) fn remove(&mut self, client: &ClientId, keyboard: &WlKeyboard) {
        let Some(receivers) = self.keyboards.get_mut(client) else { return };
        receivers.retain(|it| !matches!(&it.object, Object::Keyboard(own) if own == keyboard));
        if receivers.is_empty() {
            self.keyboards.remove(client);
            self.x_servers.retain(|server| server != client);
        }
    }

    pub(super) fn note_keymap(&mut self, keymap: &ClientKeymap) {
        self.view.keymap = keymap.clone();
        self.may_have_unused_files = true;
    }

    pub(super) fn note_masks(&mut self, masks: Masks) {
        self.view.masks = masks;
    }

    pub(super) fn note_repeat(&mut self, repeat: Option<RepeatInfo>) {
        self.repeat = repeat;
    }

    pub(super) fn prepare_files<'a>(&mut self, keymaps: impl Iterator<Item = &'a ClientKeymap>) {
        for keymap in keymaps {
            self.courier.files.get(keymap, Audience::Clients);
            if !self.x_servers.is_empty() {
                self.courier.files.get(keymap, Audience::Xwayland);
            }
        }
        self.may_have_unused_files = true;
    }

    pub(super) fn look_for_unused_files(&mut self) {
        self.may_have_unused_files = true;
    }

    pub(super) fn drop_unused_files(&mut self) {
        if std::mem::take(&mut self.may_have_unused_files) {
            self.courier.files.drop_unused();
        }
    }

    pub(super) fn retry_at(&self) -> Option<Time> {
        self.courier.retry_at
    }

    pub(super) fn focused_surface(&self) -> Option<&WlSurface> {
        self.focus.as_ref().map(|focus| &focus.surface)
    }

    pub(super) fn has_focus(&self, client: &ClientId) -> bool {
        self.focus.as_ref().is_some_and(|focus| focus.client == *client)
    }

    /// Sends `enter` with `view` to the client of `surface`.
    pub(super) fn enter(&mut self, surface: &WlSurface, serial: Serial, view: View) {
        self.leave(serial);
        let Some(client) = surface.client().map(|client| client.id()) else { return };
        let held = self.down.clone();
        self.focus = Some(Focused { surface: surface.clone(), client, serial, held });
        let of_last_event = std::mem::replace(&mut self.view, view);
        self.catch_up_focus();
        self.view = of_last_event;
    }

    pub(super) fn leave(&mut self, serial: Serial) {
        let Some(Focused { surface, client, .. }) = self.focus.take() else { return };
        for receiver in self.keyboards.get_mut(&client).into_iter().flatten() {
            // On `leave` an X server lets go of its keys, but keeps the modifiers that it was sent.
            if let Some(masks) = receiver.masks.filter(|_| receiver.audience == Audience::Xwayland)
            {
                receiver.modifiers(only_locks(masks));
            }
            receiver.leave(serial, &surface);
        }
    }

    /// Sends a key to the client with the focus, unless it already believes the key to be that way.
    pub(super) fn key(&mut self, stroke: Stroke) {
        let Some(focus) = &self.focus else { return };
        let place = focus.held.iter().position(|&held| held == stroke.keycode);
        if place.is_some() == (stroke.direction == Direction::Down) {
            return;
        }
        self.catch_up_focus();
        let Some(focus) = &mut self.focus else { return };
        match place {
            Some(place) => drop(focus.held.remove(place)),
            None => focus.held.push(stroke.keycode),
        }
        self.keyboards.get_mut(&focus.client).into_iter().flatten().for_each(|it| it.key(stroke));
    }

    /// Sends a key that has not passed through Smithay.
    pub(super) fn key_now(&mut self, keycode: Keycode, direction: Direction) {
        let (serial, time) = (SERIAL_COUNTER.next_serial(), pump::now().as_millis() as u32);
        self.key(Stroke { serial, time, keycode, direction });
    }

    /// Sends the client with the focus, and an input method, whatever they lack.
    pub(super) fn catch_up_focus(&mut self) {
        self.catch_up_input_method();
        let Some(focus) = &self.focus else { return };
        let returned = self.input_method.as_ref().and_then(|grab| grab.returned_view.as_ref());
        let view = returned.unwrap_or(&self.view);
        for receiver in self.keyboards.get_mut(&focus.client).into_iter().flatten() {
            self.courier.send(receiver, &view.keymap, self.repeat);
            receiver.enter(focus.serial, &focus.surface, &focus.held);
            receiver.modifiers(view.masks);
        }
    }

    /// Returns whether an input method has the keyboard.
    pub(super) fn catch_up_input_method(&mut self) -> bool {
        let Some(input_method) = &mut self.input_method else { return false };
        if let Some((_, receiver)) = &mut input_method.grab {
            self.courier.send(receiver, &self.view.keymap, self.repeat);
            receiver.modifiers(self.view.masks);
        }
        true
    }

    /// Sends every client the keymap of the physical devices, unless it has it or has the focus.
    pub(super) fn catch_up_everyone(&mut self, physical: &ClientKeymap) {
        self.courier.retry_at = None;
        self.catch_up_focus();
        let focused = self.focus.as_ref().map(|focus| &focus.client);
        let others = self.keyboards.iter_mut().filter(|(client, _)| Some(*client) != focused);
        for receiver in others.flat_map(|(_, receivers)| receivers) {
            self.courier.send(receiver, physical, self.repeat);
        }
    }

    /// X clients ask their server for the keymap, the locks and the layout without having the focus.
    pub(super) fn catch_up_x_servers(&mut self, (keymap, masks): (&ClientKeymap, Masks)) {
        let focused = self.focus.as_ref().map(|focus| &focus.client);
        for client in self.x_servers.iter().filter(|&client| Some(client) != focused) {
            for receiver in self.keyboards.get_mut(client).into_iter().flatten() {
                self.courier.send(receiver, keymap, self.repeat);
                receiver.modifiers(only_locks(masks));
            }
        }
    }
}

fn only_locks(masks: Masks) -> Masks {
    Masks { base: Mods::empty(), latched: Mods::empty(), ..masks }
}
