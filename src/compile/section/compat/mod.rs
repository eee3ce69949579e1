//! The `xkb_compat` section: interpretations, the group compatibility map and indicator maps.

mod indicator_maps;

use rustc_hash::FxHashMap;

use self::indicator_maps::{IndicatorDraft, IndicatorMaps};
use crate::compile::limits;
use crate::compile::merge::Merge;
use crate::compile::section::action::{ActionDefaults, ActionKind};
use crate::compile::section::keysyms::read_keysym;
use crate::compile::section::read::Section;
use crate::compile::section::scope::{Scope, real_mods};
use crate::compile::section::virtual_mods::Mappings;
use crate::compile::session::{Parsed, Session};
use crate::compile::syntax::{Field, Parser, SectionKind};
use crate::diagnostic::{Code, Diagnostic};
use crate::keymap::{Action, Group, Interpretation, ModSpec, Mods, Predicate, VirtualMod};
use crate::keysym::Keysym;

/// What an interpretation matches. Two with the same are merged.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Pattern {
    keysym: Keysym,
    predicate: Predicate,
    mods: Mods,
}

/// The fields that the source has set.
#[derive(Clone, Default)]
struct InterpretationDraft {
    pattern: Pattern,
    actions: Option<Vec<Action>>,
    virtual_mod: Option<Option<VirtualMod>>,
    level_one_only: Option<bool>,
    repeat: Option<bool>,
    locking: Option<bool>,
}

#[derive(Default)]
pub(crate) struct Compat {
    drafts: Vec<InterpretationDraft>,
    indices: FxHashMap<Pattern, usize>,
    group_compat: [Option<ModSpec>; Group::CLIENT_LIMIT],
    indicators: IndicatorMaps,
    mappings: Mappings,
    default_interpretation: InterpretationDraft,
    default_indicator: IndicatorDraft,
    default_actions: ActionDefaults,
}

impl Section for Compat {
    const KIND: SectionKind = SectionKind::Compat;
    type Scope = Scope;

    fn nested(&self, _: Option<Group>) -> Self {
        Self { default_actions: self.default_actions.inherited(), ..Self::default() }
    }

    fn statement<'t>(
        &mut self,
        parser: &mut Parser<'t, '_>,
        scope: &mut Scope,
        merge: Merge,
        head: Option<Field<'t>>,
    ) -> Parsed<()> {
        let head = head.ok_or_else(|| parser.expected("`interpret`, `indicator` or `group`"))?;
        match &*head.name.folded() {
            b"interpret" if parser.eat(b'.') => {
                let field = parser.field()?;
                self.default_interpretation.assign(parser, scope, &self.default_actions, field)
            }
            b"interpret" => {
                self.read_interpretation(parser, scope, merge)?;
                parser.check_limit(
                    head.name.span(),
                    self.drafts.len(),
                    limits::INTERPRETATIONS,
                    "interpretations",
                )
            }
            b"indicator" if parser.eat(b'.') => {
                let field = parser.field()?;
                self.default_indicator.assign(parser, scope, field)
            }
            b"indicator" => self.indicators.read(parser, scope, self.default_indicator, merge),
            b"group" => self.read_group_compat(parser, scope, merge),
            b"virtual_modifiers" => self.mappings.read(parser, scope, merge),
            _ => match ActionKind::named(head.name) {
                Some(kind) if parser.eat(b'.') => self.default_actions.declare(parser, scope, kind),
                _ => {
                    let known = ["interpret", "indicator", "group", "virtual_modifiers", "include"];
                    parser.skip_statement(head, "`xkb_compat`", &known)
                }
            },
        }
    }

    fn merge(&mut self, included: Self, merge: Merge, _: &mut Scope) {
        if self.drafts.is_empty() {
            (self.indices, self.drafts) = (included.indices, included.drafts);
        } else {
            self.indices.reserve(included.drafts.len());
            included.drafts.into_iter().for_each(|draft| self.add(draft, merge));
        }
        for (earlier, later) in self.group_compat.iter_mut().zip(included.group_compat) {
            merge.field(earlier, later);
        }
        self.mappings.merge(included.mappings, merge);
        self.indicators.merge(included.indicators, merge);
    }
}

impl Compat {
    fn read_interpretation(
        &mut self,
        parser: &mut Parser<'_, '_>,
        scope: &mut Scope,
        merge: Merge,
    ) -> Parsed<()> {
        let keysym = read_keysym(parser)?;
        let (predicate, mods) = if parser.eat(b'+') {
            read_predicate(parser)?
        } else {
            (Predicate::AnyOfOrNone, Mods::all())
        };
        let mut draft = self.default_interpretation.clone();
        parser.fields(|parser, field| draft.assign(parser, scope, &self.default_actions, field))?;
        // One for an unknown keysym must not become one for any keysym.
        if let Some(keysym) = keysym {
            self.add(
                InterpretationDraft { pattern: Pattern { keysym, predicate, mods }, ..draft },
                merge,
            );
        }
        Ok(())
    }

    fn add(&mut self, new: InterpretationDraft, merge: Merge) {
        if self.drafts.is_empty() {
            self.drafts.reserve(24);
            self.indices.reserve(24);
        }
        let index = *self.indices.entry(new.pattern).or_insert(self.drafts.len());
        match self.drafts.get_mut(index) {
            Some(old) if merge == Merge::Replace => *old = new,
            Some(old) => {
                merge.field(&mut old.actions, new.actions);
                merge.field(&mut old.virtual_mod, new.virtual_mod);
                merge.field(&mut old.level_one_only, new.level_one_only);
                merge.field(&mut old.repeat, new.repeat);
                merge.field(&mut old.locking, new.locking);
            }
            None => self.drafts.push(new),
        }
    }

    fn read_group_compat(
        &mut self,
        parser: &mut Parser<'_, '_>,
        scope: &Scope,
        merge: Merge,
    ) -> Parsed<()> {
        let start = parser.position();
        let group = scope.group(parser)?;
        parser.expect(b'=')?;
        let mods = scope.mods(parser)?;
        match self.group_compat.get_mut(group.index()) {
            Some(earlier) => merge.field(earlier, Some(mods)),
            None => parser.warn(parser.span_from(start), || {
                Diagnostic::warning(Code::Ignored, "the group compatibility map has four entries, and the fourth serves for later groups")
            }),
        }
        Ok(())
    }

    /// Counts by the low byte, which spares most keymaps a sort.
    fn may_have_too_many_for_a_keysym(&self) -> bool {
        let mut counts = [0_u16; 256];
        self.drafts.iter().any(|draft| {
            let count = &mut counts[draft.pattern.keysym.raw() as usize % 256];
            *count += 1;
            usize::from(*count) > limits::INTERPRETATIONS_PER_KEYSYM
        })
    }

    pub(crate) fn finish(mut self, session: &Session<'_>, scope: &mut Scope) -> Parsed<()> {
        session.check_limit(None, self.drafts.len(), limits::INTERPRETATIONS, "interpretations")?;
        if self.may_have_too_many_for_a_keysym() {
            let mut keysyms: Vec<_> = self.drafts.iter().map(|it| it.pattern.keysym).collect();
            keysyms.sort_unstable();
            session.check_limit(
                None,
                keysyms.chunk_by(PartialEq::eq).map(<[_]>::len).max().unwrap_or(0),
                limits::INTERPRETATIONS_PER_KEYSYM,
                "interpretations for one keysym",
            )?;
        }

        self.drafts.sort_by_key(|draft| {
            (draft.pattern.keysym == Keysym::NoSymbol, draft.pattern.predicate)
        });
        self.mappings.finish(scope);
        let description = &mut scope.description;
        description.interpretations =
            self.drafts.into_iter().map(InterpretationDraft::finish).collect();
        description.group_compat = self.group_compat.map(Option::unwrap_or_default);
        self.indicators.finish(session, &mut description.indicators);
        Ok(())
    }
}

fn read_predicate(parser: &mut Parser<'_, '_>) -> Parsed<(Predicate, Mods)> {
    let start = parser.position();
    match parser.word() {
        Some(word) if parser.eat(b'(') => {
            let predicate = parser.choose(word, &Predicate::NAMES, "a way to match modifiers")?;
            let mods = real_mods(parser)?;
            parser.expect(b')').map(|()| (predicate, mods))
        }
        Some(word) if word.is("any") => Ok((Predicate::AnyOf, Mods::all())),
        _ => {
            parser.advance_to(start);
            Ok((Predicate::Exactly, real_mods(parser)?))
        }
    }
}

impl InterpretationDraft {
    fn assign(
        &mut self,
        parser: &mut Parser<'_, '_>,
        scope: &mut Scope,
        defaults: &ActionDefaults,
        field: Field<'_>,
    ) -> Parsed<()> {
        const LEVELS: [(&str, bool); 4] =
            [("level1", true), ("levelOne", true), ("anyLevel", false), ("any", false)];
        match &*field.name.folded() {
            b"action" => defaults.read_level(
                parser.equals(field)?,
                scope,
                self.actions.insert(Vec::with_capacity(1)),
            )?,
            b"virtualmodifier" | b"virtualmod" => {
                let name = parser.equals(field)?.expect_word("a virtual modifier")?;
                self.virtual_mod = Some(if name.is("none") {
                    None
                } else {
                    Some(scope.virtual_mod(parser, name)?)
                });
            }
            b"usemodmapmods" | b"usemodmap" => {
                self.level_one_only =
                    Some(parser.equals(field)?.choice(&LEVELS, "`level1` or `anyLevel`")?)
            }
            b"repeat" => self.repeat = Some(parser.flag(field)?),
            b"locking" => self.locking = Some(parser.flag(field)?),
            _ => {
                let known = ["action", "virtualModifier", "useModMapMods", "repeat", "locking"];
                return parser.skip_field(field, "an interpretation", &known);
            }
        }
        Ok(())
    }

    fn finish(self) -> Interpretation {
        let pattern = self.pattern;
        Interpretation {
            keysym: Some(pattern.keysym).filter(|&keysym| keysym != Keysym::NoSymbol),
            predicate: pattern.predicate,
            mods: pattern.mods,
            level_one_only: self.level_one_only.unwrap_or_default(),
            actions: self.actions.unwrap_or_default(),
            virtual_mod: self.virtual_mod.flatten(),
            repeat: self.repeat.unwrap_or_default(),
            locking: self.locking.unwrap_or_default(),
        }
    }
}
