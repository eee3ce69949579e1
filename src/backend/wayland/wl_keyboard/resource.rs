//! One protocol object that gets keyboard events, and what it has been told.

use std::io;
use std::os::fd::AsFd;

use smithay::reexports::wayland_protocols_misc::zwp_input_method_v2::server::zwp_input_method_keyboard_grab_v2::ZwpInputMethodKeyboardGrabV2;
use smithay::reexports::wayland_server::Resource;
use smithay::reexports::wayland_server::protocol::wl_keyboard::{self, KeymapFormat, WlKeyboard};
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::{SERIAL_COUNTER, Serial};

use super::keymap_file::{Digest, KeymapFile, Mapping};
use crate::backend::wayland::convert::{evdev_code, key_state, now, rate_and_delay};
use crate::keymap::Keycode;
use crate::machine::{Direction, Masks};
use crate::seat::RepeatInfo;

/// From this version of `wl_keyboard` on, a client must map the keymap privately.
const PRIVATE_MAPPING_SINCE: u32 = 7;

/// The arguments of `wl_keyboard.key`.
#[derive(Clone, Copy)]
pub(crate) struct Key {
    pub(crate) serial: Serial,
    pub(crate) time: u32,
    pub(crate) keycode: Keycode,
    pub(crate) direction: Direction,
}

impl Key {
    /// A key that has not passed through Smithay.
    pub(crate) fn now(keycode: Keycode, direction: Direction) -> Self {
        let (serial, time) = (SERIAL_COUNTER.next_serial(), now().as_millis() as u32);
        Self { serial, time, keycode, direction }
    }
}

/// The arguments of `wl_keyboard.modifiers`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Modifiers {
    pub(crate) depressed: u32,
    pub(crate) latched: u32,
    pub(crate) locked: u32,
    pub(crate) group: u32,
}

impl Modifiers {
    pub(super) fn only_locks(self) -> Self {
        Self { depressed: 0, latched: 0, ..self }
    }
}

impl From<Masks> for Modifiers {
    fn from(Masks { base, latched, locked, group }: Masks) -> Self {
        let [depressed, latched, locked] = [base, latched, locked].map(|it| it.bits().into());
        Self { depressed, latched, locked, group: group.index() as u32 }
    }
}

/// The two interfaces that carry keys.
#[derive(PartialEq)]
pub(super) enum Object {
    Keyboard(WlKeyboard),
    InputMethodGrab(ZwpInputMethodKeyboardGrabV2),
}

pub(super) struct KeyboardResource {
    pub(super) object: Object,
    /// Of the last keymap. Nothing else may be sent before the first.
    digest: Option<Digest>,
    /// The next keymap is sent even if it has the same text.
    must_resend: bool,
    modifiers: Option<Modifiers>,
    repeat: Option<Option<RepeatInfo>>,
    has_entered: bool,
}

impl KeyboardResource {
    pub(super) fn new(object: Object) -> Self {
        Self {
            object,
            digest: None,
            must_resend: false,
            modifiers: None,
            repeat: None,
            has_entered: false,
        }
    }

    pub(super) fn has_keymap(&self, file: &KeymapFile) -> bool {
        self.digest == Some(file.digest()) && !self.must_resend
    }

    /// Notes that Smithay has sent the equivalent of `file`.
    pub(super) fn assume_keymap(&mut self, file: &KeymapFile) {
        self.digest = Some(file.digest());
    }

    pub(super) fn forget_keymap(&mut self) {
        self.must_resend = true;
    }

    pub(super) fn keymap(&mut self, file: &mut KeymapFile) -> io::Result<()> {
        match &self.object {
            Object::Keyboard(keyboard) => {
                let is_private = keyboard.version() >= PRIVATE_MAPPING_SINCE;
                let open =
                    file.open(if is_private { Mapping::Private } else { Mapping::Shared })?;
                keyboard.keymap(KeymapFormat::XkbV1, open.as_fd(), file.size());
            }
            // That protocol does not say how the file may be mapped.
            Object::InputMethodGrab(grab) => {
                grab.keymap(KeymapFormat::XkbV1, file.open(Mapping::Shared)?.as_fd(), file.size());
            }
        }
        // A client starts a new state for a new keymap.
        (self.digest, self.must_resend, self.modifiers) = (Some(file.digest()), false, None);
        Ok(())
    }

    pub(super) fn repeat_info(&mut self, repeat: Option<RepeatInfo>) {
        if self.digest.is_none() || self.repeat.replace(repeat) == Some(repeat) {
            return;
        }
        let (rate, delay) = rate_and_delay(repeat);
        match &self.object {
            Object::Keyboard(old) if old.version() < wl_keyboard::EVT_REPEAT_INFO_SINCE => {}
            Object::Keyboard(keyboard) => keyboard.repeat_info(rate, delay),
            Object::InputMethodGrab(grab) => grab.repeat_info(rate, delay),
        }
    }

    pub(super) fn modifiers(&mut self, modifiers: Modifiers) {
        if self.modifiers != Some(modifiers) {
            self.send_modifiers(modifiers);
        }
    }

    /// Whether it has been sent any since its last keymap and its last `enter`.
    pub(super) fn has_modifiers(&self) -> bool {
        self.modifiers.is_some()
    }

    pub(super) fn has_entered(&self) -> bool {
        self.has_entered
    }

    /// Sends them even if they are the last that were sent.
    pub(super) fn send_modifiers(&mut self, modifiers: Modifiers) {
        if self.digest.is_none() {
            return;
        }
        self.modifiers = Some(modifiers);
        let serial = SERIAL_COUNTER.next_serial().into();
        let Modifiers { depressed, latched, locked, group } = modifiers;
        match &self.object {
            Object::Keyboard(it) => it.modifiers(serial, depressed, latched, locked, group),
            Object::InputMethodGrab(it) => it.modifiers(serial, depressed, latched, locked, group),
        }
    }

    /// Tells the object that no modifier is held or latched.
    pub(super) fn release_modifiers(&mut self) {
        if let Some(modifiers) = self.modifiers {
            self.modifiers(modifiers.only_locks());
        }
    }

    pub(super) fn enter(&mut self, serial: Serial, surface: &WlSurface, held: &[Keycode]) {
        if let Object::Keyboard(keyboard) = &self.object
            && self.digest.is_some()
            && !self.has_entered
        {
            let codes = held.iter().filter_map(|&keycode| evdev_code(keycode));
            keyboard.enter(serial.into(), surface, codes.flat_map(u32::to_ne_bytes).collect());
            (self.has_entered, self.modifiers) = (true, None);
        }
    }

    pub(super) fn leave(&mut self, serial: Serial, surface: &WlSurface) {
        if let Object::Keyboard(keyboard) = &self.object
            && std::mem::take(&mut self.has_entered)
        {
            keyboard.leave(serial.into(), surface);
        }
    }

    pub(super) fn key(&mut self, key: Key) {
        let Some(code) = evdev_code(key.keycode) else { return };
        let (serial, state) = (key.serial.into(), key_state(key.direction).into());
        match &self.object {
            Object::Keyboard(_) if !self.has_entered => {}
            Object::Keyboard(keyboard) => keyboard.key(serial, key.time, code, state),
            Object::InputMethodGrab(grab) => grab.key(serial, key.time, code, state),
        }
    }
}
