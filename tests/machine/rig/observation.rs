//! What can be seen of a keyboard after a step, and its text in traces.

use keyloom::keymap::Controls;
use keyloom::machine::Direction;
use keyloom::{Keycode, Keymap, Mods};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Output {
    Key { keycode: Keycode, direction: Direction, mods: Mods, group: usize },
    Other(String),
}

impl Output {
    pub fn signed(direction: Direction, what: impl std::fmt::Display) -> Self {
        Self::Other(format!("{}{what}", sign(direction)))
    }

    pub fn message(direction: Direction, data: &[u8]) -> Self {
        let text = String::from_utf8_lossy(data);
        Self::signed(direction, format_args!("message:{}", text.trim_end_matches('\0')))
    }

    fn text(&self, keymap: &Keymap) -> String {
        match self {
            Self::Other(text) => text.clone(),
            &Self::Key { keycode, direction, mods, group } => {
                let name = keymap.key(keycode).map_or("?", |key| key.name());
                let mut state: Vec<_> = mods.names().map(str::to_owned).collect();
                state.extend((group != 0).then(|| format!("g{group}")));
                let state =
                    if state.is_empty() { String::new() } else { format!("[{}]", state.join("+")) };
                format!("{}{name}{state}", sign(direction))
            }
        }
    }
}

fn sign(direction: Direction) -> char {
    if direction == Direction::Down { '+' } else { '-' }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Observation {
    pub outputs: Vec<Output>,
    /// Base, latched and locked.
    pub mods: [Mods; 3],
    /// Base, latched, locked and effective.
    pub groups: [i16; 4],
    /// Lookup, grab, compatibility and compatibility grab state.
    pub derived: [Mods; 4],
    pub indicators: u32,
    pub controls: Controls,
}

impl Observation {
    /// Several steps as one: the outputs of all, and the state after the last.
    pub fn joined(observations: impl IntoIterator<Item = Self>) -> Self {
        let join = |earlier: Self, later: Self| Self {
            outputs: [earlier.outputs, later.outputs].concat(),
            ..later
        };
        observations.into_iter().reduce(join).expect("at least one step")
    }

    /// `outputs | state`, without all that is as on an untouched keyboard.
    pub fn text(&self, keymap: &Keymap) -> String {
        let mut words: Vec<_> = self.outputs.iter().map(|output| output.text(keymap)).collect();
        words.push("|".into());
        let mut list = |name: &str, members: Vec<&str>| {
            let members = if members.is_empty() { "none".into() } else { members.join("+") };
            words.push(format!("{name}={}", members.replace(' ', "")));
        };
        for (name, mods) in ["base", "latched", "locked"].into_iter().zip(self.mods) {
            if !mods.is_empty() {
                list(name, mods.names().collect());
            }
        }
        let names = ["base-group", "latched-group", "locked-group", "group"];
        for (name, group) in names.into_iter().zip(self.groups).filter(|it| it.1 != 0) {
            list(name, vec![&group.to_string()]);
        }
        // Each derived state is shown if it differs from the one that it comes from.
        let effective: Mods = self.mods.into_iter().collect();
        let [lookup, grab, compat, compat_grab] = self.derived;
        for (name, mods, usual) in [
            ("lookup", lookup, effective),
            ("grab", grab, lookup),
            ("compat", compat, effective),
            ("compat-grab", compat_grab, grab | (compat - effective)),
        ] {
            if mods != usual {
                list(name, mods.names().collect());
            }
        }
        if self.indicators != 0 {
            let lit = keymap.indicators().iter();
            let lit = lit.filter(|it| self.indicators >> it.index().index() & 1 != 0);
            list("leds", lit.map(|indicator| indicator.name()).collect());
        }
        if !self.controls.is_empty() {
            list("controls", self.controls.names().collect());
        }
        words.join(" ")
    }

    /// Leaves out key repeat, which is off in the server, and the controls that follow others here.
    pub fn shown_controls(controls: Controls) -> Controls {
        controls - Controls::REPEAT_KEYS - Controls::MOUSE_KEYS_ACCEL - Controls::AUDIBLE_BELL
    }
}
