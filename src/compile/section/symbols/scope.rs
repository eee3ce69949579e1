//! What all the symbols sections of one compile share.

use super::group::GroupDraft;
use super::lists::Lists;
use crate::compile::limits;
use crate::compile::section::scope::Scope;

pub(crate) struct SymbolsScope {
    pub(crate) shared: Scope,
    /// Each key owns its run, which merging changes in place.
    pub(super) groups: Vec<GroupDraft>,
    pub(super) lists: Lists,
}

impl SymbolsScope {
    /// With room for a usual keymap.
    pub(crate) fn new(shared: Scope) -> Self {
        let (levels, keysyms) = (Vec::with_capacity(2048), Vec::with_capacity(2048));
        let lists = Lists { levels, keysyms, actions: Vec::new() };
        Self { shared, groups: Vec::with_capacity(1024), lists }
    }

    pub(super) fn item_count(&self) -> usize {
        let Lists { levels, keysyms, actions } = &self.lists;
        self.groups.len() + levels.len() + keysyms.len() + actions.len()
    }

    /// Past the limit nothing more is merged, and the end of the section reports it.
    pub(super) fn is_full(&self) -> bool {
        self.item_count() > limits::SYMBOL_ITEMS
    }
}
