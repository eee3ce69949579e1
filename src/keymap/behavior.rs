//! How a key goes up and down, and which of its properties the source fixed.

use bitflags::bitflags;

use super::Keycode;

/// How the presses and releases of a key are filtered: chapter 6.2 of the XKB protocol.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Behavior {
    /// The filter.
    pub kind: BehaviorKind,
    /// The hardware already behaves so, and nothing is to be simulated.
    pub permanent: bool,
}

/// The kinds of [`Behavior`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum BehaviorKind {
    /// Down while it is held.
    #[default]
    Default,
    /// One press puts it down, and the next lets it up.
    Lock,
    /// Stays down until another key of its group is pressed.
    RadioGroup {
        /// The group.
        group: RadioGroup,
        /// A second press lets it up, which leaves no key of the group down.
        allow_none: bool,
    },
    /// Stands for this key while the `Overlay1` control is enabled.
    Overlay1(Keycode),
    /// Stands for this key while the `Overlay2` control is enabled.
    Overlay2(Keycode),
}

/// A radio group. They count from 0; keymap text counts them from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RadioGroup(u8);

impl RadioGroup {
    /// How many radio groups a keymap can have.
    pub const LIMIT: usize = 128;

    /// The radio group at `index`, if that is below [`Self::LIMIT`].
    pub const fn new(index: usize) -> Option<Self> {
        if index < Self::LIMIT { Some(Self(index as u8)) } else { None }
    }

    /// Its place among the radio groups.
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

bitflags! {
    /// The properties of a key that symbol interpretations must leave alone.
    ///
    /// Explicit key types belong to a group: see
    /// [`KeyGroup::has_explicit_type`](super::KeyGroup::has_explicit_type).
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Explicit: u8 {
        /// The actions, and with them everything else that an interpretation sets.
        const INTERPRET = 1 << 4;
        /// Whether it repeats.
        const AUTO_REPEAT = 1 << 5;
        /// Its behaviour.
        const BEHAVIOR = 1 << 6;
        /// Its virtual modifiers.
        const VIRTUAL_MODS = 1 << 7;
    }
}
