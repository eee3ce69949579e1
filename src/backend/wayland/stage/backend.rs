//! The input backend that the stage's events come from.

use std::path::PathBuf;
use std::sync::Arc;

use smithay::backend::input::{
    Axis, AxisRelativeDirection, AxisSource, ButtonState, Device, DeviceCapability, Event,
    InputBackend, InputEvent, KeyState, KeyboardKeyEvent, PointerAxisEvent, PointerButtonEvent,
    PointerMotionEvent, UnusedEvent,
};

use crate::backend::wayland::convert::key_state;
use crate::keymap::{Adjustment, Keycode};
use crate::machine::{self, Direction, Time};
use crate::seat::evdev_button;

/// The distance that libinput gives a notch of a wheel.
const NOTCH: f64 = 15.0;

/// The backend of the events that an [`InputStage`](super::InputStage) gives the compositor: keys,
/// and the motion, buttons and wheel of mouse keys.
#[derive(Debug)]
pub enum StageInput {}

/// The keyboard that an event of [`StageInput`] came from, with the id and name that it had before.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct StageDevice(Arc<Identity>);

#[derive(Debug, PartialEq, Eq, Hash)]
struct Identity {
    id: String,
    name: String,
    usb_id: Option<(u32, u32)>,
    syspath: Option<PathBuf>,
}

impl StageDevice {
    pub(super) fn new(id: String, name: String, usb_id: Option<(u32, u32)>) -> Self {
        Self(Arc::new(Identity { id, name, usb_id, syspath: None }))
    }

    /// `name` is given, since libinput's `Device::name` can panic.
    pub(super) fn like(device: &impl Device, name: String) -> Self {
        let (id, usb_id, syspath) = (device.id(), device.usb_id(), device.syspath());
        Self(Arc::new(Identity { id, name, usb_id, syspath }))
    }
}

impl Device for StageDevice {
    fn id(&self) -> String {
        self.0.id.clone()
    }

    fn name(&self) -> String {
        self.0.name.clone()
    }

    fn has_capability(&self, capability: DeviceCapability) -> bool {
        matches!(capability, DeviceCapability::Keyboard | DeviceCapability::Pointer)
    }

    fn usb_id(&self) -> Option<(u32, u32)> {
        self.0.usb_id
    }

    fn syspath(&self) -> Option<PathBuf> {
        self.0.syspath.clone()
    }
}

/// An event of [`StageInput`]. Read it through Smithay's traits, such as `KeyboardKeyEvent`.
#[derive(Clone, Debug)]
pub struct StageEvent<T> {
    pub(super) device: StageDevice,
    pub(super) time: Time,
    pub(super) detail: T,
}

/// The kinds of [`StageEvent`], which users need not name.
pub(super) mod detail {
    use super::{Axis, Direction, Keycode};

    #[derive(Clone, Debug)]
    pub struct Key(pub Keycode, pub Direction);

    #[derive(Clone, Debug)]
    pub struct Motion(pub f64, pub f64);

    /// With its evdev code.
    #[derive(Clone, Debug)]
    pub struct Button(pub u32, pub Direction);

    /// In notches.
    #[derive(Clone, Debug)]
    pub struct Wheel(pub Axis, pub f64);
}

/// What mouse keys ask for, unless it is a position, which only the compositor can interpret.
pub(super) fn pointer_event(
    device: StageDevice,
    time: Time,
    event: machine::Event,
) -> Option<InputEvent<StageInput>> {
    use Adjustment::{Absolute, Relative};
    let distance = |adjustment| if let Relative(by) = adjustment { f64::from(by) } else { 0.0 };
    Some(match event {
        machine::Event::PointerMotion { x: Absolute(_), y: Absolute(_) } => return None,
        machine::Event::PointerMotion { x, y } => {
            let detail = detail::Motion(distance(x), distance(y));
            InputEvent::PointerMotion { event: StageEvent { device, time, detail } }
        }
        machine::Event::PointerButton { button: 4..=7, direction: Direction::Up } => return None,
        machine::Event::PointerButton { button: button @ 4..=7, .. } => {
            let axis = if button <= 5 { Axis::Vertical } else { Axis::Horizontal };
            let detail = detail::Wheel(axis, if button % 2 == 0 { -1.0 } else { 1.0 });
            InputEvent::PointerAxis { event: StageEvent { device, time, detail } }
        }
        machine::Event::PointerButton { button, direction } => {
            let detail = detail::Button(evdev_button(button)?, direction);
            InputEvent::PointerButton { event: StageEvent { device, time, detail } }
        }
        _ => return None,
    })
}

impl<T> Event<StageInput> for StageEvent<T> {
    fn time(&self) -> u64 {
        self.time.as_micros()
    }

    fn device(&self) -> StageDevice {
        self.device.clone()
    }
}

impl KeyboardKeyEvent<StageInput> for StageEvent<detail::Key> {
    fn key_code(&self) -> Keycode {
        self.detail.0
    }

    fn state(&self) -> KeyState {
        key_state(self.detail.1)
    }

    /// The seat counts a key that several devices hold as one.
    fn count(&self) -> u32 {
        (self.detail.1 == Direction::Down).into()
    }
}

impl PointerMotionEvent<StageInput> for StageEvent<detail::Motion> {
    fn delta_x(&self) -> f64 {
        self.detail.0
    }

    fn delta_y(&self) -> f64 {
        self.detail.1
    }

    fn delta_x_unaccel(&self) -> f64 {
        self.detail.0
    }

    fn delta_y_unaccel(&self) -> f64 {
        self.detail.1
    }
}

impl PointerButtonEvent<StageInput> for StageEvent<detail::Button> {
    fn button_code(&self) -> u32 {
        self.detail.0
    }

    fn state(&self) -> ButtonState {
        match self.detail.1 {
            Direction::Down => ButtonState::Pressed,
            Direction::Up => ButtonState::Released,
        }
    }
}

impl StageEvent<detail::Wheel> {
    fn notches(&self, axis: Axis) -> f64 {
        if axis == self.detail.0 { self.detail.1 } else { 0.0 }
    }
}

impl PointerAxisEvent<StageInput> for StageEvent<detail::Wheel> {
    fn amount(&self, axis: Axis) -> Option<f64> {
        Some(self.notches(axis) * NOTCH)
    }

    fn amount_v120(&self, axis: Axis) -> Option<f64> {
        Some(self.notches(axis) * 120.0)
    }

    fn source(&self) -> AxisSource {
        AxisSource::Wheel
    }

    fn relative_direction(&self, _: Axis) -> AxisRelativeDirection {
        AxisRelativeDirection::Identical
    }
}

impl InputBackend for StageInput {
    type Device = StageDevice;
    type KeyboardKeyEvent = StageEvent<detail::Key>;
    type PointerAxisEvent = StageEvent<detail::Wheel>;
    type PointerButtonEvent = StageEvent<detail::Button>;
    type PointerMotionEvent = StageEvent<detail::Motion>;
    type PointerMotionAbsoluteEvent = UnusedEvent;
    type GestureSwipeBeginEvent = UnusedEvent;
    type GestureSwipeUpdateEvent = UnusedEvent;
    type GestureSwipeEndEvent = UnusedEvent;
    type GesturePinchBeginEvent = UnusedEvent;
    type GesturePinchUpdateEvent = UnusedEvent;
    type GesturePinchEndEvent = UnusedEvent;
    type GestureHoldBeginEvent = UnusedEvent;
    type GestureHoldEndEvent = UnusedEvent;
    type TouchDownEvent = UnusedEvent;
    type TouchUpEvent = UnusedEvent;
    type TouchMotionEvent = UnusedEvent;
    type TouchCancelEvent = UnusedEvent;
    type TouchFrameEvent = UnusedEvent;
    type TabletToolAxisEvent = UnusedEvent;
    type TabletToolProximityEvent = UnusedEvent;
    type TabletToolTipEvent = UnusedEvent;
    type TabletToolButtonEvent = UnusedEvent;
    type SwitchToggleEvent = UnusedEvent;
    type SpecialEvent = UnusedEvent;
}
