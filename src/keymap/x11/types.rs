//! Key types as they pass between keymaps: the canonical ones, and types in real modifiers.

use compact_str::format_compact;

use crate::keymap::{Description, KeyType, Level, ModSpec, Mods, TypeEntry, TypeIndex, VirtualMod};

impl Mods {
    /// Every subset, in the order of their bits, so the empty one is first.
    pub(crate) fn subsets(self) -> impl Iterator<Item = Self> + Clone {
        let all = self.bits();
        let next = move |&bits: &u8| (bits != all).then(|| bits.wrapping_sub(all) & all);
        std::iter::successors(Some(0), next).map(Self::from_bits_retain)
    }
}

impl KeyType {
    /// The names and widths of the four types that every X keymap has.
    pub(crate) const CANONICAL: [(&'static str, usize); 4] =
        [("ONE_LEVEL", 1), ("TWO_LEVEL", 2), ("ALPHABETIC", 2), ("KEYPAD", 2)];

    /// A type in real modifiers, from the level and the preserved modifiers for each subset of `mask`.
    pub(crate) fn from_choices(
        name: &str,
        mask: Mods,
        level_count: usize,
        choice: impl Fn(Mods) -> (Level, Mods),
    ) -> Self {
        let entries = mask.subsets().filter_map(|mods| {
            let (level, preserve) = choice(mods);
            let entry = TypeEntry { mods: mods.into(), level, preserve: (preserve & mods).into() };
            (level != Level::FIRST || !entry.preserve.is_empty()).then_some(entry)
        });
        Self {
            name: name.into(),
            mods: mask.into(),
            level_count: level_count as u8,
            entries: entries.collect(),
            level_names: Vec::new(),
        }
    }

    /// The level that `mods` choose, and those of them that are not consumed.
    pub(crate) fn choice(&self, mods: Mods) -> (Level, Mods) {
        let seen = mods & self.mods.resolved;
        let entry = self.entries.iter().find(|it| it.is_active() && it.mods.resolved == seen);
        let (level, preserve) =
            entry.map_or((Level::FIRST, Mods::empty()), |it| (it.level, it.preserve.resolved));
        (level, mods - (self.mods.resolved - preserve))
    }

    /// The same type with no virtual modifier, so that it means the same in any keymap.
    pub(crate) fn in_real_mods(&self) -> Self {
        let (mask, count) = (self.mods.resolved, self.level_count());
        let plain = Self::from_choices(&self.name, mask, count, |mods| self.choice(mods));
        Self { level_names: self.level_names.clone(), ..plain }
    }

    /// Whether it has as many levels as `other`, and chooses among them in the same way.
    pub(crate) fn acts_like(&self, other: &Self) -> bool {
        let mask = self.mods.resolved;
        (self.level_count, mask) == (other.level_count, other.mods.resolved)
            && mask.subsets().all(|mods| self.choice(mods) == other.choice(mods))
    }
}

impl Description {
    /// The type with one of the names of [`KeyType::CANONICAL`]. A keymap that lacks it is given
    /// the one from appendix B of the XKB protocol.
    pub(crate) fn canonical_type(&mut self, name: &str) -> TypeIndex {
        if let Some(index) = self.type_named(name) {
            return index;
        }
        let second = Level::new(1).expect("below the limit");
        let shifts = |mods: ModSpec| TypeEntry { mods, level: second, preserve: ModSpec::NONE };
        let shift = shifts(Mods::SHIFT.into());
        let entries = match name {
            "ONE_LEVEL" => vec![],
            "ALPHABETIC" => {
                let lock = Mods::LOCK.into();
                vec![shift, TypeEntry { mods: lock, level: Level::FIRST, preserve: lock }]
            }
            "KEYPAD" => {
                let num_lock = self.virtual_mods.iter().position(|it| it.name == "NumLock");
                let num_lock = num_lock.and_then(VirtualMod::new);
                let entry = num_lock.map(|it| shifts(ModSpec::new(Mods::empty(), it.into())));
                [shift].into_iter().chain(entry).collect()
            }
            _ => vec![shift],
        };
        let mut key_type = KeyType {
            name: name.into(),
            mods: ModSpec::from_mask(entries.iter().fold(0, |mask, it| mask | it.mods.mask())),
            level_count: if entries.is_empty() { 1 } else { 2 },
            entries,
            level_names: Vec::new(),
        };
        key_type.resolve(&self.virtual_mods);
        self.types.push(key_type);
        TypeIndex((self.types.len() - 1) as u16)
    }

    /// The type here that stands for one of another keymap. A new one gets a number after its name
    /// if that is taken.
    pub(crate) fn import_type(&mut self, key_type: &KeyType) -> TypeIndex {
        let numbered = (2_u32..).map(|number| format_compact!("{}_{number}", key_type.name));
        for name in std::iter::once(key_type.name.clone()).chain(numbered) {
            match self.type_named(&name) {
                Some(index) if self.types[index.index()].acts_like(key_type) => return index,
                Some(_) => {}
                None => {
                    self.types.push(KeyType { name, ..key_type.in_real_mods() });
                    break;
                }
            }
        }
        TypeIndex((self.types.len() - 1) as u16)
    }
}
