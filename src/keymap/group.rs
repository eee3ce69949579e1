//! Groups (layouts) and shift levels.

use super::mods::set_bits;

/// A group, which users call a layout. Groups count from 0; keymap text counts them from 1.
///
/// ```
/// use keyloom::{Group, Keymap, Names};
///
/// let keymap = Keymap::from_names(&Names::new().layout("us,ru"))?;
/// let names = Group::first_n(keymap.group_count()).filter_map(|it| keymap.group_name(it));
/// assert!(names.eq(["English (US)", "Russian"]));
/// # Ok::<(), keyloom::compile::CompileError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[doc(alias = "xkb_layout_index_t", alias = "Layout")]
pub struct Group(u8);

impl Group {
    /// The first group.
    pub const FIRST: Self = Self(0);
    /// How many groups a keymap can have.
    pub const LIMIT: usize = 32;
    /// How many groups X11 and most Wayland clients can hold.
    pub const CLIENT_LIMIT: usize = 4;

    /// The group at `index`, if that is below [`Self::LIMIT`].
    pub const fn new(index: usize) -> Option<Self> {
        if index < Self::LIMIT { Some(Self(index as u8)) } else { None }
    }

    /// Its index among the groups.
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// The first `count` groups.
    pub fn first_n(
        count: usize,
    ) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        (0..count.min(Self::LIMIT) as u8).map(Self)
    }
}

/// A set of groups.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[doc(alias = "xkb_layout_mask_t")]
pub struct Groups(u32);

impl Groups {
    /// The empty set.
    pub const NONE: Self = Self(0);

    /// The set with bit `n` for the group at index `n`.
    pub const fn from_bits(bits: u32) -> Self {
        Self(bits)
    }

    /// The inverse of [`Self::from_bits`].
    pub const fn bits(self) -> u32 {
        self.0
    }

    /// Whether the set has no member.
    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Whether `group` is in the set.
    pub const fn contains(self, group: Group) -> bool {
        self.0 >> group.0 & 1 != 0
    }

    /// The members, in order.
    pub fn iter(self) -> impl Iterator<Item = Group> {
        set_bits(self.0).map(Group)
    }
}

/// What becomes of a group that a key or the keyboard does not have.
///
/// ```
/// use keyloom::keymap::GroupRange;
///
/// assert_eq!(GroupRange::Wrap.apply(3, 3).index(), 0);
/// assert_eq!(GroupRange::Clamp.apply(3, 3).index(), 2);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum GroupRange {
    /// Counts on from the other end.
    #[default]
    Wrap,
    /// Takes the nearest group.
    Clamp,
    /// Takes this group, or the first if this one is missing too.
    Redirect(Group),
}

impl GroupRange {
    /// Brings `group` into the range of `count` groups.
    #[inline]
    pub fn apply(self, group: i32, count: usize) -> Group {
        let count = count.clamp(1, Group::LIMIT) as i32;
        if (0..count).contains(&group) {
            return Group(group as u8);
        }
        match self {
            // Most keys have one group, and a division is slow.
            _ if count == 1 => Group::FIRST,
            Self::Wrap => Group(group.rem_euclid(count) as u8),
            Self::Clamp => Group(group.clamp(0, count - 1) as u8),
            Self::Redirect(target) if i32::from(target.0) < count => target,
            Self::Redirect(_) => Group::FIRST,
        }
    }
}

/// A shift level. Levels count from 0; keymap text counts them from 1.
///
/// ```
/// use keyloom::{Group, Keycode, Keymap, Mods, Names};
///
/// let keymap = Keymap::from_names(&Names::new().layout("de"))?;
/// let with_alt_gr = keymap.lookup(Keycode::new(24), Mods::MOD5, Group::FIRST).expect("the key Q");
/// assert_eq!((with_alt_gr.level().index(), with_alt_gr.text()), (2, "@".into()));
/// # Ok::<(), keyloom::compile::CompileError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[doc(alias = "xkb_level_index_t")]
pub struct Level(u8);

impl Level {
    /// The level with no modifier.
    pub const FIRST: Self = Self(0);
    /// How many levels a key type can have.
    pub const LIMIT: usize = 255;

    /// The level at `index`, if that is below [`Self::LIMIT`].
    pub const fn new(index: usize) -> Option<Self> {
        if index < Self::LIMIT { Some(Self(index as u8)) } else { None }
    }

    /// Its index among the levels.
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// The first `count` levels.
    pub fn first_n(
        count: usize,
    ) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        (0..count.min(Self::LIMIT) as u8).map(Self)
    }
}
