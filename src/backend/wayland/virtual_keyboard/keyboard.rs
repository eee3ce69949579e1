//! The requests of one virtual keyboard.
//!
//! They go to the seat, unless their client is the input method that has grabbed the keyboard. What
//! that one returns has been through bindings and the grab already, and goes straight to the focus.

use std::os::fd::OwnedFd;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use smithay::input::{Seat, SeatHandler, WeakSeat};
use smithay::reexports::wayland_protocols_misc::zwp_virtual_keyboard_v1::server::zwp_virtual_keyboard_v1::Request;
use smithay::reexports::wayland_server::backend::ClientId;
use smithay::reexports::wayland_server::protocol::wl_keyboard::{KeyState, KeymapFormat};

use super::keymaps::SentKeymap;
use super::manager::{ClientState, lock};
use super::read::KeymapBytes;
use crate::backend::wayland::keyboard::{Keyboard, KeyboardHandler};
use crate::backend::wayland::view::View;
use crate::backend::wayland::wl_keyboard::{Key, Modifiers};
use crate::keymap::{Group, Keycode};
use crate::machine::{Direction, Masks};
use crate::seat::{EVDEV_OFFSET, HELD_LIMIT, VirtualKeyboardId};

/// The data of a `zwp_virtual_keyboard_v1`.
pub struct VirtualKeyboardData<D: SeatHandler> {
    seat: Option<WeakSeat<D>>,
    client: ClientId,
    client_state: Arc<Mutex<ClientState>>,
    /// `None` until it has a keymap.
    state: Mutex<Option<VirtualKeyboard>>,
}

struct VirtualKeyboard {
    id: VirtualKeyboardId,
    client: ClientId,
    keymap: SentKeymap,
    modifiers: Modifiers,
    /// What the seat was last told.
    masks_in_seat: Masks,
    /// The keys that it holds as an input method.
    returned: Vec<Keycode>,
}

impl<D: KeyboardHandler> VirtualKeyboardData<D> {
    pub(super) fn new(
        seat: Option<Seat<D>>,
        client: ClientId,
        client_state: Arc<Mutex<ClientState>>,
    ) -> Self {
        let seat = seat.as_ref().map(Seat::downgrade);
        Self { seat, client, client_state, state: Mutex::new(None) }
    }

    /// An error is the reason to end the client.
    pub(super) fn serve(&self, state: &mut D, request: Request) -> Result<(), String> {
        let Some(keyboard) = self.keyboard() else { return Ok(()) };
        let stage = keyboard.stage();
        stage.follow_compositor(state);
        let before = stage.state().server.view.keymap.clone();
        self.apply(&keyboard, request)?;
        stage.deliver(state);
        let server = &stage.state().server;
        if server.view.keymap == before {
            return Ok(());
        }
        lock(&self.client_state).quota.add_switch(server.focus_has_backlog(), Instant::now())
    }

    pub(super) fn remove(&self, state: &mut D) {
        lock(&self.client_state).quota.remove_keyboard();
        let own = lock(&self.state).take();
        if let Some((keyboard, own)) = self.keyboard().zip(own) {
            keyboard.stage().follow_compositor(state);
            own.remove(&keyboard);
            keyboard.stage().deliver(state);
        }
    }

    fn keyboard(&self) -> Option<Keyboard<D>> {
        Keyboard::of(&self.seat.as_ref()?.upgrade()?)
    }

    fn apply(&self, keyboard: &Keyboard<D>, request: Request) -> Result<(), String> {
        match (request, &mut *lock(&self.state)) {
            (Request::Keymap { format, fd, size }, own) => {
                let keymap = self
                    .read_keymap(keyboard, format, fd, size)
                    .map_err(|reason| format!("the keymap is refused: {reason}"))?;
                self.set_keymap(keyboard, own, keymap);
            }
            (Request::Key { .. } | Request::Modifiers { .. }, None) => {
                return Err("a keymap must come before keys and modifiers".into());
            }
            (Request::Key { key, state, .. }, Some(own)) => {
                let direction = match KeyState::try_from(state) {
                    Ok(KeyState::Pressed) => Direction::Down,
                    Ok(KeyState::Released) => Direction::Up,
                    _ => return Ok(()),
                };
                if let Some(keycode) = key.checked_add(EVDEV_OFFSET) {
                    own.key(keyboard, Keycode::new(keycode), direction);
                }
            }
            (
                Request::Modifiers { mods_depressed, mods_latched, mods_locked, group },
                Some(own),
            ) => {
                let (depressed, latched, locked) = (mods_depressed, mods_latched, mods_locked);
                own.set_modifiers(keyboard, Modifiers { depressed, latched, locked, group });
            }
            _ => {}
        }
        Ok(())
    }

    fn read_keymap(
        &self,
        keyboard: &Keyboard<D>,
        format: u32,
        file: OwnedFd,
        size: u32,
    ) -> Result<SentKeymap, String> {
        if format != KeymapFormat::XkbV1 as u32 {
            return Err(format!("its format is {format}, not xkb_v1"));
        }
        let bytes = KeymapBytes::from_client(file, size).map_err(|error| error.to_string())?;
        let text = &bytes[..memchr::memchr(0, &bytes).unwrap_or(bytes.len())];
        let (own, client) = (keyboard.stage().state(), &mut *lock(&self.client_state));
        let known = own.server.keymap_with_text(text).map(SentKeymap::as_it_is);
        let known = known.or_else(|| client.keymaps.find(text, own.seat.generation()));
        client.quota.add_keymap(bytes.len(), known.is_some(), Instant::now())?;
        known.map_or_else(|| client.keymaps.compile(text, &own.seat), Ok)
    }

    fn set_keymap(
        &self,
        keyboard: &Keyboard<D>,
        slot: &mut Option<VirtualKeyboard>,
        keymap: SentKeymap,
    ) {
        let state = &mut *keyboard.stage().state();
        let own = slot.get_or_insert_with(|| VirtualKeyboard {
            id: state.seat.add_virtual_keyboard(keymap.in_use.clone()),
            client: self.client.clone(),
            keymap: keymap.clone(),
            modifiers: Modifiers::default(),
            masks_in_seat: Masks::default(),
            returned: Vec::new(),
        });
        state.seat.set_virtual_keymap(own.id, keymap.in_use.clone());
        own.keymap = keymap;
        state.server.look_for_unused_files();
    }
}

impl VirtualKeyboard {
    fn masks(&self) -> Masks {
        let Modifiers { depressed, latched, locked, group } = self.modifiers;
        let [base, latched, locked] =
            [depressed, latched, locked].map(|mask| self.keymap.sent.real_mods_of_mask(mask));
        Masks { base, latched, locked, group: Group::new(group as usize).unwrap_or_default() }
    }

    fn set_modifiers<D: KeyboardHandler>(&mut self, keyboard: &Keyboard<D>, modifiers: Modifiers) {
        self.modifiers = modifiers;
        self.note_virtual_modifiers(keyboard);
        {
            let server = &mut keyboard.stage().state().server;
            if let Some(own) = server.input_method.as_mut().filter(|it| it.belongs_to(&self.client))
            {
                // Its keymap waits for a key, since each new grab has it send two in a row.
                let keymap = own.returned_view.as_ref().unwrap_or(&server.view).keymap.clone();
                own.returned_view = Some(View { keymap, masks: self.masks() });
                return;
            }
        }
        self.tell_seat(keyboard);
    }

    fn key<D: KeyboardHandler>(
        &mut self,
        keyboard: &Keyboard<D>,
        keycode: Keycode,
        direction: Direction,
    ) {
        self.note_virtual_modifiers(keyboard);
        let is_returned = self.returned.contains(&keycode);
        match direction {
            Direction::Up if is_returned => self.returned.retain(|&other| other != keycode),
            Direction::Down if self.show_as_input_method(keyboard) => {
                if !is_returned && self.returned.len() >= HELD_LIMIT {
                    return;
                }
                self.returned.extend((!is_returned).then_some(keycode));
            }
            _ => {
                if direction == Direction::Down && self.masks_in_seat != self.masks() {
                    self.tell_seat(keyboard);
                }
                return keyboard
                    .with_seat(|seat| seat.virtual_key(self.id, seat.now(), keycode, direction));
            }
        }
        keyboard.stage().state().server.key(Key::now(keycode, direction));
    }

    fn tell_seat<D: KeyboardHandler>(&mut self, keyboard: &Keyboard<D>) {
        self.masks_in_seat = self.masks();
        keyboard.with_seat(|seat| seat.set_virtual_modifiers(self.id, self.masks_in_seat));
    }

    /// The seat knows only real modifiers, so the others go past it to the client.
    fn note_virtual_modifiers<D: KeyboardHandler>(&self, keyboard: &Keyboard<D>) {
        let state = &mut *keyboard.stage().state();
        let Modifiers { depressed, latched, locked, .. } = self.modifiers;
        let [depressed, latched, locked] =
            [depressed, latched, locked].map(|mask| self.keymap.virtual_bits(mask));
        let high = Modifiers { depressed, latched, locked, group: 0 };
        let view = state.seat.virtual_view(self.id, self.masks());
        let keymap = view.filter(|_| high != Modifiers::default()).map(|view| view.0.clone());
        state.server.virtual_modifiers = keymap.map(|keymap| (keymap, high));
    }

    /// If it belongs to the input method, has the focus read keys in its keymap and state.
    fn show_as_input_method<D: KeyboardHandler>(&self, keyboard: &Keyboard<D>) -> bool {
        let state = &mut *keyboard.stage().state();
        let input_method = state.server.input_method.as_mut();
        let Some(input_method) = input_method.filter(|it| it.belongs_to(&self.client)) else {
            return false;
        };
        input_method.returned_view = state.seat.virtual_view(self.id, self.masks()).map(Into::into);
        true
    }

    fn remove<D: KeyboardHandler>(self, keyboard: &Keyboard<D>) {
        keyboard.with_seat(|seat| seat.remove_virtual_keyboard(self.id));
        let server = &mut keyboard.stage().state().server;
        self.returned.iter().for_each(|&keycode| server.release(keycode));
        if let Some(own) = server.input_method.as_mut().filter(|it| it.belongs_to(&self.client)) {
            own.returned_view = None;
        }
        server.virtual_modifiers = None;
        server.look_for_unused_files();
    }
}
