//! Input from Smithay's backends and from libinput.

#[cfg(feature = "libinput")]
use std::any::Any;

use rustc_hash::FxHashMap;
use smithay::backend::input::{
    ButtonState, Device, DeviceCapability, Event, InputBackend, InputEvent, KeyboardKeyEvent,
    PointerButtonEvent,
};

use super::mirror::direction;
use super::{Keyboard, KeyboardHandler, pump};
#[cfg(feature = "libinput")]
use crate::backend::libinput::Keyboards;
use crate::machine::Direction;
use crate::seat::{DeviceId, DeviceInfo, Leds, Seat, x11_button};

#[derive(Default)]
pub(super) struct Devices {
    #[cfg(feature = "libinput")]
    libinput: Keyboards,
    /// The keyboards of other backends, by Smithay's id for them.
    others: FxHashMap<String, DeviceId>,
}

#[cfg(feature = "libinput")]
impl Devices {
    pub(super) fn show_leds(&mut self, leds: Leds) {
        self.libinput.show_leds(leds);
    }

    /// For a compositor that has not passed on the event that a release was waiting for.
    pub(super) fn flush<A: Clone>(&mut self, seat: &mut Seat<A>) {
        self.libinput.flush(seat);
    }

    /// Returns whether the event is that of a libinput keyboard, and so has been seen to.
    fn handle_libinput<A: Clone, B>(&mut self, seat: &mut Seat<A>, event: &InputEvent<B>) -> bool
    where
        B: InputBackend<Device: 'static>,
    {
        fn own(device: &dyn Any) -> Option<&input::Device> {
            device.downcast_ref()
        }
        let handled = match event {
            InputEvent::DeviceAdded { device } => own(device).map(|it| self.libinput.add(seat, it)),
            InputEvent::DeviceRemoved { device } => {
                own(device).map(|it| self.libinput.remove(seat, it))
            }
            InputEvent::Keyboard { event } => own(&event.device()).map(|device| {
                let (keycode, direction) = (event.key_code(), direction(event.state()));
                self.libinput.key(seat, device, event.time(), keycode, direction);
            }),
            _ => None,
        };
        handled.is_some()
    }
}

#[cfg(not(feature = "libinput"))]
impl Devices {
    pub(super) fn show_leds(&mut self, _: Leds) {}

    pub(super) fn flush<A>(&mut self, _: &mut Seat<A>) {}

    fn handle_libinput<A, B: InputBackend>(&mut self, _: &mut Seat<A>, _: &InputEvent<B>) -> bool {
        false
    }
}

impl Devices {
    /// Each backend has a clock of its own, so its events happen now.
    fn handle_other<A: Clone, B: InputBackend>(
        &mut self,
        seat: &mut Seat<A>,
        event: &InputEvent<B>,
    ) {
        seat.advance(pump::now());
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
            InputEvent::PointerButton { event } => {
                let is_pressed = event.state() == ButtonState::Pressed;
                let direction = if is_pressed { Direction::Down } else { Direction::Up };
                seat.pointer_button(seat.now(), x11_button(event.button_code()), direction);
            }
            _ => {}
        }
    }

    fn find_or_add<A: Clone>(&mut self, seat: &mut Seat<A>, device: &impl Device) -> DeviceId {
        let add = || seat.add_device(DeviceInfo::new(device.name()));
        *self.others.entry(device.id()).or_insert_with(add)
    }
}

impl<D: KeyboardHandler> Keyboard<D> {
    /// Takes an event of any of Smithay's input backends, in place of `KeyboardHandle::input`.
    ///
    /// Pass every event, before or after the compositor's own handling. Keyboards come and go, keys
    /// are typed, libinput's LEDs are lit, and a click uses up sticky modifiers.
    pub fn input_event<B>(&self, state: &mut D, event: &InputEvent<B>)
    where
        B: InputBackend<Device: 'static>,
    {
        use InputEvent::{DeviceAdded, DeviceRemoved, Keyboard, PointerButton};
        let is_click = matches!(event, PointerButton { .. });
        if is_click || matches!(event, DeviceAdded { .. } | DeviceRemoved { .. } | Keyboard { .. })
        {
            self.take_input(state, is_click, |devices, seat| {
                if !devices.handle_libinput(seat, event) {
                    devices.handle_other(seat, event);
                }
            });
        }
    }

    /// The same for an event straight from libinput.
    #[cfg(feature = "libinput")]
    pub fn libinput_event(&self, state: &mut D, event: &input::Event) {
        use input::Event::{Device, Keyboard, Pointer};
        let is_click = matches!(event, Pointer(input::event::PointerEvent::Button(_)));
        if is_click || matches!(event, Device(_) | Keyboard(_)) {
            self.take_input(state, is_click, |devices, seat| devices.libinput.handle(seat, event));
        }
    }

    /// What follows from a click waits, so that the client gets the click with its modifiers first.
    fn take_input(
        &self,
        state: &mut D,
        is_click: bool,
        take: impl FnOnce(&mut Devices, &mut Seat<D::Action>),
    ) {
        if self.0.seat.borrow().has_events() {
            self.deliver(state);
        }
        self.with_seat_as_it_is(|seat| take(&mut self.0.devices.borrow_mut(), seat));
        if !is_click {
            self.deliver(state);
        }
    }
}
