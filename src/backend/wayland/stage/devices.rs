//! The keyboards of Smithay's input backends, as those of the seat.

#[cfg(feature = "libinput")]
use std::any::Any;

use rustc_hash::FxHashMap;
use smithay::backend::input::{
    Device, DeviceCapability, Event, InputBackend, InputEvent, KeyboardKeyEvent,
};

use super::backend::StageDevice;
#[cfg(feature = "libinput")]
use crate::backend::libinput::{Keyboards, input};
use crate::backend::wayland::convert::{direction, now};
use crate::seat::{DeviceId, DeviceInfo, Leds, Seat};

#[derive(Default)]
pub(super) struct Devices {
    #[cfg(feature = "libinput")]
    pub(super) libinput: Keyboards,
    /// The keyboards of other backends, by Smithay's id for them.
    others: FxHashMap<String, DeviceId>,
    /// What the compositor is told that a key came from. `None` stands for the seat itself.
    identities: FxHashMap<Option<DeviceId>, StageDevice>,
}

impl Devices {
    /// Tells the seat of a key, or of a keyboard that comes or goes.
    pub(super) fn handle<A: Clone, B>(&mut self, seat: &mut Seat<A>, event: &InputEvent<B>)
    where
        B: InputBackend<Device: 'static>,
    {
        #[cfg(feature = "libinput")]
        if self.handle_libinput(seat, event).is_some() {
            return;
        }
        // Each backend has a clock of its own, so its events happen now.
        seat.advance(now());
        match event {
            InputEvent::DeviceAdded { device }
                if device.has_capability(DeviceCapability::Keyboard) =>
            {
                self.find_or_add(seat, device);
            }
            InputEvent::DeviceRemoved { device } => {
                if let Some(id) = self.others.remove(&device.id()) {
                    seat.remove_device(id);
                }
            }
            InputEvent::Keyboard { event } => {
                let id = self.find_or_add(seat, &event.device());
                seat.key(id, seat.now(), event.key_code(), direction(event.state()));
            }
            _ => {}
        }
    }

    /// `None` unless the event is that of a libinput keyboard.
    #[cfg(feature = "libinput")]
    fn handle_libinput<A: Clone, B>(
        &mut self,
        seat: &mut Seat<A>,
        event: &InputEvent<B>,
    ) -> Option<()>
    where
        B: InputBackend<Device: 'static>,
    {
        fn own(device: &dyn Any) -> Option<&input::Device> {
            device.downcast_ref()
        }
        match event {
            InputEvent::DeviceAdded { device } => self.libinput.add(seat, own(device)?),
            InputEvent::DeviceRemoved { device } => self.libinput.remove(seat, own(device)?),
            InputEvent::Keyboard { event } => {
                let (keycode, direction) = (event.key_code(), direction(event.state()));
                self.libinput.key(seat, own(&event.device())?, event.time(), keycode, direction);
            }
            _ => return None,
        }
        Some(())
    }

    fn find_or_add<A: Clone>(&mut self, seat: &mut Seat<A>, device: &impl Device) -> DeviceId {
        if let Some(&id) = self.others.get(&device.id()) {
            return id;
        }
        let mut info = DeviceInfo::new(device.name());
        info.usb_id = device.usb_id().map(|(product, vendor)| (vendor as u16, product as u16));
        let id = seat.add_device(info);
        self.others.insert(device.id(), id);
        self.remember(seat, Some(id), StageDevice::like(device, device.name()));
        id
    }

    pub(super) fn identity<A: Clone>(
        &mut self,
        seat: &Seat<A>,
        id: Option<DeviceId>,
    ) -> StageDevice {
        if let Some(known) = self.identities.get(&id) {
            return known.clone();
        }
        let info = seat.devices().find(|&(other, _)| Some(other) == id).map(|(_, info)| info);
        let name = info.map_or("keyloom", |info| &info.name).to_owned();
        let usb_id = info.and_then(|it| it.usb_id).map(|it| (it.1.into(), it.0.into()));
        let identity = StageDevice::new(format!("keyloom {id:?}"), name, usb_id);
        #[cfg(feature = "libinput")]
        let identity = match id.and_then(|id| self.libinput.device_of(id)) {
            Some(device) => StageDevice::like(device, identity.name()),
            None => identity,
        };
        self.remember(seat, id, identity.clone());
        identity
    }

    /// That of a device that has gone is kept until now, for the releases of its keys.
    fn remember<A: Clone>(&mut self, seat: &Seat<A>, id: Option<DeviceId>, identity: StageDevice) {
        self.identities.retain(|id, _| id.is_none_or(|id| seat.devices().any(|it| it.0 == id)));
        self.identities.insert(id, identity);
    }
}

#[cfg(feature = "libinput")]
impl Devices {
    pub(super) fn show_leds(&mut self, leds: Leds) {
        self.libinput.show_leds(leds);
    }

    /// Passes on the releases that wait to see whether their keyboard has gone.
    pub(super) fn flush<A: Clone>(&mut self, seat: &mut Seat<A>) {
        self.libinput.flush(seat);
    }
}

#[cfg(not(feature = "libinput"))]
impl Devices {
    pub(super) fn show_leds(&mut self, _: Leds) {}

    pub(super) fn flush<A>(&mut self, _: &mut Seat<A>) {}
}
