//! What core requests must leave alone on a key.

use bitflags::bitflags;

use super::canonical::Canonical;
use crate::keymap::{Description, Explicit, Group, GroupDraft, Keycode, Keymap, TypeOrigin};

bitflags! {
    /// The parts of a key that core requests do not change, with the bits of the XKB protocol.
    ///
    /// ```
    /// use keyloom::core_protocol::ExplicitComponents;
    /// use keyloom::{Keycode, Keymap, Names};
    ///
    /// let keymap = Keymap::from_names(&Names::new().layout("us"))?;
    /// let of_letter = ExplicitComponents::of(&keymap, Keycode::new(38));
    /// assert_eq!(of_letter, ExplicitComponents::KEY_TYPE_1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[doc(alias = "XkbExplicitKeyTypesMask", alias = "XkbAllExplicitMask")]
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct ExplicitComponents: u8 {
        /// The type of the first group.
        const KEY_TYPE_1 = 1 << 0;
        /// The type of the second group.
        const KEY_TYPE_2 = 1 << 1;
        /// The type of the third group.
        const KEY_TYPE_3 = 1 << 2;
        /// The type of the fourth group.
        const KEY_TYPE_4 = 1 << 3;
        /// The actions, and all else that symbol interpretations set.
        const INTERPRET = Explicit::INTERPRET.bits();
        /// Whether the key repeats.
        const AUTO_REPEAT = Explicit::AUTO_REPEAT.bits();
        /// Whether the key locks.
        const BEHAVIOR = Explicit::BEHAVIOR.bits();
        /// The key's virtual modifiers.
        const VIRTUAL_MODS = Explicit::VIRTUAL_MODS.bits();
    }
}

impl ExplicitComponents {
    /// The types of all four groups.
    pub const KEY_TYPES: Self = Self::from_bits_retain(0x0f);

    /// Those of a key, as an X server holds them after loading the keymap.
    ///
    /// Beside the types that the source names, X protects the alphabetic ones and all with more than
    /// two levels.
    pub fn of(keymap: &Keymap, keycode: Keycode) -> Self {
        let description = keymap.description();
        description.key_position(keycode).map_or(Self::empty(), |position| {
            Self::of_key(description, position, &description.key_groups_in_x11(position))
        })
    }

    pub(super) fn of_key(
        description: &Description,
        position: usize,
        groups: &[GroupDraft],
    ) -> Self {
        let key = &description.keys[position];
        let is_protected = |group: &GroupDraft| {
            let canonical = Canonical::named(description.types[group.key_type.index()].name());
            group.type_origin == TypeOrigin::Explicit
                || matches!(canonical, None | Some(Canonical::Alphabetic))
        };
        let types = groups.iter().enumerate().filter(|(_, group)| is_protected(group));
        let types: Self = types.map(|(index, _)| Self::key_type(index)).collect();
        (types | Self::from_bits_retain(key.explicit.bits()))
            - Self::from_bits_retain(key.unprotected)
    }

    /// The bit for the type of the group at `index`. Groups after the fourth have none.
    pub(super) fn key_type(index: usize) -> Self {
        Self::from_bits_retain(if index < Group::CLIENT_LIMIT { 1 << index } else { 0 })
    }

    pub(super) fn protects_type(self, index: usize) -> bool {
        self.intersects(Self::key_type(index))
    }
}
