//! The `xkb_keycodes` section: names for keys and indicators.

mod index;

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use self::index::KeycodeIndex;
use crate::compile::limits;
use crate::compile::merge::Merge;
use crate::compile::section::key_names::KeyName;
use crate::compile::section::read::Section;
use crate::compile::section::scope::Scope;
use crate::compile::session::{Parsed, Session};
use crate::compile::syntax::{Field, Parser, Plain, SectionKind};
use crate::keymap::{Alias, Group, Indicator, IndicatorIndex, IndicatorMap, KeyRecord, Keycode};

/// `u32::MAX` means "no keycode" to libxkbcommon.
const GREATEST_KEYCODE: u32 = u32::MAX - 1;
/// How many aliases may lie between a name and its key.
const ALIAS_HOPS: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Target {
    Key(Keycode),
    Alias(KeyName),
}

struct Definition {
    name: KeyName,
    text: CompactString,
    target: Target,
    is_dropped: bool,
}

#[derive(Clone)]
struct IndicatorName {
    index: IndicatorIndex,
    name: CompactString,
    is_virtual: bool,
}

#[derive(Default)]
pub(crate) struct Keycodes {
    /// In the order of the source.
    definitions: Vec<Definition>,
    /// The indices in `definitions` of those that still hold.
    by_name: FxHashMap<KeyName, u32>,
    by_keycode: KeycodeIndex,
    indicators: Vec<IndicatorName>,
    minimum: Option<Keycode>,
    maximum: Option<Keycode>,
}

impl Section for Keycodes {
    const KIND: SectionKind = SectionKind::Keycodes;
    type Scope = Scope;

    fn nested(&self, _: Option<Group>) -> Self {
        Self::default()
    }

    /// `<AC01> = 38;` and `alias <LatA> = <AC01>;`.
    #[inline(always)]
    fn plain_statement(
        &mut self,
        mut plain: Plain<'_>,
        _: &Parser<'_, '_>,
        scope: &mut Scope,
    ) -> Option<usize> {
        let is_alias = plain.eat_start(b"alias");
        let name = plain.key_name()?;
        plain.mark(b'=')?;
        let target = match is_alias {
            true => Target::Alias(scope.key_names.intern(plain.key_name()?.text)),
            false => Target::Key(Keycode::new(plain.decimal()?)),
        };
        plain.mark(b';')?;
        let end = plain.end().filter(|_| self.by_name.len() < limits::KEYS)?;
        self.define(name.text, target, Merge::Default, scope);
        Some(end)
    }

    #[inline]
    fn statement<'t>(
        &mut self,
        parser: &mut Parser<'t, '_>,
        scope: &mut Scope,
        merge: Merge,
        head: Option<Field<'t>>,
    ) -> Parsed<()> {
        let Some(head) = head else {
            return self
                .read_name(parser, scope, merge, |parser, _| keycode(parser).map(Target::Key));
        };
        match &*head.name.folded() {
            b"alias" => self.read_name(parser, scope, merge, |parser, scope| {
                Ok(Target::Alias(scope.key_names.intern(parser.key_name()?.text)))
            })?,
            b"indicator" => self.read_indicator(parser, merge, false)?,
            b"virtual" if parser.eat_keyword(&["indicator"]) => {
                self.read_indicator(parser, merge, true)?
            }
            b"minimum" => merge.field(&mut self.minimum, Some(keycode(parser.equals(head)?)?)),
            b"maximum" => merge.field(&mut self.maximum, Some(keycode(parser.equals(head)?)?)),
            _ => {
                return parser.skip_statement(
                    head,
                    "`xkb_keycodes`",
                    &["alias", "indicator", "minimum", "maximum", "include"],
                );
            }
        }
        Ok(())
    }

    fn merge(&mut self, included: Self, merge: Merge, _: &mut Scope) {
        merge.field(&mut self.minimum, included.minimum);
        merge.field(&mut self.maximum, included.maximum);
        for indicator in included.indicators {
            self.add_indicator(indicator, merge);
        }
        if self.definitions.is_empty() {
            (self.definitions, self.by_name, self.by_keycode) =
                (included.definitions, included.by_name, included.by_keycode);
        } else {
            included
                .definitions
                .into_iter()
                .filter(|definition| !definition.is_dropped)
                .for_each(|definition| self.add(definition, merge));
        }
    }
}

#[inline]
fn keycode(parser: &mut Parser<'_, '_>) -> Parsed<Keycode> {
    parser.integer(0..=GREATEST_KEYCODE, "a keycode").map(Keycode::new)
}

impl Keycodes {
    #[inline]
    fn read_name(
        &mut self,
        parser: &mut Parser<'_, '_>,
        scope: &mut Scope,
        merge: Merge,
        target: impl FnOnce(&mut Parser<'_, '_>, &mut Scope) -> Parsed<Target>,
    ) -> Parsed<()> {
        let name = parser.key_name()?;
        parser.expect(b'=')?;
        let target = target(parser, scope)?;
        self.define(name.text, target, merge, scope);
        parser.check_limit(name.span(), self.by_name.len(), limits::KEYS, "keys and aliases")
    }

    #[inline(always)]
    fn define(&mut self, name: &str, target: Target, merge: Merge, scope: &mut Scope) {
        if self.definitions.len() == 3 {
            // More than a few overrides is a whole keyboard, and growing by steps would be slow.
            let room = if matches!(target, Target::Key(_)) { 800 } else { 32 };
            self.definitions.reserve(room);
            self.by_name.reserve(room);
        }
        // With a known length, the copy takes no call.
        let text = if name.len() == 4 { CompactString::new(&name[..4]) } else { name.into() };
        let name = scope.key_names.intern(name);
        self.add(Definition { name, text, target, is_dropped: false }, merge);
    }

    #[inline(always)]
    fn add(&mut self, definition: Definition, merge: Merge) {
        let index = self.definitions.len() as u32;
        let same_keycode = match definition.target {
            Target::Key(keycode) => self.by_keycode.get(keycode),
            Target::Alias(_) => None,
        };
        if !merge.overrides()
            && (same_keycode.is_some() || self.by_name.contains_key(&definition.name))
        {
            return;
        }
        let same_name = self.by_name.insert(definition.name, index);
        if same_name.is_some() || same_keycode.is_some() {
            self.drop_clashing(definition.name, [same_name, same_keycode], merge);
            self.by_name.insert(definition.name, index);
        }
        if let Target::Key(keycode) = definition.target {
            self.by_keycode.set(keycode, Some(index));
        }
        self.definitions.push(definition);
    }

    #[cold]
    fn drop_clashing(&mut self, new: KeyName, clashing: [Option<u32>; 2], merge: Merge) {
        for index in clashing.into_iter().flatten() {
            let old = &mut self.definitions[index as usize];
            if let Target::Key(keycode) = old.target {
                self.by_keycode.set(keycode, None);
            }
            if merge == Merge::Alternate && old.name != new {
                old.target = Target::Alias(new);
            } else {
                old.is_dropped = true;
                self.by_name.remove(&old.name);
            }
        }
    }

    fn read_indicator(
        &mut self,
        parser: &mut Parser<'_, '_>,
        merge: Merge,
        is_virtual: bool,
    ) -> Parsed<()> {
        let index = indicator_index(parser)?;
        parser.expect(b'=')?;
        self.add_indicator(
            IndicatorName { index, name: parser.string()?.as_ref().into(), is_virtual },
            merge,
        );
        Ok(())
    }

    fn add_indicator(&mut self, new: IndicatorName, merge: Merge) {
        let clashes = |old: &IndicatorName| old.index == new.index || old.name == new.name;
        if merge.overrides() || !self.indicators.iter().any(clashes) {
            self.indicators.retain(|old| !clashes(old));
            self.indicators.push(new);
        }
    }

    fn keycode_of(&self, mut target: Target) -> Option<Keycode> {
        for _ in 0..=ALIAS_HOPS {
            match target {
                Target::Key(keycode) => return Some(keycode),
                Target::Alias(name) => {
                    target = self.definitions[*self.by_name.get(&name)? as usize].target
                }
            }
        }
        None
    }

    pub(crate) fn finish(mut self, session: &Session<'_>, scope: &mut Scope) -> Parsed<()> {
        session.check_limit(None, self.by_name.len(), limits::KEYS, "keys and aliases")?;
        let Scope { description, key_names, .. } = scope;
        let mut positions = vec![None; self.definitions.len()];
        description.keys.reserve_exact(self.by_name.len());
        self.by_keycode.for_each(|keycode, index| {
            positions[index as usize] = Some(description.keys.len() as u32);
            let name = std::mem::take(&mut self.definitions[index as usize].text);
            description.keys.push(KeyRecord::new(name, keycode));
        });

        // Alias files serve many keyboards, so one for a missing key is dropped without a word.
        description.aliases.reserve_exact(self.by_name.len() - description.keys.len());
        for (index, alias) in self.definitions.iter().enumerate() {
            if let (false, Target::Alias(_)) = (alias.is_dropped, alias.target)
                && let Some(key) = self.keycode_of(alias.target)
            {
                positions[index] = self.by_keycode.get(key).and_then(|it| positions[it as usize]);
                description.aliases.push(Alias { name: alias.text.clone(), key });
            }
        }
        self.by_name.retain(|_, index| positions[*index as usize].map(|it| *index = it).is_some());
        key_names.positions = self.by_name;

        description.declared_range = (self.minimum, self.maximum);
        self.indicators.sort_by_key(|indicator| indicator.index);
        let indicators =
            self.indicators.into_iter().map(|IndicatorName { index, name, is_virtual }| {
                Indicator { index, name, is_virtual, map: IndicatorMap::default() }
            });
        description.indicators = indicators.collect();
        Ok(())
    }
}

pub(super) fn indicator_index(parser: &mut Parser<'_, '_>) -> Parsed<IndicatorIndex> {
    let number = parser.integer(1..=IndicatorIndex::LIMIT as u8, "the number of an indicator")?;
    IndicatorIndex::new(usize::from(number) - 1)
        .ok_or_else(|| parser.expected("the number of an indicator"))
}
