//! When bindings fire: presses, releases, taps and repeats.

use std::collections::VecDeque;

use super::chord::Target;
use super::matching::{Match, Press};
use super::table::{BindingId, Entry, Table};
use super::{Binding, KeymapTraits, Trigger};
use crate::keymap::{Action, Group, Keycode, Mods};
use crate::machine::{Direction, Time};
use crate::seat::{Ending, Event, KeyEvent, RepeatInfo, USUAL_KEYS_DOWN, VirtualKeyboardId};

/// A binding that fires.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BindingEvent<A> {
    /// The action that it was bound to.
    pub action: A,
    /// The binding.
    pub id: BindingId,
    /// Its trigger.
    pub trigger: Trigger,
    /// The key, with the keysym, modifiers and layout of its press.
    pub key: KeyEvent,
    /// Whether it fires because the key is still held.
    pub is_repeat: bool,
}

/// Who gets a press, and so its release.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::seat) enum Fate {
    Client,
    Taken,
}

/// A binding that a press has matched, and that waits for something more.
#[derive(Clone, Copy, Debug)]
struct Armed {
    id: BindingId,
    trigger: Trigger,
    press: KeyEvent,
    /// Whether the key is the binding's own modifier.
    captures: bool,
}

#[derive(Debug)]
pub(in crate::seat) struct Bindings<A> {
    table: Table<A>,
    pub(in crate::seat) inhibited_by_owner: bool,
    pub(in crate::seat) inhibited_by_client: bool,
    is_locked: bool,
    pub(in crate::seat) repeat: Option<RepeatInfo>,
    until_release: Vec<Armed>,
    repeating: Vec<Armed>,
    next_repeat: Option<Time>,
    modifiers_down: Vec<(Option<VirtualKeyboardId>, Keycode)>,
    /// The modifiers that are down have served another key, so no tap can be made of them.
    modifiers_used: bool,
}

impl<A: Clone> Bindings<A> {
    pub(in crate::seat) fn new() -> Self {
        Self {
            table: Table::new(),
            inhibited_by_owner: false,
            inhibited_by_client: false,
            is_locked: false,
            repeat: None,
            until_release: Vec::with_capacity(USUAL_KEYS_DOWN),
            repeating: Vec::with_capacity(4),
            next_repeat: None,
            modifiers_down: Vec::with_capacity(USUAL_KEYS_DOWN),
            modifiers_used: false,
        }
    }

    pub(in crate::seat) fn insert(&mut self, binding: Binding, action: A) -> BindingId {
        self.table.insert(binding, action)
    }

    pub(in crate::seat) fn remove(&mut self, id: BindingId) -> Option<A> {
        self.until_release.retain(|armed| armed.id != id);
        self.repeating.retain(|armed| armed.id != id);
        self.table.remove(id)
    }

    pub(in crate::seat) fn clear(&mut self) {
        self.until_release.clear();
        self.repeating.clear();
        self.table.clear();
    }

    pub(in crate::seat) fn is_locked(&self) -> bool {
        self.is_locked
    }

    /// Locking ends every binding that is under way and may not fire on a locked session.
    pub(in crate::seat) fn set_locked(
        &mut self,
        locked: bool,
        now: Time,
        events: &mut VecDeque<Event<A>>,
    ) {
        self.is_locked = locked;
        let table = &self.table;
        let barred = |armed: &Armed| {
            table.get(armed.id).filter(|entry| locked && !entry.binding.fires_when_locked)
        };
        self.repeating.retain(|armed| barred(armed).is_none());
        self.until_release.retain(|armed| {
            let Some(entry) = barred(armed) else { return true };
            if matches!(armed.trigger, Trigger::PressAndRelease | Trigger::Modifier) {
                let release = KeyEvent { time: now, direction: Direction::Up, ..armed.press };
                events.push_back(fired(entry, release, false));
            }
            false
        });
    }

    /// Whether a key has an action that must not run, because a binding is about to take the key.
    pub(in crate::seat) fn stops_action(
        &self,
        traits: &KeymapTraits,
        keycode: Keycode,
        mods: Mods,
        layout: Group,
    ) -> bool {
        if self.table.is_empty() {
            return false;
        }
        let press = Press {
            traits,
            keycode,
            mods,
            layout,
            inhibited: self.is_inhibited(),
            locked: self.is_locked,
        };
        // The way to another console stays open, whatever a screen reader takes.
        let is_exit =
            |action: &Action| matches!(action, Action::SwitchScreen(_) | Action::Terminate);
        let actions = press.actions();
        if actions.is_empty() {
            return false;
        }
        let claims = self.claims(&press);
        claims.fate == Fate::Taken && (claims.chord.is_some() || !actions.iter().any(is_exit))
    }

    /// Fires or arms the bindings of a key that goes down.
    pub(in crate::seat) fn press(
        &mut self,
        traits: &KeymapTraits,
        key: KeyEvent,
        events: &mut VecDeque<Event<A>>,
    ) -> Fate {
        if self.table.is_empty() {
            return Fate::Client;
        }
        let KeyEvent { keycode, mods, layout, .. } = key;
        let press = Press {
            traits,
            keycode,
            mods,
            layout,
            inhibited: self.is_inhibited(),
            locked: self.is_locked,
        };
        let claims = self.claims(&press);
        self.forget_taps();
        if claims.is_modifier {
            self.modifiers_down.push((key.virtual_keyboard, keycode));
        } else {
            self.interrupt();
            self.repeating.clear();
        }

        let Self { table, until_release, repeating, .. } = self;
        let mut arm = |entry: &Entry<A>, captures, armed_so_far: &mut Vec<Armed>| {
            let trigger = entry.binding.trigger;
            let armed = Armed { id: entry.id, trigger, press: key, captures };
            if !matches!(trigger, Trigger::Release | Trigger::Tap) {
                events.push_back(fired(entry, key, false));
                if let Some(RepeatInfo { delay, .. }) =
                    self.repeat.filter(|_| entry.binding.repeats)
                {
                    repeating.push(armed);
                    self.next_repeat = Some(key.time + delay);
                }
            }
            if trigger != Trigger::Press {
                armed_so_far.push(armed);
            }
        };
        for entry in table.own_modifiers() {
            if until_release.iter().any(|armed| armed.captures && armed.id == entry.id) {
                arm(entry, false, until_release);
            } else if press.is_own_modifier(entry) {
                arm(entry, true, until_release);
            }
        }
        let chorded = claims.chord.into_iter().flat_map(|chord| press.entries(table, chord));
        let is_spoilt =
            |entry: &Entry<A>| self.modifiers_used && entry.binding.trigger == Trigger::Tap;
        let of_modifiers =
            claims.modifiers.into_iter().flat_map(|chord| press.entries(table, chord));
        let entries = press.any_key_entries(table).chain(chorded);
        for entry in entries.chain(of_modifiers.filter(|entry| !is_spoilt(entry))) {
            arm(entry, false, until_release);
        }
        claims.fate
    }

    /// Fires the bindings that wait for a key to come up.
    pub(in crate::seat) fn release(
        &mut self,
        key: KeyEvent,
        ending: Ending,
        events: &mut VecDeque<Event<A>>,
    ) {
        let identity = (key.virtual_keyboard, key.keycode);
        let is_key = |armed: &Armed| armed.press.is_same_key(&key);
        let was_modifier = self.modifiers_down.extract_if(.., |down| *down == identity).count() > 0;
        self.modifiers_used &= !self.modifiers_down.is_empty();
        // Without one of its modifiers a chord is no longer held.
        self.repeating.retain(|armed| !was_modifier && !is_key(armed));

        // The modifiers of a tap may come up in any order.
        let ends = |armed: &mut Armed| {
            is_key(armed)
                || (was_modifier
                    && armed.trigger == Trigger::Tap
                    && armed.id.target() == Target::LastModifier)
        };
        for armed in self.until_release.extract_if(.., ends) {
            let is_pair = matches!(armed.trigger, Trigger::PressAndRelease | Trigger::Modifier);
            if let Some(entry) = self.table.get(armed.id)
                && (is_pair || ending == Ending::Released)
            {
                let release = KeyEvent { time: key.time, direction: Direction::Up, ..armed.press };
                events.push_back(fired(entry, release, false));
            }
        }
    }

    /// Something other than a modifier was pressed, so what is held now is no tap.
    pub(in crate::seat) fn interrupt(&mut self) {
        self.forget_taps();
        self.modifiers_used = !self.modifiers_down.is_empty();
    }

    pub(in crate::seat) fn forget_taps(&mut self) {
        self.until_release.retain(|armed| armed.trigger != Trigger::Tap);
    }

    pub(in crate::seat) fn next_deadline(&self) -> Option<Time> {
        self.next_repeat.filter(|_| !self.repeating.is_empty())
    }

    /// Repeats once if that is due. Repeats that a busy compositor missed are not made up for.
    pub(in crate::seat) fn advance(&mut self, now: Time, events: &mut VecDeque<Event<A>>) {
        let Some(due) = self.next_deadline().filter(|&due| due <= now) else { return };
        self.next_repeat =
            self.repeat.map(
                |RepeatInfo { interval, .. }| {
                    if due + interval > now { due + interval } else { now + interval }
                },
            );
        for armed in self.repeating.iter().filter(|_| self.repeat.is_some()) {
            let entry = self.table.get(armed.id);
            let allowed =
                entry.filter(|entry| !(self.is_inhibited() && entry.binding.can_be_inhibited));
            events.extend(
                allowed.map(|entry| fired(entry, KeyEvent { time: now, ..armed.press }, true)),
            );
        }
    }

    fn is_inhibited(&self) -> bool {
        self.inhibited_by_owner || self.inhibited_by_client
    }

    fn claims(&self, press: &Press<'_>) -> Claims {
        let table = &self.table;
        let own_mods = press.own_mods();
        let is_modifier = !own_mods.is_empty();
        let takes = |entry: &Entry<A>| entry.binding.takes_key;
        let is_own_modifier =
            table.own_modifiers().iter().any(|entry| press.is_own_modifier(entry));
        let is_captured = is_own_modifier
            || self.until_release.iter().any(|armed| armed.captures)
            || press.any_key_entries(table).any(takes);
        let chord = if is_captured { None } else { press.key_chord(table) };
        let is_wanted = is_captured || chord.is_some_and(|it| press.entries(table, it).any(takes));
        // A modifier key must go on working, and a client that sees the modifier should see its key.
        let is_taken = is_own_modifier || (is_wanted && !is_modifier);
        Claims {
            is_modifier: is_modifier && !is_own_modifier,
            chord,
            modifiers: (is_modifier && !is_captured).then(|| press.modifier_chord(own_mods)),
            fate: if is_taken { Fate::Taken } else { Fate::Client },
        }
    }
}

/// What the bindings make of a press.
struct Claims {
    is_modifier: bool,
    chord: Option<Match>,
    /// The chord of modifiers alone that it completes.
    modifiers: Option<Match>,
    fate: Fate,
}

fn fired<A: Clone>(entry: &Entry<A>, key: KeyEvent, is_repeat: bool) -> Event<A> {
    let (action, trigger) = (entry.action.clone(), entry.binding.trigger);
    Event::Binding(BindingEvent { action, id: entry.id, trigger, key, is_repeat })
}
