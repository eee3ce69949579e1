//! The bindings of a seat, found by their mode and their first key.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::chord::Target;
use super::{BindingId, BindingRule, Mode};

/// A binding and its id.
pub(super) type Entry<'a, A> = (BindingId, &'a BindingRule<A>);

#[derive(Debug)]
pub(in crate::seat) struct Table<A> {
    slots: Vec<Option<(u64, BindingRule<A>)>>,
    free_slots: Vec<usize>,
    /// Each list is in the order in which the bindings were added.
    by_first_key: FxHashMap<(Mode, Target), SmallVec<[BindingId; 2]>>,
    /// Those that are asked about every key.
    watchers: Vec<BindingId>,
    next_serial: u64,
}

impl<A> Table<A> {
    pub(super) fn new() -> Self {
        Self {
            slots: Vec::new(),
            free_slots: Vec::new(),
            by_first_key: FxHashMap::default(),
            watchers: Vec::new(),
            next_serial: 0,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.slots.len() - self.free_slots.len()
    }

    pub(super) fn insert(&mut self, rule: BindingRule<A>) -> BindingId {
        let slot = self.free_slots.pop().unwrap_or_else(|| {
            self.slots.push(None);
            self.slots.len() - 1
        });
        let id = BindingId { serial: self.next_serial, slot };
        self.next_serial += 1;
        if rule.binding.watches_keys() {
            self.watchers.push(id);
        } else {
            self.by_first_key.entry(first_key(&rule)).or_default().push(id);
        }
        self.slots[slot] = Some((id.serial, rule));
        id
    }

    pub(in crate::seat) fn remove(&mut self, id: BindingId) -> Option<BindingRule<A>> {
        let (_, rule) = self.slots.get_mut(id.slot)?.take_if(|slot| slot.0 == id.serial)?;
        self.free_slots.push(id.slot);
        self.watchers.retain(|&other| other != id);
        if let Some(list) = self.by_first_key.get_mut(&first_key(&rule)) {
            list.retain(|other| *other != id);
        }
        Some(rule)
    }

    pub(in crate::seat) fn clear(&mut self) {
        *self = Self { next_serial: self.next_serial, ..Self::new() };
    }

    pub(in crate::seat) fn get(&self, id: BindingId) -> Option<&BindingRule<A>> {
        let (serial, rule) = self.slots.get(id.slot)?.as_ref()?;
        (*serial == id.serial).then_some(rule)
    }

    pub(in crate::seat) fn set_enabled(&mut self, id: BindingId, enabled: bool) -> bool {
        let slot = self.slots.get_mut(id.slot).and_then(Option::as_mut);
        slot.filter(|slot| slot.0 == id.serial).map(|slot| slot.1.is_enabled = enabled).is_some()
    }

    /// In the order in which they were added.
    pub(in crate::seat) fn all(&self) -> Vec<Entry<'_, A>> {
        let slots = self.slots.iter().enumerate();
        let mut all: Vec<_> = slots
            .filter_map(|(slot, it)| {
                it.as_ref().map(|(serial, rule)| (BindingId { serial: *serial, slot }, rule))
            })
            .collect();
        all.sort_unstable_by_key(|entry| entry.0);
        all
    }

    pub(super) fn starting_with(&self, mode: &Mode, target: Target) -> &[BindingId] {
        self.by_first_key.get(&(mode.clone(), target)).map_or(&[], SmallVec::as_slice)
    }

    #[inline]
    pub(super) fn watchers(&self) -> &[BindingId] {
        &self.watchers
    }

    pub(super) fn entries<'a>(
        &'a self,
        ids: &'a [BindingId],
    ) -> impl Iterator<Item = Entry<'a, A>> {
        ids.iter().filter_map(|&id| Some((id, self.get(id)?)))
    }
}

fn first_key<A>(rule: &BindingRule<A>) -> (Mode, Target) {
    (rule.mode.clone(), rule.binding.chords()[0].target)
}
