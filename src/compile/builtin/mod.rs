//! A small US keymap for machines with no layout database, and the standard key types.

use std::rc::Rc;

use super::include::Item;
use super::scope::Scope;
use super::section::read_from;
use super::session::Session;
use super::source::{Origin, Source};
use super::syntax::{Headers, SectionKind};
use super::types::{Types, empty_type};
use crate::keymap::{AutomaticType, Components, TypeIndex};

const TYPES: &str = include_str!("types.xkb");

/// The built-in file that stands in for a file of xkeyboard-config.
pub(super) fn file(kind: SectionKind, name: &str) -> Option<Source<'static>> {
    let text = match (kind, name) {
        (SectionKind::Keycodes, "evdev") => include_str!("keycodes.xkb"),
        (SectionKind::Types, "complete") => TYPES,
        (SectionKind::Compat, "complete") => include_str!("compat.xkb"),
        (SectionKind::Symbols, "us") => include_str!("symbols.xkb"),
        _ => return None,
    };
    Some(Source::new(text, Origin::BuiltIn(kind), true))
}

/// The components of the built-in keymap.
pub(super) fn components() -> Components {
    let [keycodes, types, compat, symbols] =
        ["evdev", "complete", "complete", "us"].map(str::to_owned);
    Components { keycodes, types, compat, symbols, geometry: String::new() }
}

pub(super) fn is_builtin(source: &Source<'_>) -> bool {
    matches!(source.origin, Origin::BuiltIn(_))
}

/// Whether text that may read no file gets the built-in one for this include.
pub(super) fn is_harmless(kind: SectionKind, item: &Item<'_>) -> bool {
    matches!(kind, SectionKind::Types | SectionKind::Compat)
        && item.file == "complete"
        && item.section.is_none()
}

/// The keymap's type of this name. A standard type that the keymap lacks is added to it.
#[inline]
pub(super) fn type_named(
    session: &Session<'_>,
    scope: &mut Scope,
    name: &str,
) -> Option<TypeIndex> {
    scope.description.type_named(name).or_else(|| add_standard_type(session, scope, name))
}

#[cold]
fn add_standard_type(session: &Session<'_>, scope: &mut Scope, name: &str) -> Option<TypeIndex> {
    if !AutomaticType::ALL.iter().any(|standard| standard.name() == name) {
        return None;
    }
    let header = Headers::new(TYPES).find(|header| header.name == name)?;
    let source = Rc::new(file(SectionKind::Types, "complete")?);
    let mut types = Types::default();
    read_from(&mut types, session, scope, &source, header.start, None).ok()?;
    types.finish(session, scope).ok()?;
    scope.description.type_named(name)
}

/// The keymap's first type, which it is given if it has none.
pub(super) fn first_type(scope: &mut Scope) -> TypeIndex {
    if scope.description.types.is_empty() {
        scope.description.types.push(empty_type(AutomaticType::OneLevel.name()));
    }
    TypeIndex::default()
}
