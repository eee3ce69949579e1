//! The keyboard: all that the demo does to embed keyloom.

mod actions;
mod config;
mod desktop;
mod host;
mod lock;
mod script;
mod status;

use std::process::ExitCode;

use anyhow::Result;
use calloop::LoopHandle;
use keyloom::backend::libei::EisServer;
use keyloom::backend::wayland::{self, Keyboard, KeyboardHandler, VirtualKeyboardManager};
use keyloom::backend::xwayland;
use keyloom::keymap::Adjustment;
use keyloom::machine::{self, Direction};
use keyloom::seat::{DeviceId, DeviceInfo, Event, Seat};
use smithay::backend::input::ButtonState;
use smithay::reexports::input;
use tracing::warn;
use wayland_server::DisplayHandle;

use crate::options::Options;
use crate::parts::report::announce;
use crate::parts::target::Target;
use crate::parts::watch::Watcher;
use crate::shell::X11Button;
use crate::state::{Demo, WithKeyboard};
use actions::Action;
use config::SystemLayout;

pub type Focus = wayland::Focus<Target>;

impl WithKeyboard for Demo {
    type Keys = Keys;

    fn keyboard_focus(target: Target) -> Focus {
        wayland::Focus(target)
    }
}

pub struct Keys {
    keyboard: Keyboard<Demo>,
    /// Stands for the keyboard of the desktop that the nested backend runs on.
    host: DeviceId,
    watcher: Option<Watcher>,
    system: SystemLayout,
    libei: Option<EisServer<Demo, Action>>,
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
        let mut system = SystemLayout::read(&options.keymap)?;
        let config = system.load_config(&options.keymap)?;
        system.follow(&config, event_loop);
        let watcher = Watcher::start(event_loop, &config.loaded.files, Demo::reload_if_saved)
            .inspect_err(|error| warn!("saved files will not be reloaded: {error}"));
        let mut seat = Seat::new(config.loaded.keymap.clone(), &config.loaded.settings);
        config.apply(&mut seat);
        let host = seat.add_device(DeviceInfo::new("host"));
        let keyboard = Keyboard::new(smithay_seat, display, event_loop, seat)?;
        // Such a client can type anything. A real compositor admits only those that it trusts.
        VirtualKeyboardManager::new::<Demo>(display, |_| true);
        Ok(Self { keyboard, host, watcher: watcher.ok(), system, libei: None, problem: None })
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
                    Adjustment::Absolute(position) => f64::from(position),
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

    pub fn suspend_keyboard(&mut self) {
        self.update_seat(Seat::suspend);
    }

    pub fn resume_keyboard(&mut self) {
        self.update_seat(Seat::resume);
    }

    /// Keeps what X clients can ask of their server in step with the seat.
    ///
    /// `when_ready` is called once X clients would find the seat's keymap, or never will.
    pub fn bridge_xwayland(&mut self, display: u32, when_ready: fn(&mut Self)) {
        let mut options = xwayland::Options::new();
        if self.options.adopt_x11_changes {
            options = options.adopt_changes(keyloom::compile::Context::new());
        }
        let mut pending = Some(when_ready);
        let on_event = move |event, demo: &mut Self| match event {
            xwayland::Event::Ready | xwayland::Event::Lost(_) => {
                pending.take().into_iter().for_each(|when_ready| when_ready(demo))
            }
            xwayland::Event::Adopted => announce("adopted an X11 client's keymap"),
            _ => {}
        };
        if let Err(error) =
            self.keys.keyboard.bridge_xwayland(&self.event_loop, display, options, on_event)
        {
            warn!("cannot reach Xwayland: {error}");
            when_ready(self);
        }
    }
}
