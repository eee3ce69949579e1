//! How a key goes up and down, and which of its properties the source fixed.

use bitflags::bitflags;

use super::{Controls, Keycode};

/// How the presses and releases of a key are filtered: chapter 6.2 of the XKB protocol.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[doc(alias = "XkbBehavior")]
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
    /// Is in a later overlay, or in several: see [`Key::overlay`](super::Key::overlay).
    Overlays,
}

/// An overlay. They count from 0; keymap text counts them from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Overlay(u8);

impl Overlay {
    /// How many overlays a keymap can have.
    pub const LIMIT: usize = 8;

    /// The overlay at `index`, if that is below [`Self::LIMIT`].
    pub const fn new(index: usize) -> Option<Self> {
        if index < Self::LIMIT { Some(Self(index as u8)) } else { None }
    }

    /// All of them, in order.
    pub fn all() -> impl DoubleEndedIterator<Item = Self> + Clone {
        (0..Self::LIMIT as u8).map(Self)
    }

    /// Its index among the overlays.
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// The control that enables it.
    pub const fn control(self) -> Controls {
        Controls::from_bits_retain(match self.0 {
            index @ 0..2 => Controls::OVERLAY1.bits() << index,
            index => Controls::OVERLAY3.bits() << (index - 2),
        })
    }
}

/// The key that a key stands for in each overlay.
pub(crate) type OverlayKeys = [Option<Keycode>; Overlay::LIMIT];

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

    /// Its index among the radio groups.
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
        /// The actions of a group, and with them all else that interpretations would take from it:
        /// see [`Key::has_explicit_actions`](super::Key::has_explicit_actions).
        const INTERPRET = 1 << 4;
        /// Whether it repeats.
        const AUTO_REPEAT = 1 << 5;
        /// Its behaviour.
        const BEHAVIOR = 1 << 6;
        /// Its virtual modifiers.
        const VIRTUAL_MODS = 1 << 7;
    }
}
