//! An input backend whose events a test makes up.

use std::path::PathBuf;

use smithay::backend::input::{
    self as input, Axis, AxisRelativeDirection, AxisSource, ButtonState, DeviceCapability,
    InputBackend, KeyState, Keycode, UnusedEvent,
};

/// The vendor and the product of every device.
pub const USB_ID: (u16, u16) = (0x046d, 0xc31c);

#[derive(Debug)]
pub enum Hardware {}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Device(pub String);

impl input::Device for Device {
    fn id(&self) -> String {
        format!("id of {}", self.0)
    }

    fn name(&self) -> String {
        self.0.clone()
    }

    fn has_capability(&self, capability: DeviceCapability) -> bool {
        capability == DeviceCapability::Keyboard
    }

    fn usb_id(&self) -> Option<(u32, u32)> {
        Some((USB_ID.1.into(), USB_ID.0.into()))
    }

    fn syspath(&self) -> Option<PathBuf> {
        None
    }
}

/// A key, a button, or with `is_down` a notch of the wheel.
#[derive(Debug)]
pub struct Event {
    pub device: Device,
    pub code: u32,
    pub is_down: bool,
}

impl input::Event<Hardware> for Event {
    fn time(&self) -> u64 {
        0
    }

    fn device(&self) -> Device {
        self.device.clone()
    }
}

impl input::KeyboardKeyEvent<Hardware> for Event {
    fn key_code(&self) -> Keycode {
        self.code.into()
    }

    fn state(&self) -> KeyState {
        if self.is_down { KeyState::Pressed } else { KeyState::Released }
    }

    fn count(&self) -> u32 {
        self.is_down.into()
    }
}

impl input::PointerButtonEvent<Hardware> for Event {
    fn button_code(&self) -> u32 {
        self.code
    }

    fn state(&self) -> ButtonState {
        if self.is_down { ButtonState::Pressed } else { ButtonState::Released }
    }
}

impl input::PointerAxisEvent<Hardware> for Event {
    fn amount(&self, _: Axis) -> Option<f64> {
        None
    }

    fn amount_v120(&self, axis: Axis) -> Option<f64> {
        Some(if self.is_down && axis == Axis::Vertical { 120.0 } else { 0.0 })
    }

    fn source(&self) -> AxisSource {
        AxisSource::Wheel
    }

    fn relative_direction(&self, _: Axis) -> AxisRelativeDirection {
        AxisRelativeDirection::Identical
    }
}

macro_rules! events {
    ($type:ty: $($name:ident)*) => { $(type $name = $type;)* };
}

impl InputBackend for Hardware {
    type Device = Device;
    events!(Event: KeyboardKeyEvent PointerButtonEvent PointerAxisEvent);
    events!(UnusedEvent: PointerMotionEvent PointerMotionAbsoluteEvent GestureSwipeBeginEvent
        GestureSwipeUpdateEvent GestureSwipeEndEvent GesturePinchBeginEvent GesturePinchUpdateEvent
        GesturePinchEndEvent GestureHoldBeginEvent GestureHoldEndEvent TouchDownEvent TouchUpEvent
        TouchMotionEvent TouchCancelEvent TouchFrameEvent TabletToolAxisEvent TabletToolProximityEvent
        TabletToolTipEvent TabletToolButtonEvent SwitchToggleEvent SpecialEvent);
}
