//! The events that are neither keys nor state.

use std::fmt::{self, Display};

use keyloom::keymap::{Adjustment, Valuator, ValuatorChange};
use keyloom::machine::{self, Direction, Time};
use keyloom::seat::Event;
use serde::Serialize;
use serde_json::{Value, json};

#[derive(Serialize)]
pub struct Happening {
    #[serde(rename = "type")]
    kind: &'static str,
    time: u64,
    /// Always an object.
    #[serde(flatten)]
    fields: Value,
}

impl Happening {
    /// `None` for an event that the keys or the state already show.
    pub fn of(event: &Event<String>, time: Time) -> Option<Self> {
        let (kind, fields) = match event {
            Event::Keymap(sent) => {
                let layouts: Vec<_> = sent.layouts().iter().map(|layout| layout.index()).collect();
                ("keymap", json!({ "layouts": layouts }))
            }
            Event::Binding(fired) => {
                ("binding", json!({ "action": fired.action, "repeat": fired.is_repeat }))
            }
            Event::Mode(mode) => ("mode", json!({ "name": mode.name() })),
            Event::Machine(event) => of_machine(*event)?,
            _ => return None,
        };
        Some(Self { kind, time: time.as_millis(), fields })
    }
}

fn of_machine(event: machine::Event) -> Option<(&'static str, Value)> {
    use machine::Event as E;

    let down = |direction| direction == Direction::Down;
    Some(match event {
        E::Repeat(key) => ("repeat", json!({ "code": key.keycode.raw() })),
        E::PointerMotion { x, y, .. } => {
            ("pointer-motion", object([adjustment("x", "dx", x), adjustment("y", "dy", y)]))
        }
        E::PointerButton { button, direction, .. } => {
            ("pointer-button", json!({ "button": button, "down": down(direction) }))
        }
        E::Bell(bell) => (
            "bell",
            json!({
                "name": bell.name.as_str(),
                "audible": bell.audible,
                "volume": bell.volume,
                "pitch": bell.pitch,
                "duration": bell.duration_ms,
            }),
        ),
        E::Message { keycode, direction, data, .. } => {
            ("message", json!({ "code": keycode.raw(), "down": down(direction), "data": data }))
        }
        E::AccessX(event) => {
            ("accessx", json!({ "name": event.kind.as_str(), "code": event.keycode.raw() }))
        }
        E::DeviceButton { device, button, direction, .. } => (
            "device-button",
            json!({ "device": device, "button": button, "down": down(direction) }),
        ),
        E::DeviceValuator(action) => {
            let valuators: Vec<_> = action.valuators.into_iter().filter_map(valuator).collect();
            ("device-valuator", json!({ "device": action.device, "valuators": valuators }))
        }
        E::SwitchScreen(action) => {
            let same_server = ("same_server", action.same_server.into());
            ("switch-screen", object([adjustment("screen", "step", action.screen), same_server]))
        }
        E::Terminate => ("terminate", json!({})),
        E::Private(action) => ("private", json!({ "kind": action.kind, "data": action.data })),
        _ => return None,
    })
}

type Field = (&'static str, Value);

fn object<const N: usize>(fields: [Field; N]) -> Value {
    fields.into_iter().collect()
}

fn adjustment(absolute: &'static str, relative: &'static str, adjustment: Adjustment) -> Field {
    match adjustment {
        Adjustment::Absolute(value) => (absolute, value.into()),
        Adjustment::Relative(change) => (relative, change.into()),
    }
}

fn valuator(valuator: Valuator) -> Option<Value> {
    let change = match valuator.change {
        ValuatorChange::Ignore => return None,
        ValuatorChange::Min => ("value", "min".into()),
        ValuatorChange::Center => ("value", "center".into()),
        ValuatorChange::Max => ("value", "max".into()),
        ValuatorChange::Adjust(change) => adjustment("value", "step", change),
    };
    Some(object([("index", valuator.index.into()), ("scale", valuator.scale.into()), change]))
}

impl Display for Happening {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "at {} ms: {}", self.time, self.kind)?;
        let mut fields = self.fields.as_object().into_iter().flatten();
        fields.try_for_each(|(name, value)| write!(out, " {name}={value}"))
    }
}
