//! What earlier presses have shown, so that a key is matched once and not each time it is typed.

use std::ops::Range;

use super::matching::{Candidate, Scope};
use super::table::Table;
use super::{KeyFacts, Mode, Origin, Press};

/// Enough for the keys of a keyboard in a few states.
const SLOTS: usize = 512;
/// With more candidates than this, the cache starts afresh.
const CANDIDATE_LIMIT: usize = 1024;

/// The keycode, the profile, the effective modifiers, those that count for a chord, and the layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Tag(u64);

impl Tag {
    const NONE: Self = Self(u64::MAX);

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

    /// Keys in one state have neighbouring slots, and the hash of the state says where they start.
    #[inline]
    fn slot(self) -> usize {
        let start = (self.0 >> 16).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 48;
        self.0.wrapping_add(start) as usize % SLOTS
    }
}

/// A press with all that follows from the keymap and the bindings of the mode.
#[derive(Clone, Copy, Debug, Default)]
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
    slots: Box<[(Tag, Lookup); SLOTS]>,
    candidates: Vec<Candidate>,
    is_empty: bool,
}

impl KeyCache {
    pub(super) fn new() -> Self {
        let slots = Box::new([(Tag::NONE, Lookup::default()); SLOTS]);
        Self { slots, candidates: Vec::new(), is_empty: true }
    }

    #[inline]
    pub(super) fn look_up<A>(
        &mut self,
        press: &Press<'_>,
        table: &Table<A>,
        mode: &Mode,
    ) -> Lookup {
        match Tag::of(press) {
            Some(tag) if self.slots[tag.slot()].0 == tag => self.slots[tag.slot()].1,
            _ => self.work_out(press, table, mode),
        }
    }

    #[cold]
    fn work_out<A>(&mut self, press: &Press<'_>, table: &Table<A>, mode: &Mode) -> Lookup {
        if self.candidates.len() > CANDIDATE_LIMIT {
            self.clear();
        }
        let (facts, start) = (press.facts(), self.candidates.len());
        press.find_candidates(facts.own_mods.mods, table, Scope::Mode(mode), &mut self.candidates);
        let candidate_count = (self.candidates.len() - start) as u32;
        let lookup = Lookup { facts, first_candidate: start as u16, candidate_count };
        if let Some(tag) = Tag::of(press) {
            (self.slots[tag.slot()], self.is_empty) = ((tag, lookup), false);
        }
        lookup
    }

    pub(super) fn candidates(&self, lookup: &Lookup) -> &[Candidate] {
        &self.candidates[lookup.candidates()]
    }

    pub(super) fn clear(&mut self) {
        self.candidates.clear();
        if !std::mem::replace(&mut self.is_empty, true) {
            self.slots.iter_mut().for_each(|slot| slot.0 = Tag::NONE);
        }
    }

    /// Starts afresh, with room for a press that matches all of this many bindings.
    pub(super) fn reset(&mut self, binding_count: usize) {
        self.clear();
        self.candidates.reserve(CANDIDATE_LIMIT + binding_count);
    }
}
