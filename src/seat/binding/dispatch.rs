//! Keys as they pass the bindings: which of those fire, and who gets the key.

use std::collections::VecDeque;

use super::matching::{Candidate, Scope, choose_winners};
use super::modifiers::SidedMods;
use super::table::{Entry, Table};
use super::tracker::Restrictions;
use super::{Bindings, Lookup, Mode, Press, Trigger};
use crate::seat::{Ending, Event, KeyEvent};

/// Who gets a press, and so its release.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::seat) enum Recipient {
    Client,
    Compositor,
}

/// What the bindings make of a press, besides [`Bindings::winners`].
struct Decision {
    recipient: Recipient,
    /// The modifiers that a chord may name, with their sides.
    available: SidedMods,
    /// The key goes on working as a modifier.
    is_modifier: bool,
    /// How many chords of a sequence came before.
    depth: usize,
}

impl<A: Clone> Bindings<A> {
    #[inline(always)]
    pub(in crate::seat) fn look_up(&mut self, press: &Press<'_>) -> Lookup {
        self.cache.look_up(press, &self.table, &self.mode)
    }

    /// Whether any binding may have something to say about a press.
    #[inline]
    fn is_concerned(&self, lookup: &Lookup) -> bool {
        lookup.has_candidates()
            || !self.sequences.ids.is_empty()
            || !self.table.watchers().is_empty()
    }

    /// Whether a key's actions must not run, because a binding is about to take the key.
    #[inline]
    pub(in crate::seat) fn stops_action(&mut self, press: &Press<'_>, lookup: &Lookup) -> bool {
        lookup.facts.has_actions
            && self.is_concerned(lookup)
            && self.decide(press, lookup).recipient == Recipient::Compositor
            // The way to another console stays open, unless that very chord is bound.
            && !(lookup.facts.leaves_session && self.winners.is_empty())
    }

    /// Fires or arms the bindings of a key that goes down.
    #[inline(always)]
    pub(in crate::seat) fn press(
        &mut self,
        press: &Press<'_>,
        lookup: &Lookup,
        key: &KeyEvent,
        events: &mut VecDeque<Event<A>>,
    ) -> Recipient {
        if self.is_concerned(lookup) {
            return self.fire(*press, *lookup, *key, events);
        }
        self.note_press(press, lookup, lookup.facts.is_modifier());
        Recipient::Client
    }

    #[inline]
    fn note_press(&mut self, press: &Press<'_>, lookup: &Lookup, is_modifier: bool) {
        self.armed.forget_taps();
        if is_modifier {
            self.modifier_keys.press(press, lookup.facts.own_mods);
        } else {
            self.modifier_keys.note_use();
            self.armed.stop_repeating();
        }
    }

    /// Takes copies, so that the usual key, which does not come here, can stay in registers.
    #[inline(never)]
    fn fire(
        &mut self,
        press: Press<'_>,
        lookup: Lookup,
        key: KeyEvent,
        events: &mut VecDeque<Event<A>>,
    ) -> Recipient {
        let (press, lookup, key) = (&press, &lookup, &key);
        let Decision { recipient, available, is_modifier, depth } = self.decide(press, lookup);
        self.note_press(press, lookup, is_modifier);

        let Self { table, mode, restrictions, armed, sequences, winners, .. } = self;
        for entry @ (id, rule) in watchers(table, mode, *restrictions) {
            let chord = rule.binding.chords()[0];
            if rule.binding.trigger() != Trigger::Modifier || armed.is_captured_by(id) {
                armed.press(entry, key, false, events);
            } else if press.is_own_modifier(chord, lookup.facts.own_mods, available) {
                armed.press(entry, key, true, events);
            }
        }
        // The next chord of a sequence may need a modifier.
        if !is_modifier || winners.iter().any(Candidate::has_key) {
            sequences.ids.clear();
            sequences.depth = depth + 1;
        }
        for winner in winners {
            let Some(rule) = table.get(winner.id) else { continue };
            let is_tap = !winner.has_key() && rule.binding.trigger() == Trigger::Tap;
            if rule.binding.chords().len() > depth + 1 {
                sequences.ids.push(winner.id);
            } else if !(is_tap && self.modifier_keys.are_used()) {
                armed.press((winner.id, rule), key, false, events);
            }
        }
        self.follow_mode(events);
        recipient
    }

    /// Fills [`Self::winners`], and changes nothing that a later key could notice.
    fn decide(&mut self, press: &Press<'_>, lookup: &Lookup) -> Decision {
        let Self { table, mode, restrictions, armed, sequences, winners, .. } = self;
        let own_mods = lookup.facts.own_mods;
        let available = self.modifier_keys.with_sides(press).union(own_mods);
        let (mut is_own_modifier, mut is_captured) = (false, false);
        for (id, rule) in watchers(table, mode, *restrictions) {
            if rule.binding.trigger() == Trigger::Modifier {
                let chord = rule.binding.chords()[0];
                is_own_modifier |= press.is_own_modifier(chord, own_mods, available);
                is_captured |= is_own_modifier || armed.is_captured_by(id);
            } else {
                is_captured |= rule.binding.takes_key();
            }
        }

        let allowed = |id| table.get(id).filter(|rule| restrictions.allow(rule));
        let is_in_sequence = sequences.ids.iter().any(|&id| allowed(id).is_some());
        let depth = if is_in_sequence { sequences.depth } else { 0 };
        let candidates = if is_captured {
            &[]
        } else if is_in_sequence {
            let scope = Scope::Sequence { open: &sequences.ids, depth };
            sequences.candidates.clear();
            press.find_candidates(own_mods.mods, table, scope, &mut sequences.candidates);
            &sequences.candidates[..]
        } else {
            self.cache.candidates(lookup)
        };
        let is_usable =
            |it: &Candidate| available.contains(it.required) && allowed(it.id).is_some();
        winners.clear();
        choose_winners(candidates, is_usable, winners);

        let takes_key = |id| allowed(id).is_some_and(|rule| rule.binding.takes_key());
        let is_wanted = match winners.is_empty() {
            // The key that ends a sequence is swallowed.
            true => is_captured || sequences.ids.iter().copied().any(takes_key),
            false => winners.iter().any(|winner| takes_key(winner.id)),
        };
        // A modifier key must go on working, and a client that sees the modifier should see its key.
        let is_modifier = lookup.facts.is_modifier() && !is_own_modifier;
        let is_taken = is_wanted && !is_modifier;
        let recipient = if is_taken { Recipient::Compositor } else { Recipient::Client };
        Decision { recipient, available, is_modifier, depth }
    }

    /// Fires the bindings that wait for a key to come up. Returns whether a tap of modifiers did.
    ///
    /// `has_latched` tells whether the release has latched or locked a modifier.
    #[inline(always)]
    pub(in crate::seat) fn release(
        &mut self,
        key: &KeyEvent,
        ending: Ending,
        has_latched: impl FnOnce() -> bool,
        events: &mut VecDeque<Event<A>>,
    ) -> bool {
        let is_modifier = self.modifier_keys.release(key);
        if self.armed.is_empty() {
            return false;
        }
        // A sticky modifier that is tapped by itself is the start of a chord.
        if is_modifier && self.modifier_keys.is_empty() && has_latched() {
            self.armed.forget_taps();
        }
        let was_tap = self.armed.release(&self.table, *key, is_modifier, ending, events);
        self.follow_mode(events);
        was_tap && is_modifier
    }

    fn follow_mode(&mut self, events: &mut VecDeque<Event<A>>) {
        if let Some(mode) = self.armed.next_mode.take() {
            self.set_mode(mode, events);
        }
    }
}

/// The bindings that are asked about every key now.
fn watchers<'a, A>(
    table: &'a Table<A>,
    mode: &'a Mode,
    restrictions: Restrictions,
) -> impl Iterator<Item = Entry<'a, A>> {
    table.entries(table.watchers()).filter(move |(_, rule)| {
        (rule.mode == Mode::DEFAULT || rule.mode == *mode) && restrictions.allow(rule)
    })
}
