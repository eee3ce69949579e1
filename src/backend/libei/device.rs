//! The keyboard that a sender has been given, which has one keymap for life.

use std::io;
use std::os::fd::AsFd;

use reis::eis::{self, device::DeviceType, keyboard::KeymapType};

use crate::backend::wayland::sealed_file;
use crate::machine::Masks;
use crate::seat::ClientKeymap;
use crate::serialize::Format;

/// From this version of `ei_device` on, a sender says when it is ready.
const READY_SINCE: u32 = 3;

/// The serial number of the latest event.
pub(super) struct Serial(pub(super) u32);

impl Serial {
    pub(super) fn next(&mut self) -> u32 {
        self.0 = self.0.wrapping_add(1);
        self.0
    }
}

/// The versions of `ei_device` and `ei_keyboard` that both sides know.
#[derive(Clone, Copy)]
pub(super) struct Versions {
    pub(super) device: u32,
    pub(super) keyboard: u32,
}

pub(super) struct Device {
    device: eis::Device,
    keyboard: eis::Keyboard,
    pub(super) keymap: ClientKeymap,
    /// What the sender takes the state to be. `None` until the device is resumed.
    masks: Option<Masks>,
}

impl Device {
    pub(super) fn new(
        seat: &eis::Seat,
        versions: Versions,
        keymap: ClientKeymap,
        serial: &mut Serial,
    ) -> io::Result<Self> {
        let mut text = keymap.keymap().to_text(Format::Client).into_bytes();
        text.push(0);
        let file = sealed_file(&text)?;
        // reis duplicates the descriptor, and panics if that fails.
        drop(file.try_clone()?);

        let device = seat.device(versions.device);
        device.name("keyboard");
        device.device_type(DeviceType::Virtual);
        let keyboard: eis::Keyboard = device.interface(versions.keyboard);
        keyboard.keymap(KeymapType::Xkb, text.len() as u32, file.as_fd());
        device.done();
        let mut device = Self { device, keyboard, keymap, masks: None };
        if versions.device < READY_SINCE {
            device.resume(serial);
        }
        Ok(device)
    }

    pub(super) fn resume(&mut self, serial: &mut Serial) {
        if self.masks.is_none() {
            self.masks = Some(Masks::default());
            self.device.resumed(serial.next());
        }
    }

    pub(super) fn send_modifiers(&mut self, masks: Masks, serial: &mut Serial) {
        if let Some(known) = self.masks.as_mut().filter(|known| **known != masks) {
            *known = masks;
            let [base, locked, latched] =
                [masks.base, masks.locked, masks.latched].map(|mods| mods.bits().into());
            self.keyboard.modifiers(
                serial.next(),
                base,
                locked,
                latched,
                masks.group.index() as u32,
            );
        }
    }

    pub(super) fn destroy(self, serial: &mut Serial) {
        self.keyboard.destroyed(serial.next());
        self.device.destroyed(serial.next());
    }
}
