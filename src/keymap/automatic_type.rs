//! The key type that a group gets from its keysyms when the source names none.

use crate::keysym::{Keysym, is_lower, is_upper_or_title};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum AutomaticType {
    OneLevel,
    TwoLevel,
    Alphabetic,
    Keypad,
    FourLevel,
    FourLevelAlphabetic,
    FourLevelSemialphabetic,
    FourLevelKeypad,
}

impl AutomaticType {
    pub(crate) const ALL: [Self; 8] = [
        Self::OneLevel,
        Self::TwoLevel,
        Self::Alphabetic,
        Self::Keypad,
        Self::FourLevel,
        Self::FourLevelAlphabetic,
        Self::FourLevelSemialphabetic,
        Self::FourLevelKeypad,
    ];

    /// The type for `width` levels, where `keysym` gives the first keysym of a level.
    /// More than four levels have none.
    #[inline]
    pub(crate) fn choose(width: usize, keysym: impl Fn(usize) -> Keysym) -> Option<Self> {
        let is_letter = |level| {
            level + 1 < width && is_lower(keysym(level)) && is_upper_or_title(keysym(level + 1))
        };
        let is_keypad = || keysym(0).is_keypad_key() || keysym(1).is_keypad_key();
        Some(match width {
            0 | 1 => Self::OneLevel,
            2 if is_letter(0) => Self::Alphabetic,
            2 if is_keypad() => Self::Keypad,
            2 => Self::TwoLevel,
            3 | 4 if is_letter(0) => {
                if is_letter(2) {
                    Self::FourLevelAlphabetic
                } else {
                    Self::FourLevelSemialphabetic
                }
            }
            3 | 4 if is_keypad() => Self::FourLevelKeypad,
            3 | 4 => Self::FourLevel,
            _ => return None,
        })
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::OneLevel => "ONE_LEVEL",
            Self::TwoLevel => "TWO_LEVEL",
            Self::Alphabetic => "ALPHABETIC",
            Self::Keypad => "KEYPAD",
            Self::FourLevel => "FOUR_LEVEL",
            Self::FourLevelAlphabetic => "FOUR_LEVEL_ALPHABETIC",
            Self::FourLevelSemialphabetic => "FOUR_LEVEL_SEMIALPHABETIC",
            Self::FourLevelKeypad => "FOUR_LEVEL_KEYPAD",
        }
    }
}
