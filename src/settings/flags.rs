//! The sets that settings hold.

use bitflags::bitflags;

use crate::keymap::{Keymap, Mods};

bitflags! {
    /// Modifiers apart from any keymap: the real ones, and the virtual ones of stock keymaps.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Modifiers: u32 {
        /// The real modifier `Shift`.
        const SHIFT = 1 << 0;
        /// The real modifier `Lock`.
        const LOCK = 1 << 1;
        /// The real modifier `Control`.
        const CONTROL = 1 << 2;
        /// The real modifier `Mod1`.
        const MOD1 = 1 << 3;
        /// The real modifier `Mod2`.
        const MOD2 = 1 << 4;
        /// The real modifier `Mod3`.
        const MOD3 = 1 << 5;
        /// The real modifier `Mod4`.
        const MOD4 = 1 << 6;
        /// The real modifier `Mod5`.
        const MOD5 = 1 << 7;
        /// What the keymap binds to `Alt`.
        const ALT = 1 << 8;
        /// What the keymap binds to `Meta`.
        const META = 1 << 9;
        /// What the keymap binds to `Super`.
        const SUPER = 1 << 10;
        /// What the keymap binds to `Hyper`.
        const HYPER = 1 << 11;
        /// What the keymap binds to `NumLock`.
        const NUM_LOCK = 1 << 12;
        /// What the keymap binds to `ScrollLock`.
        const SCROLL_LOCK = 1 << 13;
        /// What the keymap binds to `LevelThree`.
        const LEVEL_THREE = 1 << 14;
        /// What the keymap binds to `LevelFive`.
        const LEVEL_FIVE = 1 << 15;
        /// What the keymap binds to `AltGr`.
        const ALT_GR = 1 << 16;
    }
}

impl Modifiers {
    pub(super) const NAMES: [(&'static str, Self); 17] = [
        ("Shift", Self::SHIFT),
        ("Lock", Self::LOCK),
        ("Control", Self::CONTROL),
        ("Mod1", Self::MOD1),
        ("Mod2", Self::MOD2),
        ("Mod3", Self::MOD3),
        ("Mod4", Self::MOD4),
        ("Mod5", Self::MOD5),
        ("Alt", Self::ALT),
        ("Meta", Self::META),
        ("Super", Self::SUPER),
        ("Hyper", Self::HYPER),
        ("NumLock", Self::NUM_LOCK),
        ("ScrollLock", Self::SCROLL_LOCK),
        ("LevelThree", Self::LEVEL_THREE),
        ("LevelFive", Self::LEVEL_FIVE),
        ("AltGr", Self::ALT_GR),
    ];

    /// The real modifiers that these come to in `keymap`.
    pub fn resolve(self, keymap: &Keymap) -> Mods {
        let members = Self::NAMES.iter().filter(|(_, member)| self.contains(*member));
        members.filter_map(|(name, _)| keymap.mods_named(name)).collect()
    }
}

impl From<Mods> for Modifiers {
    fn from(real: Mods) -> Self {
        Self::from_bits_retain(real.bits().into())
    }
}

bitflags! {
    /// The feedback bells and the options of sticky keys, with the bits of the X protocol.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct AccessXOptions: u16 {
        /// A bell when a slow key is pressed.
        const SLOW_KEYS_PRESS = 1 << 0;
        /// A bell when a slow key is accepted.
        const SLOW_KEYS_ACCEPT = 1 << 1;
        /// A bell when a key or the time-out switches a control.
        const FEATURE = 1 << 2;
        /// A bell when Shift has been held for four of its eight seconds.
        const SLOW_WARN = 1 << 3;
        /// A bell when an indicator changes.
        const INDICATOR = 1 << 4;
        /// A bell when a sticky key latches, locks or unlocks.
        const STICKY_KEYS = 1 << 5;
        /// Pressing a key while a modifier is held turns sticky keys off.
        const TWO_KEYS_OFF = 1 << 6;
        /// A second tap of a sticky modifier locks it.
        const LATCH_TO_LOCK = 1 << 7;
        /// A bell when an accepted slow key is released.
        const SLOW_KEYS_RELEASE = 1 << 8;
        /// A bell when a slow key is released too soon.
        const SLOW_KEYS_REJECT = 1 << 9;
        /// A bell when a bounce is ignored.
        const BOUNCE_KEYS_REJECT = 1 << 10;
        /// Bells ask for plain beeps in place of rising and falling tones.
        const DUMB_BELL = 1 << 11;
    }
}

impl AccessXOptions {
    pub(super) const USUAL_BELLS: Self = Self::SLOW_KEYS_PRESS
        .union(Self::SLOW_KEYS_ACCEPT)
        .union(Self::FEATURE)
        .union(Self::SLOW_WARN)
        .union(Self::STICKY_KEYS)
        .union(Self::BOUNCE_KEYS_REJECT);

    /// How many of [`Self::NAMES`], from the first, are about bells.
    pub(super) const BELL_COUNT: usize = 10;

    pub(super) const NAMES: [(&'static str, Self); 12] = [
        ("slow-keys-press", Self::SLOW_KEYS_PRESS),
        ("slow-keys-accept", Self::SLOW_KEYS_ACCEPT),
        ("slow-keys-release", Self::SLOW_KEYS_RELEASE),
        ("slow-keys-reject", Self::SLOW_KEYS_REJECT),
        ("bounce-keys-reject", Self::BOUNCE_KEYS_REJECT),
        ("sticky-keys", Self::STICKY_KEYS),
        ("feature", Self::FEATURE),
        ("slow-warn", Self::SLOW_WARN),
        ("indicator", Self::INDICATOR),
        ("dumb-bell", Self::DUMB_BELL),
        ("two-keys-off", Self::TWO_KEYS_OFF),
        ("latch-to-lock", Self::LATCH_TO_LOCK),
    ];
}
