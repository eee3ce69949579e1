//! The radio groups that may have no key down.

use crate::compile::section::scope::numbered;
use crate::compile::session::Parsed;
use crate::compile::syntax::{Field, Parser};
use crate::keymap::RadioGroup;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct RadioGroups(u128);

impl RadioGroups {
    pub(super) fn contains(self, group: RadioGroup) -> bool {
        self.0 >> group.index() & 1 != 0
    }

    pub(super) fn insert(&mut self, group: RadioGroup) {
        self.0 |= 1 << group.index();
    }

    pub(super) fn extend(&mut self, other: Self) {
        self.0 |= other.0;
    }

    /// Reads the rest of `allowNone`, `allowNone = false`, `allowNone[3] = true` or `allowNone = 3`.
    pub(super) fn assign(&mut self, parser: &mut Parser<'_, '_>, field: Field<'_>) -> Parsed<()> {
        let index = parser.optional_index(radio_group)?;
        let start = parser.position();
        if index.is_none() && parser.eat(b'=') && parser.peek().is_ascii_digit() {
            return radio_group(parser).map(|group| self.insert(group));
        }
        parser.advance_to(start);
        let named = index.map_or(u128::MAX, |group| 1 << group.index());
        self.0 = if parser.flag(field)? { self.0 | named } else { self.0 & !named };
        Ok(())
    }
}

pub(super) fn radio_group(parser: &mut Parser<'_, '_>) -> Parsed<RadioGroup> {
    let number = parser.named_integer(1..=RadioGroup::LIMIT as u8, "a radio group", |name| {
        ["radiogroup", "group", "rg"].iter().find_map(|prefix| numbered(name, prefix))
    })?;
    RadioGroup::new(usize::from(number) - 1).ok_or_else(|| parser.expected("a radio group"))
}
