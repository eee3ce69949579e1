//! The bindings of a seat, found by their key.

use rustc_hash::FxHashMap;

use super::chord::Target;
use super::{Binding, Trigger};

/// Names a binding of one [`Seat`](crate::seat::Seat).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BindingId {
    target: Target,
    serial: u64,
}

impl BindingId {
    pub(super) fn target(self) -> Target {
        self.target
    }
}

#[derive(Debug)]
pub(super) struct Entry<A> {
    pub(super) id: BindingId,
    pub(super) binding: Binding,
    pub(super) action: A,
}

#[derive(Debug)]
pub(super) struct Table<A> {
    by_target: FxHashMap<Target, Vec<Entry<A>>>,
    /// Those with [`Trigger::Modifier`], which are matched before the machine sees the key.
    own_modifiers: Vec<Entry<A>>,
    next_serial: u64,
}

impl<A> Table<A> {
    pub(super) fn new() -> Self {
        Self { by_target: FxHashMap::default(), own_modifiers: Vec::new(), next_serial: 0 }
    }

    pub(super) fn insert(&mut self, binding: Binding, action: A) -> BindingId {
        let id = BindingId { target: binding.chord.target, serial: self.next_serial };
        self.next_serial += 1;
        let list = match binding.trigger {
            Trigger::Modifier => &mut self.own_modifiers,
            _ => self.by_target.entry(id.target).or_default(),
        };
        list.push(Entry { id, binding, action });
        id
    }

    pub(super) fn remove(&mut self, id: BindingId) -> Option<A> {
        let lists = self.by_target.get_mut(&id.target).into_iter().chain([&mut self.own_modifiers]);
        let removed = lists.flat_map(|list| list.extract_if(.., |entry| entry.id == id)).next();
        removed.map(|entry| entry.action)
    }

    pub(super) fn clear(&mut self) {
        self.by_target.clear();
        self.own_modifiers.clear();
    }

    pub(super) fn is_empty(&self) -> bool {
        self.by_target.is_empty() && self.own_modifiers.is_empty()
    }

    pub(super) fn with_target(&self, target: Target) -> &[Entry<A>] {
        self.by_target.get(&target).map_or(&[], Vec::as_slice)
    }

    pub(super) fn own_modifiers(&self) -> &[Entry<A>] {
        &self.own_modifiers
    }

    pub(super) fn get(&self, id: BindingId) -> Option<&Entry<A>> {
        self.with_target(id.target).iter().chain(&self.own_modifiers).find(|entry| entry.id == id)
    }
}
