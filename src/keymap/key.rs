//! Read-only views of a key, its groups and their levels.

use std::fmt;

use super::description::{Description, GroupRecord, KeyRecord, LevelRecord};
use super::{
    Action, Behavior, BehaviorKind, Explicit, Group, GroupRange, KeyType, Keycode, Level, Mods,
    Overlay, TypeIndex, TypeOrigin, VirtualMods,
};
use crate::keysym::Keysym;

/// One key of a [`Keymap`](super::Keymap).
///
/// ```
/// use keyloom::{Keymap, Keysym, Names};
///
/// let keymap = Keymap::from_names(&Names::new().layout("us"))?;
/// let key = keymap.key_named("AE01").expect("a PC keyboard has it");
/// let levels = key.groups().flat_map(|group| group.levels());
/// assert!(levels.map(|level| level.keysym()).eq([Keysym::_1, Keysym::exclam]));
/// # Ok::<(), keyloom::compile::CompileError>(())
/// ```
#[derive(Clone, Copy)]
pub struct Key<'a> {
    pub(super) description: &'a Description,
    pub(super) record: &'a KeyRecord,
}

impl<'a> Key<'a> {
    /// Its XKB keycode, which is the evdev code plus 8.
    pub fn keycode(self) -> Keycode {
        self.record.keycode
    }

    /// Its name without the angle brackets, such as `AC01`.
    #[doc(alias = "xkb_keymap_key_get_name")]
    pub fn name(self) -> &'a str {
        &self.record.name
    }

    /// Its real modifiers, from `modifier_map`.
    pub fn modifier_map(self) -> Mods {
        self.record.modifier_map
    }

    /// The virtual modifiers that it binds to its real ones.
    pub fn virtual_mods(self) -> VirtualMods {
        self.record.virtual_mods
    }

    /// Whether it repeats while held.
    #[doc(alias = "xkb_keymap_key_repeats")]
    pub fn repeats(self) -> bool {
        self.record.repeats
    }

    /// How its presses and releases are filtered.
    #[inline]
    pub fn behavior(self) -> Behavior {
        self.record.behavior
    }

    /// The key that it stands for while `overlay` is enabled.
    ///
    /// ```
    /// use keyloom::Keymap;
    /// use keyloom::keymap::Overlay;
    ///
    /// let keymap = Keymap::from_text("xkb_symbols { key <AC07> { [ j ], overlay3 = <KP1> }; };")?;
    /// let [j, one] = ["AC07", "KP1"].map(|name| keymap.key_named(name).expect("a stock key"));
    /// assert_eq!(Overlay::new(2).and_then(|third| j.overlay(third)), Some(one.keycode()));
    /// # Ok::<(), keyloom::compile::CompileError>(())
    /// ```
    pub fn overlay(self, overlay: Overlay) -> Option<Keycode> {
        match (self.behavior().kind, overlay.index()) {
            (BehaviorKind::Overlay1(key), 0) | (BehaviorKind::Overlay2(key), 1) => Some(key),
            (BehaviorKind::Overlays, index) => {
                let overlays = &self.description.overlays;
                overlays[overlays.binary_search_by_key(&self.keycode(), |it| it.0).ok()?].1[index]
            }
            _ => None,
        }
    }

    /// Whether the source lists the actions of this one of its groups, so that no interpretation
    /// applies to it.
    pub fn has_explicit_actions(self, group: Group) -> bool {
        group.index() < self.group_count() && self.record.has_explicit_actions(group.index())
    }

    /// What it does in a group that it does not have.
    pub fn group_range(self) -> GroupRange {
        self.record.group_range
    }

    /// The properties that the source fixed.
    pub fn explicit(self) -> Explicit {
        self.record.explicit
    }

    /// How many groups it has. A key with no symbols and no actions has none.
    #[doc(alias = "xkb_keymap_num_layouts_for_key", alias = "XkbKeyNumGroups")]
    pub fn group_count(self) -> usize {
        self.record.group_count.into()
    }

    /// Its groups, in order.
    pub fn groups(
        self,
    ) -> impl ExactSizeIterator<Item = KeyGroup<'a>> + DoubleEndedIterator + Clone {
        let description = self.description;
        description.groups[self.record.groups()]
            .iter()
            .map(move |record| KeyGroup { description, record })
    }

    /// The group that it uses while `group` is the keyboard's, after its [`GroupRange`].
    #[inline]
    pub fn group(self, group: Group) -> Option<KeyGroup<'a>> {
        let group = self.record.group_range.apply(group.index() as i32, self.group_count());
        let record = self.description.groups[self.record.groups()].get(group.index())?;
        Some(KeyGroup { description: self.description, record })
    }

    /// Every level of every group.
    pub(crate) fn all_levels(self) -> impl Iterator<Item = KeyLevel<'a>> {
        self.groups().flat_map(KeyGroup::levels)
    }
}

/// One group of a [`Key`].
#[derive(Clone, Copy)]
pub struct KeyGroup<'a> {
    description: &'a Description,
    record: &'a GroupRecord,
}

impl<'a> KeyGroup<'a> {
    /// The type that chooses among its levels.
    #[inline]
    #[doc(alias = "XkbKeyKeyType")]
    pub fn key_type(self) -> &'a KeyType {
        &self.description.types[self.record.key_type.index()]
    }

    /// True if the source named the type, and false if it was chosen from the keysyms.
    pub fn has_explicit_type(self) -> bool {
        self.record.type_origin == TypeOrigin::Explicit
    }

    /// Its levels, as many as its type has.
    #[doc(alias = "xkb_keymap_num_levels_for_key", alias = "XkbKeyGroupWidth")]
    pub fn levels(
        self,
    ) -> impl ExactSizeIterator<Item = KeyLevel<'a>> + DoubleEndedIterator + Clone {
        let description = self.description;
        description.levels[self.record.levels()]
            .iter()
            .map(move |record| KeyLevel { description, record })
    }

    /// One of its levels.
    #[inline]
    pub fn level(self, level: Level) -> Option<KeyLevel<'a>> {
        let record = self.description.levels[self.record.levels()].get(level.index())?;
        Some(KeyLevel { description: self.description, record })
    }

    pub(crate) fn type_index(self) -> TypeIndex {
        self.record.key_type
    }
}

/// One level of a [`KeyGroup`].
#[derive(Clone, Copy)]
pub struct KeyLevel<'a> {
    pub(super) description: &'a Description,
    pub(super) record: &'a LevelRecord,
}

impl<'a> KeyLevel<'a> {
    /// Its keysyms, none of which is `NoSymbol`.
    #[inline]
    #[doc(
        alias = "xkb_keymap_key_get_syms_by_level",
        alias = "XkbKeycodeToKeysym",
        alias = "raw_syms"
    )]
    pub fn keysyms(self) -> &'a [Keysym] {
        self.record.keysyms(&self.description.keysyms)
    }

    /// Its keysym if it has exactly one, and otherwise `NoSymbol`.
    #[inline]
    pub fn keysym(self) -> Keysym {
        self.record.only_keysym
    }

    /// Its actions, none of which is [`Action::None`].
    #[inline]
    #[doc(alias = "XkbKeyActionEntry")]
    pub fn actions(self) -> &'a [Action] {
        &self.description.actions[self.record.actions()]
    }
}

impl Key<'_> {
    /// A key that stays down without a finger on it would repeat for ever.
    #[inline]
    pub(crate) fn repeats_in_clients(self) -> bool {
        let stays_down =
            matches!(self.behavior().kind, BehaviorKind::Lock | BehaviorKind::RadioGroup { .. });
        self.repeats() && !stays_down
    }

    /// Text marks actions as explicit by listing them, which a key with no groups cannot.
    pub(crate) fn explicit_in_text(self) -> Explicit {
        match Group::first_n(self.group_count()).any(|group| self.has_explicit_actions(group)) {
            true => self.explicit(),
            false => self.explicit() - Explicit::INTERPRET,
        }
    }
}

impl PartialEq for Key<'_> {
    fn eq(&self, other: &Self) -> bool {
        let properties = |key: &Self| {
            let KeyRecord {
                keycode,
                modifier_map,
                virtual_mods,
                repeats,
                behavior,
                group_range,
                ..
            } = *key.record;
            let explicit = key.explicit_in_text();
            (keycode, modifier_map, virtual_mods, repeats, behavior, group_range, explicit)
        };
        self.name() == other.name()
            && properties(self) == properties(other)
            && self.groups().eq(other.groups())
            && Group::first_n(self.group_count())
                .all(|it| self.has_explicit_actions(it) == other.has_explicit_actions(it))
            && (self.behavior().kind != BehaviorKind::Overlays
                || Overlay::all().all(|it| self.overlay(it) == other.overlay(it)))
    }
}

impl PartialEq for KeyGroup<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.key_type().name() == other.key_type().name()
            && self.has_explicit_type() == other.has_explicit_type()
            && self.levels().eq(other.levels())
    }
}

impl PartialEq for KeyLevel<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.keysyms() == other.keysyms() && self.actions() == other.actions()
    }
}

impl fmt::Debug for Key<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Key")
            .field("name", &self.name())
            .field("keycode", &self.keycode().raw())
            .field("modifier_map", &self.modifier_map())
            .field("virtual_mods", &self.virtual_mods())
            .field("repeats", &self.repeats())
            .field("behavior", &self.behavior())
            .field("group_range", &self.group_range())
            .field("explicit", &self.explicit())
            .field("groups", &self.groups().collect::<Vec<_>>())
            .finish()
    }
}

impl fmt::Debug for KeyGroup<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("KeyGroup")
            .field("key_type", &self.key_type().name())
            .field("has_explicit_type", &self.has_explicit_type())
            .field("levels", &self.levels().collect::<Vec<_>>())
            .finish()
    }
}

impl fmt::Debug for KeyLevel<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("KeyLevel").field(&self.keysyms()).field(&self.actions()).finish()
    }
}
