//! The values that all sections write.

use std::fmt::Write;

use super::Format;
use crate::keymap::{Controls, KeyGroup, KeyLevel, Keycode, Keymap, ModSpec};
use crate::keysym::{self, Keysym};

/// A section's name is only a label, and other readers have small buffers.
const LONGEST_SECTION_NAME: usize = 255;

pub(super) struct Writer<'k> {
    pub(super) keymap: &'k Keymap,
    pub(super) format: Format,
    /// How many levels the reader takes each type to have, once the types are written.
    pub(super) widths: Vec<usize>,
    text: String,
}

impl<'k> Writer<'k> {
    pub(super) fn new(keymap: &'k Keymap, format: Format) -> Self {
        Self {
            keymap,
            format,
            widths: Vec::new(),
            text: String::with_capacity(8192 + 64 * keymap.keys().len()),
        }
    }

    /// The levels of a group that the reader can hold.
    #[inline]
    pub(super) fn levels_of<'g>(
        &self,
        group: KeyGroup<'g>,
    ) -> impl Iterator<Item = KeyLevel<'g>> + use<'g> {
        group.levels().take(self.widths[group.type_index().index()])
    }

    pub(super) fn finish(self) -> String {
        self.text
    }

    #[inline]
    pub(super) fn text(&mut self, text: &str) -> &mut Self {
        self.text.push_str(text);
        self
    }

    #[inline]
    pub(super) fn text_if(&mut self, condition: bool, text: &str) -> &mut Self {
        if condition { self.text(text) } else { self }
    }

    #[inline]
    pub(super) fn number(&mut self, number: impl itoa::Integer) -> &mut Self {
        self.text(itoa::Buffer::new().format(number))
    }

    pub(super) fn hex(&mut self, number: u32) -> &mut Self {
        let _ = write!(self.text, "{number:#04x}");
        self
    }

    /// Writes each item, with `separator` between them.
    #[inline]
    pub(super) fn joined<T>(
        &mut self,
        separator: &str,
        items: impl IntoIterator<Item = T>,
        mut write: impl FnMut(&mut Self, T),
    ) -> &mut Self {
        for (index, item) in items.into_iter().enumerate() {
            write(self.text_if(index > 0, separator), item);
        }
        self
    }

    /// Writes what stands on one level: `none` for nothing, and several items in braces.
    #[inline]
    pub(super) fn level<T: Copy>(&mut self, items: &[T], none: &str, write: impl Fn(&mut Self, T)) {
        match items {
            [] => _ = self.text(none),
            [only] => write(self, *only),
            several => _ = self.text("{").joined(", ", several.iter().copied(), write).text("}"),
        }
    }

    /// Writes names with `+` between them, or `none`.
    pub(super) fn mask<'n>(&mut self, names: impl IntoIterator<Item = &'n str>) -> &mut Self {
        let start = self.text.len();
        self.joined("+", names, |writer, name| writer.text.push_str(name));
        self.text_if(self.text.len() == start, "none")
    }

    pub(super) fn mods(&mut self, mods: ModSpec) -> &mut Self {
        let declared = self.keymap.virtual_mods();
        let virtual_names = mods
            .virtual_mods
            .iter()
            .filter_map(|member| Some(declared.get(member.index())?.name()));
        self.mask(mods.real.names().map(|name| -> &str { name }).chain(virtual_names))
    }

    pub(super) fn controls(&mut self, controls: Controls) -> &mut Self {
        let known = if self.format == Format::Full { Controls::EXTENDED } else { Controls::all() };
        self.mask((controls & known).names())
    }

    /// Writes a string in quotes, with only those escapes that every reader knows.
    pub(super) fn string(&mut self, string: &str) -> &mut Self {
        let needs_escape =
            |character: char| matches!(character, '"' | '\\') || character.is_ascii_control();
        self.text("\"");
        if !string.bytes().any(|byte| needs_escape(byte.into())) {
            return self.text(string).text("\"");
        }
        let mut is_escaping = false;
        for character in string.chars() {
            // Readers disagree on where an octal escape ends, so no plain digit may follow one.
            is_escaping = needs_escape(character) || (is_escaping && character.is_ascii_digit());
            if is_escaping {
                let _ = write!(self.text, "\\{:03o}", u32::from(character));
            } else {
                self.text.push(character);
            }
        }
        self.text("\"")
    }

    #[inline]
    pub(super) fn key_name(&mut self, name: &str) -> &mut Self {
        self.text("<").text(name).text(">")
    }

    pub(super) fn key_with_code(&mut self, keycode: Keycode) -> &mut Self {
        self.key_name(self.keymap.key(keycode).map_or("", |key| key.name()))
    }

    #[inline]
    pub(super) fn keysym(&mut self, keysym: Keysym) {
        let name = if self.format == Format::Full {
            keysym::known_name(keysym)
        } else {
            keysym::classic_name(keysym)
        };
        // Other readers take a name such as `3270_Attn` for a number.
        match (
            name.filter(|name| name.len() == 1 || !name.as_bytes()[0].is_ascii_digit()),
            keysym::code_point(keysym),
        ) {
            (Some(name), _) => _ = self.text(name),
            (None, Some(code_point @ 0x100..)) => _ = write!(self.text, "U{code_point:04X}"),
            (None, _) => _ = self.hex(keysym.raw()),
        }
    }

    pub(super) fn open_section(&mut self, keyword: &str, name: &str) {
        self.text(keyword)
            .text(" ")
            .string(&name[..name.floor_char_boundary(LONGEST_SECTION_NAME)])
            .text(" {\n");
    }

    /// Declares the virtual modifiers. Clients are told their bindings, and need not work them out.
    pub(super) fn virtual_mods(&mut self) {
        let declared = self.keymap.virtual_mods();
        if declared.is_empty() {
            return;
        }
        self.text("\tvirtual_modifiers ").joined(", ", declared, |writer, modifier| {
            let mods = if writer.format == Format::Client {
                modifier.bound()
            } else {
                modifier.declared()
            };
            writer.text(modifier.name());
            if modifier.high_bits != 0 && writer.format != Format::Xwayland {
                writer.text("=").hex(modifier.high_bits | u32::from(mods.bits()));
            } else if !mods.is_empty() {
                writer.text("=").mods(mods.into());
            }
        });
        self.text(";\n");
    }
}
