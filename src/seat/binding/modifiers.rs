//! The modifiers of a chord by name, and the real modifiers that they are in a keymap.

use bitflags::bitflags;

use crate::keymap::{Keymap, Mods, set_bits};
use crate::keysym::Keysym;

bitflags! {
    /// The modifiers of a [`Chord`](super::Chord). Each keymap says which real modifiers they are.
    ///
    /// ```
    /// use keyloom::Keysym;
    /// use keyloom::seat::{Binding, ChordMods};
    ///
    /// let binding = Binding::new(ChordMods::ALT_R | ChordMods::SHIFT, Keysym::l);
    /// assert_eq!(binding, "Shift+Alt_R+l".parse()?);
    /// # Ok::<(), keyloom::diagnostic::Diagnostic>(())
    /// ```
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    #[doc(alias = "ModifiersState")]
    pub struct ChordMods: u32 {
        /// `Super`, on either side.
        const SUPER = 1 << 0;
        /// `Super_L`.
        const SUPER_L = 1 << 1;
        /// `Super_R`.
        const SUPER_R = 1 << 2;
        /// `Hyper`, on either side.
        const HYPER = 1 << 3;
        /// `Hyper_L`.
        const HYPER_L = 1 << 4;
        /// `Hyper_R`.
        const HYPER_R = 1 << 5;
        /// `Ctrl`, on either side.
        const CTRL = 1 << 6;
        /// `Control_L`.
        const CTRL_L = 1 << 7;
        /// `Control_R`.
        const CTRL_R = 1 << 8;
        /// `Alt`, on either side.
        const ALT = 1 << 9;
        /// `Alt_L`.
        const ALT_L = 1 << 10;
        /// `Alt_R`.
        const ALT_R = 1 << 11;
        /// `Meta`, on either side.
        const META = 1 << 12;
        /// `Meta_L`.
        const META_L = 1 << 13;
        /// `Meta_R`.
        const META_R = 1 << 14;
        /// `AltGr`, which chooses the third level.
        const ALT_GR = 1 << 15;
        /// `Level5`.
        const LEVEL5 = 1 << 16;
        /// The real modifier `Mod1`.
        const MOD1 = 1 << 17;
        /// The real modifier `Mod2`.
        const MOD2 = 1 << 18;
        /// The real modifier `Mod3`.
        const MOD3 = 1 << 19;
        /// The real modifier `Mod4`.
        const MOD4 = 1 << 20;
        /// The real modifier `Mod5`.
        const MOD5 = 1 << 21;
        /// `Shift`, on either side.
        const SHIFT = 1 << 22;
        /// `Shift_L`.
        const SHIFT_L = 1 << 23;
        /// `Shift_R`.
        const SHIFT_R = 1 << 24;
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Either,
    Left,
    Right,
}

impl Side {
    /// The side of a modifier key with this keysym.
    pub(super) fn of(keysym: Keysym) -> Self {
        use Keysym as K;
        match keysym {
            K::Shift_L | K::Control_L | K::Alt_L | K::Meta_L | K::Super_L | K::Hyper_L => {
                Self::Left
            }
            K::Shift_R | K::Control_R | K::Alt_R | K::Meta_R | K::Super_R | K::Hyper_R => {
                Self::Right
            }
            _ => Self::Either,
        }
    }
}

/// The names of one modifier, and how a keymap says which real modifier it is.
struct ModifierName {
    /// The first is the one that is printed.
    spellings: &'static [&'static str],
    virtual_name: Option<&'static str>,
    usual: Mods,
    side: Side,
}

const fn name(
    spellings: &'static [&'static str],
    virtual_name: Option<&'static str>,
    usual: Mods,
    side: Side,
) -> ModifierName {
    ModifierName { spellings, virtual_name, usual, side }
}

/// One for each bit of [`ChordMods`].
const NAMES: [ModifierName; 25] = [
    name(&["Super", "Logo", "Win"], Some("Super"), Mods::MOD4, Side::Either),
    name(&["Super_L"], Some("Super"), Mods::MOD4, Side::Left),
    name(&["Super_R"], Some("Super"), Mods::MOD4, Side::Right),
    name(&["Hyper"], Some("Hyper"), Mods::MOD3, Side::Either),
    name(&["Hyper_L"], Some("Hyper"), Mods::MOD3, Side::Left),
    name(&["Hyper_R"], Some("Hyper"), Mods::MOD3, Side::Right),
    name(&["Ctrl", "Control"], None, Mods::CONTROL, Side::Either),
    name(&["Control_L", "Ctrl_L"], None, Mods::CONTROL, Side::Left),
    name(&["Control_R", "Ctrl_R"], None, Mods::CONTROL, Side::Right),
    name(&["Alt"], Some("Alt"), Mods::MOD1, Side::Either),
    name(&["Alt_L"], Some("Alt"), Mods::MOD1, Side::Left),
    name(&["Alt_R"], Some("Alt"), Mods::MOD1, Side::Right),
    name(&["Meta"], Some("Meta"), Mods::MOD1, Side::Either),
    name(&["Meta_L"], Some("Meta"), Mods::MOD1, Side::Left),
    name(&["Meta_R"], Some("Meta"), Mods::MOD1, Side::Right),
    name(&["AltGr", "Level3"], Some("LevelThree"), Mods::MOD5, Side::Either),
    name(&["Level5"], Some("LevelFive"), Mods::MOD3, Side::Either),
    name(&["Mod1"], None, Mods::MOD1, Side::Either),
    name(&["Mod2"], None, Mods::MOD2, Side::Either),
    name(&["Mod3"], None, Mods::MOD3, Side::Either),
    name(&["Mod4"], None, Mods::MOD4, Side::Either),
    name(&["Mod5"], None, Mods::MOD5, Side::Either),
    name(&["Shift"], None, Mods::SHIFT, Side::Either),
    name(&["Shift_L"], None, Mods::SHIFT, Side::Left),
    name(&["Shift_R"], None, Mods::SHIFT, Side::Right),
];

impl ChordMods {
    pub(super) fn named(written: &str) -> Option<Self> {
        let spells = |modifier: &ModifierName| {
            modifier.spellings.iter().any(|spelling| spelling.eq_ignore_ascii_case(written))
        };
        NAMES.iter().position(spells).map(|index| Self::from_bits_retain(1 << index))
    }

    pub(super) fn spellings() -> impl Iterator<Item = &'static str> {
        NAMES.iter().flat_map(|modifier| modifier.spellings).copied()
    }

    /// Those of its members that may be on either side.
    pub(super) fn unsided(self) -> Self {
        let indices = self.indices().filter(|&index| NAMES[index].side == Side::Either);
        indices.map(|index| Self::from_bits_retain(1 << index)).collect()
    }

    pub(super) fn printed(self) -> impl Iterator<Item = &'static str> {
        self.indices().map(|index| NAMES[index].spellings[0])
    }

    fn indices(self) -> impl Iterator<Item = usize> {
        set_bits((self & Self::all()).bits()).map(usize::from)
    }
}

/// Real modifiers, and those of them that come from a left key or from a right one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct SidedMods {
    pub(super) mods: Mods,
    left: Mods,
    right: Mods,
}

impl SidedMods {
    pub(super) fn new(mods: Mods, side: Side) -> Self {
        let on = |wanted| if side == wanted { mods } else { Mods::empty() };
        Self { mods, left: on(Side::Left), right: on(Side::Right) }
    }

    pub(super) fn union(self, other: Self) -> Self {
        let (left, right) = (self.left | other.left, self.right | other.right);
        Self { mods: self.mods | other.mods, left, right }
    }

    pub(super) fn without(self, mods: Mods) -> Self {
        Self { mods: self.mods - mods, left: self.left - mods, right: self.right - mods }
    }

    /// What is missing once a key has set `given`.
    pub(super) fn lacking_after(self, given: Self) -> Self {
        let (left, right) = (self.left - given.left, self.right - given.right);
        Self { mods: (self.mods - given.mods) | left | right, left, right }
    }

    pub(super) fn contains(self, other: Self) -> bool {
        self.union(other) == self
    }

    /// More modifiers make a chord more specific, and then more sides do.
    pub(super) fn specificity(self) -> (u8, u8) {
        let count = |mods: Mods| mods.bits().count_ones() as u8;
        (count(self.mods), count(self.left) + count(self.right))
    }
}

/// The real modifier that each name stands for in one keymap.
#[derive(Clone, Debug)]
pub(super) struct ModifierMeanings([SidedMods; NAMES.len()]);

impl ModifierMeanings {
    pub(super) fn of(keymap: &Keymap) -> Self {
        Self(NAMES.each_ref().map(|modifier| {
            let bound = modifier.virtual_name.and_then(|name| keymap.mods_named(name));
            // One key sets one real modifier, so a name that is bound to several means one of them.
            let unusual = bound.filter(|bound| !bound.contains(modifier.usual));
            let real = unusual.and_then(|bound| bound.iter().next()).unwrap_or(modifier.usual);
            SidedMods::new(real, modifier.side)
        }))
    }

    pub(super) fn resolve(&self, named: ChordMods) -> SidedMods {
        named.indices().map(|index| self.0[index]).fold(SidedMods::default(), SidedMods::union)
    }
}
