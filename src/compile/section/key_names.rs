//! Key names as integers, and the keys that they stand for.

use std::collections::HashMap;

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use crate::compile::scan::packed;
use crate::compile::syntax::{Parser, Word};
use crate::diagnostic::{Code, Diagnostic, closest};
use crate::keymap::Description;

/// A name of up to seven bytes is its own number. A longer one is numbered in order of appearance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct KeyName(u64);

const LONG: u64 = 1 << 63;

/// The index of a key in the description.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct KeyPosition(pub(super) u16);

impl KeyPosition {
    pub(super) fn index(self) -> usize {
        self.0.into()
    }
}

#[derive(Default)]
pub(super) struct KeyNames {
    long_numbers: HashMap<CompactString, KeyName>,
    /// Names and aliases, once the keycodes section is compiled.
    pub(super) positions: FxHashMap<KeyName, u32>,
}

impl KeyNames {
    #[inline(always)]
    fn short(name: &str) -> Option<KeyName> {
        (name.len() < 8).then(|| KeyName(packed(name.as_bytes())))
    }

    #[inline(always)]
    pub(super) fn intern(&mut self, name: &str) -> KeyName {
        Self::short(name).unwrap_or_else(|| self.intern_long(name))
    }

    #[cold]
    fn intern_long(&mut self, name: &str) -> KeyName {
        let next = KeyName(LONG | self.long_numbers.len() as u64);
        *self.long_numbers.entry(name.into()).or_insert(next)
    }

    /// The key that a name or an alias stands for.
    #[inline(always)]
    pub(super) fn get(&self, name: &str) -> Option<KeyPosition> {
        let number = Self::short(name).or_else(|| self.long_numbers.get(name).copied())?;
        self.positions.get(&number).map(|&it| KeyPosition(it as u16))
    }

    /// The same, with a warning if there is none.
    #[inline]
    pub(super) fn find(
        &self,
        parser: &Parser<'_, '_>,
        name: Word<'_>,
        description: &Description,
    ) -> Option<KeyPosition> {
        let position = self.get(name.text);
        if position.is_none() {
            Self::warn_unknown(parser, name, description);
        }
        position
    }

    #[cold]
    fn warn_unknown(parser: &Parser<'_, '_>, name: Word<'_>, description: &Description) {
        // Stock symbols serve many keyboards, so they name keys that this one lacks.
        parser.warn_unless_stock(name.start - 1..name.span().end + 1, || {
            let aliases = description.aliases.iter().map(|alias| alias.name.as_str());
            let known = description.keys.iter().map(|key| key.name.as_str()).chain(aliases);
            Diagnostic::warning(
                Code::UnknownKey,
                format!("the keycodes have no key `<{}>`, so this is ignored", name.text),
            )
            .suggesting(closest(name.text, known).map(|known| format!("<{known}>")))
        });
    }
}
