//! The `xkb_symbols` section: what stands on each key.

mod draft;
mod finish;
mod group;
mod key;
mod lists;
mod modifier_map;
mod radio_groups;
mod scope;
mod xkbcomp;

use compact_str::CompactString;

use self::draft::KeyDraft;
use self::group::GroupDraft;
use self::key::{KeyBody, Surroundings};
use self::lists::Span;
use self::modifier_map::ModifierMap;
pub(crate) use self::scope::SymbolsScope;
use crate::compile::limits;
use crate::compile::merge::Merge;
use crate::compile::section::action::blank_action;
use crate::compile::section::read::Section;
use crate::compile::session::Parsed;
use crate::compile::syntax::{Field, Parser, SectionKind};
use crate::diagnostic::{Code, Diagnostic};
use crate::keymap::Group;

/// Up to this many keys are found by a search, which saves small sections the table.
const FEW_KEYS: usize = 8;
const UNDEFINED: u16 = u16::MAX;

#[derive(Default)]
pub(crate) struct Symbols {
    keys: Vec<KeyDraft>,
    /// The place in `keys` of each key of the keymap. Empty while there are few.
    places: Vec<u16>,
    modifier_map: ModifierMap,
    group_names: Vec<Option<CompactString>>,
    /// The `:2` of an include: the first group moves there, and the others are dropped.
    only_group: Option<Group>,
    default_key: KeyBody,
    around: Surroundings,
}

impl Section for Symbols {
    const KIND: SectionKind = SectionKind::Symbols;
    type Scope = SymbolsScope;

    fn nested(&self, group: Option<Group>) -> Self {
        let around =
            Surroundings { actions: self.around.actions.clone(), ..Surroundings::default() };
        Self { only_group: group.or(self.only_group), around, ..Self::default() }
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
                let field = parser.field()?;
                self.default_key.assign(parser, scope, &mut self.around, field)
            }
            b"modifier_map" | b"modmap" | b"mod_map" => {
                self.modifier_map.read(parser, &mut scope.shared, merge)
            }
            b"name" | b"groupname" => self.read_group_name(parser, scope, merge, head),
            b"virtual_modifiers" => scope.shared.declare_virtual_mods(parser, merge),
            b"allownone" => self.around.allow_none.assign(parser, head),
            b"groupswrap" | b"wrapgroups" | b"groupsclamp" | b"clampgroups" | b"groupsredirect"
            | b"redirectgroups" => {
                KeyBody::default().assign(parser, scope, &mut self.around, head)?;
                parser.warn(parser.span_from(head.name.start), || {
                    let warning = Diagnostic::warning(
                        Code::Ignored,
                        "outside a key this has no effect, as in the X server",
                    );
                    warning.noting("the keyboard's group range is a setting")
                });
                Ok(())
            }
            _ => match blank_action(head.name) {
                Some(blank) if parser.eat(b'.') => {
                    self.around.actions.declare(parser, &mut scope.shared, head.name, blank)
                }
                _ => Err(parser.unknown_field(
                    head,
                    "`xkb_symbols`",
                    &["key", "modifier_map", "name", "virtual_modifiers", "include"],
                )),
            },
        }
    }

    fn merge(&mut self, included: Self, merge: Merge, scope: &mut SymbolsScope) {
        // As in libxkbcommon, the first keys of a section keep their own modes for later merges.
        if self.keys.is_empty() {
            (self.keys, self.places) = (included.keys, included.places);
        } else {
            self.keys.reserve(included.keys.len());
            for key in included.keys {
                self.add(KeyDraft { merge: merge.or(key.merge), ..key }, scope);
            }
        }
        self.modifier_map.merge(included.modifier_map, merge);
        self.around.allow_none.extend(included.around.allow_none);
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
        let mut body = self.default_key.read(parser, scope, &mut self.around)?;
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
        if let Some(only) = self.only_group_of(body.groups.len(), parser) {
            if body.groups[1..].iter().any(GroupDraft::is_defined) {
                parser.warn_unless_stock(span.clone(), || {
                    let message =
                        "this section serves as one layout, so only its first group is used";
                    Diagnostic::warning(Code::Ignored, message)
                });
            }
            body.groups.truncate(1);
            scope.groups.resize(first + only.index(), GroupDraft::default());
        }
        scope.groups.extend_from_slice(&body.groups);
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

    /// Where the first of `count` groups goes, if the others are dropped.
    ///
    /// Older databases have a few layouts with two groups, which X and libxkbcommon 1.5 keep.
    #[inline]
    fn only_group_of(&self, count: usize, parser: &Parser<'_, '_>) -> Option<Group> {
        let is_one_layout = count > 1
            && parser.session.has_symbols_from_rules.get()
            && !parser.session.is_stock(parser.place(0..0));
        self.only_group.filter(|_| count > 0).or(is_one_layout.then_some(Group::FIRST))
    }

    #[inline]
    fn add(&mut self, new: KeyDraft, scope: &mut SymbolsScope) {
        if self.keys.len() == FEW_KEYS && self.places.is_empty() {
            self.keys.reserve(64);
            self.places = vec![UNDEFINED; scope.shared.description.keys.len()];
            (0..)
                .zip(&self.keys)
                .for_each(|(place, key)| self.places[key.position.index()] = place);
        }
        let earlier = match self.places.get_mut(new.position.index()) {
            Some(place @ &mut UNDEFINED) => {
                *place = self.keys.len() as u16;
                None
            }
            Some(place) => self.keys.get_mut(usize::from(*place)),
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
        let only = self.only_group_of(written.index() + 1, parser);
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
