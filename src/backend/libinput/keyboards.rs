//! libinput's devices as those of a seat.

use std::fmt;

use rustc_hash::FxHashMap;
use smithay::reexports::input::event::keyboard::{KeyState, KeyboardEventTrait};
use smithay::reexports::input::event::{DeviceEvent, EventTrait};
use smithay::reexports::input::{AsRaw, Device, DeviceCapability, Event, Led, ffi};

use super::clock::{now, time};
use super::pointer::PointerAction;
use super::queue::{self, Next};
use crate::keymap::Keycode;
use crate::machine::{Direction, Time};
use crate::seat::{DeviceId, DeviceInfo, EVDEV_OFFSET, Leds, Seat};

/// The keyboards that libinput has found, and the [`Seat`]'s names for them.
///
/// [The module](super) has an example.
#[derive(Default)]
pub struct Keyboards {
    ids: FxHashMap<Device, DeviceId>,
    /// libinput makes up releases just before it reports that their keyboard has gone. They must
    /// fire no binding and latch nothing, so a release waits while such a report may follow it.
    held_back: Vec<(DeviceId, Time, Keycode)>,
}

impl Keyboards {
    /// No keyboards yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Tells `seat` of an event: a keyboard that comes or goes, a key, a click or the wheel.
    ///
    /// Pass every event, each before the next is taken from libinput. Times are `CLOCK_MONOTONIC`.
    pub fn handle<A: Clone>(&mut self, seat: &mut Seat<A>, event: &Event) {
        match event {
            Event::Device(DeviceEvent::Added(added)) => self.add(seat, &added.device()),
            Event::Device(DeviceEvent::Removed(removed)) => self.remove(seat, &removed.device()),
            Event::Keyboard(key) => {
                let is_pressed = key.key_state() == KeyState::Pressed;
                let direction = if is_pressed { Direction::Down } else { Direction::Up };
                let keycode = Keycode::new(key.key() + EVDEV_OFFSET);
                self.key(seat, &key.device(), key.time_usec(), keycode, direction);
            }
            other => {
                let action = PointerAction::of(other);
                if action.is_some_and(PointerAction::is_deliberate) {
                    self.flush(seat);
                }
                action.into_iter().for_each(|action| action.tell(seat));
            }
        }
        if !self.held_back.is_empty() && queue::peek(&event.device().context()) == Next::Nothing {
            self.flush(seat);
        }
    }

    /// Lights these LEDs on every keyboard. Call it for each [`Event::Leds`](crate::seat::Event::Leds).
    #[doc(alias = "led_update", alias = "libinput_device_led_update", alias = "led_state_changed")]
    pub fn show_leds(&mut self, leds: Leds) {
        for device in self.ids.keys() {
            // The bits are the same. A libinput that predates Compose and Kana ignores theirs.
            device.clone().led_update(Led::from_bits_retain(leds.bits().into()));
        }
    }

    /// The seat's name for a keyboard.
    pub fn id_of(&self, device: &Device) -> Option<DeviceId> {
        self.ids.get(device).copied()
    }

    #[cfg(feature = "wayland")]
    pub(crate) fn device_of(&self, id: DeviceId) -> Option<&Device> {
        self.ids.iter().find(|&(_, &other)| other == id).map(|(device, _)| device)
    }

    pub(crate) fn add<A: Clone>(&mut self, seat: &mut Seat<A>, device: &Device) {
        if device.has_capability(DeviceCapability::Keyboard) {
            self.find_or_add(seat, device);
        }
    }

    pub(crate) fn remove<A: Clone>(&mut self, seat: &mut Seat<A>, device: &Device) {
        let id = self.ids.remove(device);
        self.held_back.retain(|release| Some(release.0) != id);
        // Another node of the same keyboard may be the next to go.
        if queue::peek(&device.context()) != Next::DeviceRemoved {
            self.flush(seat);
        }
        if let Some(id) = id {
            tracing::debug!("the keyboard `{}` has gone", name_of(device));
            seat.advance(now());
            seat.remove_device(id);
        }
    }

    pub(crate) fn key<A: Clone>(
        &mut self,
        seat: &mut Seat<A>,
        device: &Device,
        microseconds: u64,
        keycode: Keycode,
        direction: Direction,
    ) {
        let (id, time) = (self.find_or_add(seat, device), time(microseconds));
        let may_have_gone = || match queue::peek(&device.context()) {
            Next::Nothing => false,
            Next::Key | Next::DeviceRemoved => true,
            // The releases of its buttons and the end of its scrolling come in between.
            Next::Other => device.has_capability(DeviceCapability::Pointer),
        };
        if direction == Direction::Up && may_have_gone() {
            self.held_back.push((id, time, keycode));
        } else {
            self.flush(seat);
            seat.key(id, time, keycode, direction);
        }
    }

    /// Passes on the releases that were held back.
    pub(crate) fn flush<A: Clone>(&mut self, seat: &mut Seat<A>) {
        for (id, time, keycode) in self.held_back.drain(..) {
            seat.key(id, time, keycode, Direction::Up);
        }
    }

    fn find_or_add<A: Clone>(&mut self, seat: &mut Seat<A>, device: &Device) -> DeviceId {
        self.id_of(device).unwrap_or_else(|| {
            tracing::debug!("found the keyboard `{}`", name_of(device));
            let info = DeviceInfo::new(name_of(device));
            let id =
                seat.add_device(info.usb_id(device.id_vendor() as u16, device.id_product() as u16));
            self.ids.insert(device.clone(), id);
            // When a keyboard comes, the kernel's console sets the LEDs of all the others too.
            self.show_leds(seat.leds());
            id
        })
    }
}

impl fmt::Debug for Keyboards {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_set().entries(self.ids.values()).finish()
    }
}

/// `Device::name` panics on a name that is not UTF-8, and a device chooses its own name.
fn name_of(device: &Device) -> String {
    #[allow(unsafe_code)]
    // SAFETY: libinput gives a C string that is never null and lives as long as the device.
    let name =
        unsafe { std::ffi::CStr::from_ptr(ffi::libinput_device_get_name(device.as_raw_mut())) };
    name.to_string_lossy().into_owned()
}
