//! The `xkb_types` section.

use super::Format;
use super::writer::Writer;
use crate::keymap::{KeyType, Level, ModSpec, Mods, TypeEntry, VirtualMod};

impl Writer<'_> {
    pub(super) fn types_section(&mut self) {
        let keymap = self.keymap;
        self.open_section("xkb_types", &keymap.section_names().types);
        self.virtual_mods();
        let mut is_needed = vec![self.format != Format::Client; keymap.types().len()];
        for group in keymap.keys().flat_map(|key| key.groups()) {
            is_needed[group.type_index().index()] = true;
        }
        for (key_type, is_needed) in keymap.types().iter().zip(is_needed) {
            let is_ambiguous =
                is_needed && self.format == Format::Client && self.is_ambiguous(key_type);
            let resolved = is_ambiguous.then(|| self.resolved(key_type));
            let key_type = resolved.as_ref().unwrap_or(key_type);
            // Other readers count the levels by the entries.
            let reached = key_type.entries().iter().map(|entry| entry.level.index() + 1).max();
            let is_full = self.format == Format::Full;
            self.widths.push(if is_full { key_type.level_count() } else { reached.unwrap_or(1) });
            if is_needed {
                self.key_type(key_type);
            }
        }
        self.text("};\n");
    }

    /// Readers differ on an entry that names an unbound modifier beside others, and on which of two
    /// entries for the same real modifiers wins.
    fn is_ambiguous(&self, key_type: &KeyType) -> bool {
        let mut is_taken = [false; 256];
        key_type.entries().iter().filter(|entry| entry.is_active()).any(|entry| {
            std::mem::replace(&mut is_taken[usize::from(entry.mods.resolved.bits())], true)
                || entry.mods.virtual_mods.iter().any(|it| self.is_unbound(it))
        })
    }

    fn key_type(&mut self, key_type: &KeyType) {
        self.text("\ttype ").string(key_type.name()).text(" {\n");
        self.text("\t\tmodifiers = ").mods(key_type.mods()).text(";\n");
        for entry in key_type.entries() {
            self.text("\t\tmap[")
                .mods(entry.mods)
                .text("] = ")
                .number(entry.level.index() + 1)
                .text(";\n");
            if !entry.preserve.is_empty() {
                self.text("\t\tpreserve[")
                    .mods(entry.mods)
                    .text("] = ")
                    .mods(entry.preserve)
                    .text(";\n");
            }
        }
        // No client library can tell the names of levels.
        for level in
            Level::first_n(if self.format == Format::Client { 0 } else { key_type.level_count() })
        {
            if let Some(name) = key_type.level_name(level) {
                self.text("\t\tlevel_name[")
                    .number(level.index() + 1)
                    .text("] = ")
                    .string(name)
                    .text(";\n");
            }
        }
        self.text("\t};\n");
    }

    /// The type with only the entries that win, in real modifiers.
    fn resolved(&self, key_type: &KeyType) -> KeyType {
        let mut entries: Vec<TypeEntry> = Vec::new();
        for entry in key_type.entries().iter().filter(|entry| entry.is_active()) {
            let mods = entry.mods.resolved;
            if entries.iter().all(|earlier| earlier.mods.resolved != mods) {
                let preserve = (entry.preserve.resolved & mods).into();
                entries.push(TypeEntry { mods: mods.into(), preserve, ..*entry });
            }
        }
        // An entry that never matches lets clients list the levels that nothing reaches.
        let virtual_mods = key_type.mods().virtual_mods;
        if let Some(&last) = key_type.entries().iter().max_by_key(|entry| entry.level)
            && entries.iter().all(|entry| entry.level < last.level)
            && let Some(unbound) = virtual_mods.iter().find(|&it| self.is_unbound(it))
        {
            let mods = ModSpec::new(Mods::empty(), unbound.into());
            entries.push(TypeEntry { mods, preserve: ModSpec::NONE, ..last });
        }
        let mods = ModSpec::new(key_type.mods().resolved, virtual_mods);
        KeyType { mods, entries, ..key_type.clone() }
    }

    fn is_unbound(&self, modifier: VirtualMod) -> bool {
        self.keymap.virtual_mods().get(modifier.index()).is_none_or(|it| it.bound().is_empty())
    }
}
