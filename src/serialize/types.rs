//! The `xkb_types` section.

use super::Format;
use super::writer::Writer;
use crate::keymap::{KeyType, Level};

impl Writer<'_> {
    pub(super) fn types_section(&mut self) {
        let keymap = self.keymap;
        self.open_section("xkb_types", &keymap.section_names().types);
        self.virtual_mods();
        let mut is_needed = vec![self.format != Format::Client; keymap.types().len()];
        for group in keymap.keys().flat_map(|key| key.groups()) {
            is_needed[group.type_index().index()] = true;
        }
        for (key_type, _) in
            keymap.types().iter().zip(is_needed).filter(|(_, is_needed)| *is_needed)
        {
            self.key_type(key_type);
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
}
