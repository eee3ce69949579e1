//! Merge modes.

/// What happens where a definition meets an earlier one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Merge {
    /// No mode was written, which overrides.
    #[default]
    Default,
    /// The earlier one wins, field by field.
    Augment,
    /// The later one wins, field by field.
    Override,
    /// The later one wins whole.
    Replace,
    /// Overrides, but a key keeps its earlier name as an alias.
    Alternate,
}

impl Merge {
    /// Whether the later definition wins.
    pub(crate) fn overrides(self) -> bool {
        self != Self::Augment
    }

    /// In the geometry, the mode for a definition that had the mode `own`, when it is included with
    /// this one. Other sections keep their modes to themselves.
    pub(crate) fn or(self, own: Self) -> Self {
        if self == Self::Default { own } else { self }
    }

    /// Merges one optional field.
    #[inline]
    pub(crate) fn field<T>(self, earlier: &mut Option<T>, later: Option<T>) {
        if later.is_some() && (earlier.is_none() || self.overrides()) {
            *earlier = later;
        }
    }
}
