//! From a character or a keysym back to the keys that give it.

use super::{Group, Key, Keycode, Keymap, Level, Lookup, Mods};
use crate::keysym::Keysym;

/// One way to type something.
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
    pub fn how_to_type(&self, character: char) -> Vec<Keystroke> {
        // Return types a carriage return, and is what people mean by a line feed too.
        let is_wanted = |typed| typed == character || (typed == '\r' && character == '\n');
        self.keystrokes(|lookup| {
            let mut typed = lookup.chars();
            typed.next().is_some_and(is_wanted) && typed.next().is_none()
        })
    }

    /// The same for a keysym, such as a dead key.
    pub fn how_to_type_keysym(&self, keysym: Keysym) -> Vec<Keystroke> {
        self.keystrokes(|lookup| keysym != Keysym::NoSymbol && lookup.keysym() == keysym)
    }

    fn keystrokes(&self, is_wanted: impl Fn(&Lookup<'_>) -> bool) -> Vec<Keystroke> {
        let mut ways: Vec<Keystroke> = Vec::new();
        for key in self.keys() {
            for group in Group::first_n(self.group_count()) {
                let first = ways.len();
                for mods in modifiers_to_try(key, group) {
                    let is_needless = ways[first..].iter().any(|easier| mods.contains(easier.mods));
                    let lookup = self
                        .lookup(key.keycode(), mods, group)
                        .filter(|lookup| !is_needless && is_wanted(lookup));
                    ways.extend(lookup.map(|lookup| Keystroke {
                        keycode: key.keycode(),
                        group,
                        level: lookup.level(),
                        mods,
                    }));
                }
            }
        }
        // Few keyboards have keys past the 105 of a PC, and holding Shift is easier than locking.
        let is_rare = |way: &Keystroke| way.keycode.raw() > 135;
        let effort = |way: &Keystroke| {
            (way.mods.intersects(Mods::LOCK | Mods::MOD2), way.mods.bits().count_ones())
        };
        ways.sort_by_key(|way| (is_rare(way), way.group, effort(way), way.keycode));
        ways
    }
}

/// The modifiers of each level of the key, fewest first, and each with Lock for the Caps transformation.
fn modifiers_to_try(key: Key<'_>, group: Group) -> Vec<Mods> {
    let Some(group) = key.group(group) else { return Vec::new() };
    let entries = group.key_type().entries().iter().map(|entry| entry.mods.resolved);
    let mut sets: Vec<_> =
        entries.chain([Mods::empty()]).flat_map(|mods| [mods, mods | Mods::LOCK]).collect();
    sets.sort_by_key(|mods| (mods.bits().count_ones(), *mods));
    sets
}
