//! The four key types that core requests choose among: appendix B of the XKB protocol.

use crate::keymap::{Description, KeyType, Level, ModSpec, Mods, TypeEntry, TypeIndex, VirtualMod};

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
        match self {
            Self::OneLevel => "ONE_LEVEL",
            Self::TwoLevel => "TWO_LEVEL",
            Self::Alphabetic => "ALPHABETIC",
            Self::Keypad => "KEYPAD",
        }
    }

    pub(super) fn level_count(self) -> usize {
        if self == Self::OneLevel { 1 } else { 2 }
    }

    /// The keymap's type of this name. A keymap that lacks it is given the standard one.
    pub(super) fn find_or_add(self, description: &mut Description) -> TypeIndex {
        description.type_named(self.name()).unwrap_or_else(|| {
            description.types.push(self.standard_definition(description));
            TypeIndex((description.types.len() - 1) as u16)
        })
    }

    fn standard_definition(self, description: &Description) -> KeyType {
        let second = Level::new(1).expect("below the limit");
        let shifts = |mods: ModSpec| TypeEntry { mods, level: second, preserve: ModSpec::NONE };
        let shift = shifts(Mods::SHIFT.into());
        let entries = match self {
            Self::OneLevel => vec![],
            Self::TwoLevel => vec![shift],
            Self::Alphabetic => {
                let lock = Mods::LOCK.into();
                vec![shift, TypeEntry { mods: lock, level: Level::FIRST, preserve: lock }]
            }
            Self::Keypad => {
                let num_lock = description.virtual_mods.iter().position(|it| it.name == "NumLock");
                let num_lock = num_lock.and_then(VirtualMod::new);
                let entry = num_lock.map(|it| shifts(ModSpec::new(Mods::empty(), it.into())));
                [shift].into_iter().chain(entry).collect()
            }
        };
        KeyType {
            name: self.name().into(),
            mods: ModSpec::from_mask(entries.iter().fold(0, |mask, it| mask | it.mods.mask())),
            level_count: self.level_count() as u8,
            entries,
            level_names: Vec::new(),
        }
    }
}
