//! Real and virtual modifiers.

use std::hash::{Hash, Hasher};
use std::ops::{BitOr, BitOrAssign};

use bitflags::bitflags;
use compact_str::CompactString;

bitflags! {
    /// A set of the eight real modifiers, with the bits that Wayland and X11 use.
    ///
    /// ```
    /// use keyloom::{Keymap, Mods, Names};
    ///
    /// let keymap = Keymap::from_names(&Names::new().layout("us"))?;
    /// assert_eq!(keymap.mods_named("Super"), Some(Mods::MOD4));
    /// assert_eq!((Mods::SHIFT | Mods::CONTROL).bits(), 5);
    /// # Ok::<(), keyloom::compile::CompileError>(())
    /// ```
    #[doc(alias = "xkb_mod_mask_t")]
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
    pub struct Mods: u8 {
        /// Shift.
        const SHIFT = 1 << 0;
        /// Caps Lock.
        const LOCK = 1 << 1;
        /// Control.
        const CONTROL = 1 << 2;
        /// Alt in stock keymaps.
        const MOD1 = 1 << 3;
        /// Num Lock in stock keymaps.
        const MOD2 = 1 << 4;
        /// The fifth-level shift in stock keymaps.
        const MOD3 = 1 << 5;
        /// Super in stock keymaps.
        const MOD4 = 1 << 6;
        /// AltGr in stock keymaps.
        const MOD5 = 1 << 7;
    }
}

impl Mods {
    /// The names of the real modifiers in keymap text, lowest bit first.
    pub const NAMES: [&'static str; 8] =
        ["Shift", "Lock", "Control", "Mod1", "Mod2", "Mod3", "Mod4", "Mod5"];

    /// The real modifier that keymap text calls `name`, in any case.
    #[inline]
    pub fn named(name: &str) -> Option<Self> {
        let bit = match name.as_bytes() {
            [b'S' | b's', ..] => 0,
            [b'L' | b'l', ..] => 1,
            [b'C' | b'c', ..] => 2,
            [_, _, _, digit @ b'1'..=b'5'] => usize::from(digit - b'1') + 3,
            _ => return None,
        };
        let known = Self::NAMES[bit];
        (known == name || known.eq_ignore_ascii_case(name))
            .then(|| Self::from_bits_retain(1 << bit))
    }

    /// The names of the modifiers in this set.
    pub fn names(self) -> impl Iterator<Item = &'static str> {
        set_bits(self.bits().into()).map(|bit| Self::NAMES[usize::from(bit)])
    }
}

/// A virtual modifier, by its index in [`Keymap::virtual_mods`](super::Keymap::virtual_mods).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct VirtualMod(u8);

impl VirtualMod {
    /// How many a keymap can have: a modifier mask has 32 bits, and eight are real.
    pub const LIMIT: usize = 24;

    /// The virtual modifier at `index`, if that is below [`Self::LIMIT`].
    pub const fn new(index: usize) -> Option<Self> {
        if index < Self::LIMIT { Some(Self(index as u8)) } else { None }
    }

    /// Its index in the keymap's list.
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

/// A set of virtual modifiers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct VirtualMods(u32);

impl VirtualMods {
    /// The empty set.
    pub const NONE: Self = Self(0);

    /// The set with bit `n` for the virtual modifier at index `n`. Bits past the limit are dropped.
    pub const fn from_bits(bits: u32) -> Self {
        Self(bits & ((1 << VirtualMod::LIMIT) - 1))
    }

    /// The inverse of [`Self::from_bits`].
    pub const fn bits(self) -> u32 {
        self.0
    }

    /// Whether the set has no member.
    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Whether `member` is in the set.
    pub const fn contains(self, member: VirtualMod) -> bool {
        self.0 >> member.0 & 1 != 0
    }

    /// The members, in order.
    pub fn iter(self) -> impl Iterator<Item = VirtualMod> {
        set_bits(self.0).map(VirtualMod)
    }
}

impl From<VirtualMod> for VirtualMods {
    fn from(member: VirtualMod) -> Self {
        Self(1 << member.0)
    }
}

impl BitOr for VirtualMods {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for VirtualMods {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

/// Modifiers as a keymap names them, and the real modifiers that this comes to.
#[derive(Clone, Copy, Debug, Default, Eq)]
#[non_exhaustive]
#[doc(alias = "XkbModsRec")]
pub struct ModSpec {
    /// The real modifiers that are named.
    pub real: Mods,
    /// The virtual modifiers that are named.
    pub virtual_mods: VirtualMods,
    /// `real`, and what `virtual_mods` are bound to. The keymap works this out.
    pub resolved: Mods,
    /// One of `virtual_mods` is unbound, or needs a bit above the real modifiers.
    pub(super) is_unreachable: bool,
}

impl PartialEq for ModSpec {
    fn eq(&self, other: &Self) -> bool {
        (self.mask(), self.resolved) == (other.mask(), other.resolved)
    }
}

impl Hash for ModSpec {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.mask(), self.resolved).hash(state);
    }
}

impl ModSpec {
    /// No modifier.
    pub const NONE: Self = Self::new(Mods::empty(), VirtualMods::NONE);

    /// Names these modifiers.
    pub const fn new(real: Mods, virtual_mods: VirtualMods) -> Self {
        Self { real, virtual_mods, resolved: real, is_unreachable: false }
    }

    /// Whether no modifier is named.
    pub const fn is_empty(self) -> bool {
        self.real.is_empty() && self.virtual_mods.is_empty()
    }

    /// The 32-bit mask of keymap text: real modifiers in the low byte, virtual ones above.
    pub(crate) const fn mask(self) -> u32 {
        self.real.bits() as u32 | self.virtual_mods.bits() << 8
    }

    pub(crate) const fn from_mask(mask: u32) -> Self {
        Self::new(Mods::from_bits_retain(mask as u8), VirtualMods::from_bits(mask >> 8))
    }

    pub(crate) fn resolve(&mut self, declared: &[VirtualModifier]) {
        (self.resolved, self.is_unreachable) = (self.real, false);
        for modifier in self.virtual_mods.iter().filter_map(|member| declared.get(member.index())) {
            self.resolved |= modifier.bound;
            self.is_unreachable |= modifier.bound.is_empty() || modifier.high_bits != 0;
        }
    }
}

impl From<Mods> for ModSpec {
    fn from(real: Mods) -> Self {
        Self::new(real, VirtualMods::NONE)
    }
}

/// The declaration of a virtual modifier.
///
/// ```
/// use keyloom::{Keymap, Mods, Names};
///
/// let keymap = Keymap::from_names(&Names::new().layout("us"))?;
/// let num_lock = keymap.virtual_mods().iter().find(|it| it.name() == "NumLock");
/// assert_eq!(num_lock.map(|it| it.bound()), Some(Mods::MOD2));
/// # Ok::<(), keyloom::compile::CompileError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VirtualModifier {
    pub(crate) name: CompactString,
    pub(crate) declared: Mods,
    pub(crate) bound: Mods,
    /// What its declaration has above the eight real modifiers, in place.
    pub(crate) high_bits: u32,
}

impl VirtualModifier {
    /// One that is bound to nothing.
    pub(crate) fn new(name: impl Into<CompactString>) -> Self {
        Self { name: name.into(), declared: Mods::empty(), bound: Mods::empty(), high_bits: 0 }
    }

    /// Its name, such as `NumLock`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The real modifiers of `virtual_modifiers M = …;`.
    pub fn declared(&self) -> Mods {
        self.declared
    }

    /// The real modifiers it stands for: the declared ones, and those of the keys that carry it.
    pub fn bound(&self) -> Mods {
        self.bound
    }

    /// Its bits in a mask of `wl_keyboard.modifiers`: [`Self::bound`], and those above the real
    /// modifiers that a declaration such as `virtual_modifiers M = 0x100;` gives it.
    #[doc(alias = "xkb_keymap_mod_get_mask")]
    pub fn mask(&self) -> u32 {
        u32::from(self.bound.bits()) | self.high_bits
    }
}

/// The positions of the bits that are set, lowest first.
pub(crate) fn set_bits(mut bits: u32) -> impl Iterator<Item = u8> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as u8);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}
