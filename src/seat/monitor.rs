//! Programs that hear keys, or take them from bindings and clients, as a screen reader does.

use std::collections::HashSet;
use std::time::Duration;

use smallvec::SmallVec;

use super::{Event, KeyEvent, Seat};
use crate::keymap::{Action, Keycode, Mods};
use crate::keysym::Keysym;
use crate::machine::Time;

/// Names a monitor, by any number that the seat's owner likes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MonitorId(pub u64);

/// The keys that a monitor hears, as [`Event::Monitor`]. Those that it takes reach no one else.
///
/// While the session is locked, only [`Self::modifiers`] and [`Self::keystrokes`] apply.
///
/// ```
/// use keyloom::machine::{Direction, Time};
/// use keyloom::seat::{DeviceInfo, Event, KeyGrabs, Leds, MonitorId, Seat};
/// use keyloom::{Keycode, Keymap, Keysym, Names};
///
/// let mut seat: Seat = Seat::new(Keymap::from_names(&Names::new())?, &Default::default());
/// let mut grabs = KeyGrabs::default();
/// grabs.modifiers.insert(Keysym::Caps_Lock);
/// seat.set_monitor(MonitorId(1), grabs);
///
/// let keyboard = seat.add_device(DeviceInfo::new("AT keyboard"));
/// seat.key(keyboard, Time::ZERO, Keycode::new(66), Direction::Down);
/// assert!(seat.events().any(|event| matches!(event, Event::Monitor(MonitorId(1), _))));
/// assert_eq!(seat.leds(), Leds::empty());
/// # Ok::<(), keyloom::compile::CompileError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct KeyGrabs {
    /// It hears every key.
    pub watches_all: bool,
    /// It takes every key.
    pub takes_all: bool,
    /// It takes these keys, and every key that is pressed while one of them is down.
    ///
    /// A second tap of one within the repeat delay is heard and not taken, so Caps Lock still locks.
    pub modifiers: HashSet<Keysym>,
    /// It takes each of these keysyms under exactly those modifiers.
    pub keystrokes: HashSet<(Keysym, Mods)>,
}

/// What a monitor makes of a press.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Claim {
    None,
    Watched,
    SecondTap,
    Taken,
    OwnModifier,
}

/// What monitors know of a press, before or after the machine has seen it.
#[derive(Clone, Copy)]
struct Stroke {
    time: Time,
    keysym: Keysym,
    mods: Mods,
    repeat_delay: Duration,
    is_locked: bool,
}

struct Monitor {
    id: MonitorId,
    grabs: KeyGrabs,
    /// The presses that it has heard and that still lack a release.
    held: SmallVec<[(KeyEvent, Claim); 8]>,
    /// The last press, if that was of one of its modifiers.
    first_tap: Option<(Keysym, Time)>,
}

impl Monitor {
    fn claim(&self, stroke: Stroke) -> Claim {
        let (Stroke { time, keysym, mods, repeat_delay, is_locked }, grabs) = (stroke, &self.grabs);
        let takes_all = grabs.takes_all && !is_locked;
        let is_held = |(key, claim): &(KeyEvent, Claim)| {
            *claim == Claim::OwnModifier && grabs.modifiers.contains(&key.keysym)
        };
        if grabs.modifiers.contains(&keysym) {
            let is_second = self
                .first_tap
                .is_some_and(|(first, at)| first == keysym && time < at + repeat_delay);
            if is_second && !takes_all { Claim::SecondTap } else { Claim::OwnModifier }
        } else if takes_all
            || grabs.keystrokes.contains(&(keysym, mods))
            || self.held.iter().any(is_held)
        {
            Claim::Taken
        } else if grabs.watches_all && !is_locked {
            Claim::Watched
        } else {
            Claim::None
        }
    }
}

#[derive(Default)]
pub(super) struct Monitors(Vec<Monitor>);

impl<A: Clone> Seat<A> {
    /// Adds a monitor, or replaces its grabs. It still hears the release of each press that it heard.
    pub fn set_monitor(&mut self, id: MonitorId, grabs: KeyGrabs) {
        let Monitors(monitors) = &mut self.monitors;
        match monitors.iter_mut().find(|monitor| monitor.id == id) {
            Some(monitor) => monitor.grabs = grabs,
            None => monitors.push(Monitor { id, grabs, held: SmallVec::new(), first_tap: None }),
        }
    }

    /// Removes a monitor. The release of a key that it took stays hidden.
    pub fn remove_monitor(&mut self, id: MonitorId) {
        self.monitors.0.retain(|monitor| monitor.id != id);
    }

    #[inline]
    pub(super) fn has_monitors(&self) -> bool {
        !self.monitors.0.is_empty()
    }

    /// Whether the actions of a key that is about to go down must not run.
    #[inline]
    pub(super) fn monitors_stop_action(&self, keycode: Keycode) -> bool {
        self.has_monitors() && self.is_action_claimed(keycode)
    }

    #[cold]
    fn is_action_claimed(&self, keycode: Keycode) -> bool {
        let (keymap, masks) = (self.machine.keymap(), self.machine.masks());
        let Some(lookup) = keymap.lookup(keycode, masks.effective(), masks.group) else {
            return false;
        };
        let stroke = self.stroke(
            self.now,
            keymap.keysym(keycode, masks.effective(), masks.group),
            masks.effective(),
        );
        // The monitor needs Ctrl in the state of the next key, and the way to another console stays open.
        let is_exempt = |action: &Action| {
            matches!(
                action,
                Action::SetMods(_)
                    | Action::LatchMods(_)
                    | Action::SetGroup(_)
                    | Action::SwitchScreen(_)
                    | Action::Terminate
            )
        };
        match self.monitors.0.iter().map(|monitor| monitor.claim(stroke)).max() {
            Some(Claim::OwnModifier) => true,
            Some(Claim::Taken) => !lookup.actions().iter().any(is_exempt),
            _ => false,
        }
    }

    /// Tells the monitors that hear a press, and returns whether one takes it.
    #[cold]
    pub(super) fn monitors_take(&mut self, key: KeyEvent) -> bool {
        let (stroke, mut is_taken) = (self.stroke(key.time, key.keysym, key.mods), false);
        for monitor in &mut self.monitors.0 {
            let claim = monitor.claim(stroke);
            monitor.first_tap = (claim == Claim::OwnModifier).then_some((key.keysym, key.time));
            if claim != Claim::None {
                monitor.held.push((key, claim));
                self.output.events.push_back(Event::Monitor(monitor.id, key));
            }
            is_taken |= claim >= Claim::Taken;
        }
        if is_taken {
            self.bindings.interrupt();
        }
        is_taken
    }

    /// Tells those that heard the press. The keysym is that of the press, so that the two pair up.
    #[inline(always)]
    pub(super) fn release_for_monitors(&mut self, key: &KeyEvent) {
        if self.has_monitors() {
            self.tell_monitors_of_release(*key);
        }
    }

    /// Takes a copy, so that the usual key, which does not come here, can stay in registers.
    #[inline(never)]
    fn tell_monitors_of_release(&mut self, key: KeyEvent) {
        let is_locked = self.is_session_locked();
        for monitor in &mut self.monitors.0 {
            if let Some(index) = monitor.held.iter().position(|(it, _)| it.is_same_key(&key)) {
                let (KeyEvent { keysym, device, .. }, claim) = monitor.held.remove(index);
                if claim != Claim::Watched || !is_locked {
                    let key = KeyEvent { keysym, device, ..key };
                    self.output.events.push_back(Event::Monitor(monitor.id, key));
                }
            }
        }
    }

    fn stroke(&self, time: Time, keysym: Keysym, mods: Mods) -> Stroke {
        let (repeat_delay, is_locked) =
            (self.machine.settings().repeat_delay, self.is_session_locked());
        Stroke { time, keysym, mods, repeat_delay, is_locked }
    }
}
