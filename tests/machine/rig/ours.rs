//! Our machine, on a virtual clock.

use keyloom::Keymap;
use keyloom::keymap::Adjustment;
use keyloom::machine::{Event, Machine, Time};
use keyloom::settings::Settings;

use super::{Observation, Output, Step, steps};

pub struct Ours {
    pub machine: Machine,
    pub now: Time,
    /// What has been reported and not yet observed.
    pub events: Vec<Event>,
}

impl Ours {
    pub fn new(keymap: Keymap, settings: &Settings) -> Self {
        Self { machine: Machine::new(keymap, settings), now: Time::ZERO, events: Vec::new() }
    }

    pub fn take(&mut self, step: Step) {
        let Self { machine, now, events } = self;
        match step {
            Step::Key(keycode, direction) => machine.key(*now, keycode, direction, events),
            Step::Button(button, direction) => {
                machine.pointer_button(*now, button, direction, events)
            }
            Step::Wait(duration) => {
                *now += duration;
                machine.advance(*now, events);
            }
        }
    }

    /// Plays a script, and gives what followed as a trace has it.
    pub fn play(&mut self, script: &str) -> String {
        for step in steps(script, self.machine.keymap()) {
            self.take(step);
        }
        self.observe().text(self.machine.keymap())
    }

    pub fn observe(&mut self) -> Observation {
        let state = self.machine.state();
        let [locked_group, group] = [state.locked_group, state.group].map(|it| it.index() as i16);
        let keymap = self.machine.keymap();
        Observation {
            outputs: self.events.drain(..).filter_map(|event| output(event, keymap)).collect(),
            mods: [state.base_mods, state.latched_mods, state.locked_mods],
            groups: [state.base_group, state.latched_group, locked_group, group],
            derived: [
                state.lookup_mods,
                state.grab_mods,
                state.compat_state,
                state.compat_grab_mods,
            ],
            indicators: self.machine.indicators().bits(),
            controls: Observation::shown_controls(self.machine.controls()),
        }
    }
}

fn output(event: Event, keymap: &Keymap) -> Option<Output> {
    let name = |keycode| keymap.key(keycode).map_or("?", |key| key.name());
    let number = |adjustment| match adjustment {
        Adjustment::Absolute(value) => format!("{value}"),
        Adjustment::Relative(value) => format!("{value:+}"),
    };
    Some(Output::Other(match event {
        Event::Key(key) => {
            let (mods, group) = (key.masks.effective(), key.masks.group.index());
            return Some(Output::Key {
                keycode: key.keycode,
                direction: key.direction,
                mods,
                group,
            });
        }
        Event::PointerButton { button, direction } => {
            return Some(Output::signed(direction, format_args!("button{button}")));
        }
        Event::DeviceButton { device, button, direction } => {
            return Some(Output::signed(direction, format_args!("device{device}:button{button}")));
        }
        Event::Message { direction, data, .. } => return Some(Output::message(direction, &data)),
        Event::Repeat(key) => format!("repeat:{}@{}", name(key.keycode), key.time.as_millis()),
        Event::PointerMotion { x, y } => format!("move:{},{}", number(x), number(y)),
        Event::AccessX(event) => format!("{}:{}", event.kind.as_str(), name(event.keycode)),
        Event::Bell(bell) if bell.audible => format!("bell:{}", bell.name.as_str()),
        Event::Bell(bell) => format!("silent-bell:{}", bell.name.as_str()),
        Event::DeviceValuator(action) => {
            let [first, _] = action.valuators;
            format!("device{}:axis{}:{:?}", action.device, first.index, first.change)
        }
        Event::SwitchScreen(action) => format!("screen:{}", number(action.screen)),
        Event::Terminate => "terminate".into(),
        Event::Private(action) => format!("private:{}", action.kind),
        _ => return None,
    }))
}
