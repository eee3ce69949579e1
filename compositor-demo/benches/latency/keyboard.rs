//! Stands in for the demo's `keyboard` module: Smithay's stock keyboard, with the layout `us`, and
//! only as much as keys from libinput need.

use anyhow::{Result, bail};
use calloop::LoopHandle;
use smithay::backend::input::{Axis, ButtonState, KeyState, KeyboardKeyEvent};
use smithay::input::Seat;
use smithay::input::keyboard::{FilterResult, KeyboardHandle, XkbConfig};
use smithay::reexports::input::Event;
use smithay::reexports::input::event::KeyboardEvent;
use smithay::utils::SERIAL_COUNTER;
use wayland_server::DisplayHandle;

use crate::options::Options;
use crate::parts::lock::Lock;
use crate::parts::screen::Label;
use crate::shell::X11Button;
use crate::state::{Demo, WithKeyboard};

pub type Focus = crate::parts::target::Target;

impl WithKeyboard for Demo {
    type Keys = Keys;

    fn keyboard_focus(target: Focus) -> Focus {
        target
    }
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

    pub fn serve_libei(&mut self) -> Result<std::path::PathBuf> {
        bail!("the stock keyboard has no libei")
    }

    pub fn serve_screen_readers(&mut self, when_ready: fn(&mut Self)) {
        when_ready(self);
    }

    pub fn host_key(&mut self, _: u32, _: KeyState) {}
    pub fn release_host_keys(&mut self) {}
    pub fn suspend_keyboard(&mut self) {}
    pub fn resume_keyboard(&mut self) {}
    pub fn host_button(&mut self, _: X11Button, _: ButtonState) {}
    pub fn host_scroll(&mut self, _: Axis, _: f64) {}
    pub fn set_lock(&mut self, _: Option<Lock>) {}

    pub fn bridge_xwayland(&mut self, _: u32, when_ready: fn(&mut Self)) {
        when_ready(self);
    }
}

smithay::delegate_seat!(Demo);
