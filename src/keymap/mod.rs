//! The immutable description of a keyboard, and look-ups in it.
//!
//! ```
//! use keyloom::{Group, Keymap, Keysym, Mods, Names};
//!
//! let keymap = Keymap::from_names(&Names::new().layout("us"))?;
//! let key = keymap.key_named("AC01").expect("a PC keyboard has it").keycode();
//! let lookup = keymap.lookup(key, Mods::SHIFT, Group::FIRST).expect("it has symbols");
//! assert_eq!(lookup.keysym(), Keysym::A);
//! assert_eq!(lookup.text(), "A");
//! assert!(lookup.consumed().contains(Mods::SHIFT));
//! # Ok::<(), keyloom::compile::CompileError>(())
//! ```

mod action;
mod automatic_type;
mod behavior;
mod controls;
mod description;
mod draft;
mod environment;
mod group;
mod how_to_type;
mod indicator;
mod interpret;
mod key;
mod key_type;
mod keysym_filter;
mod layouts;
mod lookup;
mod mods;
mod names;
mod x11;

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

use compact_str::CompactString;
use rustc_hash::FxHashMap;

pub use action::{
    Action, Adjustment, Affect, ButtonAction, ControlsAction, GroupAction, GroupChange,
    IsoLockAction, IsoLockTargets, MessageAction, ModsAction, MoveAction, PrivateAction,
    RedirectAction, ScreenAction, Valuator, ValuatorAction, ValuatorChange,
};
pub(crate) use automatic_type::AutomaticType;
pub(crate) use behavior::OverlayKeys;
pub use behavior::{Behavior, BehaviorKind, Explicit, Overlay, RadioGroup};
pub use controls::Controls;
pub(crate) use description::{Alias, Description, KeyRecord, TypeOrigin};
pub(crate) use draft::{GroupDraft, LevelDraft};
pub(crate) use environment::environment;
pub use group::{Group, GroupRange, Groups, Level};
pub use how_to_type::Keystroke;
pub use indicator::{Indicator, IndicatorIndex, IndicatorMap, StateComponents};
pub(crate) use interpret::Matcher;
pub use interpret::{Interpretation, Predicate};
pub use key::{Key, KeyGroup, KeyLevel};
pub(crate) use key_type::TypeIndex;
pub use key_type::{KeyType, TypeEntry};
pub use lookup::Lookup;
pub(crate) use mods::set_bits;
pub use mods::{ModSpec, Mods, VirtualMod, VirtualModifier, VirtualMods};
pub use names::{Components, Names};
/// An XKB keycode: the evdev code plus 8. This is the type that Smithay uses.
pub use xkeysym::KeyCode as Keycode;

/// Keycodes below this are found in a table. It covers all of evdev.
const DENSE_KEYCODES: u32 = 1024;

/// A compiled keymap. It never changes, and a clone shares it.
///
/// Two keymaps are equal if they say the same, whatever names they were compiled from.
///
/// ```
/// use keyloom::{Group, Keycode, Keymap, Keysym, Mods, Names};
///
/// let keymap = Keymap::from_names(&Names::new().layout("us,de"))?;
/// let german = Group::new(1).expect("a keymap can have 32 groups");
/// assert_eq!(keymap.group_name(german), Some("German"));
/// assert_eq!(keymap.keysym(Keycode::new(29), Mods::SHIFT, german), Keysym::Z);
/// # Ok::<(), keyloom::compile::CompileError>(())
/// ```
#[derive(Clone)]
#[doc(alias = "xkb_keymap", alias = "XkbDescRec")]
pub struct Keymap(Arc<Tables>);

struct Tables {
    description: Description,
    group_count: usize,
    /// The index in `description.keys` of each low keycode, or one past the end.
    key_positions: Box<[u16]>,
    level_choices: Vec<key_type::LevelChoice>,
    /// `None` where that is the keymap itself.
    for_actions: OnceLock<Option<Keymap>>,
    keycodes_by_name: OnceLock<FxHashMap<CompactString, Keycode>>,
}

impl Keymap {
    /// Binds the virtual modifiers and builds the look-up tables. Interpretations are not applied.
    pub(crate) fn from_description(mut description: Description) -> Self {
        description.bind_virtual_mods();
        let mut level_choices = Vec::with_capacity(2048);
        let mut rows = vec![None; description.types.len()];
        for group in &mut description.groups {
            let key_type = &description.types[group.key_type.index()];
            group.mask = key_type.mods.resolved;
            group.first_choice = *rows[group.key_type.index()].get_or_insert_with(|| {
                let start = level_choices.len() as u32;
                key_type.append_choices(&mut level_choices);
                start
            });
        }
        let dense = &description.keys
            [..description.keys.partition_point(|key| key.keycode.raw() < DENSE_KEYCODES)];
        let mut key_positions =
            vec![u16::MAX; dense.last().map_or(0, |key| key.keycode.raw() as usize + 1)];
        for (position, key) in (0..).zip(dense) {
            key_positions[key.keycode.raw() as usize] = position;
        }
        let group_count =
            description.keys.iter().map(|key| key.group_count.into()).max().unwrap_or(0);
        let key_positions = key_positions.into_boxed_slice();
        Self(Arc::new(Tables {
            description,
            group_count,
            key_positions,
            level_choices,
            for_actions: OnceLock::new(),
            keycodes_by_name: OnceLock::new(),
        }))
    }

    #[inline]
    pub(crate) fn description(&self) -> &Description {
        &self.0.description
    }

    /// A copy to edit, and to give to [`Self::from_description`].
    pub(crate) fn to_description(&self) -> Description {
        self.description().compacted()
    }

    /// Whether both are clones of one keymap, which is far quicker to tell than `==`.
    pub fn ptr_eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// The names that it was compiled from, with the defaults filled in, if it came from names.
    pub fn names(&self) -> Option<&Names> {
        self.description().names.as_ref()
    }

    /// The names of its sections. For a keymap from names, these are the component expressions.
    pub fn section_names(&self) -> &Components {
        &self.description().section_names
    }

    /// The least and the greatest keycode.
    #[doc(alias = "xkb_keymap_min_keycode", alias = "xkb_keymap_max_keycode")]
    pub fn keycode_range(&self) -> RangeInclusive<Keycode> {
        self.description().keycode_range()
    }

    /// Every named key, in the order of the keycodes.
    #[doc(alias = "xkb_keymap_key_for_each")]
    pub fn keys(&self) -> impl ExactSizeIterator<Item = Key<'_>> + DoubleEndedIterator + Clone {
        let description = self.description();
        description.keys.iter().map(move |record| Key { description, record })
    }

    /// The key with this keycode.
    #[inline]
    pub fn key(&self, keycode: Keycode) -> Option<Key<'_>> {
        let description = self.description();
        let position = match self.0.key_positions.get(keycode.raw() as usize) {
            Some(&position) => position.into(),
            None => self.sparse_key_position(keycode)?,
        };
        Some(Key { description, record: description.keys.get(position)? })
    }

    #[cold]
    fn sparse_key_position(&self, keycode: Keycode) -> Option<usize> {
        self.description().key_position(keycode).ok()
    }

    /// The key with this name or alias, written without angle brackets.
    #[doc(alias = "xkb_keymap_key_by_name")]
    pub fn key_named(&self, name: &str) -> Option<Key<'_>> {
        let keycodes = self.0.keycodes_by_name.get_or_init(|| {
            let keys = self.keys().map(|key| (key.name(), key.keycode()));
            self.aliases().chain(keys).map(|(name, keycode)| (name.into(), keycode)).collect()
        });
        self.key(*keycodes.get(name)?)
    }

    /// Each alias, with the keycode that it stands for.
    pub fn aliases(&self) -> impl ExactSizeIterator<Item = (&str, Keycode)> {
        self.description().aliases.iter().map(|alias| (alias.name.as_str(), alias.key))
    }

    /// How many groups the widest key has.
    #[inline]
    #[doc(alias = "xkb_keymap_num_layouts")]
    pub fn group_count(&self) -> usize {
        self.0.group_count
    }

    /// The name of a group, such as `English (US)`.
    #[doc(alias = "xkb_keymap_layout_get_name", alias = "layout_name")]
    pub fn group_name(&self, group: Group) -> Option<&str> {
        self.description()
            .group_names
            .get(group.index())
            .map(CompactString::as_str)
            .filter(|name| !name.is_empty())
    }

    /// The modifiers that stand for `group` in the state that clients without XKB get.
    ///
    /// The map has four entries, and the fourth serves for the groups after it.
    #[inline]
    pub fn group_compat(&self, group: Group) -> ModSpec {
        self.description().group_compat[group.index().min(Group::CLIENT_LIMIT - 1)]
    }

    /// The virtual modifiers, indexed by [`VirtualMod::index`].
    #[doc(alias = "xkb_keymap_mod_get_name", alias = "xkb_keymap_num_mods")]
    pub fn virtual_mods(&self) -> &[VirtualModifier] {
        &self.description().virtual_mods
    }

    /// The real modifiers that a real or virtual modifier's name, such as `Super`, stands for.
    #[doc(alias = "xkb_keymap_mod_get_index", alias = "XkbVirtualModsToReal")]
    pub fn mods_named(&self, name: &str) -> Option<Mods> {
        let declared =
            || self.virtual_mods().iter().find(|modifier| modifier.name.eq_ignore_ascii_case(name));
        Mods::named(name).or_else(|| declared().map(VirtualModifier::bound))
    }

    /// The real modifiers that a 32-bit mask of `wl_keyboard.modifiers` stands for. As in
    /// libxkbcommon, bit 8 and up name the virtual modifiers in their order, except for the bits
    /// that a declaration has made modifiers of their own.
    #[cfg(feature = "wayland")]
    pub(crate) fn real_mods_of_mask(&self, mask: u32) -> Mods {
        let declared = self.virtual_mods().iter().fold(0, |bits, it| bits | it.high_bits);
        let mut mods = ModSpec::from_mask(mask & !declared);
        mods.resolve(self.virtual_mods());
        mods.resolved
    }

    /// The key types.
    pub fn types(&self) -> &[KeyType] {
        &self.description().types
    }

    /// The symbol interpretations, in the order in which they are tried.
    #[doc(alias = "XkbGetCompatMap")]
    pub fn interpretations(&self) -> &[Interpretation] {
        &self.description().interpretations
    }

    /// The indicators, in the order of their numbers.
    #[doc(alias = "xkb_keymap_num_leds", alias = "xkb_keymap_led_get_name")]
    pub fn indicators(&self) -> &[Indicator] {
        &self.description().indicators
    }

    /// The indicator with this name, such as `Caps Lock`.
    #[doc(alias = "xkb_keymap_led_get_index", alias = "XkbGetNamedIndicator")]
    pub fn indicator_named(&self, name: &str) -> Option<&Indicator> {
        self.indicators().iter().find(|indicator| indicator.name == name)
    }
}

impl PartialEq for Keymap {
    fn eq(&self, other: &Self) -> bool {
        let (ours, theirs) = (self.description(), other.description());
        self.ptr_eq(other)
            || (self.keys().eq(other.keys())
                && self.keycode_range() == other.keycode_range()
                && ours.aliases == theirs.aliases
                && ours.virtual_mods == theirs.virtual_mods
                && ours.types == theirs.types
                && ours.interpretations == theirs.interpretations
                && ours.group_compat == theirs.group_compat
                && ours.indicators == theirs.indicators
                && Group::first_n(Group::LIMIT)
                    .all(|group| self.group_name(group) == other.group_name(group)))
    }
}

impl Eq for Keymap {}

impl fmt::Debug for Keymap {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Keymap")
            .field("symbols", &self.section_names().symbols)
            .field("keys", &self.keys().len())
            .field("groups", &self.group_count())
            .finish_non_exhaustive()
    }
}
