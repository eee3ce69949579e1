//! The `xkb_types` section.

use smallvec::SmallVec;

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
            let is_for_client = is_needed && self.format == Format::Client;
            let unambiguous =
                is_for_client.then(|| self.without_losing_entries(key_type)).flatten();
            let key_type = unambiguous.as_ref().unwrap_or(key_type);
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

    /// The type with only the entries that can win, if it has others. Readers differ on an entry
    /// that names an unbound modifier beside others, and on two entries for the same bits.
    fn without_losing_entries(&self, key_type: &KeyType) -> Option<KeyType> {
        let mut taken = SmallVec::<[u32; 32]>::new();
        let mut is_kept = |entry: &&TypeEntry| {
            let mask = self.mask_of(entry.mods);
            if entry.mods.virtual_mods.iter().any(|it| self.is_unbound(it)) {
                return mask == 0;
            }
            !taken.contains(&mask) && {
                taken.push(mask);
                true
            }
        };
        let entries: SmallVec<[_; 32]> = key_type.entries().iter().filter(&mut is_kept).collect();
        if entries.len() == key_type.entries().len() {
            return None;
        }
        let mut entries: Vec<_> = entries.into_iter().copied().collect();
        // An entry that never matches lets clients list the levels that nothing reaches.
        if let Some(&last) = key_type.entries().iter().max_by_key(|entry| entry.level)
            && entries.iter().all(|entry| entry.level < last.level)
            && let Some(unbound) =
                key_type.mods().virtual_mods.iter().find(|&it| self.is_unbound(it))
        {
            let mods = ModSpec::new(Mods::empty(), unbound.into());
            entries.retain(|entry| entry.mods != mods);
            entries.push(TypeEntry { mods, preserve: ModSpec::NONE, ..last });
        }
        Some(KeyType { entries, ..key_type.clone() })
    }

    /// The bits that these modifiers have in a client's state.
    fn mask_of(&self, mods: ModSpec) -> u32 {
        let declared =
            mods.virtual_mods.iter().filter_map(|it| self.keymap.virtual_mods().get(it.index()));
        declared.fold(mods.real.bits().into(), |mask, modifier| mask | modifier.mask())
    }

    fn is_unbound(&self, modifier: VirtualMod) -> bool {
        self.keymap.virtual_mods().get(modifier.index()).is_none_or(|it| it.mask() == 0)
    }
}
