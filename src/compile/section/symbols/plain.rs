//! The commonest statement of all, `key <AC01> { [ a, A ] };`, read in one go.

use super::Symbols;
use super::draft::KeyDraft;
use super::group::GroupDraft;
use super::lists::Span;
use super::plain_list::{MOST_LEVELS, read_list};
use super::scope::SymbolsScope;
use crate::compile::limits;
use crate::compile::merge::Merge;
use crate::compile::syntax::{Parser, Plain};
use crate::keymap::Group;
use crate::keysym::Keysym;

impl Symbols {
    #[inline(always)]
    pub(super) fn read_plain_key(
        &mut self,
        mut plain: Plain<'_>,
        parser: &Parser<'_, '_>,
        scope: &mut SymbolsScope,
    ) -> Option<usize> {
        if !plain.eat_start(b"key") || parser.session.trace.is_some() {
            return None;
        }
        let name = plain.key_name()?;
        plain.mark(b'{')?;
        let mut keysyms = [Keysym::NoSymbol; MOST_LEVELS];
        let keysyms = read_list(&mut plain, &mut keysyms)?;
        plain.mark(b'}')?;
        plain.mark(b';')?;
        let (end, position) = (plain.end()?, scope.shared.key_names.get(name.text)?);

        let properties = self.default_key.properties;
        let key_type = match &self.default_key.groups[..] {
            [] => None,
            [GroupDraft { keysyms: None, actions: None, key_type, .. }] => *key_type,
            _ => return None,
        };
        let named = key_type.map(|it| it.0).or(properties.key_type);
        let types = &scope.shared.description.types;
        if named.is_some_and(|it| types[it.index()].level_count() < keysyms.len())
            || scope.item_count() + 2 * MOST_LEVELS + Group::LIMIT > limits::SYMBOL_ITEMS
        {
            return None;
        }

        let first = scope.groups.len();
        if let Some(only) = self.only_group {
            scope.groups.resize(first + only.index(), GroupDraft::default());
        }
        let keysyms = Some(scope.lists.push_one_on_each_level(keysyms));
        scope.groups.push(GroupDraft { keysyms, key_type, ..GroupDraft::default() });
        let groups = Span::since(first, &scope.groups);
        let place = parser.place(name.start - 1..name.span().end + 1);
        self.add(KeyDraft { position, merge: Merge::Default, groups, properties, place }, scope);
        Some(end)
    }
}
