//! Indicators (LEDs) and what lights them.

use bitflags::bitflags;
use compact_str::CompactString;

use super::{Controls, Groups, ModSpec};

/// An indicator's number. Numbers count from 0; keymap text counts them from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[doc(alias = "xkb_led_index_t")]
pub struct IndicatorIndex(u8);

impl IndicatorIndex {
    /// How many indicators a keymap can have.
    pub const LIMIT: usize = 32;

    /// The indicator at `index`, if that is below [`Self::LIMIT`].
    pub const fn new(index: usize) -> Option<Self> {
        if index < Self::LIMIT { Some(Self(index as u8)) } else { None }
    }

    /// Its bit in a mask of indicators.
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

bitflags! {
    /// The parts of the keyboard state that an indicator watches, with the bits of the X protocol.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct StateComponents: u8 {
        /// Set by keys that are down.
        const BASE = 1 << 0;
        /// Set until the next key.
        const LATCHED = 1 << 1;
        /// Set until unlocked.
        const LOCKED = 1 << 2;
        /// The three together.
        const EFFECTIVE = 1 << 3;
        /// The compatibility state, for modifiers only.
        const COMPAT = 1 << 4;
    }
}

impl StateComponents {
    pub(crate) const NAMES: [(&'static str, Self); 5] = [
        ("base", Self::BASE),
        ("latched", Self::LATCHED),
        ("locked", Self::LOCKED),
        ("effective", Self::EFFECTIVE),
        ("compat", Self::COMPAT),
    ];
}

/// When an indicator is lit, and whether it can be set by hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[doc(alias = "XkbIndicatorMapRec")]
pub struct IndicatorMap {
    /// Where `mods` are looked for.
    pub which_mods: StateComponents,
    /// Lit while one of these is set.
    pub mods: ModSpec,
    /// Where `groups` are looked for.
    pub which_groups: StateComponents,
    /// Lit while one of these is the group.
    pub groups: Groups,
    /// Lit while one of these is enabled.
    pub controls: Controls,
    /// The compositor may light or darken it.
    pub allow_explicit: bool,
    /// Doing so changes the state that it watches.
    pub drives_keyboard: bool,
}

impl Default for IndicatorMap {
    fn default() -> Self {
        Self {
            which_mods: StateComponents::empty(),
            mods: ModSpec::NONE,
            which_groups: StateComponents::empty(),
            groups: Groups::NONE,
            controls: Controls::empty(),
            allow_explicit: true,
            drives_keyboard: false,
        }
    }
}

/// A named indicator.
///
/// ```
/// use keyloom::{Keymap, Mods, Names};
///
/// let keymap = Keymap::from_names(&Names::new().layout("us"))?;
/// let caps = keymap.indicator_named("Caps Lock").expect("a stock indicator");
/// assert_eq!((caps.index().index(), caps.map().mods.resolved), (0, Mods::LOCK));
/// # Ok::<(), keyloom::compile::CompileError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[doc(alias = "LED")]
pub struct Indicator {
    pub(crate) index: IndicatorIndex,
    pub(crate) name: CompactString,
    pub(crate) is_virtual: bool,
    pub(crate) map: IndicatorMap,
}

impl Indicator {
    /// Its number.
    pub fn index(&self) -> IndicatorIndex {
        self.index
    }

    /// Its name, such as `Caps Lock`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// True if the keycodes section does not claim a real LED for it.
    pub fn is_virtual(&self) -> bool {
        self.is_virtual
    }

    /// When it is lit.
    pub fn map(&self) -> &IndicatorMap {
        &self.map
    }
}
