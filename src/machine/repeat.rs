//! Key repeat, for owners that select it.

use super::actions::SentKey;
use super::keys::KeyFlags;
use super::time::Timer;
use super::{Direction, Event, EventKinds, Machine, Parameters, Time};
use crate::keymap::{Controls, Keycode};

#[derive(Clone, Debug, Default)]
pub(super) struct Repeat {
    /// The physical key that repeats, and what clients get for it.
    current: Option<(Keycode, SentKey)>,
    /// What the compositor has said in place of the keymap.
    overrides: Vec<(Keycode, bool)>,
}

impl Machine {
    /// Whether a key repeats while the `RepeatKeys` control is enabled.
    pub fn repeats(&self, keycode: Keycode) -> bool {
        let chosen = self.repeat.overrides.iter().find(|entry| entry.0 == keycode);
        chosen.map_or_else(|| self.keymap.key(keycode).is_some_and(|key| key.repeats()), |it| it.1)
    }

    /// Says whether a key repeats, whatever the keymap says. `None` leaves it to the keymap again.
    ///
    /// This governs [`Event::Repeat`]. Wayland clients go by the keymap that they were sent.
    pub fn set_key_repeat(
        &mut self,
        keycode: Keycode,
        repeats: Option<bool>,
        out: &mut Vec<Event>,
    ) {
        let before = self.repeats(keycode);
        self.repeat.overrides.retain(|entry| entry.0 != keycode);
        self.repeat.overrides.extend(repeats.map(|repeats| (keycode, repeats)));
        if self.repeats(keycode) != before {
            self.stop_repeat(keycode);
            self.report_controls(Controls::empty(), Parameters::PER_KEY_REPEAT, out);
        }
    }

    #[inline]
    pub(super) fn start_repeat(&mut self, time: Time, physical: Keycode, sent: SentKey) {
        if self.selected.contains(EventKinds::REPEAT)
            && self.controls.contains(Controls::REPEAT_KEYS)
            && self.repeats(physical)
        {
            self.repeat.current = Some((physical, sent));
            self.timers.start(Timer::Repeat, time + self.settings.repeat_delay);
        }
    }

    #[inline]
    pub(super) fn stop_repeat(&mut self, physical: Keycode) {
        if self.repeat.current.take_if(|current| current.0 == physical).is_some() {
            self.timers.stop(Timer::Repeat);
        }
    }

    pub(super) fn repeat_key(&mut self, due: Time, now: Time, out: &mut Vec<Event>) {
        // Another key that stands for the same one may have released it.
        if let Some((_, sent)) = self.repeat.current
            && self.keys.has(sent.keycode, KeyFlags::REPORTED)
        {
            self.emit(Event::Repeat(self.key_event(due, sent, Direction::Down)), out);
            self.timers.repeat(Timer::Repeat, due, self.settings.repeat_interval, now);
        }
    }
}
