//! What a seat needs to know of pointers.

use smithay::reexports::input::Event;
use smithay::reexports::input::event::PointerEvent;
use smithay::reexports::input::event::pointer::{
    Axis, ButtonState, PointerEventTrait, PointerScrollEvent,
};

use super::clock::time;
use crate::machine::{Direction, Time};
use crate::seat::{Seat, x11_button};

/// A click or a scroll, either of which uses up sticky modifiers and ends a tap.
#[derive(Clone, Copy, Debug)]
pub(crate) enum PointerAction {
    Button(Time, u8, Direction),
    Scroll(Time),
}

impl PointerAction {
    pub(crate) fn of(event: &Event) -> Option<Self> {
        let Event::Pointer(event) = event else { return None };
        let time = || time(event.time_usec());
        let has_moved = match event {
            PointerEvent::Button(click) => {
                let is_pressed = click.button_state() == ButtonState::Pressed;
                let direction = if is_pressed { Direction::Down } else { Direction::Up };
                return Some(Self::Button(time(), x11_button(click.button()), direction));
            }
            PointerEvent::ScrollWheel(scroll) => has_moved(scroll),
            PointerEvent::ScrollFinger(scroll) => has_moved(scroll),
            PointerEvent::ScrollContinuous(scroll) => has_moved(scroll),
            _ => false,
        };
        has_moved.then(|| Self::Scroll(time()))
    }

    /// A release may be one that libinput has made up for a device that has gone.
    pub(crate) fn is_deliberate(self) -> bool {
        !matches!(self, Self::Button(_, _, Direction::Up))
    }

    pub(crate) fn tell<A: Clone>(self, seat: &mut Seat<A>) {
        match self {
            Self::Button(time, button, direction) => seat.pointer_button(time, button, direction),
            Self::Scroll(time) => seat.pointer_scroll(time),
        }
    }
}

/// Fingers that leave a touchpad give an event with no distance.
fn has_moved(scroll: &impl PointerScrollEvent) -> bool {
    let moves_along = |axis| scroll.has_axis(axis) && scroll.scroll_value(axis) != 0.0;
    moves_along(Axis::Vertical) || moves_along(Axis::Horizontal)
}
