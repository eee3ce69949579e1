//! What one word did, and the state after it.

use std::fmt::{self, Display};
use std::io::{self, Write};

use keyloom::Mods;
use keyloom::cli::printable;
use keyloom::machine::{Machine, Time};
use serde::Serialize;

use super::happening::Happening;

#[derive(Serialize)]
pub struct Step<'a> {
    input: &'a str,
    time: u64,
    keys: &'a [SentKey],
    mods: Parts<u8>,
    group: Parts<i16>,
    compat_state: u8,
    leds: Vec<&'a str>,
    controls: Vec<&'static str>,
    events: &'a [Happening],
}

#[derive(Serialize)]
pub struct SentKey {
    pub code: u32,
    pub down: bool,
    pub syms: Vec<String>,
    pub text: String,
}

#[derive(Serialize)]
struct Parts<T> {
    base: T,
    latched: T,
    locked: T,
    effective: T,
}

/// The parts of the state in words, each after its name.
pub type StateInWords = [(&'static str, String); 6];

impl<'a> Step<'a> {
    pub fn new(
        input: &'a str,
        time: Time,
        keys: &'a [SentKey],
        machine: &'a Machine,
        events: &'a [Happening],
    ) -> Self {
        let (state, lit) = (machine.state(), machine.indicators());
        let indicators = machine.keymap().indicators().iter();
        Self {
            input,
            time: time.as_millis(),
            keys,
            mods: Parts {
                base: state.base_mods.bits(),
                latched: state.latched_mods.bits(),
                locked: state.locked_mods.bits(),
                effective: state.mods.bits(),
            },
            group: Parts {
                base: state.base_group,
                latched: state.latched_group,
                locked: state.locked_group.index() as i16,
                effective: state.group.index() as i16,
            },
            compat_state: state.compat_state.bits(),
            leds: indicators.filter(|it| lit.contains(it.index())).map(|it| it.name()).collect(),
            controls: machine.controls().names().collect(),
            events,
        }
    }

    pub fn describe_state(&self) -> StateInWords {
        let list = |names: &[&str], between| {
            if names.is_empty() { "none".into() } else { names.join(between) }
        };
        let mods = |bits| list(&Mods::from_bits_retain(bits).names().collect::<Vec<_>>(), "+");
        [
            ("held", mods(self.mods.base)),
            ("latched", mods(self.mods.latched)),
            ("locked", mods(self.mods.locked)),
            ("group", (self.group.effective + 1).to_string()),
            ("leds", list(&self.leds, ", ")),
            ("controls", list(&self.controls, ", ")),
        ]
    }

    /// Writes the keys, the parts of the state that differ from `shown`, and the events.
    pub fn write_text(&self, out: &mut impl Write, shown: &mut StateInWords) -> io::Result<()> {
        let state = self.describe_state();
        let changed = state.iter().zip(&*shown).filter(|(now, before)| now != before);
        let parts: Vec<_> = (self.keys.iter().map(SentKey::to_string))
            .chain(changed.map(|((name, value), _)| format!("{name}: {value}")))
            .collect();
        *shown = state;
        let line = format!("{:<8} {}", self.input, parts.join("; "));
        writeln!(out, "{}", printable(line.trim_end()))?;
        self.events
            .iter()
            .try_for_each(|event| writeln!(out, "{:8} {}", "", printable(&event.to_string())))
    }
}

impl Display for SentKey {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} {}", if self.down { "press" } else { "release" }, self.code)?;
        self.syms.iter().try_for_each(|name| write!(out, " {name}"))?;
        if self.down && !self.text.is_empty() {
            write!(out, " {:?}", self.text)?;
        }
        Ok(())
    }
}
