//! The types that keys get automatically, for a keymap that lacks them.

use std::rc::Rc;

use super::read::read_from;
use super::scope::Scope;
use super::types::{Types, empty_type};
use crate::compile::session::Session;
use crate::compile::source::builtin;
use crate::compile::syntax::{Headers, SectionKind};
use crate::keymap::{AutomaticType, TypeIndex};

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
    let header = Headers::new(builtin::TYPES).find(|header| header.name == name)?;
    let source = Rc::new(builtin::file(SectionKind::Types, "complete")?);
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
