//! Compiles the four sections in order, and links them into a keymap.

mod outline;

use std::rc::Rc;

pub(super) use self::outline::Outline;
use super::section::{
    Compat, Keycodes, Merge, Scope, Section, Symbols, SymbolsScope, Types, include, read_from,
    warn_of_high_bits,
};
use super::session::{Parsed, Session};
use super::source::Source;
use crate::keymap::{Components, Group, Keymap};

/// Where the sections of a keymap come from.
pub(super) struct Parts<'p, 'a> {
    /// A text whose sections come first.
    pub(super) text: Option<(&'p Rc<Source<'a>>, &'p Outline)>,
    /// What to include for a section that the text lacks.
    pub(super) components: &'p Components,
}

/// What has been read of the parts.
#[derive(Default)]
pub(super) struct Progress {
    names: Components,
    spans: Vec<(usize, usize)>,
    has_broken_section: bool,
}

impl<'a> Parts<'_, 'a> {
    pub(super) fn read<S: Section + Default>(
        &self,
        session: &Session<'a>,
        scope: &mut S::Scope,
        progress: &mut Progress,
    ) -> Parsed<S> {
        let mut section = S::default();
        let name = progress.names.of_kind_mut(S::KIND);
        if let Some((source, start)) =
            self.text.and_then(|(source, outline)| Some((source, outline.start(S::KIND)?)))
        {
            match read_from(&mut section, session, scope, source, start, None) {
                Ok((written, end)) => {
                    *name = written.into();
                    progress.spans.push((start, end));
                }
                Err(_) => progress.has_broken_section = true,
            }
        } else {
            self.components.of_kind(S::KIND).clone_into(name);
            include(&mut section, session, scope, name, Merge::Default, None)?;
        }
        session.go_on().map(|()| section)
    }
}

pub(super) fn assemble<'a>(session: &Session<'a>, parts: &Parts<'_, 'a>) -> Parsed<Keymap> {
    let mut scope = Scope::default();
    let keymap = assemble_with(session, parts, &mut scope)?;
    // What `Last` means is known only when the groups have been counted.
    match Group::new(keymap.group_count().saturating_sub(1)) {
        Some(last) if scope.names_last_group.get() && last != Group::FIRST => {
            assemble_with(session, parts, &mut Scope::with_last_group(last))
        }
        _ => Ok(keymap),
    }
}

fn assemble_with<'a>(
    session: &Session<'a>,
    parts: &Parts<'_, 'a>,
    scope: &mut Scope,
) -> Parsed<Keymap> {
    let mut progress = Progress::default();
    if let Some(trace) = &session.trace {
        trace.borrow_mut().keys.clear();
    }
    parts.read::<Keycodes>(session, scope, &mut progress)?.finish(session, scope)?;
    // Without its keys, every line of the symbols would be reported too.
    if scope.description.keys.is_empty() {
        session.no_errors()?;
    }
    parts.read::<Types>(session, scope, &mut progress)?.finish(session, scope)?;
    parts.read::<Compat>(session, scope, &mut progress)?.finish(session, scope)?;
    let mut symbols = SymbolsScope::new(std::mem::take(scope));
    parts.read::<Symbols>(session, &mut symbols, &mut progress)?.finish(session, &mut symbols)?;
    *scope = symbols.shared;
    if let Some((source, outline)) = parts.text.filter(|_| !progress.has_broken_section) {
        outline.check(session, source, &progress.spans)?;
    }
    session.no_errors()?;

    let mut description = std::mem::take(&mut scope.description);
    description.section_names =
        Components { geometry: parts.components.geometry.clone(), ..progress.names };
    description.names = session.names.cloned();
    description.interpret_all_keys();
    let keymap = Keymap::from_description(description);
    warn_of_high_bits(session, scope, &keymap);
    Ok(keymap)
}
