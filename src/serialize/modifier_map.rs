//! The `modifier_map` statements.
//!
//! Other readers give a key one modifier for each way in which it is written: by its name, by a
//! keysym that leads to it, or by an alias.

use rustc_hash::FxHashMap;

use super::Format;
use super::writer::Writer;
use crate::keymap::{Key, Keycode, Mods};
use crate::keysym::Keysym;

#[derive(Clone, Copy)]
enum Spelling<'k> {
    Name(&'k str),
    Keysym(Keysym),
}

impl<'k> Writer<'k> {
    pub(super) fn modifier_map(&mut self) {
        let keys: Vec<_> =
            self.keymap.keys().filter(|key| !key.modifier_map().is_empty()).collect();
        let further = self.further_spellings(&keys);
        let mut entries = Vec::with_capacity(keys.len());
        for key in keys {
            let (mods, name) = (key.modifier_map(), Spelling::Name(key.name()));
            let further = further.get(&key.keycode()).map_or(&[][..], Vec::as_slice);
            if self.format == Format::Full && mods.iter().count() > 1 + further.len() {
                entries.push((mods, name));
            } else {
                entries.extend(mods.iter().zip([name].into_iter().chain(further.iter().copied())));
            }
        }
        entries.sort_by_key(|(mods, _)| *mods);
        for entries in entries.chunk_by(|one, other| one.0 == other.0) {
            self.text("\tmodifier_map ").mods(entries[0].0.into()).text(" { ");
            self.joined(", ", entries, |writer, (_, spelling)| match *spelling {
                Spelling::Name(name) => _ = writer.key_name(name),
                Spelling::Keysym(keysym) => writer.keysym(keysym),
            });
            self.text(" };\n");
        }
    }

    /// Ways other than their names to write the keys that have several modifiers.
    fn further_spellings(&self, keys: &[Key<'k>]) -> FxHashMap<Keycode, Vec<Spelling<'k>>> {
        let keys = keys.iter().filter(|key| key.modifier_map().bits().count_ones() > 1);
        let mut spellings: FxHashMap<_, _> =
            keys.clone().map(|key| (key.keycode(), Vec::new())).collect();
        if spellings.is_empty() {
            return spellings;
        }
        let description = self.keymap.description();
        let mut keysyms: Vec<_> =
            keys.flat_map(|key| key.all_levels()).map(|level| level.keysym()).collect();
        keysyms.retain(|&keysym| keysym != Keysym::NoSymbol);
        keysyms.sort_unstable();
        keysyms.dedup();
        let key_with = description.first_keys_with(keysyms.iter().copied());
        let by_keysym = keysyms.iter().filter_map(|&keysym| {
            Some((description.keys[key_with(keysym)?].keycode, Spelling::Keysym(keysym)))
        });
        let by_alias =
            self.keymap.aliases().map(|(alias, keycode)| (keycode, Spelling::Name(alias)));
        for (keycode, spelling) in by_keysym.chain(by_alias) {
            if let Some(list) =
                spellings.get_mut(&keycode).filter(|list| list.len() < Mods::NAMES.len())
            {
                list.push(spelling);
            }
        }
        spellings
    }
}
