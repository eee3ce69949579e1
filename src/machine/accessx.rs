//! The controls that filter keys, the Shift gestures and the time-out: chapter 4 of the XKB protocol.

use std::time::Duration;

use super::actions::{Ending, actions_of};
use super::controls::Cause;
use super::keys::KeyFlags;
use super::time::Timer;
use super::{AccessXEvent, AccessXKind, BellName, Event, Machine, Parameters, Time};
use crate::keymap::{Action, Controls, Group, Keycode, Mods};
use crate::keysym::Keysym;
use crate::settings::AccessXOptions;

const SHIFT_WARNING_AFTER: Duration = Duration::from_secs(4);
const SHIFT_HELD_FOR: Duration = Duration::from_secs(8);
const SHIFT_TAPS: u8 = 5;
const SHIFT_TAPS_WITHIN: Duration = Duration::from_secs(30);

#[derive(Clone, Debug, Default)]
pub(super) struct AccessX {
    /// The key that is being held until slow keys accept it. A later press takes its place.
    slow_key: Option<Keycode>,
    /// The key that bounce keys ignore, and until when.
    bouncing: Option<(Keycode, Time)>,
    /// The key whose press was a bounce, while it is down.
    bounced: Option<Keycode>,
    /// The Shift key that is down by itself.
    lone_shift: Option<Keycode>,
    shift_taps: u8,
    last_shift_press: Time,
}

impl Machine {
    #[inline]
    pub(super) fn filter_press(&mut self, time: Time, keycode: Keycode, out: &mut Vec<Event>) {
        self.note_activity(time);
        if self.controls.contains(Controls::ACCESSX_KEYS) {
            self.watch_for_held_shift(time, keycode);
        }
        if self.controls.contains(Controls::BOUNCE_KEYS) && self.is_bounce(time, keycode, out) {
            return;
        }
        if self.controls.contains(Controls::SLOW_KEYS) {
            self.accessx.slow_key = Some(keycode);
            self.timers.start(Timer::SlowKey, time + self.settings.slow_keys_delay);
            self.notify(keycode, AccessXKind::SlowKeyPress, out);
        } else {
            self.accept(time, keycode, out);
        }
    }

    #[inline]
    pub(super) fn filter_release(&mut self, time: Time, keycode: Keycode, out: &mut Vec<Event>) {
        self.note_activity(time);
        let accepted = self.keys.set(keycode, KeyFlags::ACCEPTED, false);
        if self.controls.contains(Controls::BOUNCE_KEYS) {
            self.accessx.bouncing = Some((keycode, time + self.settings.bounce_keys_delay));
        }
        if self.controls.contains(Controls::SLOW_KEYS) && self.accessx.bounced != Some(keycode) {
            let kind =
                if accepted { AccessXKind::SlowKeyRelease } else { AccessXKind::SlowKeyReject };
            self.notify(keycode, kind, out);
        }
        self.accessx_forget(keycode);
        if accepted {
            if self.controls.contains(Controls::ACCESSX_KEYS) {
                self.finish_shift_tap(time, keycode, out);
            }
            self.behave_release(time, keycode, Ending::Released, out);
        }
    }

    /// Stops all that waits for `keycode` to stay down.
    #[inline]
    pub(super) fn accessx_forget(&mut self, keycode: Keycode) {
        self.without_action.take_if(|key| *key == keycode);
        self.accessx.bounced.take_if(|key| *key == keycode);
        if self.accessx.slow_key.take_if(|key| *key == keycode).is_some() {
            self.timers.stop(Timer::SlowKey);
        }
        if self.accessx.lone_shift == Some(keycode) {
            self.forget_held_shift();
        }
    }

    /// Drops what controls that are now disabled had started.
    pub(super) fn accessx_disabled(&mut self, disabled: Controls) {
        if disabled.contains(Controls::BOUNCE_KEYS) {
            self.accessx.bouncing = None;
        }
        if disabled.contains(Controls::ACCESSX_KEYS) {
            self.forget_held_shift();
            self.accessx.shift_taps = 0;
        }
        if disabled.contains(Controls::ACCESSX_TIMEOUT) {
            self.timers.stop(Timer::Idle);
        }
    }

    fn is_bounce(&mut self, time: Time, keycode: Keycode, out: &mut Vec<Event>) -> bool {
        let bouncing = self.accessx.bouncing.take();
        let is_bounce = bouncing.is_some_and(|(key, until)| key == keycode && time < until);
        if is_bounce {
            self.accessx.bounced = Some(keycode);
        }
        let kind =
            if is_bounce { AccessXKind::BounceKeyReject } else { AccessXKind::BounceKeyAccept };
        self.notify(keycode, kind, out);
        is_bounce
    }

    pub(super) fn accept_slow_key(&mut self, time: Time, out: &mut Vec<Event>) {
        if let Some(keycode) = self.accessx.slow_key.take() {
            self.notify(keycode, AccessXKind::SlowKeyAccept, out);
            self.accept(time, keycode, out);
        }
    }

    #[inline]
    fn accept(&mut self, time: Time, keycode: Keycode, out: &mut Vec<Event>) {
        self.keys.set(keycode, KeyFlags::ACCEPTED, true);
        if self.controls.contains(Controls::ACCESSX_KEYS) {
            self.count_shift_tap(time, keycode);
        }
        if self.controls.contains(Controls::STICKY_KEYS) && self.ends_sticky_keys(keycode) {
            self.toggle_by_gesture(time, Controls::STICKY_KEYS, out);
        }
        self.behave_press(time, keycode, out);
    }

    /// Whether pressing `keycode` now shows that the user can hold two keys.
    fn ends_sticky_keys(&self, keycode: Keycode) -> bool {
        let is_modifier = || {
            let actions = actions_of(&self.keymap, keycode, self.state.mods, self.state.group);
            actions.iter().any(|action| matches!(action, Action::SetMods(_) | Action::LatchMods(_)))
        };
        !self.state.base_mods.is_empty()
            && (self.options.contains(AccessXOptions::TWO_KEYS_OFF)
                || (self.controls.contains(Controls::ACCESSX_KEYS) && is_modifier()))
    }

    fn is_shift(&self, keycode: Keycode) -> bool {
        let keysym = self.keymap.keysym(keycode, Mods::empty(), Group::FIRST);
        matches!(keysym, Keysym::Shift_L | Keysym::Shift_R)
    }

    fn watch_for_held_shift(&mut self, time: Time, keycode: Keycode) {
        self.forget_held_shift();
        if self.is_shift(keycode) && self.keys.with(KeyFlags::PHYSICAL).all(|key| key == keycode) {
            self.accessx.lone_shift = Some(keycode);
            self.timers.start(Timer::ShiftWarning, time + SHIFT_WARNING_AFTER);
            self.timers.start(Timer::ShiftHeld, time + SHIFT_HELD_FOR);
        }
    }

    /// Also ends a run of taps: Shift with a click is Shift in use.
    pub(super) fn interrupt_gestures(&mut self) {
        self.forget_held_shift();
        self.accessx.shift_taps = 0;
    }

    fn forget_held_shift(&mut self) {
        self.accessx.lone_shift = None;
        self.timers.stop(Timer::ShiftWarning);
        self.timers.stop(Timer::ShiftHeld);
    }

    pub(super) fn warn_of_slow_keys(&self, out: &mut Vec<Event>) {
        if let Some(keycode) = self.accessx.lone_shift {
            self.notify(keycode, AccessXKind::SlowKeysWarning, out);
        }
    }

    fn count_shift_tap(&mut self, time: Time, keycode: Keycode) {
        let in_time = time - self.accessx.last_shift_press < SHIFT_TAPS_WITHIN;
        let earlier = if in_time { self.accessx.shift_taps } else { 0 };
        self.accessx.shift_taps =
            if self.is_shift(keycode) { earlier.saturating_add(1) } else { 0 };
        self.accessx.last_shift_press = time;
    }

    fn finish_shift_tap(&mut self, time: Time, keycode: Keycode, out: &mut Vec<Event>) {
        if !self.is_shift(keycode) {
            self.accessx.shift_taps = 0;
        } else if self.accessx.shift_taps >= SHIFT_TAPS {
            self.toggle_by_gesture(time, Controls::STICKY_KEYS, out);
        }
    }

    pub(super) fn toggle_by_gesture(
        &mut self,
        time: Time,
        control: Controls,
        out: &mut Vec<Event>,
    ) {
        self.accessx.shift_taps = 0;
        self.switch_controls(time, self.controls ^ control, Parameters::empty(), Cause::Key, out);
        self.settle(out);
    }

    /// Starts the idle time afresh.
    #[inline]
    pub(super) fn note_activity(&mut self, time: Time) {
        if self.controls.contains(Controls::ACCESSX_TIMEOUT) {
            self.timers.start(Timer::Idle, time + self.settings.accessx_timeout_delay);
        }
    }

    pub(super) fn time_out(&mut self, time: Time, out: &mut Vec<Event>) {
        // A keyboard with a key held is not idle, and the release starts the timer again.
        if self.keys.with(KeyFlags::PHYSICAL).next().is_some() {
            return;
        }
        let settings = &self.settings;
        let controls = (self.controls - settings.accessx_timeout_controls_off)
            | settings.accessx_timeout_controls_on;
        let options = (self.options - settings.accessx_timeout_options_off)
            | settings.accessx_timeout_options_on;
        let mut parameters = Parameters::empty();
        parameters.set(Parameters::ACCESSX_OPTIONS, options != self.options);
        self.options = options;
        self.switch_controls(time, controls, parameters, Cause::TimeOut, out);
        self.settle(out);
    }

    fn notify(&self, keycode: Keycode, kind: AccessXKind, out: &mut Vec<Event>) {
        self.emit(Event::AccessX(AccessXEvent { keycode, kind }), out);
        let bell = match kind {
            AccessXKind::SlowKeyPress => Some(BellName::SlowKeyPress),
            AccessXKind::SlowKeyAccept => Some(BellName::SlowKeyAccept),
            AccessXKind::SlowKeyReject => Some(BellName::SlowKeyReject),
            AccessXKind::SlowKeyRelease => Some(BellName::SlowKeyRelease),
            AccessXKind::BounceKeyAccept => None,
            AccessXKind::BounceKeyReject => Some(BellName::BounceKeysReject),
            AccessXKind::SlowKeysWarning => Some(BellName::SlowKeysWarning),
        };
        self.feedback(bell, out);
    }
}
