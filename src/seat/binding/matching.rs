//! Which bindings a key press matches.
//!
//! That takes two steps. The candidates follow from the keymap and the modifiers, and can be cached.
//! The winners among them also depend on the sides of the modifiers, and on what may fire just now.

use std::cmp::Reverse;

use super::chord::Target;
use super::labels::Rank;
use super::modifiers::SidedMods;
use super::table::Table;
use super::{BindingId, Chord, Mode, Press};
use crate::keymap::Mods;

/// The bindings that a press is tried against.
#[derive(Clone, Copy)]
pub(super) enum Scope<'a> {
    /// The first chords of a mode.
    Mode(&'a Mode),
    /// The next chords of the sequences that have matched `depth` so far.
    Sequence { open: &'a [BindingId], depth: usize },
}

/// A binding whose chord a press can stand for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate {
    pub(super) id: BindingId,
    target: Target,
    /// The chord's modifiers in the terms of the keymap.
    pub(super) required: SidedMods,
    score: Score,
}

/// Of several chords the greatest wins, so the order of the fields is the rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    /// The chord accounts for every modifier that is held.
    is_exact: bool,
    is_keycode: bool,
    specificity: (u8, u8),
    rank: Rank,
    consumed: Reverse<u8>,
}

impl Candidate {
    /// Whether its chord has a key, and is not modifiers alone.
    pub(super) fn has_key(&self) -> bool {
        self.target != Target::LastModifier
    }
}

impl Press<'_> {
    /// Appends each binding of `scope` that the press may match, at most once.
    pub(super) fn find_candidates<A>(
        &self,
        own_mods: Mods,
        table: &Table<A>,
        scope: Scope<'_>,
        found: &mut Vec<Candidate>,
    ) {
        let (start, available) = (found.len(), self.available() | own_mods);
        let mut try_target = |target, consumed: Mods, rank| {
            let (ids, depth) = match scope {
                Scope::Mode(mode) => (table.starting_with(mode, target), 0),
                Scope::Sequence { open, depth } => (open, depth),
            };
            let is_of_modifiers = target == Target::LastModifier;
            let own = if is_of_modifiers { own_mods - self.labels.locks } else { Mods::empty() };
            let (needed, earlier) = ((self.held() - consumed) | own, start..found.len());
            for (id, rule) in table.entries(ids) {
                let chord = rule.binding.chords()[depth];
                let required = self.labels.meanings.resolve(chord.mods);
                let is_exact = required.mods.contains(needed);
                let fits = chord.target == target
                    && available.contains(required.mods)
                    && (is_exact || rule.binding.ignores_modifiers())
                    && (!is_of_modifiers || required.mods.intersects(own_mods));
                if !fits {
                    continue;
                }
                let score = Score {
                    is_exact,
                    is_keycode: rank == Rank::Keycode,
                    specificity: required.specificity(),
                    rank,
                    consumed: Reverse(consumed.bits().count_ones() as u8),
                };
                match found[earlier.clone()].iter_mut().find(|known| known.id == id) {
                    Some(known) => known.score = known.score.max(score),
                    None => found.push(Candidate { id, target, required, score }),
                }
            }
        };
        self.for_each_target(&mut try_target);
        if !own_mods.is_empty() {
            try_target(Target::LastModifier, Mods::empty(), Rank::Printed);
        }
    }

    /// Whether the key is the one that a binding with `Trigger::Modifier` names.
    pub(super) fn is_own_modifier(
        &self,
        chord: Chord,
        own_mods: SidedMods,
        available: SidedMods,
    ) -> bool {
        let required = self.labels.meanings.resolve(chord.mods);
        if chord.target == Target::LastModifier {
            return own_mods.mods == required.mods && own_mods.contains(required);
        }
        let mut is_key = chord.target == Target::AnyKey;
        self.for_each_target(&mut |target, consumed, _| {
            is_key |= target == chord.target && consumed.is_empty();
        });
        is_key && available.contains(required)
    }
}

/// Appends the usable candidates that have the best chord with a key, then those that have the best
/// chord of modifiers alone.
pub(super) fn choose_winners(
    candidates: &[Candidate],
    is_usable: impl Fn(&Candidate) -> bool,
    winners: &mut Vec<Candidate>,
) {
    for has_key in [true, false] {
        let usable = || candidates.iter().filter(|it| it.has_key() == has_key && is_usable(it));
        if let Some(best) = usable().min_by_key(|it| Reverse(it.score)) {
            let chord = |it: &Candidate| (it.target, it.required, it.score);
            winners.extend(usable().filter(|it| chord(it) == chord(best)));
        }
    }
}
