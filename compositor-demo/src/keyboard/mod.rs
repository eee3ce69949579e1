//! The keyboard: all that the demo does to embed keyloom.

mod actions;
mod config;
mod script;
mod status;
mod watch;

use std::process::ExitCode;

use anyhow::Result;
use calloop::LoopHandle;
use keyloom::backend::wayland::{self, Keyboard, KeyboardHandler, VirtualKeyboardManager};
use keyloom::backend::xwayland;
use keyloom::keymap::{Adjustment, Keycode};
use keyloom::machine::{self, Direction};
use keyloom::seat::{DeviceId, DeviceInfo, Event, Seat};
use smithay::backend::input::{ButtonState, KeyState};
use smithay::reexports::input;
use tracing::warn;
use wayland_server::DisplayHandle;

use crate::focus::Target;
use crate::options::Options;
use crate::pointer::X11Button;
use crate::run::announce;
use crate::state::Demo;
use actions::Action;
use config::Config;
use watch::Watcher;

pub type Focus = wayland::Focus<Target>;

pub fn focus_on(target: Target) -> Focus {
    wayland::Focus(target)
}

pub struct Keys {
    keyboard: Keyboard<Demo>,
    /// Stands for the keyboard of the desktop that the nested backend runs on.
    host: DeviceId,
    watcher: Option<Watcher>,
    /// Why the last reload was refused.
    problem: Option<String>,
}

impl Keys {
    pub fn new(
        smithay_seat: &mut smithay::input::Seat<Demo>,
        display: &DisplayHandle,
        event_loop: &LoopHandle<'static, Demo>,
        options: &Options,
    ) -> Result<Self> {
        let config = Config::load(&options.keymap)?;
        let watcher = Watcher::start(event_loop, &config.loaded.files)
            .inspect_err(|error| warn!("saved files will not be reloaded: {error}"));
        let mut seat = Seat::new(config.loaded.keymap.clone(), &config.loaded.settings);
        config.apply(&mut seat);
        let host = seat.add_device(DeviceInfo::new("host"));
        let keyboard = Keyboard::new(smithay_seat, display, event_loop, seat)?;
        // Such a client can type anything. A real compositor admits only those that it trusts.
        VirtualKeyboardManager::new::<Demo>(display, |_| true);
        Ok(Self { keyboard, host, watcher: watcher.ok(), problem: None })
    }
}

impl KeyboardHandler for Demo {
    type Action = Action;

    fn keyboard_event(&mut self, _: &Keyboard<Self>, event: Event<Action>) {
        match event {
            Event::Binding(binding) => self.perform(binding.action),
            Event::Machine(event) => self.machine_event(event),
            _ => {}
        }
    }
}

keyloom::delegate_seat!(Demo);

impl Demo {
    /// Acts on what XKB actions ask of the world outside the keyboard.
    fn machine_event(&mut self, event: machine::Event) {
        match event {
            machine::Event::PointerMotion { x, y } => {
                let adjust = |from: f64, adjustment| match adjustment {
                    Adjustment::Absolute(place) => f64::from(place),
                    Adjustment::Relative(distance) => from + f64::from(distance),
                };
                let from = self.pointer.current_location();
                self.move_pointer_to((adjust(from.x, x), adjust(from.y, y)).into());
            }
            machine::Event::PointerButton { button, direction } => match direction {
                Direction::Down => self.x11_button(X11Button(button), ButtonState::Pressed),
                Direction::Up => self.x11_button(X11Button(button), ButtonState::Released),
            },
            machine::Event::SwitchScreen(action) => {
                if let Adjustment::Absolute(number) = action.screen {
                    self.switch_vt(number.into());
                }
            }
            machine::Event::Terminate => self.quit(ExitCode::SUCCESS),
            machine::Event::State(_) | machine::Event::Controls(_) => self.redraw_status(),
            _ => {}
        }
    }

    /// Changes the seat, and delivers what follows from that.
    fn update_seat<R>(&mut self, change: impl FnOnce(&mut Seat<Action>) -> R) -> R {
        self.keys.keyboard.clone().update(self, change)
    }

    /// Takes every event of libinput: keys, hot-plug, and the clicks that end a sticky modifier.
    pub fn feed_keyboard(&mut self, event: &input::Event) {
        self.keys.keyboard.clone().libinput_event(self, event);
    }

    pub fn host_key(&mut self, evdev_code: u32, state: KeyState) {
        let (host, keycode) = (self.keys.host, Keycode::new(evdev_code + 8));
        let direction = if state == KeyState::Pressed { Direction::Down } else { Direction::Up };
        self.update_seat(|seat| seat.key(host, seat.now(), keycode, direction));
    }

    /// Tells the seat of a click that libinput did not see, after the client has been sent it.
    pub fn note_click(&mut self, X11Button(number): X11Button, state: ButtonState) {
        let direction = if state == ButtonState::Pressed { Direction::Down } else { Direction::Up };
        self.update_seat(|seat| seat.pointer_button(seat.now(), number, direction));
    }

    pub fn release_host_keys(&mut self) {
        let host = self.keys.host;
        self.update_seat(|seat| seat.release_keys(host));
    }

    pub fn suspend_keyboard(&mut self) {
        self.update_seat(Seat::suspend);
    }

    pub fn resume_keyboard(&mut self) {
        self.update_seat(Seat::resume);
    }

    /// Keeps what X clients can ask of their server in step with the seat.
    pub fn bridge_xwayland(&mut self, display: u32) {
        let mut options = xwayland::Options::new();
        if self.options.adopt_x11_changes {
            options = options.adopt_changes(keyloom::compile::Context::new());
        }
        let on_event = |event, demo: &mut Self| match event {
            xwayland::Event::Ready | xwayland::Event::Lost(_) => demo.announce_xwayland(),
            xwayland::Event::Adopted => announce("adopted an X11 client's keymap"),
            _ => {}
        };
        if let Err(error) =
            self.keys.keyboard.bridge_xwayland(&self.event_loop, display, options, on_event)
        {
            warn!("cannot reach Xwayland: {error}");
            self.announce_xwayland();
        }
    }
}
