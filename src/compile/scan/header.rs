//! Finding the sections of a file without parsing them.
//!
//! Strings and comments end with their line. So a search for `xkb_` finds every header, and a look
//! at its line tells whether it is a real one.

use compact_str::CompactString;
use smallvec::SmallVec;

use super::runs::{
    end_of_key_name, end_of_line, end_of_space, end_of_word, find_xkb_prefix, string_end,
};
use super::word::Word;
use crate::keymap::Components;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SectionKind {
    Keycodes,
    Types,
    Compat,
    Symbols,
    Geometry,
}

impl SectionKind {
    pub(crate) const ALL: [Self; 5] =
        [Self::Keycodes, Self::Types, Self::Compat, Self::Symbols, Self::Geometry];
    /// Those that a keymap is made of.
    pub(crate) const NEEDED: [Self; 4] = [Self::Keycodes, Self::Types, Self::Compat, Self::Symbols];

    /// Its folder in a database, which is also its name in rules files.
    pub(crate) fn folder(self) -> &'static str {
        match self {
            Self::Keycodes => "keycodes",
            Self::Types => "types",
            Self::Compat => "compat",
            Self::Symbols => "symbols",
            Self::Geometry => "geometry",
        }
    }
}

impl Components {
    pub(crate) fn of_kind(&self, kind: SectionKind) -> &str {
        match kind {
            SectionKind::Keycodes => &self.keycodes,
            SectionKind::Types => &self.types,
            SectionKind::Compat => &self.compat,
            SectionKind::Symbols => &self.symbols,
            SectionKind::Geometry => &self.geometry,
        }
    }

    pub(crate) fn of_kind_mut(&mut self, kind: SectionKind) -> &mut String {
        match kind {
            SectionKind::Keycodes => &mut self.keycodes,
            SectionKind::Types => &mut self.types,
            SectionKind::Compat => &mut self.compat,
            SectionKind::Symbols => &mut self.symbols,
            SectionKind::Geometry => &mut self.geometry,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BlockKind {
    Section(SectionKind),
    /// `xkb_keymap`, `xkb_semantics` or `xkb_layout`, which hold sections.
    Keymap,
}

impl BlockKind {
    pub(crate) fn named(keyword: Word<'_>) -> Option<Self> {
        Some(Self::Section(match keyword.folded().strip_prefix(b"xkb_")? {
            b"keycodes" => SectionKind::Keycodes,
            b"types" => SectionKind::Types,
            b"compat" | b"compatibility" | b"compat_map" | b"compatibility_map" => {
                SectionKind::Compat
            }
            b"symbols" => SectionKind::Symbols,
            b"geometry" => SectionKind::Geometry,
            b"keymap" | b"semantics" | b"layout" => return Some(Self::Keymap),
            _ => return None,
        }))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Header {
    pub(crate) kind: BlockKind,
    /// As written between the quotes, or empty.
    pub(crate) name: CompactString,
    /// Where the keyword of the header before it ends.
    floor: usize,
    /// Where the keyword starts.
    pub(crate) start: usize,
}

impl Header {
    /// Whether `default` is among its flags. `text` is the one that it was found in.
    pub(crate) fn is_default(&self, text: &str) -> bool {
        let bytes = text.as_bytes();
        let mut line_end = self.start;
        while line_end > self.floor {
            let newline = memchr::memrchr(b'\n', &bytes[self.floor..line_end]);
            let line_start = self.floor + newline.map_or(0, |newline| newline + 1);
            let (mut is_default, mut is_only_flags) = (false, true);
            let mut position = end_of_space(bytes, line_start);
            while position < line_end {
                let end = end_of_piece(bytes, position);
                match &bytes[position..end] {
                    word @ [b'_' | b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z', ..] => {
                        is_default |= word.eq_ignore_ascii_case(b"default")
                    }
                    [b'#', ..] | [b'/', b'/', ..] => {}
                    _ => (is_default, is_only_flags) = (false, false),
                }
                position = end_of_space(bytes, end);
            }
            if is_default || !is_only_flags {
                return is_default;
            }
            line_end = line_start.saturating_sub(1);
        }
        false
    }
}

/// The headers of a text that have been needed so far, so that no part is searched twice.
#[derive(Debug, Default)]
pub(crate) struct HeaderIndex {
    found: SmallVec<[Header; 2]>,
    searched: usize,
    scanned: usize,
}

impl HeaderIndex {
    /// The header at `index`, in the one text that this index is for.
    pub(crate) fn get(&mut self, text: &str, index: usize) -> Option<&Header> {
        if index >= self.found.len() {
            let mut rest = Headers { text, searched: self.searched, scanned: self.scanned };
            let missing = index + 1 - self.found.len();
            self.found.extend(rest.by_ref().take(missing));
            (self.searched, self.scanned) = (rest.searched, rest.scanned);
        }
        self.found.get(index)
    }

    pub(crate) fn len(&self) -> usize {
        self.found.len()
    }
}

/// The headers of a text, in order.
pub(crate) struct Headers<'t> {
    text: &'t str,
    searched: usize,
    /// How far it is known what is code and what is a comment or a string. It is code there.
    scanned: usize,
}

impl<'t> Headers<'t> {
    pub(crate) fn new(text: &'t str) -> Self {
        Self { text, searched: 0, scanned: 0 }
    }

    /// Whether `target` is outside comments and strings.
    fn is_code(&mut self, target: usize) -> bool {
        let bytes = self.text.as_bytes();
        if self.scanned < target {
            self.scanned += memchr::memrchr(b'\n', &bytes[self.scanned..target]).unwrap_or(0);
        }
        while self.scanned < target {
            self.scanned = end_of_piece(bytes, self.scanned);
        }
        self.scanned == target
    }

    fn name_after(&self, keyword_end: usize) -> &'t str {
        let bytes = self.text.as_bytes();
        let mut position = keyword_end;
        while let Some(&byte) = bytes.get(position) {
            match byte {
                b'"' => {
                    return string_end(bytes, position + 1)
                        .map_or("", |end| &self.text[position + 1..end]);
                }
                b'#' | b'/' => position = end_of_line(bytes, position),
                _ if byte.is_ascii_whitespace() => position += 1,
                _ => break,
            }
        }
        ""
    }
}

impl<'t> Iterator for Headers<'t> {
    type Item = Header;

    fn next(&mut self) -> Option<Header> {
        let bytes = self.text.as_bytes();
        let floor = self.searched;
        loop {
            let Some(start) = find_xkb_prefix(bytes, self.searched) else {
                self.searched = bytes.len();
                return None;
            };
            self.searched = end_of_piece(bytes, start);
            let keyword = Word { text: &self.text[start..self.searched], start };
            if let Some(kind) = BlockKind::named(keyword)
                && self.is_code(start)
            {
                return Some(Header {
                    kind,
                    name: self.name_after(self.searched).into(),
                    floor,
                    start,
                });
            }
        }
    }
}

/// The end of the word, comment, string or single byte at `start`.
fn end_of_piece(bytes: &[u8], start: usize) -> usize {
    match &bytes[start..] {
        [b'#', ..] | [b'/', b'/', ..] => end_of_line(bytes, start),
        [b'"', ..] => {
            string_end(bytes, start + 1).map_or_else(|line_end| line_end, |quote| quote + 1)
        }
        // A key name may hold any mark, but no space.
        [b'<', ..] => end_of_key_name(bytes, start + 1),
        _ => end_of_word(bytes, start).max(start + 1),
    }
}
