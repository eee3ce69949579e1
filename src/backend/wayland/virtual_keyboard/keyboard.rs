//! The requests of one virtual keyboard.
//!
//! They go to the seat, unless their client is the input method that has grabbed the keyboard. What
//! that one returns has been through bindings and the grab already, and goes straight to the focus.

use std::os::fd::OwnedFd;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use smithay::input::{Seat, SeatHandler, WeakSeat};
use smithay::reexports::wayland_protocols_misc::zwp_virtual_keyboard_v1::server::zwp_virtual_keyboard_v1::{
    Error, Request, ZwpVirtualKeyboardV1,
};
use smithay::reexports::wayland_server::backend::ClientId;
use smithay::reexports::wayland_server::protocol::wl_keyboard::{KeyState, KeymapFormat};
use smithay::reexports::wayland_server::{Client, DataInit, Dispatch, DisplayHandle, Resource};

use super::lock;
use super::quota::Quota;
use super::read::KeymapBytes;
use crate::backend::wayland::dispatch::Own;
use crate::backend::wayland::{Keyboard, KeyboardHandler};
use crate::compile::Context;
use crate::keymap::{Group, Keycode, Keymap, Mods};
use crate::machine::{Direction, Masks};
use crate::seat::{EVDEV_OFFSET, HELD_LIMIT, VirtualKeyboardId};

/// A protocol error must fit in one message.
const REASON_LIMIT: usize = 1000;

/// The data of a `zwp_virtual_keyboard_v1`.
pub struct VirtualKeyboardData<D: SeatHandler> {
    seat: Option<WeakSeat<D>>,
    quota: Arc<Mutex<Quota>>,
    /// `None` until it has a keymap.
    typist: Mutex<Option<Typist>>,
}

struct Typist {
    id: VirtualKeyboardId,
    client: ClientId,
    masks: Masks,
    masks_in_seat: Masks,
    /// The keys that it holds as an input method.
    returned: Vec<Keycode>,
}

impl<D: KeyboardHandler> VirtualKeyboardData<D> {
    pub(super) fn new(seat: Option<Seat<D>>, quota: Arc<Mutex<Quota>>) -> Self {
        Self { seat: seat.as_ref().map(Seat::downgrade), quota, typist: Mutex::new(None) }
    }

    fn keyboard(&self) -> Option<Keyboard<D>> {
        Keyboard::of(&self.seat.as_ref()?.upgrade()?)
    }

    fn serve(
        &self,
        keyboard: &Keyboard<D>,
        client: ClientId,
        request: Request,
    ) -> Result<(), String> {
        match (request, &mut *lock(&self.typist)) {
            (Request::Keymap { format, fd, size }, typist) => {
                let keymap = self
                    .compile(keyboard, format, fd, size)
                    .map_err(|reason| format!("the keymap is refused: {reason}"))?;
                keyboard.set_virtual_keymap(typist, client, keymap);
            }
            (Request::Key { .. } | Request::Modifiers { .. }, None) => {
                return Err("a keymap must come before keys and modifiers".into());
            }
            (Request::Key { key, state, .. }, Some(typist)) => {
                let direction = match KeyState::try_from(state) {
                    Ok(KeyState::Pressed) => Direction::Down,
                    Ok(KeyState::Released) => Direction::Up,
                    _ => return Ok(()),
                };
                if let Some(keycode) = key.checked_add(EVDEV_OFFSET) {
                    keyboard.virtual_key(typist, Keycode::new(keycode), direction);
                }
            }
            (
                Request::Modifiers { mods_depressed, mods_latched, mods_locked, group },
                Some(typist),
            ) => {
                let [base, latched, locked] = [mods_depressed, mods_latched, mods_locked]
                    .map(|mask| Mods::from_bits_retain(mask as u8));
                let group = Group::new(group as usize).unwrap_or_default();
                typist.masks = Masks { base, latched, locked, group };
                if !keyboard.show_as_input_method(typist) {
                    keyboard.tell_seat_modifiers(typist);
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn compile(
        &self,
        keyboard: &Keyboard<D>,
        format: u32,
        file: OwnedFd,
        size: u32,
    ) -> Result<Keymap, String> {
        if format != KeymapFormat::XkbV1 as u32 {
            return Err(format!("its format is {format}, not xkb_v1"));
        }
        let bytes = KeymapBytes::from_client(file, size).map_err(|error| error.to_string())?;
        lock(&self.quota).add_keymap(bytes.len(), Instant::now())?;
        let text = &bytes[..memchr::memchr(0, &bytes).unwrap_or(bytes.len())];
        if let Some(own) = keyboard.0.clients.borrow().courier.files.keymap_with_text(text) {
            return Ok(own);
        }
        let compiled = Context::without_files().compile_text("virtual keyboard", text);
        compiled.map(|compiled| compiled.keymap).map_err(|error| error.to_string())
    }
}

impl<D: KeyboardHandler> Keyboard<D> {
    fn set_virtual_keymap(&self, typist: &mut Option<Typist>, client: ClientId, keymap: Keymap) {
        let mut seat = self.0.seat.borrow_mut();
        let typist = typist.get_or_insert_with(|| {
            let (id, masks) = (seat.add_virtual_keyboard(keymap.clone()), Masks::default());
            Typist { id, client, masks, masks_in_seat: masks, returned: Vec::new() }
        });
        seat.set_virtual_keymap(typist.id, keymap);
        let view = seat.virtual_view(typist.id, typist.masks);
        self.0.clients.borrow_mut().prepare_files(view.map(|view| view.0).into_iter());
    }

    fn virtual_key(&self, typist: &mut Typist, keycode: Keycode, direction: Direction) {
        let place = typist.returned.iter().position(|&returned| returned == keycode);
        match (direction, place) {
            (Direction::Up, Some(place)) => drop(typist.returned.remove(place)),
            (Direction::Down, _) if self.show_as_input_method(typist) => {
                if place.is_none() && typist.returned.len() >= HELD_LIMIT {
                    return;
                }
                typist.returned.extend(place.is_none().then_some(keycode));
            }
            _ => {
                if direction == Direction::Down && typist.masks_in_seat != typist.masks {
                    self.tell_seat_modifiers(typist);
                }
                return self
                    .with_seat(|seat| seat.virtual_key(typist.id, seat.now(), keycode, direction));
            }
        }
        self.0.clients.borrow_mut().key_now(keycode, direction);
    }

    fn tell_seat_modifiers(&self, typist: &mut Typist) {
        typist.masks_in_seat = typist.masks;
        self.with_seat(|seat| seat.set_virtual_modifiers(typist.id, typist.masks));
    }

    /// If `typist` belongs to the input method, has the focus read keys in its keymap and state.
    fn show_as_input_method(&self, typist: &Typist) -> bool {
        let mut clients = self.0.clients.borrow_mut();
        let input_method = clients.input_method.as_mut();
        let Some(input_method) = input_method.filter(|it| it.belongs_to(&typist.client)) else {
            return false;
        };
        let seat = self.0.seat.borrow();
        input_method.returned_view = seat.virtual_view(typist.id, typist.masks).map(Into::into);
        true
    }

    fn remove_virtual_keyboard(&self, typist: Typist) {
        self.with_seat(|seat| seat.remove_virtual_keyboard(typist.id));
        let mut clients = self.0.clients.borrow_mut();
        typist.returned.iter().for_each(|&keycode| clients.key_now(keycode, Direction::Up));
        if let Some(own) = clients.input_method.as_mut().filter(|it| it.belongs_to(&typist.client))
        {
            own.returned_view = None;
        }
        clients.look_for_unused_files();
    }
}

impl<D> Dispatch<ZwpVirtualKeyboardV1, VirtualKeyboardData<D>, D> for Own
where
    D: KeyboardHandler + Dispatch<ZwpVirtualKeyboardV1, VirtualKeyboardData<D>>,
{
    fn request(
        state: &mut D,
        client: &Client,
        object: &ZwpVirtualKeyboardV1,
        request: Request,
        data: &VirtualKeyboardData<D>,
        _: &DisplayHandle,
        _: &mut DataInit<'_, D>,
    ) {
        let Some(keyboard) = data.keyboard() else { return };
        keyboard.follow_input_method();
        if let Err(reason) = data.serve(&keyboard, client.id(), request) {
            let reason = &reason[..reason.floor_char_boundary(REASON_LIMIT)];
            object.post_error(Error::NoKeymap, reason.replace('\0', " "));
        }
        keyboard.deliver(state);
    }

    fn destroyed(
        state: &mut D,
        _: ClientId,
        _: &ZwpVirtualKeyboardV1,
        data: &VirtualKeyboardData<D>,
    ) {
        lock(&data.quota).remove_keyboard();
        let typist = lock(&data.typist).take();
        if let Some((keyboard, typist)) = data.keyboard().zip(typist) {
            keyboard.remove_virtual_keyboard(typist);
            keyboard.deliver(state);
        }
    }
}
