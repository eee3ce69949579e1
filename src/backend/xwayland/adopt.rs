//! Makes the seat's next keymap of what X clients have done, once they have come to rest.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use super::Result;
use super::beyond_x11::{same_layout, unseen_layouts, with_high_keys, with_layouts_of};
use super::client_keymap::{ClientChange, Origin};
use super::server::Server;
use super::shared::Adopted;
use crate::compile::Context;
use crate::core_protocol::StableKeymap;
use crate::keymap::{Group, Keymap, Names};

/// xdotool puts a borrowed key back well within this time, and xmodmap has sent its last request.
const DEBOUNCE_TIME: Duration = Duration::from_millis(400);
/// How many changes are kept that a keymap from the compositor has overwritten in the server.
const OVERWRITTEN_LIMIT: usize = 16;

pub(super) struct Adoption {
    context: Context,
    overwritten: Vec<ClientChange>,
    latest: Option<ClientChange>,
    deadline: Option<Instant>,
}

impl Adoption {
    pub(super) fn new(context: Context) -> Self {
        Self { context, overwritten: Vec::new(), latest: None, deadline: None }
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    /// `is_overwritten` says that the compositor has sent a keymap since the last call.
    pub(super) fn observe(&mut self, change: Option<ClientChange>, is_overwritten: bool) {
        if is_overwritten && self.overwritten.len() < OVERWRITTEN_LIMIT {
            self.overwritten.extend(self.latest.take());
        }
        if change.is_some() {
            (self.latest, self.deadline) = (change, Some(Instant::now() + DEBOUNCE_TIME));
        }
    }

    /// What `seat` is to become, once the deadline has passed, if anything is left of the changes.
    pub(super) fn settle(&mut self, server: &Server, seat: &Keymap) -> Result<Option<Adopted>> {
        if self.deadline.take_if(|deadline| *deadline <= Instant::now()).is_none() {
            return Ok(None);
        }
        // A client writes the names after it has loaded the keymap.
        if let Some(ClientChange { origin: Origin::Names(names), .. }) = &mut self.latest {
            *names = server.rules_names()?;
        }
        let mut adopted: Option<Adopted> = None;
        for change in std::mem::take(&mut self.overwritten).into_iter().chain(self.latest.take()) {
            let seat = adopted.as_ref().map_or(seat, |it| &it.keymap);
            adopted = self.apply(&change, seat).or(adopted);
        }
        Ok(adopted)
    }

    fn apply(&self, change: &ClientChange, seat: &Keymap) -> Option<Adopted> {
        let named = match &change.origin {
            Origin::Compositor(original) => {
                let keymap = change.carry_edits(original, seat, None)?;
                return Some(Adopted { keymap, layout: None });
            }
            Origin::Names(names) => names.as_ref().and_then(|it| self.compile(it)),
            Origin::Upload => None,
        };
        let Some(named) = named.filter(|it| has_same_components(it, &change.keymap)) else {
            let unseen = unseen_layouts(seat, &change.keymap);
            let keymap = with_layouts_of(&with_high_keys(&change.keymap, seat), seat, &unseen);
            return Some(Adopted { keymap, layout: None });
        };
        let chosen = chosen_layouts(&named, seat);
        let keymap = match &chosen {
            Some(_) => self.with_options_of(&named, seat),
            None => self.with_unseen_layouts(&named, seat),
        };
        let edited = change.carry_edits(&StableKeymap::new(&named), &keymap, chosen.as_deref());
        let layout = chosen.and_then(|it| it.first().copied());
        Some(Adopted { keymap: edited.unwrap_or(keymap), layout })
    }

    fn compile(&self, names: &Names) -> Option<Keymap> {
        let compiled = self.context.compile_names(names);
        compiled.inspect_err(|error| tracing::debug!("{error}")).ok().map(|it| it.log_warnings())
    }

    /// The layouts of `seat`, with the model and the options of `named`.
    fn with_options_of(&self, named: &Keymap, seat: &Keymap) -> Keymap {
        let with_options = seat.names().zip(named.names()).and_then(|(own, theirs)| {
            let (layout, variant) = (own.layout.clone(), own.variant.clone());
            let names = Names { layout, variant, ..theirs.clone() };
            (names != *own).then(|| self.compile(&names))?
        });
        with_options.unwrap_or_else(|| seat.clone())
    }

    fn with_unseen_layouts(&self, named: &Keymap, seat: &Keymap) -> Keymap {
        let unseen = unseen_layouts(seat, named);
        if unseen.is_empty() {
            return named.clone();
        }
        let by_names = seat.names().zip(named.names()).and_then(|(own, theirs)| {
            let joined = |theirs: &Option<String>, own: &Option<String>| {
                let item = |list: &Option<String>, layout: Group| {
                    let mut items = list.iter().flat_map(|list| list.split(','));
                    items.nth(layout.index()).unwrap_or_default().to_owned()
                };
                let first = Group::first_n(named.group_count()).map(|it| item(theirs, it));
                let all: Vec<_> = first.chain(unseen.iter().map(|&it| item(own, it))).collect();
                Some(all.join(",").trim_end_matches(',').to_owned())
            };
            let layout = joined(&theirs.layout, &own.layout);
            let variant = joined(&theirs.variant, &own.variant);
            self.compile(&Names { layout, variant, ..theirs.clone() })
        });
        by_names
            .filter(|it| it.group_count() == named.group_count() + unseen.len())
            .unwrap_or_else(|| with_layouts_of(named, seat, &unseen))
    }
}

/// The layouts of `seat` that `named` has, if it has only some of those and no other.
///
/// That is how input methods and layout switchers choose a layout. They do not mean to delete any.
fn chosen_layouts(named: &Keymap, seat: &Keymap) -> Option<Vec<Group>> {
    let is_part = named.group_count() < seat.group_count().min(Group::CLIENT_LIMIT);
    let layouts = Group::first_n(named.group_count()).map(|it| same_layout(named, it, seat));
    layouts.collect::<Option<_>>().filter(|_| is_part)
}

/// `setxkbmap -symbols` and its like leave the names as they were.
fn has_same_components(named: &Keymap, loaded: &Keymap) -> bool {
    let parts = |keymap: &Keymap| {
        let sections = keymap.section_names();
        [&sections.types, &sections.compat, &sections.symbols].map(|expression| {
            let parts = expression.split(['+', '|']).map(|it| it.trim_end_matches(":1").to_owned());
            parts.collect::<BTreeSet<_>>()
        })
    };
    parts(named) == parts(loaded)
}
