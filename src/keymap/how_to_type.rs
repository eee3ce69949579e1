//! From a character or a keysym back to the keys that give it.

use super::{Group, Key, Keycode, Keymap, Level, Lookup, Mods};
use crate::keysym::Keysym;

/// One way to type something.
///
/// ```
/// use keyloom::{Keymap, Mods, Names};
///
/// let keymap = Keymap::from_names(&Names::new().layout("de"))?;
/// let easiest = keymap.how_to_type('Z')[0];
/// assert_eq!(keymap.key(easiest.keycode).map(|key| key.name()), Some("AD06"));
/// assert_eq!(easiest.mods, Mods::SHIFT);
/// # Ok::<(), keyloom::compile::CompileError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Keystroke {
    /// The key to press.
    pub keycode: Keycode,
    /// The group that must be active.
    pub group: Group,
    /// The level that `mods` choose.
    pub level: Level,
    /// The modifiers that must be active.
    pub mods: Mods,
}

impl Keymap {
    /// The ways to type a character, easiest first. A way with needless modifiers is left out.
    ///
    /// [`Planner`](crate::compose::Planner) also knows sequences, and which keys give the modifiers.
    pub fn how_to_type(&self, character: char) -> Vec<Keystroke> {
        // Return types a carriage return, and is what people mean by a line feed too.
        let is_wanted = |typed| typed == character || (typed == '\r' && character == '\n');
        self.keystrokes_where(|lookup| {
            let mut typed = lookup.chars();
            typed.next().is_some_and(is_wanted) && typed.next().is_none()
        })
    }

    /// The same for a keysym, such as a dead key.
    #[doc(alias = "XKeysymToKeycode", alias = "xkb_keymap_key_get_mods_for_level")]
    pub fn how_to_type_keysym(&self, keysym: Keysym) -> Vec<Keystroke> {
        self.keystrokes_where(|lookup| keysym != Keysym::NoSymbol && lookup.keysym() == keysym)
    }

    fn keystrokes_where(&self, is_wanted: impl Fn(&Lookup<'_>) -> bool) -> Vec<Keystroke> {
        let mut ways: Vec<_> =
            self.all_keystrokes().filter(|(_, lookup)| is_wanted(lookup)).map(|it| it.0).collect();
        let all = ways.clone();
        ways.retain(|way| {
            let first = all.partition_point(|other| other.keycode < way.keycode);
            let mut of_key = all[first..].iter().take_while(|other| other.keycode == way.keycode);
            !of_key.any(|easier| way.adds_mods_to(easier))
        });
        ways.sort_by_key(Keystroke::effort);
        ways
    }

    /// Each level of each key with what it gives, easiest first.
    pub(crate) fn keystrokes(&self) -> Vec<(Keystroke, Lookup<'_>)> {
        let mut all: Vec<_> = self.all_keystrokes().collect();
        all.sort_by_cached_key(|(stroke, _)| stroke.effort());
        all
    }

    /// In the order of the keycodes.
    fn all_keystrokes(&self) -> impl Iterator<Item = (Keystroke, Lookup<'_>)> {
        let groups = |key| Group::first_n(self.group_count()).map(move |group| (key, group));
        self.keys().flat_map(groups).flat_map(move |(key, group): (Key<'_>, Group)| {
            let keycode = key.keycode();
            modifiers_to_try(key, group).into_iter().filter_map(move |mods| {
                let lookup = self.lookup(keycode, mods, group)?;
                Some((Keystroke { keycode, group, level: lookup.level(), mods }, lookup))
            })
        })
    }
}

impl Keystroke {
    /// Few keyboards have keys past the 105 of a PC.
    pub(crate) fn is_on_rare_key(&self) -> bool {
        self.keycode.raw() > 135
    }

    /// Whether it is `other` with more modifiers.
    pub(crate) fn adds_mods_to(&self, other: &Self) -> bool {
        (self.keycode, self.group) == (other.keycode, other.group)
            && self.mods != other.mods
            && self.mods.contains(other.mods)
    }

    /// Holding Shift is easier than locking.
    fn effort(&self) -> impl Ord + use<> {
        let needs_lock = self.mods.intersects(Mods::LOCK | Mods::MOD2);
        (self.is_on_rare_key(), self.group, needs_lock, self.mods.bits().count_ones(), self.keycode)
    }
}

/// The modifiers of each level of the key, fewest first, and each with Lock for the Caps transformation.
fn modifiers_to_try(key: Key<'_>, group: Group) -> Vec<Mods> {
    let Some(group) = key.group(group) else { return Vec::new() };
    let entries = group.key_type().entries().iter().map(|entry| entry.mods.resolved);
    let mut sets: Vec<_> =
        entries.chain([Mods::empty()]).flat_map(|mods| [mods, mods | Mods::LOCK]).collect();
    sets.sort_by_key(|mods| (mods.bits().count_ones(), *mods));
    sets.dedup();
    sets
}
