//! Input from Smithay's backends and from libinput.

use std::any::TypeId;

use smithay::backend::input::{
    Axis, ButtonState, InputBackend, InputEvent, PointerAxisEvent, PointerButtonEvent,
};
use smithay::input::SeatHandler;

use super::backend::StageDevice;
use super::devices::Devices;
use super::handle::InputStage;
#[cfg(feature = "libinput")]
use crate::backend::libinput::{PointerAction, input};
use crate::backend::wayland::convert::now;
use crate::machine::Direction;
use crate::seat::{Seat, x11_button};

impl<D: SeatHandler + 'static, A: Clone + 'static> InputStage<D, A> {
    /// Offers an event of any of Smithay's input backends. Returns whether the stage has taken it.
    ///
    /// Call this first in the compositor's input function, and return if it is true. Keys are
    /// taken, and come back through that function before this returns, or later if they are slow
    /// keys. All else is only watched: keyboards come and go, and a click or the wheel uses up
    /// sticky modifiers once the compositor has handled it.
    #[must_use = "a key that is taken must not be handled again"]
    pub fn intercept<B>(&self, state: &mut D, event: &InputEvent<B>) -> bool
    where
        B: InputBackend<Device: 'static>,
    {
        if TypeId::of::<B::Device>() == TypeId::of::<StageDevice>() {
            return false;
        }
        match event {
            InputEvent::Keyboard { .. }
            | InputEvent::DeviceAdded { .. }
            | InputEvent::DeviceRemoved { .. } => {
                self.take_keys(state, |devices, seat| devices.handle(seat, event));
            }
            InputEvent::PointerButton { event } => {
                let is_pressed = event.state() == ButtonState::Pressed;
                let direction = if is_pressed { Direction::Down } else { Direction::Up };
                self.note_pointer(state, is_pressed, |seat| {
                    seat.pointer_button(now(), x11_button(event.button_code()), direction);
                });
            }
            InputEvent::PointerAxis { event } if has_moved::<B>(event) => {
                self.note_pointer(state, true, |seat| seat.pointer_scroll(now()));
            }
            _ => {}
        }
        matches!(event, InputEvent::Keyboard { .. })
    }

    /// [`Self::intercept`] for an event straight from libinput.
    #[cfg(feature = "libinput")]
    #[must_use = "a key that is taken must not be handled again"]
    pub fn intercept_libinput(&self, state: &mut D, event: &input::Event) -> bool {
        if let input::Event::Device(_) | input::Event::Keyboard(_) = event {
            self.take_keys(state, |devices, seat| devices.libinput.handle(seat, event));
        } else if let Some(action) = PointerAction::of(event) {
            self.note_pointer(state, action.is_deliberate(), |seat| action.tell(seat));
        }
        matches!(event, input::Event::Keyboard(_))
    }

    /// The seat's clock is left alone, since libinput's events have times of their own.
    fn take_keys(&self, state: &mut D, take: impl FnOnce(&mut Devices, &mut Seat<A>)) {
        self.follow_compositor(state);
        {
            let own = &mut *self.state_for_input();
            take(&mut own.devices, &mut own.seat);
        }
        self.deliver(state);
    }

    /// What follows from a click waits, so that the client gets the click with its modifiers first.
    ///
    /// A release is not `is_deliberate`: it may be one that libinput made up for a device that went.
    fn note_pointer(&self, state: &mut D, is_deliberate: bool, note: impl FnOnce(&mut Seat<A>)) {
        if is_deliberate {
            let own = &mut *self.state_for_input();
            own.devices.flush(&mut own.seat);
        }
        self.follow_compositor(state);
        note(&mut self.state_for_input().seat);
    }
}

/// Fingers that leave a touchpad give an event with no distance.
fn has_moved<B: InputBackend>(event: &B::PointerAxisEvent) -> bool {
    let amounts =
        [Axis::Vertical, Axis::Horizontal].map(|it| [event.amount(it), event.amount_v120(it)]);
    amounts.into_iter().flatten().flatten().any(|amount| amount != 0.0)
}
