//! The bindings of a seat: adding and removing them, the mode, and what keeps them from firing.

use std::collections::VecDeque;

use super::armed::ArmedBindings;
use super::cache::KeyCache;
use super::matching::Candidate;
use super::modifier_keys::ModifierKeys;
use super::table::Table;
use super::{BindingId, BindingRule, Chord, Mode, Trigger};
use crate::machine::Time;
use crate::seat::{Event, RepeatInfo};

/// What keeps bindings from firing.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::seat) struct Restrictions {
    pub(in crate::seat) inhibited_by_owner: bool,
    pub(in crate::seat) inhibited_by_client: bool,
    pub(in crate::seat) session_locked: bool,
}

impl Restrictions {
    pub(super) fn allow<A>(self, rule: &BindingRule<A>) -> bool {
        let is_inhibited = (self.inhibited_by_owner || self.inhibited_by_client)
            && rule.binding.can_be_inhibited()
            && rule.binding.trigger() != Trigger::Modifier;
        self.let_finish(rule) && !is_inhibited
    }

    /// Whether a binding that is under way may finish. An inhibitor lets it.
    fn let_finish<A>(self, rule: &BindingRule<A>) -> bool {
        rule.is_enabled && (!self.session_locked || rule.binding.fires_when_locked())
    }
}

/// The sequences whose first `depth` chords have been pressed.
#[derive(Default)]
pub(super) struct OpenSequences {
    pub(super) ids: Vec<BindingId>,
    pub(super) depth: usize,
    /// Those of them that the latest press may continue.
    pub(super) candidates: Vec<Candidate>,
}

/// Each list has room for every binding, so that a key allocates nothing.
pub(in crate::seat) struct Bindings<A> {
    pub(in crate::seat) table: Table<A>,
    pub(in crate::seat) restrictions: Restrictions,
    pub(super) mode: Mode,
    pub(super) sequences: OpenSequences,
    /// The bindings that the latest press matches.
    pub(super) winners: Vec<Candidate>,
    pub(super) armed: ArmedBindings,
    pub(super) modifier_keys: ModifierKeys,
    pub(super) cache: KeyCache,
}

impl<A: Clone> Bindings<A> {
    pub(in crate::seat) fn new() -> Self {
        Self {
            table: Table::new(),
            restrictions: Restrictions::default(),
            mode: Mode::DEFAULT,
            sequences: OpenSequences::default(),
            winners: Vec::new(),
            armed: ArmedBindings::new(),
            modifier_keys: ModifierKeys::new(),
            cache: KeyCache::new(),
        }
    }

    pub(in crate::seat) fn insert(&mut self, rule: BindingRule<A>) -> BindingId {
        let count = self.table.len() + 1;
        if rule.binding.chords().len() > 1 {
            self.sequences.ids.reserve(count);
            self.sequences.candidates.reserve(count);
        }
        self.winners.reserve(count);
        self.cache.reset(count);
        self.table.insert(rule)
    }

    /// Ends each binding that is under way and has been removed, switched off or locked out.
    pub(in crate::seat) fn end_barred(&mut self, now: Time, events: &mut VecDeque<Event<A>>) {
        let Self { table, restrictions, armed, sequences, .. } = self;
        let may_finish = |rule: &BindingRule<A>| restrictions.let_finish(rule);
        armed.retain(table, may_finish, now, events);
        sequences.ids.retain(|&id| table.get(id).is_some_and(may_finish));
    }

    pub(in crate::seat) fn mode(&self) -> &Mode {
        &self.mode
    }

    pub(in crate::seat) fn set_mode(&mut self, mode: Mode, events: &mut VecDeque<Event<A>>) {
        if mode != self.mode {
            self.mode = mode.clone();
            self.sequences.ids.clear();
            self.armed.stop_repeating();
            self.cache.clear();
            events.push_back(Event::Mode(mode));
        }
    }

    pub(in crate::seat) fn open_sequence(&self) -> &[Chord] {
        let first = self.table.entries(&self.sequences.ids).next();
        first.map_or(&[], |(_, rule)| &rule.binding.chords()[..self.sequences.depth])
    }

    pub(in crate::seat) fn set_repeat(&mut self, repeat: Option<RepeatInfo>) {
        self.armed.repeat = repeat;
    }

    /// For other keymaps or settings.
    pub(in crate::seat) fn forget_keys(&mut self) {
        self.cache.clear();
    }

    /// Something that is no key of a chord was used, such as a mouse button: what is held now is no
    /// tap, and no sequence goes on.
    pub(in crate::seat) fn interrupt(&mut self) {
        self.armed.forget_taps();
        self.modifier_keys.note_use();
        self.sequences.ids.clear();
    }

    pub(in crate::seat) fn forget_taps(&mut self) {
        self.armed.forget_taps();
    }

    #[inline]
    pub(in crate::seat) fn next_deadline(&self) -> Option<Time> {
        self.armed.next_deadline()
    }

    pub(in crate::seat) fn advance(&mut self, now: Time, events: &mut VecDeque<Event<A>>) {
        self.armed.advance(&self.table, |rule| self.restrictions.allow(rule), now, events);
    }
}
