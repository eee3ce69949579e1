//! The pointer, whether a mouse, the host or mouse keys move it.

use smithay::backend::input::{Axis, ButtonState};
use smithay::desktop::WindowSurfaceType;
use smithay::desktop::utils::under_from_surface_tree;
use smithay::input::pointer::{AxisFrame, ButtonEvent, MotionEvent};
use smithay::utils::{Logical, Point, Rectangle, SERIAL_COUNTER};
use wayland_server::protocol::wl_surface::WlSurface;

use crate::parts::screen::SurfaceAt;
use crate::state::Demo;

const BTN_LEFT: u32 = 0x110;
const BTN_RIGHT: u32 = 0x111;
const BTN_MIDDLE: u32 = 0x112;
const BTN_SIDE: u32 = 0x113;
/// How far one notch of a wheel scrolls.
pub const NOTCH: f64 = 15.0;

/// A button as X11 and XKB number them, with the wheel as buttons 4 to 7.
#[derive(Clone, Copy, PartialEq)]
pub struct X11Button(pub u8);

impl X11Button {
    pub fn from_evdev(code: u32) -> Self {
        Self(match code {
            BTN_LEFT => 1,
            BTN_MIDDLE => 2,
            BTN_RIGHT => 3,
            BTN_SIDE.. => u8::try_from(code - BTN_SIDE + 8).unwrap_or_default(),
            _ => 0,
        })
    }
}

impl Demo {
    /// The window, popup or layer surface at a point, and which of its subsurfaces is there.
    fn under(&self, point: Point<f64, Logical>) -> Option<(WlSurface, SurfaceAt)> {
        self.surfaces().into_iter().find_map(|(root, at)| {
            let placed = under_from_surface_tree(&root, point, at, WindowSurfaceType::ALL)?;
            Some((root, placed))
        })
    }

    pub fn move_pointer_by(&mut self, distance: Point<f64, Logical>) {
        self.move_pointer_to(self.pointer.current_location() + distance);
    }

    pub fn move_pointer_to(&mut self, location: Point<f64, Logical>) {
        let screen = Rectangle::from_size(self.size() - (1, 1).into());
        let location = location.constrain(screen.to_f64());
        let under = self.under(location).map(|(_, (surface, at))| (surface, at.to_f64()));
        let (serial, time) = (SERIAL_COUNTER.next_serial(), self.clock.now().as_millis());
        let pointer = self.pointer.clone();
        pointer.motion(self, under, &MotionEvent { location, serial, time });
        pointer.frame(self);
        self.schedule_frame();
    }

    /// Presses or releases the button with that evdev code. A press also moves the keyboard focus.
    pub fn button(&mut self, button: u32, state: ButtonState) {
        let pointer = self.pointer.clone();
        let under = self.under(pointer.current_location());
        if let Some((root, (surface, _))) = under.filter(|_| state == ButtonState::Pressed) {
            // Windows may have moved under a still pointer.
            if pointer.current_focus() != Some(surface) {
                self.move_pointer_by(Point::default());
            }
            self.focus(&root);
        }
        let (serial, time) = (SERIAL_COUNTER.next_serial(), self.clock.now().as_millis());
        pointer.button(self, &ButtonEvent { serial, time, button, state });
        pointer.frame(self);
    }

    pub fn x11_button(&mut self, X11Button(number): X11Button, state: ButtonState) {
        match number {
            0 => {}
            1 => self.button(BTN_LEFT, state),
            2 => self.button(BTN_MIDDLE, state),
            3 => self.button(BTN_RIGHT, state),
            4..=7 if state == ButtonState::Released => {}
            4 => self.scroll(Axis::Vertical, -NOTCH),
            5 => self.scroll(Axis::Vertical, NOTCH),
            6 => self.scroll(Axis::Horizontal, -NOTCH),
            7 => self.scroll(Axis::Horizontal, NOTCH),
            8.. => self.button(BTN_SIDE + u32::from(number - 8), state),
        }
    }

    pub fn scroll(&mut self, axis: Axis, distance: f64) {
        let pointer = self.pointer.clone();
        pointer.axis(self, AxisFrame::new(self.clock.now().as_millis()).value(axis, distance));
        pointer.frame(self);
    }
}
