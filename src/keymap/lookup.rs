//! From a key and a state to keysyms and text.

use super::description::LevelRecord;
use super::{Action, Group, KeyLevel, Keycode, Keymap, Level, Mods};
use crate::keysym::{self, Keysym};

/// What a key gives in one state.
///
/// ```
/// use keyloom::{Group, Keycode, Keymap, Keysym, Mods, Names};
///
/// let keymap = Keymap::from_names(&Names::new().layout("us"))?;
/// let mods = Mods::CONTROL | Mods::SHIFT;
/// let lookup = keymap.lookup(Keycode::new(21), mods, Group::FIRST).expect("the key `=`");
/// assert_eq!((lookup.keysym(), lookup.remaining()), (Keysym::plus, Mods::CONTROL));
/// # Ok::<(), keyloom::compile::CompileError>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[doc(alias = "KeysymHandle")]
pub struct Lookup<'a> {
    found: KeyLevel<'a>,
    group: Group,
    level: Level,
    consumed: Mods,
    remaining: Mods,
    /// For the Control transformation, which may fall back to another group.
    asked: (&'a Keymap, Keycode, Mods),
}

impl Keymap {
    /// Looks a key up under the effective modifiers and group. A key with no groups gives `None`.
    #[inline]
    #[doc(alias = "XkbTranslateKeyCode", alias = "XkbLookupKeySym")]
    pub fn lookup(&self, keycode: Keycode, mods: Mods, group: Group) -> Option<Lookup<'_>> {
        let description = self.description();
        let key = self.key(keycode)?.record;
        if key.group_count == 0 {
            return None;
        }
        let group = key.group_range.apply(group.index() as i32, key.group_count.into());
        let record = description.groups.get(key.first_group as usize + group.index())?;
        let choice = self
            .0
            .level_choices
            .get(record.first_choice as usize + usize::from((mods & record.mask).bits()))?;
        let level: &LevelRecord =
            description.levels.get(record.first_level as usize + choice.level.index())?;
        let consumed = record.mask - choice.preserve;
        Some(Lookup {
            found: KeyLevel { description, record: level },
            group,
            level: choice.level,
            consumed,
            remaining: mods - consumed,
            asked: (self, keycode, mods),
        })
    }

    /// The keysym that a client reads: [`Lookup::keysym`], or `NoSymbol` for a key with no groups.
    #[inline]
    #[doc(alias = "xkb_state_key_get_one_sym", alias = "modified_sym")]
    pub fn keysym(&self, keycode: Keycode, mods: Mods, group: Group) -> Keysym {
        self.lookup(keycode, mods, group).map_or(Keysym::NoSymbol, |lookup| lookup.keysym())
    }
}

impl<'a> Lookup<'a> {
    /// The key's own group that was used.
    #[inline]
    #[doc(alias = "xkb_state_key_get_layout")]
    pub fn group(&self) -> Group {
        self.group
    }

    /// The level that the modifiers chose.
    #[inline]
    #[doc(alias = "xkb_state_key_get_level")]
    pub fn level(&self) -> Level {
        self.level
    }

    /// The modifiers that the key's type looks at and does not preserve, whether set or not.
    #[inline]
    #[doc(alias = "xkb_state_key_get_consumed_mods")]
    pub fn consumed(&self) -> Mods {
        self.consumed
    }

    /// The modifiers that are set and not consumed, which is what a shortcut is matched with.
    #[inline]
    #[doc(alias = "xkb_state_mod_mask_remove_consumed")]
    pub fn remaining(&self) -> Mods {
        self.remaining
    }

    /// The actions of the level.
    #[inline]
    pub fn actions(&self) -> &'a [Action] {
        self.found.actions()
    }

    /// The keysyms of the level as the keymap has them, with no transformation.
    #[inline]
    pub fn level_keysyms(&self) -> &'a [Keysym] {
        self.found.keysyms()
    }

    /// The keysyms that a client reads: in upper case if Lock is set and not consumed.
    #[inline]
    #[doc(alias = "xkb_state_key_get_syms", alias = "modified_syms")]
    pub fn keysyms(&self) -> impl ExactSizeIterator<Item = Keysym> + Clone + use<'a> {
        let remaining = self.remaining;
        self.level_keysyms().iter().map(move |&keysym| apply_caps(keysym, remaining))
    }

    /// The one keysym of [`Self::keysyms`], or `NoSymbol` if there are none or several.
    #[inline]
    pub fn keysym(&self) -> Keysym {
        apply_caps(self.found.keysym(), self.remaining)
    }

    /// The characters that the key types, after the Caps and Control transformations.
    #[doc(alias = "xkb_state_key_get_utf32")]
    pub fn chars(&self) -> impl Iterator<Item = char> + use<'a> {
        let remaining = self.remaining;
        let keysyms = if remaining.contains(Mods::CONTROL) {
            self.keysyms_for_control()
        } else {
            self.level_keysyms()
        };
        let to_control = remaining.contains(Mods::CONTROL) && keysyms.len() == 1;
        let chars = keysyms
            .iter()
            .filter_map(move |&keysym| keysym::to_char(apply_caps(keysym, remaining)));
        chars.map(move |typed| if to_control { control_character(typed) } else { typed })
    }

    /// [`Self::chars`] as a string.
    #[doc(alias = "xkb_state_key_get_utf8", alias = "XLookupString")]
    pub fn text(&self) -> String {
        self.chars().collect()
    }

    /// Control on a non-Latin letter borrows the key's first Latin one, so Ctrl+C works in Russian.
    fn keysyms_for_control(&self) -> &'a [Keysym] {
        let own = self.level_keysyms();
        let is_ascii = |keysyms: &[Keysym]| matches!(keysyms, [only] if only.raw() < 128);
        if own.len() != 1 || is_ascii(own) {
            return own;
        }
        let (keymap, keycode, mods) = self.asked;
        let group_count = keymap.key(keycode).map_or(0, |key| key.group_count());
        let others =
            Group::first_n(group_count).filter_map(|group| keymap.lookup(keycode, mods, group));
        others.map(|other| other.level_keysyms()).find(|keysyms| is_ascii(keysyms)).unwrap_or(own)
    }
}

#[inline]
fn apply_caps(keysym: Keysym, remaining: Mods) -> Keysym {
    if remaining.contains(Mods::LOCK) { keysym::to_upper(keysym) } else { keysym }
}

/// What terminals have always sent for Control with a character.
fn control_character(typed: char) -> char {
    match typed {
        '@'..='~' | ' ' => char::from(typed as u8 & 0x1f),
        '2' => '\0',
        '3'..='7' => char::from(typed as u8 - b'3' + 0x1b),
        '8' => '\x7f',
        '/' => '\x1f',
        other => other,
    }
}
