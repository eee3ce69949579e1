//! One protocol object that gets keyboard events, and what it has been told.

use std::io;

use smithay::reexports::wayland_protocols_misc::zwp_input_method_v2::server::zwp_input_method_keyboard_grab_v2::ZwpInputMethodKeyboardGrabV2;
use smithay::reexports::wayland_server::Resource;
use smithay::reexports::wayland_server::protocol::wl_keyboard::{self, KeymapFormat, WlKeyboard};
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::{SERIAL_COUNTER, Serial};

use super::keymap_file::{Audience, Digest, KeymapFiles, Mapping};
use super::mirror::key_state;
use crate::keymap::Keycode;
use crate::machine::{Direction, Masks};
use crate::seat::{ClientKeymap, EVDEV_OFFSET, RepeatInfo};

/// From this version of `wl_keyboard` on, a client must map the keymap privately.
const PRIVATE_MAPPING_SINCE: u32 = 7;

/// A keymap, and the state in which to read it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct View {
    pub(super) keymap: ClientKeymap,
    pub(super) masks: Masks,
}

impl From<(&ClientKeymap, Masks)> for View {
    fn from((keymap, masks): (&ClientKeymap, Masks)) -> Self {
        Self { keymap: keymap.clone(), masks }
    }
}

/// The arguments of `wl_keyboard.key`.
#[derive(Clone, Copy)]
pub(super) struct Stroke {
    pub(super) serial: Serial,
    pub(super) time: u32,
    pub(super) keycode: Keycode,
    pub(super) direction: Direction,
}

/// The arguments of `repeat_info`: repeats in a second, and the delay in milliseconds.
pub(super) fn rate_and_delay(repeat: Option<RepeatInfo>) -> (i32, i32) {
    repeat.map_or((0, 0), |RepeatInfo { delay, interval }| {
        // A rate of 0 would turn repeat off.
        (interval.as_secs_f64().recip().round().max(1.0) as i32, delay.as_millis() as i32)
    })
}

#[derive(PartialEq)]
pub(super) enum Object {
    Keyboard(WlKeyboard),
    InputMethod(ZwpInputMethodKeyboardGrabV2),
}

pub(super) struct Receiver {
    pub(super) object: Object,
    pub(super) audience: Audience,
    digest: Option<Digest>,
    /// Kept only for an X server, so that an idle client holds no keymap alive.
    pub(super) x_keymap: Option<ClientKeymap>,
    pub(super) keymaps_sent: u64,
    pub(super) masks: Option<Masks>,
    repeat: Option<Option<RepeatInfo>>,
    pub(super) has_entered: bool,
}

impl Receiver {
    pub(super) fn new(object: Object, audience: Audience) -> Self {
        Self {
            object,
            audience,
            digest: None,
            x_keymap: None,
            keymaps_sent: 0,
            masks: None,
            repeat: None,
            has_entered: false,
        }
    }

    /// Nothing else may be sent before a keymap.
    pub(super) fn has_keymap(&self) -> bool {
        self.keymaps_sent > 0
    }

    /// Has the next [`Self::keymap`] sent whatever it says.
    #[cfg(feature = "xwayland")]
    pub(super) fn forget_keymap(&mut self) {
        (self.digest, self.x_keymap) = (None, None);
    }

    /// Sends a keymap, unless the last one had the same text.
    pub(super) fn keymap(
        &mut self,
        files: &mut KeymapFiles,
        keymap: &ClientKeymap,
    ) -> io::Result<()> {
        let file = files.get(keymap, self.audience);
        let digest = Some(file.digest());
        if self.digest != digest {
            match &self.object {
                Object::Keyboard(keyboard) => {
                    let is_private = keyboard.version() >= PRIVATE_MAPPING_SINCE;
                    let mapping = if is_private { Mapping::Private } else { Mapping::Shared };
                    file.send(mapping, |file, size| {
                        keyboard.keymap(KeymapFormat::XkbV1, file, size)
                    })?;
                }
                // That protocol does not say how the file may be mapped.
                Object::InputMethod(grab) => file.send(Mapping::Shared, |file, size| {
                    grab.keymap(KeymapFormat::XkbV1, file, size)
                })?,
            }
            // A client starts a new state for a new keymap.
            (self.digest, self.masks) = (digest, None);
            self.keymaps_sent += 1;
        }
        if self.audience == Audience::Xwayland {
            self.x_keymap = Some(keymap.clone());
        }
        Ok(())
    }

    pub(super) fn repeat_info(&mut self, repeat: Option<RepeatInfo>) {
        if !self.has_keymap() || self.repeat.replace(repeat) == Some(repeat) {
            return;
        }
        let (rate, delay) = rate_and_delay(repeat);
        match &self.object {
            Object::Keyboard(old) if old.version() < wl_keyboard::EVT_REPEAT_INFO_SINCE => {}
            Object::Keyboard(keyboard) => keyboard.repeat_info(rate, delay),
            Object::InputMethod(grab) => grab.repeat_info(rate, delay),
        }
    }

    pub(super) fn modifiers(&mut self, masks: Masks) {
        if !self.has_keymap() || self.masks.replace(masks) == Some(masks) {
            return;
        }
        let serial = SERIAL_COUNTER.next_serial().into();
        let [base, latched, locked] =
            [masks.base, masks.latched, masks.locked].map(|it| it.bits().into());
        let group = masks.group.index() as u32;
        match &self.object {
            Object::Keyboard(keyboard) => keyboard.modifiers(serial, base, latched, locked, group),
            Object::InputMethod(grab) => grab.modifiers(serial, base, latched, locked, group),
        }
    }

    pub(super) fn enter(&mut self, serial: Serial, surface: &WlSurface, held: &[Keycode]) {
        if let Object::Keyboard(keyboard) = &self.object
            && self.has_keymap()
            && !self.has_entered
        {
            let codes = held.iter().filter_map(|&keycode| evdev_code(keycode));
            keyboard.enter(serial.into(), surface, codes.flat_map(u32::to_ne_bytes).collect());
            (self.has_entered, self.masks) = (true, None);
        }
    }

    pub(super) fn leave(&mut self, serial: Serial, surface: &WlSurface) {
        if let Object::Keyboard(keyboard) = &self.object
            && std::mem::take(&mut self.has_entered)
        {
            keyboard.leave(serial.into(), surface);
        }
    }

    pub(super) fn key(&mut self, Stroke { serial, time, keycode, direction }: Stroke) {
        // X clients can change the X server's state behind our back.
        if (self.audience, direction) == (Audience::Xwayland, Direction::Down)
            && let Some(masks) = self.masks.take()
        {
            self.modifiers(masks);
        }
        if let (Object::Keyboard(keyboard), Some(code)) = (&self.object, evdev_code(keycode))
            && self.has_entered
        {
            keyboard.key(serial.into(), time, code, key_state(direction).into());
        }
    }
}

pub(super) fn evdev_code(keycode: Keycode) -> Option<u32> {
    keycode.raw().checked_sub(EVDEV_OFFSET)
}
