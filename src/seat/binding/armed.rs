//! Bindings that a press has matched: their firing, and their wait for a release or a repeat.

use std::collections::VecDeque;

use super::chord::Target;
use super::table::{Entry, Table};
use super::{BindingEvent, BindingId, BindingRule, Mode, Trigger};
use crate::machine::{Direction, Time};
use crate::seat::{Ending, Event, KeyEvent, RepeatInfo, USUAL_KEYS_DOWN};

#[derive(Clone, Copy, Debug)]
struct Armed {
    id: BindingId,
    trigger: Trigger,
    press: KeyEvent,
    /// Whether the key is the binding's own modifier.
    captures: bool,
}

pub(super) struct ArmedBindings {
    until_release: Vec<Armed>,
    repeating: Vec<Armed>,
    next_repeat: Option<Time>,
    pub(super) repeat: Option<RepeatInfo>,
    /// The mode that a binding has asked for.
    pub(super) next_mode: Option<Mode>,
}

impl ArmedBindings {
    pub(super) fn new() -> Self {
        Self {
            until_release: Vec::with_capacity(USUAL_KEYS_DOWN),
            repeating: Vec::with_capacity(4),
            next_repeat: None,
            repeat: None,
            next_mode: None,
        }
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.until_release.is_empty() && self.repeating.is_empty()
    }

    /// Whether the own modifier of this binding is down.
    pub(super) fn is_captured_by(&self, id: BindingId) -> bool {
        self.until_release.iter().any(|armed| armed.captures && armed.id == id)
    }

    /// Fires a binding whose key has gone down, or has it wait.
    pub(super) fn press<A: Clone>(
        &mut self,
        (id, rule): Entry<'_, A>,
        &press: &KeyEvent,
        captures: bool,
        events: &mut VecDeque<Event<A>>,
    ) {
        let trigger = rule.binding.trigger();
        let armed = Armed { id, trigger, press, captures };
        if !matches!(trigger, Trigger::Release | Trigger::Tap) {
            events.extend(fired((id, rule), press, false));
            self.next_mode = rule.next_mode.clone().or(self.next_mode.take());
            if let Some(repeat) = self.repeat.filter(|_| rule.binding.repeats()) {
                self.repeating.push(armed);
                self.next_repeat = Some(press.time + repeat.delay);
            }
        }
        if trigger != Trigger::Press {
            self.until_release.push(armed);
        }
    }

    /// Fires the bindings that wait for a key to come up. Returns whether one was a tap.
    #[inline(never)]
    pub(super) fn release<A: Clone>(
        &mut self,
        table: &Table<A>,
        key: KeyEvent,
        is_modifier: bool,
        ending: Ending,
        events: &mut VecDeque<Event<A>>,
    ) -> bool {
        // Without one of its modifiers a chord is no longer held.
        let needs_modifiers = |armed: &Armed| {
            table.get(armed.id).is_none_or(|rule| {
                let has_none = rule.binding.chords().last().is_some_and(|it| it.mods.is_empty());
                !(has_none && rule.binding.ignores_modifiers())
            })
        };
        self.repeating.retain(|armed| {
            !(armed.press.is_same_key(&key) || (is_modifier && needs_modifiers(armed)))
        });

        // The modifiers of a tap may come up in any order.
        let is_of_modifiers = |id| {
            table
                .get(id)
                .is_some_and(|rule| rule.binding.chords()[0].target == Target::LastModifier)
        };
        let ends = |armed: &mut Armed| {
            armed.press.is_same_key(&key)
                || (is_modifier && armed.trigger == Trigger::Tap && is_of_modifiers(armed.id))
        };
        let mut was_tap = false;
        for armed in self.until_release.extract_if(.., ends) {
            let Some(rule) = table.get(armed.id) else { continue };
            if armed.trigger.reports_both() {
                events.extend(armed.released(rule, key.time));
            } else if ending == Ending::Released {
                events.extend(armed.released(rule, key.time));
                self.next_mode = rule.next_mode.clone().or(self.next_mode.take());
                was_tap |= armed.trigger == Trigger::Tap;
            }
        }
        was_tap
    }

    /// Ends those that are no longer `allowed`. A press that was reported gets its release now.
    pub(super) fn retain<A: Clone>(
        &mut self,
        table: &Table<A>,
        allowed: impl Fn(&BindingRule<A>) -> bool,
        now: Time,
        events: &mut VecDeque<Event<A>>,
    ) {
        let stays = |armed: &Armed| table.get(armed.id).is_some_and(&allowed);
        self.repeating.retain(stays);
        for armed in self.until_release.extract_if(.., |armed| !stays(armed)) {
            let rule = table.get(armed.id).filter(|_| armed.trigger.reports_both());
            events.extend(rule.and_then(|rule| armed.released(rule, now)));
        }
    }

    #[inline]
    pub(super) fn forget_taps(&mut self) {
        if !self.until_release.is_empty() {
            self.until_release.retain(|armed| armed.trigger != Trigger::Tap);
        }
    }

    #[inline]
    pub(super) fn stop_repeating(&mut self) {
        self.repeating.clear();
    }

    #[inline]
    pub(super) fn next_deadline(&self) -> Option<Time> {
        if self.repeating.is_empty() { None } else { self.next_repeat }
    }

    /// Repeats once if that is due. Repeats that a busy compositor missed are not made up for.
    pub(super) fn advance<A: Clone>(
        &mut self,
        table: &Table<A>,
        allowed: impl Fn(&BindingRule<A>) -> bool,
        now: Time,
        events: &mut VecDeque<Event<A>>,
    ) {
        let Some(due) = self.next_deadline().filter(|&due| due <= now) else { return };
        self.next_repeat =
            self.repeat.map(
                |RepeatInfo { interval, .. }| {
                    if due + interval > now { due + interval } else { now + interval }
                },
            );
        for armed in self.repeating.iter().filter(|_| self.repeat.is_some()) {
            let rule = table.get(armed.id).filter(|rule| allowed(rule));
            let key = KeyEvent { time: now, ..armed.press };
            events.extend(rule.and_then(|rule| fired((armed.id, rule), key, true)));
        }
    }
}

impl Armed {
    fn released<A: Clone>(&self, rule: &BindingRule<A>, time: Time) -> Option<Event<A>> {
        fired((self.id, rule), KeyEvent { time, direction: Direction::Up, ..self.press }, false)
    }
}

fn fired<A: Clone>((id, rule): Entry<'_, A>, key: KeyEvent, is_repeat: bool) -> Option<Event<A>> {
    let (action, trigger) = (rule.action.clone()?, rule.binding.trigger());
    Some(Event::Binding(BindingEvent { action, id, trigger, key, is_repeat }))
}
