//! Input that the seat does not read from libinput itself: the host's, a script's, a virtual pointer's.

use keyloom::keymap::Keycode;
use keyloom::machine::Direction;
use smithay::backend::input::{Axis, ButtonState, KeyState};

use crate::shell::X11Button;
use crate::state::Demo;

impl Demo {
    pub fn host_key(&mut self, evdev_code: u32, state: KeyState) {
        let (host, keycode) = (self.keys.host, Keycode::new(evdev_code + 8));
        let direction = if state == KeyState::Pressed { Direction::Down } else { Direction::Up };
        self.update_seat(|seat| seat.key(host, seat.now(), keycode, direction));
    }

    pub fn release_host_keys(&mut self) {
        let host = self.keys.host;
        self.update_seat(|seat| seat.release_keys(host));
    }

    /// The client comes first, so that a click still carries the sticky modifier that it ends.
    pub fn host_button(&mut self, button: X11Button, state: ButtonState) {
        self.x11_button(button, state);
        let direction = if state == ButtonState::Pressed { Direction::Down } else { Direction::Up };
        self.update_seat(|seat| seat.pointer_button(seat.now(), button.0, direction));
    }

    pub fn host_scroll(&mut self, axis: Axis, distance: f64) {
        self.scroll(axis, distance);
        self.update_seat(|seat| seat.pointer_scroll(seat.now()));
    }
}
