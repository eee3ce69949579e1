//! The levels of all key definitions, in flat lists, so that a key is cheap to copy and to merge.

use std::ops::Range;

use crate::compile::merge::Merge;
use crate::keymap::Action;
use crate::keysym::Keysym;

/// A run of items in one of the [`Lists`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Span {
    start: u32,
    end: u32,
}

impl Span {
    /// What has been appended to `list` since it had the length `start`.
    #[inline]
    pub(super) fn since<T>(start: usize, list: &[T]) -> Self {
        Self { start: start as u32, end: list.len() as u32 }
    }

    #[inline]
    pub(super) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Its first `count` items.
    #[inline]
    pub(super) fn first(self, count: usize) -> Self {
        Self { end: self.end.min(self.start + count as u32), ..self }
    }

    #[inline]
    pub(super) fn len(self) -> usize {
        (self.end - self.start) as usize
    }

    #[inline]
    pub(super) fn is_empty(self) -> bool {
        self.start == self.end
    }
}

#[derive(Default)]
pub(super) struct Lists {
    /// Runs of `keysyms`, or runs of `actions`. They never change, so groups can share them.
    pub(super) levels: Vec<Span>,
    pub(super) keysyms: Vec<Keysym>,
    pub(super) actions: Vec<Action>,
}

impl Lists {
    /// What stands on one of `levels`, which is nothing past their end.
    #[inline]
    pub(super) fn level(&self, levels: Span, index: usize) -> Span {
        self.levels[levels.range()].get(index).copied().unwrap_or_default()
    }

    #[inline(always)]
    pub(super) fn push_one_on_each_level(&mut self, keysyms: &[Keysym]) -> Span {
        let first = self.levels.len();
        for &keysym in keysyms {
            let start = self.keysyms.len() as u32;
            self.keysyms.push(keysym);
            self.levels.push(Span { start, end: start + 1 });
        }
        Span::since(first, &self.levels)
    }

    /// Merges two runs of levels, level by level. An empty level never wins.
    pub(super) fn merge_levels(
        &mut self,
        earlier: &mut Option<Span>,
        later: Option<Span>,
        merge: Merge,
    ) {
        let (Some(old), Some(new)) = (*earlier, later) else {
            *earlier = earlier.or(later);
            return;
        };
        let (winner, loser) = if merge.overrides() { (new, old) } else { (old, new) };
        let start = self.levels.len();
        for index in 0..old.len().max(new.len()) {
            let level = Some(self.level(winner, index)).filter(|level| !level.is_empty());
            self.levels.push(level.unwrap_or_else(|| self.level(loser, index)));
        }
        *earlier = Some(Span::since(start, &self.levels));
    }
}
