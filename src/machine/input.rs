//! Where keys and time come in.
//!
//! A key passes the controls (`accessx`), then its behaviour (`behavior`), then its actions
//! (`actions`), as in chapter 6 of the XKB protocol. Most keys meet nothing on that way, and take a
//! fast path.

use super::actions::Ending;
use super::keys::KeyFlags;
use super::time::Timer;
use super::{Direction, Event, EventKinds, KeyEvent, Machine, Time};
use crate::keymap::{BehaviorKind, Controls, Keycode};

/// The controls that look at every key.
const FILTERS: Controls = Controls::SLOW_KEYS
    .union(Controls::BOUNCE_KEYS)
    .union(Controls::STICKY_KEYS)
    .union(Controls::ACCESSX_KEYS)
    .union(Controls::ACCESSX_TIMEOUT);

impl Machine {
    /// Takes a press or a release, after running the timers that are due by `time`.
    ///
    /// The press of a key that is down, and the release of one that is up, are ignored. It allocates
    /// nothing if `out` has room.
    #[inline]
    #[doc(alias = "xkb_state_update_key")]
    pub fn key(
        &mut self,
        time: Time,
        keycode: Keycode,
        direction: Direction,
        out: &mut Vec<Event>,
    ) {
        if self.try_plain_key(keycode, direction) {
            out.push(Event::Key(KeyEvent { time, keycode, direction, masks: self.masks }));
        } else {
            self.key_with_effects(time, keycode, direction, out);
        }
    }

    /// Takes a key if all that follows from it is its own [`Event::Key`], and tells whether it has.
    #[inline]
    pub(crate) fn try_plain_key(&mut self, keycode: Keycode, direction: Direction) -> bool {
        let before = match direction {
            Direction::Down => KeyFlags::CLASS,
            Direction::Up => KeyFlags::CLASS | KeyFlags::DOWN,
        };
        match self.keys.dense_mut(keycode) {
            Some(flags) if self.has_fast_path && *flags == before => {
                *flags = before ^ KeyFlags::DOWN;
                self.latest.note(keycode, direction);
                true
            }
            _ => false,
        }
    }

    #[inline(never)]
    fn key_with_effects(
        &mut self,
        time: Time,
        keycode: Keycode,
        direction: Direction,
        out: &mut Vec<Event>,
    ) {
        if !(self.has_fast_path && self.try_as_modifier(time, keycode, direction, out)) {
            self.key_by_full_path(time, keycode, direction, out);
        }
    }

    /// Takes a press as if the key had no action, for a key that a binding claims.
    ///
    /// It still passes slow keys, bounce keys and its behaviour, is reported, and uses up latches.
    /// [`Self::key`] takes the release.
    pub fn press_without_action(&mut self, time: Time, keycode: Keycode, out: &mut Vec<Event>) {
        if !self.keys.has(keycode, KeyFlags::PHYSICAL) {
            self.advance(time, out);
            self.without_action = Some(keycode);
            self.key_by_full_path(time, keycode, Direction::Down, out);
        }
    }

    #[inline(never)]
    fn key_by_full_path(
        &mut self,
        time: Time,
        keycode: Keycode,
        direction: Direction,
        out: &mut Vec<Event>,
    ) {
        self.run_timers(time, out);
        if self.keys.get(keycode).is_empty() {
            self.classify(keycode);
        }
        if self.keys.set(keycode, KeyFlags::PHYSICAL, direction == Direction::Down) {
            match direction {
                Direction::Down => self.filter_press(time, keycode, out),
                Direction::Up => self.filter_release(time, keycode, out),
            }
        }
        self.choose_path();
    }

    #[cold]
    fn classify(&mut self, keycode: Keycode) {
        let is_plain = self.keymap.key(keycode).is_none_or(|key| {
            key.behavior().kind == BehaviorKind::Default
                && key.all_levels().all(|level| level.actions().is_empty())
        });
        if let Some(flags) = self.keys.dense_mut(keycode) {
            *flags = if is_plain { KeyFlags::CLASS } else { KeyFlags::CLASSIFIED };
        }
    }

    /// Opens the fast path if a plain key would do nothing but reach the client.
    #[inline]
    pub(super) fn choose_path(&mut self) {
        self.has_fast_path = !self.controls.intersects(FILTERS)
            && !self.timers.any_runs()
            && !self.next.has_latches()
            && self.selected & (EventKinds::KEY | EventKinds::REPEAT) == EventKinds::KEY
            && self.settings.click_volume == 0;
    }

    /// Lets go of a key that no finger released, as when its keyboard is unplugged.
    ///
    /// What the press holds is given up, but the release is no tap: nothing latches or locks, and
    /// the layout stays.
    pub fn cancel_key(&mut self, time: Time, keycode: Keycode, out: &mut Vec<Event>) {
        self.accessx_forget(keycode);
        self.keys.set(keycode, KeyFlags::PHYSICAL | KeyFlags::ACCEPTED | KeyFlags::STAYS, false);
        self.behave_release(time, keycode, Ending::Cancelled, out);
        self.note_activity(time);
        self.choose_path();
    }

    /// Cancels every key, locking keys included, lets go of locked buttons and drops the latches.
    /// Locked modifiers and the layout stay.
    pub fn release_all(&mut self, time: Time, out: &mut Vec<Event>) {
        // Modifiers go last, so that clients read each release as they read its press.
        loop {
            let down = self.keys.with(KeyFlags::PHYSICAL | KeyFlags::LOGICAL);
            let Some(keycode) = down.min_by_key(|&keycode| self.holds_state(keycode)) else {
                break;
            };
            self.cancel_key(time, keycode, out);
        }
        self.unlock_buttons(|_| true, out);
        self.next.clear_latches();
        self.set_base(Default::default(), out);
    }

    /// When [`Self::advance`] next has something to do.
    #[inline]
    pub fn next_deadline(&self) -> Option<Time> {
        self.timers.next().map(|(_, deadline)| deadline)
    }

    /// Runs the timers that are due by `now`, in the order of their deadlines.
    ///
    /// Repeats and pointer steps that were missed are made up for, unless they are over a thousand.
    pub fn advance(&mut self, now: Time, out: &mut Vec<Event>) {
        self.run_timers(now, out);
        self.choose_path();
    }

    #[inline]
    fn run_timers(&mut self, now: Time, out: &mut Vec<Event>) {
        while let Some((timer, due)) = self.timers.next().filter(|&(_, due)| due <= now) {
            self.expire(timer, due, now, out);
        }
    }

    #[cold]
    fn expire(&mut self, timer: Timer, due: Time, now: Time, out: &mut Vec<Event>) {
        self.timers.stop(timer);
        match timer {
            Timer::SlowKey => self.accept_slow_key(due, out),
            Timer::Repeat => self.repeat_key(due, now, out),
            Timer::Motion => self.step_pointer(due, now, out),
            Timer::ShiftWarning => self.warn_of_slow_keys(out),
            Timer::ShiftHeld => self.toggle_by_gesture(due, Controls::SLOW_KEYS, out),
            Timer::Idle => self.time_out(due, out),
        }
    }
}
