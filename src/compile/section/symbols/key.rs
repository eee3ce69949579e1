//! What stands between the braces of a `key` statement.

use smallvec::SmallVec;

use super::draft::Properties;
use super::group::GroupDraft;
use super::lists::Span;
use super::radio_groups::RadioGroups;
use super::scope::SymbolsScope;
use super::{behavior, plain_list};
use crate::compile::limits;
use crate::compile::merge::Merge;
use crate::compile::section::action::ActionDefaults;
use crate::compile::section::keysyms::read_keysyms;
use crate::compile::section::standard_types;
use crate::compile::session::Parsed;
use crate::compile::syntax::{Field, Parser};
use crate::diagnostic::{Code, Diagnostic, closest};
use crate::keymap::{Group, GroupRange, KeyType, Level, TypeIndex, TypeOrigin};

const FIELDS: [&str; 19] = [
    "type",
    "symbols",
    "actions",
    "virtualMods",
    "repeat",
    "locks",
    "radioGroup",
    "allowNone",
    "overlay1",
    "overlay2",
    "overlay3",
    "overlay4",
    "overlay5",
    "overlay6",
    "overlay7",
    "overlay8",
    "groupsWrap",
    "groupsClamp",
    "groupsRedirect",
];

/// The fields of one `key` statement, or those that `key.` declarations have set.
#[derive(Default)]
pub(super) struct KeyBody {
    pub(super) groups: SmallVec<[GroupDraft; 4]>,
    pub(super) properties: Properties,
}

/// What the fields of a key share with the rest of its section.
#[derive(Default)]
pub(super) struct SectionDefaults {
    pub(super) actions: ActionDefaults,
    pub(super) allow_none: RadioGroups,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum ListKind {
    Keysyms,
    Actions,
}

impl ListKind {
    #[inline]
    fn of(self, group: &mut GroupDraft) -> &mut Option<Span> {
        match self {
            Self::Keysyms => &mut group.keysyms,
            Self::Actions => &mut group.actions,
        }
    }

    /// Tells by its first word what a list with no field name holds.
    #[inline]
    fn of_next_list(parser: &mut Parser<'_, '_>) -> Self {
        if parser.is_at_plain_list() {
            return Self::Keysyms;
        }
        let start = parser.position();
        while parser.eat(b'[') || parser.eat(b'{') || parser.eat(b'}') || parser.eat(b',') {}
        let is_action = parser.word().is_some() && parser.peek() == b'(';
        parser.advance_to(start);
        if is_action { Self::Actions } else { Self::Keysyms }
    }
}

impl KeyBody {
    #[inline]
    pub(super) fn read(
        &self,
        parser: &mut Parser<'_, '_>,
        scope: &mut SymbolsScope,
        defaults: &mut SectionDefaults,
    ) -> Parsed<Self> {
        let mut body = Self { groups: SmallVec::new(), properties: self.properties };
        self.groups.iter().for_each(|group| body.groups.push(*group));
        parser.expect(b'{')?;
        parser.list(b'}', |parser| match parser.peek() {
            b'[' => body.read_list(ListKind::of_next_list(parser), None, parser, scope, defaults),
            _ => parser.field().and_then(|field| body.assign(parser, scope, defaults, field)),
        })?;
        Ok(body)
    }

    /// Takes in a `key.` declaration.
    pub(super) fn merge(&mut self, later: &Self, merge: Merge, scope: &mut SymbolsScope) {
        for (group, later) in Group::first_n(Group::LIMIT).zip(&later.groups) {
            let own = self.group(group);
            *own = own.merged(*later, merge, &mut scope.lists);
            own.departure = Default::default();
        }
        self.properties.merge(later.properties, merge, scope);
    }

    pub(super) fn assign(
        &mut self,
        parser: &mut Parser<'_, '_>,
        scope: &mut SymbolsScope,
        defaults: &mut SectionDefaults,
        field: Field<'_>,
    ) -> Parsed<()> {
        let name = field.name.folded();
        let properties = &mut self.properties;
        match &*name {
            b"symbols" | b"actions" => {
                let kind = if name[0] == b's' { ListKind::Keysyms } else { ListKind::Actions };
                let group = parser.optional_index(|parser| scope.shared.group(parser))?;
                self.read_list(kind, group, parser.equals(field)?, scope, defaults)?;
            }
            b"type" => match parser.optional_index(|parser| scope.shared.group(parser))? {
                Some(group) => {
                    self.group(group).key_type =
                        Some((key_type(parser.equals(field)?, scope)?, TypeOrigin::Explicit))
                }
                None => properties.key_type = Some(key_type(parser.equals(field)?, scope)?),
            },
            // keyloom's own field, for a type that a core request chose and may choose again.
            b"automatictype" => {
                let group = parser.index(|parser| scope.shared.group(parser))?;
                self.group(group).key_type =
                    Some((key_type(parser.equals(field)?, scope)?, TypeOrigin::Automatic));
            }
            b"vmods" | b"virtualmods" | b"virtualmodifiers" => {
                properties.virtual_mods =
                    Some(scope.shared.mods(parser.equals(field)?)?.virtual_mods);
            }
            b"repeat" | b"repeats" | b"repeating" => {
                properties.repeats = Some(repeat(parser, field)?)
            }
            b"allownone" if parser.peek() == b'[' => defaults.allow_none.assign(parser, field)?,
            b"allownone" => properties.allow_none = Some(parser.flag(field)?),
            b"groupswrap" | b"wrapgroups" => {
                properties.group_range =
                    Some(if parser.flag(field)? { GroupRange::Wrap } else { GroupRange::Clamp });
            }
            b"groupsclamp" | b"clampgroups" => {
                properties.group_range =
                    Some(if parser.flag(field)? { GroupRange::Clamp } else { GroupRange::Wrap });
            }
            b"groupsredirect" | b"redirectgroups" => {
                properties.group_range =
                    Some(GroupRange::Redirect(scope.shared.group(parser.equals(field)?)?));
            }
            _ if behavior::assign(properties, parser, scope, field)? => {}
            _ => parser.skip_field(field, "a key", &FIELDS)?,
        }
        Ok(())
    }

    #[inline]
    fn group(&mut self, group: Group) -> &mut GroupDraft {
        while self.groups.len() <= group.index() {
            self.groups.push(GroupDraft::default());
        }
        &mut self.groups[group.index()]
    }

    /// Reads a list for `group`, or else for the first group that has no such list.
    #[inline]
    fn read_list(
        &mut self,
        kind: ListKind,
        group: Option<Group>,
        parser: &mut Parser<'_, '_>,
        scope: &mut SymbolsScope,
        defaults: &SectionDefaults,
    ) -> Parsed<()> {
        let start = parser.position();
        let levels = match kind {
            ListKind::Keysyms
                if let Some(levels) = plain_list::take_list(parser, &mut scope.lists) =>
            {
                levels
            }
            ListKind::Keysyms => read_levels(parser, scope, read_keysym_level)?,
            ListKind::Actions => read_levels(parser, scope, |parser, scope| {
                read_action_level(parser, scope, &defaults.actions)
            })?,
        };
        let first_free = || {
            self.groups
                .iter_mut()
                .map(|group| kind.of(group))
                .take_while(|list| list.is_some())
                .count()
        };
        let index = group.map_or_else(first_free, Group::index);
        parser.check_limit(parser.span_from(start), index + 1, Group::LIMIT, "groups")?;
        match kind.of(self.group(Group::new(index).unwrap_or_default())) {
            Some(_) => parser.warn(parser.span_from(start), || {
                Diagnostic::warning(
                    Code::Conflict,
                    format!("group {} of this key already has such a list, which stays", index + 1),
                )
            }),
            list => *list = Some(levels),
        }
        Ok(())
    }

    /// The first group that lists a keysym past the end of the type that it names, and that type.
    #[inline]
    pub(super) fn group_wider_than_type<'s>(
        &self,
        scope: &'s SymbolsScope,
    ) -> Option<(usize, &'s KeyType)> {
        self.groups.iter().enumerate().find_map(|(index, group)| {
            let key_type =
                group.key_type.map(|(key_type, _)| key_type).or(self.properties.key_type)?;
            let key_type = &scope.shared.description.types[key_type.index()];
            let surplus =
                scope.lists.levels[group.keysyms?.range()].get(key_type.level_count()..)?;
            surplus.iter().any(|level| !level.is_empty()).then_some((index, key_type))
        })
    }
}

#[inline]
fn read_levels(
    parser: &mut Parser<'_, '_>,
    scope: &mut SymbolsScope,
    read_level: impl Fn(&mut Parser<'_, '_>, &mut SymbolsScope) -> Parsed<Span>,
) -> Parsed<Span> {
    let (start, first) = (parser.position(), scope.lists.levels.len());
    parser.expect(b'[')?;
    parser.list(b']', |parser| {
        let level = read_level(parser, scope)?;
        scope.lists.levels.push(level);
        parser.check_limit(
            start..start + 1,
            scope.lists.levels.len() - first,
            Level::LIMIT,
            "levels",
        )
    })?;
    // Empty levels at the end have no say in the automatic type.
    let levels = &mut scope.lists.levels;
    while levels.len() > first && levels.pop_if(|level| level.is_empty()).is_some() {}
    Ok(Span::since(first, levels))
}

#[inline]
fn read_keysym_level(parser: &mut Parser<'_, '_>, scope: &mut SymbolsScope) -> Parsed<Span> {
    let keysyms = &mut scope.lists.keysyms;
    let (start, first) = (parser.position(), keysyms.len());
    if parser.eat(b'{') {
        parser
            .list(b'}', |parser| read_keysyms(parser, |keysym| keysyms.push(keysym)).map(drop))?;
    } else {
        read_keysyms(parser, |keysym| keysyms.push(keysym))?;
    }
    parser.check_limit(
        start..start + 1,
        keysyms.len() - first,
        limits::PER_LEVEL,
        "keysyms on one level",
    )?;
    Ok(Span::since(first, keysyms))
}

fn read_action_level(
    parser: &mut Parser<'_, '_>,
    scope: &mut SymbolsScope,
    defaults: &ActionDefaults,
) -> Parsed<Span> {
    let first = scope.lists.actions.len();
    defaults.read_level(parser, &scope.shared, &mut scope.lists.actions)?;
    Ok(Span::since(first, &scope.lists.actions))
}

/// Reads the name of a type. An unknown one stands for the first type, as in libxkbcommon.
fn key_type(parser: &mut Parser<'_, '_>, scope: &mut SymbolsScope) -> Parsed<TypeIndex> {
    let start = parser.position();
    let name = parser.string()?;
    if let Some(key_type) = standard_types::type_named(parser.session, &mut scope.shared, &name) {
        return Ok(key_type);
    }
    let first = standard_types::first_type(&mut scope.shared);
    let (span, types) = (parser.span_from(start), &scope.shared.description.types);
    parser.warn_unless_stock(span, || {
        let message =
            format!("there is no key type `{name}`, so `{}` is used", types[first.index()].name());
        Diagnostic::warning(Code::UnknownType, message)
            .suggesting(closest(&name, types.iter().map(KeyType::name)))
    });
    Ok(first)
}

/// `default` leaves it to the interpretations.
fn repeat(parser: &mut Parser<'_, '_>, field: Field<'_>) -> Parsed<Option<bool>> {
    if parser.eat_value("default") { Ok(None) } else { parser.flag(field).map(Some) }
}
