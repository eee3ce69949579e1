//! Dual-role keys, which are one key when they are tapped and another when they are held.
//!
//! While it is open which of the two a press is, that press and every later key wait in a queue. The
//! rest of the seat then gets them in their order, as if a keyboard with such firmware had sent them.

use std::collections::VecDeque;

use super::{DeviceId, Seat};
use crate::keymap::{Controls, Keycode};
use crate::machine::{Direction, Time};

/// With this many events waiting, the choice is made at once.
const QUEUE_LIMIT: usize = 64;

/// A key of a real keyboard that stands for one key on a tap, and for another while it is held.
///
/// It is held once the setting `tap-hold-delay` has passed, once another key has gone down and up, or
/// with a click or the wheel. Later keys wait for the choice, and keep their order.
///
/// ```
/// use keyloom::machine::{Direction, Time};
/// use keyloom::seat::{DeviceInfo, Event, Seat, TapHold};
/// use keyloom::{Keycode, Keymap, Keysym, Names};
///
/// let [caps, escape, control] = [66, 9, 37].map(Keycode::new);
/// let mut seat: Seat = Seat::new(Keymap::from_names(&Names::new())?, &Default::default());
/// seat.set_tap_hold([TapHold::new(caps, escape, control).eager()]);
///
/// let keyboard = seat.add_device(DeviceInfo::new("AT keyboard"));
/// seat.key(keyboard, Time::from_millis(0), caps, Direction::Down);
/// seat.key(keyboard, Time::from_millis(90), caps, Direction::Up);
/// seat.key(keyboard, Time::from_millis(500), caps, Direction::Down);
/// seat.advance(seat.next_deadline().expect("the choice is open"));
///
/// let pressed = seat.events().filter_map(|event| match event {
///     Event::Key(key) if key.direction == Direction::Down => Some(key.keysym),
///     _ => None,
/// });
/// assert!(pressed.eq([Keysym::Escape, Keysym::Control_L]));
/// # Ok::<(), keyloom::compile::CompileError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[doc(alias("dual-role", "mod-tap", "xcape", "home row mods"))]
pub struct TapHold {
    /// The key under the finger.
    pub key: Keycode,
    /// What a tap of it is.
    pub tap: Keycode,
    /// What it is while it is held.
    pub hold: Keycode,
    /// Whether it is [`Self::eager`].
    pub is_eager: bool,
}

impl TapHold {
    /// Gives `key` the two roles.
    pub fn new(key: Keycode, tap: Keycode, hold: Keycode) -> Self {
        Self { key, tap, hold, is_eager: false }
    }

    /// Any other press makes it a hold. That suits Caps Lock, but not letters, which overlap in typing.
    #[must_use]
    pub fn eager(self) -> Self {
        Self { is_eager: true, ..self }
    }
}

/// A press or a release as its device gave it.
#[derive(Clone, Copy)]
pub(super) struct Input {
    pub(super) device: DeviceId,
    pub(super) time: Time,
    pub(super) keycode: Keycode,
    pub(super) direction: Direction,
}

impl Input {
    fn ends(&self, press: &Self) -> bool {
        (press.direction, self.direction) == (Direction::Down, Direction::Up)
            && (press.device, press.keycode) == (self.device, self.keycode)
    }
}

/// The press of a dual-role key whose choice is open, and all that came after it.
pub(super) struct WaitingKeys {
    queue: VecDeque<Input>,
    /// When the first of them becomes a hold.
    pub(super) deadline: Option<Time>,
}

impl WaitingKeys {
    pub(super) fn new() -> Self {
        Self { queue: VecDeque::with_capacity(QUEUE_LIMIT), deadline: None }
    }

    /// The role of the first press, if what came after it before `deadline` shows that.
    fn role(&self, key: TapHold, deadline: Time) -> Option<Keycode> {
        let first = self.queue.front()?;
        let later = || self.queue.iter().skip(1);
        later().enumerate().find_map(|(index, input)| {
            let is_hold = input.time >= deadline
                || (key.is_eager && input.direction == Direction::Down && input.keycode != key.key)
                || (!input.ends(first) && later().take(index).any(|press| input.ends(press)));
            if is_hold { Some(key.hold) } else { input.ends(first).then_some(key.tap) }
        })
    }
}

impl<A: Clone> Seat<A> {
    /// Replaces the dual-role keys of the devices that no rule gives others.
    ///
    /// A key that is down keeps the role that it has.
    pub fn set_tap_hold(&mut self, keys: impl IntoIterator<Item = TapHold>) {
        self.reconfigure(|setup| setup.tap_hold = keys.into_iter().collect());
    }

    /// The dual-role keys of the devices that no rule gives others.
    pub fn tap_hold(&self) -> &[TapHold] {
        &self.profiles.setup.tap_hold
    }

    #[inline(never)]
    pub(super) fn queue_key(&mut self, input: Input) {
        self.waiting.queue.push_back(input);
        self.run_waiting_keys(self.waiting.queue.len() == QUEUE_LIMIT);
    }

    /// Passes keys on, up to the first whose choice is open. With `hold_all`, no choice stays open.
    pub(super) fn run_waiting_keys(&mut self, hold_all: bool) {
        self.waiting.deadline = None;
        while let Some(&input) = self.waiting.queue.front() {
            let role = match self.dual_role(input) {
                None => input.keycode,
                // Slow keys would reject every tap, so that a letter could not be typed at all.
                Some((key, _)) if self.machine.controls().contains(Controls::SLOW_KEYS) => key.tap,
                Some((key, deadline)) => match self.waiting.role(key, deadline) {
                    Some(role) => role,
                    None if hold_all || deadline <= self.now => key.hold,
                    None => return self.waiting.deadline = Some(deadline),
                },
            };
            self.waiting.queue.pop_front();
            match input.direction {
                Direction::Down => self.press(input.device, input.keycode, role),
                Direction::Up => self.release(input.device, input.keycode),
            }
        }
    }

    /// The two roles of a key that goes down, and when it becomes a hold.
    fn dual_role(&self, input: Input) -> Option<(TapHold, Time)> {
        let profile = self.profiles.get(self.devices.by_id.get(&input.device)?.profile);
        let key = *profile.tap_hold.iter().rfind(|key| key.key == input.keycode)?;
        let goes_down = input.direction == Direction::Down
            && !self.is_suspended
            && self.devices.index_of_held(input.device, input.keycode).is_none();
        goes_down.then(|| (key, input.time + profile.tap_hold_delay))
    }

    /// Forgets the waiting keys that are not to be kept. The choice for the others goes on.
    pub(super) fn retain_waiting_keys(&mut self, keep: impl Fn(&Input) -> bool) {
        self.waiting.queue.retain(keep);
        self.run_waiting_keys(false);
    }

    pub(super) fn drop_waiting_presses(&mut self) {
        self.retain_waiting_keys(|input| input.direction == Direction::Up);
    }
}
