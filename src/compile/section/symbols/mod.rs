//! The `xkb_symbols` section: what stands on each key.

mod behavior;
mod draft;
mod finish;
mod group;
mod key;
mod lists;
mod modifier_map;
mod plain;
mod plain_list;
mod radio_groups;
mod scope;
mod xkbcomp;

use std::ops::Range;

use compact_str::CompactString;

use self::draft::KeyDraft;
use self::group::GroupDraft;
use self::key::{KeyBody, SectionDefaults};
use self::lists::Span;
use self::modifier_map::ModifierMap;
pub(crate) use self::scope::SymbolsScope;
use crate::compile::limits;
use crate::compile::merge::Merge;
use crate::compile::section::action::ActionKind;
use crate::compile::section::read::Section;
use crate::compile::section::virtual_mods::Mappings;
use crate::compile::session::Parsed;
use crate::compile::syntax::{Field, Parser, Plain, SectionKind};
use crate::diagnostic::{Code, Diagnostic};
use crate::keymap::Group;

/// Up to this many keys are found by a search, which saves small sections the table.
const FEW_KEYS: usize = 8;
const UNDEFINED: u16 = u16::MAX;

#[derive(Default)]
pub(crate) struct Symbols {
    keys: Vec<KeyDraft>,
    /// The index in `keys` of each key of the keymap. Empty while there are few.
    indices: Vec<u16>,
    modifier_map: ModifierMap,
    mappings: Mappings,
    group_names: Vec<Option<CompactString>>,
    /// The `:2` of an include: the first group moves there, and the others are dropped.
    only_group: Option<Group>,
    default_key: KeyBody,
    defaults: SectionDefaults,
}

impl Section for Symbols {
    const KIND: SectionKind = SectionKind::Symbols;
    type Scope = SymbolsScope;

    fn nested(&self, group: Option<Group>) -> Self {
        let defaults = SectionDefaults {
            actions: self.defaults.actions.inherited(),
            ..SectionDefaults::default()
        };
        Self { only_group: group.or(self.only_group), defaults, ..Self::default() }
    }

    #[inline(always)]
    fn plain_statement(
        &mut self,
        plain: Plain<'_>,
        parser: &Parser<'_, '_>,
        scope: &mut SymbolsScope,
    ) -> Option<usize> {
        self.read_plain_key(plain, parser, scope)
    }

    #[inline]
    fn statement<'t>(
        &mut self,
        parser: &mut Parser<'t, '_>,
        scope: &mut SymbolsScope,
        merge: Merge,
        head: Option<Field<'t>>,
    ) -> Parsed<()> {
        let head = head.ok_or_else(|| parser.expected("`key`, `modifier_map` or `name`"))?;
        if head.name.is("key") && parser.peek() != b'.' {
            return self.read_key(parser, scope, merge);
        }
        match &*head.name.folded() {
            b"key" if parser.eat(b'.') => {
                let (field, mut body) = (parser.field()?, KeyBody::default());
                body.assign(parser, scope, &mut self.defaults, field)?;
                self.default_key.merge(&body, merge, scope);
                Ok(())
            }
            b"modifier_map" | b"modmap" | b"mod_map" => {
                self.modifier_map.read(parser, &mut scope.shared, merge)
            }
            b"name" | b"groupname" => self.read_group_name(parser, scope, merge, head),
            b"virtual_modifiers" => self.mappings.read(parser, &mut scope.shared, merge),
            b"allownone" => self.defaults.allow_none.assign(parser, head),
            b"groupswrap" | b"wrapgroups" | b"groupsclamp" | b"clampgroups" | b"groupsredirect"
            | b"redirectgroups" => {
                KeyBody::default().assign(parser, scope, &mut self.defaults, head)?;
                parser.warn(parser.span_from(head.name.start), || {
                    let warning = Diagnostic::warning(
                        Code::Ignored,
                        "outside a key this has no effect, as in the X server",
                    );
                    warning.noting("the keyboard's group range is a setting")
                });
                Ok(())
            }
            _ => match ActionKind::named(head.name) {
                Some(kind) if parser.eat(b'.') => {
                    self.defaults.actions.declare(parser, &scope.shared, kind)
                }
                _ => parser.skip_statement(
                    head,
                    "`xkb_symbols`",
                    &["key", "modifier_map", "name", "virtual_modifiers", "include"],
                ),
            },
        }
    }

    fn merge(&mut self, included: Self, merge: Merge, scope: &mut SymbolsScope) {
        if self.keys.is_empty() {
            (self.keys, self.indices) = (included.keys, included.indices);
        } else {
            self.keys.reserve(included.keys.len());
            for key in included.keys {
                self.add(KeyDraft { merge, ..key }, scope);
            }
        }
        self.modifier_map.merge(included.modifier_map, merge);
        self.mappings.merge(included.mappings, merge);
        self.defaults.allow_none.extend(included.defaults.allow_none);
        for (index, name) in included.group_names.into_iter().enumerate() {
            self.name_group(index, name, merge);
        }
    }
}

impl Symbols {
    #[inline]
    fn read_key(
        &mut self,
        parser: &mut Parser<'_, '_>,
        scope: &mut SymbolsScope,
        merge: Merge,
    ) -> Parsed<()> {
        let name = parser.key_name()?;
        let span = parser.span_from(name.start - 1);
        let position = scope.shared.key_names.find(parser, name, &scope.shared.description);
        let mut body = self.default_key.read(parser, scope, &mut self.defaults)?;
        if let Some((index, key_type)) = body.group_wider_than_type(scope) {
            parser.warn_unless_stock(span.clone(), || {
                let (group, name, levels) = (index + 1, key_type.name(), key_type.level_count());
                let message = format!(
                    "group {group} has more than the {levels} levels of the type `{name}`, \
                     and the rest is dropped"
                );
                Diagnostic::warning(Code::Ignored, message)
            });
        }

        let first = scope.groups.len();
        let is_one_layout = self.only_group(parser).is_some();
        if is_one_layout && body.groups.len() > 1 {
            self.drop_later_groups(&mut body, parser, span.clone());
        }
        if let Some(only) = self.only_group {
            scope.groups.resize(first + only.index(), GroupDraft::default());
        }
        match &body.groups[..] {
            [] if is_one_layout => scope.groups.push(GroupDraft::default()),
            groups => scope.groups.extend_from_slice(groups),
        }
        let groups = Span::since(first, &scope.groups);
        parser.check_limit(
            span.clone(),
            scope.item_count(),
            limits::SYMBOL_ITEMS,
            "levels, keysyms and actions",
        )?;
        if let Some(position) = position {
            let (properties, place) = (body.properties, parser.place(span));
            let key = KeyDraft { position, merge, groups, properties, place };
            if let Some(trace) = &parser.session.trace {
                trace.borrow_mut().keys.push(key.statement(scope));
            }
            self.add(key, scope);
        }
        Ok(())
    }

    /// Where the first group goes, if the section serves as one layout.
    #[inline]
    fn only_group(&self, parser: &Parser<'_, '_>) -> Option<Group> {
        self.only_group.or(parser.session.has_symbols_from_rules.get().then_some(Group::FIRST))
    }

    #[cold]
    fn drop_later_groups(&self, body: &mut KeyBody, parser: &Parser<'_, '_>, name: Range<usize>) {
        if body.groups[1..].iter().any(GroupDraft::is_defined) {
            parser.warn_unless_stock(name.clone(), || {
                let message = "this section serves as one layout, so only its first group is used";
                Diagnostic::warning(Code::Ignored, message)
            });
        }
        // Older databases have a few layouts with two groups, which X keeps in a first layout.
        if self.only_group.is_none() && parser.session.is_stock(parser.place(name)) {
            body.groups[1..].iter_mut().for_each(GroupDraft::keep_only_in_x11);
        } else {
            body.groups.truncate(1);
        }
    }

    #[inline(never)]
    fn build_indices(&mut self, key_count: usize) {
        self.keys.reserve(64);
        self.indices = vec![UNDEFINED; key_count];
        (0..).zip(&self.keys).for_each(|(index, key)| self.indices[key.position.index()] = index);
    }

    #[inline(always)]
    fn add(&mut self, new: KeyDraft, scope: &mut SymbolsScope) {
        if self.keys.len() == FEW_KEYS && self.indices.is_empty() {
            self.build_indices(scope.shared.description.keys.len());
        }
        let earlier = match self.indices.get_mut(new.position.index()) {
            Some(index @ &mut UNDEFINED) => {
                *index = self.keys.len() as u16;
                None
            }
            Some(index) => self.keys.get_mut(usize::from(*index)),
            None => self.keys.iter_mut().find(|key| key.position == new.position),
        };
        match earlier {
            Some(earlier) => earlier.merge(new, scope),
            None => self.keys.push(new),
        }
    }

    fn read_group_name(
        &mut self,
        parser: &mut Parser<'_, '_>,
        scope: &SymbolsScope,
        merge: Merge,
        field: Field<'_>,
    ) -> Parsed<()> {
        let written =
            parser.optional_index(|parser| scope.shared.group(parser))?.unwrap_or_default();
        let name = parser.equals(field)?.string()?;
        let only = self.only_group(parser);
        if only.is_none() || written == Group::FIRST {
            self.name_group(only.unwrap_or(written).index(), Some(name.as_ref().into()), merge);
        }
        Ok(())
    }

    fn name_group(&mut self, index: usize, name: Option<CompactString>, merge: Merge) {
        if self.group_names.len() <= index {
            self.group_names.resize(index + 1, None);
        }
        merge.field(&mut self.group_names[index], name);
    }
}
