//! The `xkb_types` section: how modifiers choose a level.

use compact_str::CompactString;

use super::read::Section;
use super::scope::{Scope, numbered};
use super::virtual_mods::Mappings;
use crate::compile::limits;
use crate::compile::merge::Merge;
use crate::compile::session::{Parsed, Session};
use crate::compile::syntax::{Field, Parser, Plain, SectionKind};
use crate::diagnostic::{Code, Diagnostic};
use crate::keymap::{Group, KeyType, Level, ModSpec, TypeEntry};

#[derive(Default)]
pub(crate) struct Types {
    types: Vec<KeyType>,
    mappings: Mappings,
}

impl Section for Types {
    const KIND: SectionKind = SectionKind::Types;
    type Scope = Scope;

    fn nested(&self, _: Option<Group>) -> Self {
        Self::default()
    }

    fn statement<'t>(
        &mut self,
        parser: &mut Parser<'t, '_>,
        scope: &mut Scope,
        merge: Merge,
        head: Option<Field<'t>>,
    ) -> Parsed<()> {
        let head = head.ok_or_else(|| parser.expected("`type` or `virtual_modifiers`"))?;
        match &*head.name.folded() {
            b"virtual_modifiers" => self.mappings.read(parser, scope, merge),
            b"type" if parser.eat(b'.') => {
                let field = parser.field()?;
                assign(&mut empty_type(""), parser, scope, field)?;
                let message = "defaults for key types have no effect, as in libxkbcommon";
                parser.warn(parser.span_from(head.name.start), || {
                    Diagnostic::warning(Code::Ignored, message)
                });
                Ok(())
            }
            b"type" => {
                self.add(read_type(parser, scope)?, merge);
                parser.check_limit(head.name.span(), self.types.len(), limits::TYPES, "key types")
            }
            _ => parser.skip_statement(
                head,
                "`xkb_types`",
                &["type", "virtual_modifiers", "include"],
            ),
        }
    }

    fn merge(&mut self, included: Self, merge: Merge, _: &mut Scope) {
        if self.types.is_empty() {
            self.types = included.types;
        } else {
            self.types.reserve(included.types.len());
            included.types.into_iter().for_each(|key_type| self.add(key_type, merge));
        }
        self.mappings.merge(included.mappings, merge);
    }
}

impl Types {
    fn add(&mut self, new: KeyType, merge: Merge) {
        let is_full = self.types.len() > limits::TYPES;
        match self.types.iter_mut().find(|old| old.name == new.name) {
            Some(old) if merge.overrides() => *old = new,
            None if !is_full => self.types.push(new),
            _ => {}
        }
    }

    pub(crate) fn finish(self, session: &Session<'_>, scope: &mut Scope) -> Parsed<()> {
        session.check_limit(None, self.types.len(), limits::TYPES, "key types")?;
        scope.description.types.extend(self.types);
        self.mappings.finish(scope);
        Ok(())
    }
}

pub(super) fn empty_type(name: &str) -> KeyType {
    KeyType {
        name: name.into(),
        mods: ModSpec::NONE,
        level_count: 1,
        entries: Vec::new(),
        level_names: Vec::new(),
    }
}

fn read_type(parser: &mut Parser<'_, '_>, scope: &Scope) -> Parsed<KeyType> {
    let start = parser.position();
    let mut key_type = empty_type(&parser.string()?);
    let name_span = parser.span_from(start);
    key_type.entries.reserve_exact(8);
    key_type.level_names.reserve_exact(4);
    parser.expect(b'{')?;
    while !parser.eat(b'}') {
        if !parser.plain_statements(|plain, _| plain_field(&mut key_type, plain, scope)) {
            parser.one_field(|parser, field| assign(&mut key_type, parser, scope, field))?;
        }
    }

    let mask = key_type.mods.mask();
    if key_type.entries.iter().any(|entry| entry.mods.mask() & !mask != 0) {
        let message =
            "this type maps modifiers that are not among its `modifiers`, and those are ignored";
        parser.warn_unless_stock(name_span, || Diagnostic::warning(Code::Ignored, message));
        for written in std::mem::take(&mut key_type.entries) {
            let entry =
                entry_for(&mut key_type.entries, ModSpec::from_mask(written.mods.mask() & mask));
            // What only a `preserve` has made says nothing of the level, and the other way round.
            if written.level != Level::FIRST || written.preserve.is_empty() {
                entry.level = written.level;
            }
            if !written.preserve.is_empty() {
                entry.preserve = ModSpec::from_mask(written.preserve.mask() & mask);
            }
        }
    }
    let mapped = key_type.entries.iter().map(|entry| entry.level.index() + 1).max().unwrap_or(1);
    key_type.level_count = mapped.max(key_type.level_names.len()) as u8;
    Ok(key_type)
}

/// Reads a field in its usual spelling, and gives its end.
#[inline(always)]
fn plain_field(key_type: &mut KeyType, mut plain: Plain<'_>, scope: &Scope) -> Option<usize> {
    let level = |plain: &mut Plain<'_>, close| match (plain.word()?, plain.next_byte() == close) {
        ([digit @ b'1'..=b'9'] | [b'L', b'e', b'v', b'e', b'l', digit @ b'1'..=b'9'], true) => {
            Level::new((digit - b'1').into())
        }
        _ => None,
    };
    if key_type.entries.len() >= limits::TYPE_ENTRIES {
        None
    } else if plain.eat_start(b"map[") {
        let mods = scope.plain_mods(&mut plain, b']')?;
        let level = plain.mark(b'=').and_then(|()| level(&mut plain, b';'))?;
        plain.end().inspect(|_| entry_for(&mut key_type.entries, mods).level = level)
    } else if plain.eat_start(b"level_name[") {
        let level = level(&mut plain, b']')?;
        let name = plain.mark(b'=').and_then(|()| plain.string())?;
        plain.mark(b';')?;
        plain.end().inspect(|_| name_level(key_type, level, name))
    } else if plain.eat_start(b"preserve[") {
        let mods = scope.plain_mods(&mut plain, b']')?;
        let kept = plain.mark(b'=').and_then(|()| scope.plain_mods(&mut plain, b';'))?;
        plain.end().inspect(|_| preserve(key_type, mods, kept))
    } else if plain.eat_start(b"modifiers") {
        let mods = plain.mark(b'=').and_then(|()| scope.plain_mods(&mut plain, b';'))?;
        plain.end().inspect(|_| key_type.mods = mods)
    } else {
        None
    }
}

#[inline]
fn name_level(key_type: &mut KeyType, level: Level, name: &str) {
    let names = &mut key_type.level_names;
    match names.get_mut(level.index()) {
        _ if name.is_empty() => {}
        Some(slot) => *slot = name.into(),
        None => {
            names.resize_with(level.index(), CompactString::default);
            names.push(name.into());
        }
    }
}

#[inline]
fn preserve(key_type: &mut KeyType, mods: ModSpec, kept: ModSpec) {
    entry_for(&mut key_type.entries, mods).preserve = ModSpec::from_mask(kept.mask() & mods.mask());
}

fn assign(
    key_type: &mut KeyType,
    parser: &mut Parser<'_, '_>,
    scope: &Scope,
    field: Field<'_>,
) -> Parsed<()> {
    match &*field.name.folded() {
        b"map" => {
            let mask = parser.index(|parser| scope.mask(parser))?;
            let level = level(parser.equals(field)?)?;
            // A number may have a bit that is no modifier's, and no state has that bit.
            if scope.declared(mask).mask() == mask {
                entry_for(&mut key_type.entries, ModSpec::from_mask(mask)).level = level;
            }
        }
        b"level_name" | b"levelname" => {
            let level = parser.index(level)?;
            name_level(key_type, level, &parser.equals(field)?.string()?);
        }
        b"preserve" => {
            let mods = parser.index(|parser| scope.mods(parser))?;
            preserve(key_type, mods, scope.mods(parser.equals(field)?)?);
        }
        b"modifiers" => key_type.mods = scope.mods(parser.equals(field)?)?,
        _ => {
            return parser.skip_field(
                field,
                "a key type",
                &["modifiers", "map", "preserve", "level_name"],
            );
        }
    }
    parser.check_limit(
        field.name.span(),
        key_type.entries.len(),
        limits::TYPE_ENTRIES,
        "entries in a key type",
    )
}

#[inline]
fn entry_for(entries: &mut Vec<TypeEntry>, mods: ModSpec) -> &mut TypeEntry {
    let index =
        entries.iter().position(|entry| entry.mods.mask() == mods.mask()).unwrap_or_else(|| {
            entries.push(TypeEntry { mods, level: Level::FIRST, preserve: ModSpec::NONE });
            entries.len() - 1
        });
    &mut entries[index]
}

fn level(parser: &mut Parser<'_, '_>) -> Parsed<Level> {
    let number =
        parser.named_integer(1..=Level::LIMIT as u8, "a level", |name| numbered(name, "level"))?;
    Ok(Level::new(usize::from(number) - 1).unwrap_or_default())
}
