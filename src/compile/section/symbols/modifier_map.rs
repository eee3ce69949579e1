//! The `modifier_map` statements, which give keys their real modifiers.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::compile::limits;
use crate::compile::merge::Merge;
use crate::compile::section::key_names::{KeyName, KeyPosition};
use crate::compile::section::keysyms::read_keysym;
use crate::compile::section::scope::{Scope, real_mods};
use crate::compile::session::Parsed;
use crate::compile::syntax::Parser;
use crate::keymap::{Description, Mods};
use crate::keysym::Keysym;

/// A key as it was written. Each way to write a key can give it another modifier.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Target {
    Named(KeyName, KeyPosition),
    WithKeysym(Keysym),
}

#[derive(Default)]
pub(super) struct ModifierMap(FxHashMap<Target, Mods>);

impl ModifierMap {
    pub(super) fn read(
        &mut self,
        parser: &mut Parser<'_, '_>,
        scope: &mut Scope,
        merge: Merge,
    ) -> Parsed<()> {
        let start = parser.position();
        let mods = real_mods(parser)?;
        parser.expect(b'{')?;
        parser.list(b'}', |parser| {
            let target = if parser.peek() == b'<' {
                let name = parser.key_name()?;
                let position = scope.key_names.find(parser, name, &scope.description);
                position.map(|position| Target::Named(scope.key_names.intern(name.text), position))
            } else {
                read_keysym(parser)?
                    .filter(|&keysym| keysym != Keysym::NoSymbol)
                    .map(Target::WithKeysym)
            };
            target.into_iter().for_each(|target| self.add(target, mods, merge));
            parser.check_limit(
                start..start + 1,
                self.0.len(),
                limits::KEYS,
                "entries in the modifier map",
            )
        })
    }

    fn add(&mut self, target: Target, mods: Mods, merge: Merge) {
        match self.0.entry(target) {
            Entry::Occupied(mut earlier) if merge.overrides() => *earlier.get_mut() = mods,
            entry => drop(entry.or_insert(mods)),
        }
    }

    pub(super) fn merge(&mut self, included: Self, merge: Merge) {
        if self.0.is_empty() {
            *self = included;
        } else {
            included.0.into_iter().for_each(|(target, mods)| self.add(target, mods, merge));
        }
    }

    /// The keys must have their keysyms.
    pub(super) fn finish(self, description: &mut Description) {
        let key_with =
            description.first_keys_with(self.0.keys().filter_map(|target| match *target {
                Target::WithKeysym(keysym) => Some(keysym),
                Target::Named(..) => None,
            }));
        let found: Vec<_> = self
            .0
            .iter()
            .filter_map(|(target, &mods)| match *target {
                Target::Named(_, position) => Some((position.index(), mods)),
                Target::WithKeysym(keysym) => Some((key_with(keysym)?, mods)),
            })
            .collect();
        for (position, mods) in found {
            description.keys[position].modifier_map |= mods;
        }
    }
}
