//! What all the symbols sections of one compile share.

use super::group::GroupDraft;
use super::lists::{Lists, Span};
use crate::compile::limits;
use crate::compile::section::scope::Scope;
use crate::keymap::{Keycode, Overlay};

pub(crate) struct SymbolsScope {
    pub(crate) shared: Scope,
    /// Each key owns its run, which merging changes in place.
    pub(super) groups: Vec<GroupDraft>,
    pub(super) lists: Lists,
    /// Fields such as `overlay3 = <KP1>`. In a run, each overlay stands at most once.
    pub(super) overlays: Vec<(Overlay, Option<Keycode>)>,
}

impl SymbolsScope {
    /// With room for a usual keymap.
    pub(crate) fn new(shared: Scope) -> Self {
        let (levels, keysyms) = (Vec::with_capacity(2048), Vec::with_capacity(2048));
        let lists = Lists { levels, keysyms, actions: Vec::new() };
        Self { shared, groups: Vec::with_capacity(1024), lists, overlays: Vec::new() }
    }

    #[inline]
    pub(super) fn item_count(&self) -> usize {
        let Lists { levels, keysyms, actions } = &self.lists;
        self.groups.len() + levels.len() + keysyms.len() + actions.len() + self.overlays.len()
    }

    /// A run with the overlays of `strong`, and those of `weak` that it lacks.
    pub(super) fn joined_overlays(&mut self, weak: Span, strong: Span) -> Span {
        let start = self.overlays.len();
        for index in strong.range().chain(weak.range()) {
            let field = self.overlays[index];
            if self.overlays[start..].iter().all(|other| other.0 != field.0) {
                self.overlays.push(field);
            }
        }
        Span::since(start, &self.overlays)
    }

    /// Past the limit nothing more is merged, and the end of the section reports it.
    #[inline]
    pub(super) fn is_full(&self) -> bool {
        self.item_count() > limits::SYMBOL_ITEMS
    }
}
