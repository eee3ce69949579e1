//! The four key types that core requests choose among: appendix B of the XKB protocol.

use crate::keymap::{Description, KeyType, TypeIndex};

/// In the order of [`KeyType::CANONICAL`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Canonical {
    OneLevel,
    TwoLevel,
    Alphabetic,
    Keypad,
}

impl Canonical {
    const ALL: [Self; 4] = [Self::OneLevel, Self::TwoLevel, Self::Alphabetic, Self::Keypad];

    pub(super) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|canonical| canonical.name() == name)
    }

    fn name(self) -> &'static str {
        KeyType::CANONICAL[self as usize].0
    }

    pub(super) fn level_count(self) -> usize {
        KeyType::CANONICAL[self as usize].1
    }

    /// The keymap's type of this name. A keymap that lacks it is given the standard one.
    pub(super) fn find_or_add(self, description: &mut Description) -> TypeIndex {
        description.canonical_type(self.name())
    }
}
