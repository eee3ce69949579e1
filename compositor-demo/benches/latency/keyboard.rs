//! Stands in for the demo's `keyboard` module: Smithay's stock keyboard, with the layout `us`, and
//! only as much as keys from libinput need.

use anyhow::{Result, bail};
use calloop::LoopHandle;
use smithay::backend::input::{ButtonState, KeyState, KeyboardKeyEvent};
use smithay::input::Seat;
use smithay::input::keyboard::{FilterResult, KeyboardHandle, XkbConfig};
use smithay::reexports::input::Event;
use smithay::reexports::input::event::KeyboardEvent;
use smithay::utils::SERIAL_COUNTER;
use wayland_server::DisplayHandle;

use crate::options::Options;
use crate::pointer::X11Button;
use crate::screen::Label;
use crate::state::Demo;

pub type Focus = crate::focus::Target;

pub fn focus_on(target: Focus) -> Focus {
    target
}

pub struct Keys(KeyboardHandle<Demo>);

impl Keys {
    pub fn new(
        seat: &mut Seat<Demo>,
        _: &DisplayHandle,
        _: &LoopHandle<'static, Demo>,
        _: &Options,
    ) -> Result<Self> {
        Ok(Self(seat.add_keyboard(XkbConfig::default(), 600, 25)?))
    }

    pub fn labels(&self) -> Vec<Label> {
        Vec::new()
    }
}

impl Demo {
    pub fn feed_keyboard(&mut self, event: &Event) {
        if let Event::Keyboard(KeyboardEvent::Key(key)) = event {
            let (code, state) = (key.key_code(), KeyboardKeyEvent::state(key));
            let (serial, time) = (SERIAL_COUNTER.next_serial(), self.clock.now().as_millis());
            let keyboard = self.keys.0.clone();
            keyboard.input(self, code, state, serial, time, |_, _, _| FilterResult::<()>::Forward);
        }
    }

    pub fn play_standard_input(&mut self) -> Result<()> {
        bail!("the stock keyboard reads no key scripts")
    }

    pub fn host_key(&mut self, _: u32, _: KeyState) {}
    pub fn release_host_keys(&mut self) {}
    pub fn suspend_keyboard(&mut self) {}
    pub fn resume_keyboard(&mut self) {}
    pub fn note_click(&mut self, _: X11Button, _: ButtonState) {}

    pub fn bridge_xwayland(&mut self, _: u32) {
        self.announce_xwayland();
    }
}

smithay::delegate_seat!(Demo);
