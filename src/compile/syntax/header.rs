//! Finding the sections of a file without parsing them.
//!
//! Strings and comments end with their line. So a search for `xkb_` finds every header, and a look
//! at its line tells whether it is a real one.

use std::borrow::Cow;

use super::parser::{end_of_line, is_word_byte};
use super::string::string_end;
use super::{Parser, Word};
use crate::compile::session::Parsed;
use crate::diagnostic::{Code, Diagnostic, closest};

const FLAGS: [&str; 8] = [
    "default",
    "partial",
    "hidden",
    "alphanumeric_keys",
    "modifier_keys",
    "keypad_keys",
    "function_keys",
    "alternate_group",
];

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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BlockKind {
    Section(SectionKind),
    /// `xkb_keymap`, `xkb_semantics` or `xkb_layout`, which hold sections.
    Keymap,
}

impl BlockKind {
    pub(super) fn named(keyword: Word<'_>) -> Option<Self> {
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

#[derive(Clone, Copy, Debug)]
pub(crate) struct Header<'t> {
    pub(crate) kind: BlockKind,
    /// As written between the quotes, or empty.
    pub(crate) name: &'t str,
    pub(crate) is_default: bool,
    /// Where the keyword starts.
    pub(crate) start: usize,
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

    /// How many bytes have been searched.
    pub(crate) fn progress(&self) -> usize {
        self.searched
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

    /// Whether `default` is among the flags that stand between `floor` and the keyword at `start`.
    fn has_default_flag(&self, floor: usize, start: usize) -> bool {
        for line in self.text.as_bytes()[floor..start].rsplit(|&byte| byte == b'\n') {
            let (mut is_default, mut is_only_flags, mut position) = (false, true, 0);
            while position < line.len() {
                let end = end_of_piece(line, position);
                match &line[position..end] {
                    word if is_word_byte(word[0]) => {
                        is_default |= word.eq_ignore_ascii_case(b"default")
                    }
                    [b'#', ..] | [b'/', b'/', ..] => {}
                    [other, ..] if other.is_ascii_whitespace() => {}
                    _ => (is_default, is_only_flags) = (false, false),
                }
                position = end;
            }
            if is_default || !is_only_flags {
                return is_default;
            }
        }
        false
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
    type Item = Header<'t>;

    fn next(&mut self) -> Option<Header<'t>> {
        let bytes = self.text.as_bytes();
        let floor = self.searched;
        loop {
            let Some(offset) = find_prefix(&bytes[self.searched..]) else {
                self.searched = bytes.len();
                return None;
            };
            let start = self.searched + offset;
            self.searched = end_of_piece(bytes, start);
            let keyword = Word { text: &self.text[start..self.searched], start };
            if let Some(kind) = BlockKind::named(keyword)
                && self.is_code(start)
            {
                let (name, is_default) =
                    (self.name_after(self.searched), self.has_default_flag(floor, start));
                return Some(Header { kind, name, is_default, start });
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
        [b'<', rest @ ..] => {
            start
                + 1
                + rest.iter().take_while(|&&byte| byte.is_ascii_graphic() && byte != b'>').count()
        }
        rest => start + rest.iter().take_while(|&&byte| is_word_byte(byte)).count().max(1),
    }
}

/// The first `xkb_` in any case.
fn find_prefix(bytes: &[u8]) -> Option<usize> {
    const STEP: usize = 64;
    let is_prefix = |window: &[u8]| window.eq_ignore_ascii_case(b"xkb_");
    let mut start = 0;
    // Written without an early exit, so that it compiles to vector instructions.
    while let Some(block) = bytes[start..].first_chunk::<{ STEP + 3 }>() {
        let may_match = (0..STEP)
            .fold(false, |any, at| any | ((block[at] | 0x20 == b'x') & (block[at + 3] == b'_')));
        if may_match && let Some(offset) = block.windows(4).position(is_prefix) {
            return Some(start + offset);
        }
        start += STEP;
    }
    bytes[start..].windows(4).position(is_prefix).map(|offset| start + offset)
}

impl<'t> Parser<'t, '_> {
    /// Takes the flags and the keyword of a header, and gives its kind and where the keyword starts.
    pub(crate) fn block_keyword(&mut self) -> Parsed<(BlockKind, usize)> {
        while self.eat_keyword(&FLAGS) {}
        let Some(keyword) = self.peek_word() else {
            return Err(self.expected("a section such as `xkb_symbols`"));
        };
        let Some(kind) = BlockKind::named(keyword) else {
            let keywords = [
                "xkb_keymap",
                "xkb_keycodes",
                "xkb_types",
                "xkb_compat",
                "xkb_symbols",
                "xkb_geometry",
            ];
            let message =
                format!("expected a section such as `xkb_symbols`, found `{}`", keyword.text);
            let suggestion = closest(keyword.text, keywords.iter().chain(&FLAGS)).copied();
            let error = Diagnostic::error(Code::Syntax, message).suggesting(suggestion);
            return Err(self.report(keyword.span(), error));
        };
        self.word();
        Ok((kind, keyword.start))
    }

    /// Takes the name of a block, if it has one.
    pub(crate) fn block_name(&mut self) -> Parsed<Cow<'t, str>> {
        if self.peek() == b'"' { self.string() } else { Ok("".into()) }
    }
}
