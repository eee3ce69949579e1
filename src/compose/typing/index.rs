//! From a character to the keys and the sequences that give it, whether or not they can be reached.

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use crate::compose::state::is_modifier;
use crate::compose::table::{Keysyms, Table};
use crate::keymap::{Keymap, Keystroke};
use crate::keysym::Keysym;

/// One way to get a text.
pub(super) struct Entry {
    pub(super) text: CompactString,
    pub(super) source: Source,
}

pub(super) enum Source {
    Key(Keystroke),
    Sequence(Keysyms),
}

/// Each list has the easiest keystroke first.
#[derive(Default)]
pub(super) struct Index {
    by_keysym: FxHashMap<Keysym, Vec<Keystroke>>,
    by_first_character: FxHashMap<char, Vec<Entry>>,
}

impl Index {
    pub(super) fn new(keymap: &Keymap, table: &Table) -> Self {
        let mut index = Self::default();
        for (stroke, lookup) in keymap.keystrokes() {
            let keysym = lookup.keysym();
            if keysym != Keysym::NoSymbol {
                index.by_keysym.entry(keysym).or_default().push(stroke);
            }
            if !table.has_sequence_starting_with(keysym) {
                let text: CompactString = lookup.chars().collect();
                // Return types a carriage return, and is what people mean by a line feed too.
                if text == "\r" {
                    index.add("\n".into(), Source::Key(stroke));
                }
                index.add(text, Source::Key(stroke));
            }
        }
        for sequence in table.sequences() {
            let has_key = |keysym| index.by_keysym.contains_key(keysym) && !is_modifier(*keysym);
            if sequence.keysyms().iter().all(has_key) {
                index.add(sequence.text().into(), Source::Sequence(sequence.keysyms().into()));
            }
        }
        index
    }

    fn add(&mut self, text: CompactString, source: Source) {
        if let Some(first) = text.chars().next() {
            self.by_first_character.entry(first).or_default().push(Entry { text, source });
        }
    }

    pub(super) fn keys_for(&self, keysym: Keysym) -> &[Keystroke] {
        self.by_keysym.get(&keysym).map_or(&[], Vec::as_slice)
    }

    /// The entries whose text `text` starts with.
    pub(super) fn starts_of<'i>(&'i self, text: &'i str) -> impl Iterator<Item = &'i Entry> {
        let entries = text.chars().next().and_then(|first| self.by_first_character.get(&first));
        entries.into_iter().flatten().filter(move |entry| text.starts_with(entry.text.as_str()))
    }
}
