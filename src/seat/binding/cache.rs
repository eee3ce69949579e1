//! What earlier presses have shown, so that a key is matched once and not each time it is typed.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::matching::{Candidate, Scope};
use super::table::Table;
use super::{KeyFacts, Mode, Origin, Press};

/// With this many presses, the cache starts afresh. Typing in four layouts makes about half as many.
const PRESS_LIMIT: usize = 896;
/// The same for their candidates.
const CANDIDATE_LIMIT: usize = 1024;

/// The keycode, the profile, the effective modifiers, those that count for a chord, and the layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Tag(u64);

impl Tag {
    /// A virtual keyboard has none, since it may bring a new keymap for each key.
    #[inline]
    fn of(press: &Press<'_>) -> Option<Self> {
        let Origin::Physical(profile) = press.origin else { return None };
        let (keycode, profile) = (u16::try_from(press.keycode.raw()), u16::try_from(profile));
        let fields = [
            (u64::from(keycode.ok()?), 0),
            (press.masks.effective().bits().into(), 16),
            (press.masks.group.index() as u64, 24),
            (profile.ok()?.into(), 32),
            (press.held().bits().into(), 48),
        ];
        Some(Self(fields.into_iter().fold(0, |tag, (field, shift)| tag | field << shift)))
    }
}

/// A press with all that follows from the keymap and the bindings of the mode.
#[derive(Clone, Copy, Debug)]
pub(in crate::seat) struct Lookup {
    pub(in crate::seat) facts: KeyFacts,
    /// Where its candidates are in [`KeyCache::candidates`], until the next look-up.
    first_candidate: u16,
    candidate_count: u32,
}

impl Lookup {
    #[inline]
    pub(super) fn has_candidates(&self) -> bool {
        self.candidate_count > 0
    }

    fn candidates(&self) -> Range<usize> {
        let start = usize::from(self.first_candidate);
        start..start + self.candidate_count as usize
    }
}

/// Holds for one configuration, one mode and its bindings.
pub(super) struct KeyCache {
    known: FxHashMap<Tag, Lookup>,
    candidates: Vec<Candidate>,
}

impl KeyCache {
    pub(super) fn new() -> Self {
        let known = FxHashMap::with_capacity_and_hasher(PRESS_LIMIT, Default::default());
        Self { known, candidates: Vec::new() }
    }

    #[inline(always)]
    pub(super) fn look_up<A>(
        &mut self,
        press: &Press<'_>,
        table: &Table<A>,
        mode: &Mode,
    ) -> Lookup {
        match Tag::of(press).and_then(|tag| self.known.get(&tag)) {
            Some(&lookup) => lookup,
            None => self.work_out(*press, table, mode),
        }
    }

    #[cold]
    fn work_out<A>(&mut self, press: Press<'_>, table: &Table<A>, mode: &Mode) -> Lookup {
        if self.known.len() == PRESS_LIMIT || self.candidates.len() > CANDIDATE_LIMIT {
            self.clear();
        }
        let (facts, start) = (press.facts(), self.candidates.len());
        press.find_candidates(facts.own_mods.mods, table, Scope::Mode(mode), &mut self.candidates);
        let candidate_count = (self.candidates.len() - start) as u32;
        let lookup = Lookup { facts, first_candidate: start as u16, candidate_count };
        if let Some(tag) = Tag::of(&press) {
            self.known.insert(tag, lookup);
        }
        lookup
    }

    pub(super) fn candidates(&self, lookup: &Lookup) -> &[Candidate] {
        &self.candidates[lookup.candidates()]
    }

    pub(super) fn clear(&mut self) {
        self.candidates.clear();
        self.known.clear();
    }

    /// Starts afresh, with room for a press that matches all of this many bindings.
    pub(super) fn reset(&mut self, binding_count: usize) {
        self.clear();
        self.candidates.reserve(CANDIDATE_LIMIT + binding_count);
    }
}
