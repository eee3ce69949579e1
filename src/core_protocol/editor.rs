//! From the core protocol to XKB: requests that change a keymap.

use std::collections::BTreeMap;

use super::keycodes::{core_keycodes, row_index};
use super::mapping::{KeyGrid, WIDEST_ROW, modifier_lists};
use super::split::{GroupType, split};
use super::{Changes, CoreMapping, Dialect, ExplicitComponents, RequestError, overrides};
use crate::keymap::{
    Description, Explicit, GroupDraft, Keycode, Keymap, LevelDraft, Matcher, Mods, TypeIndex,
    TypeOrigin, VirtualMods,
};
use crate::keysym::{GREATEST_KEYSYM, Keysym};

/// A new keymap, and how it differs from the one that was edited.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Edited {
    /// The new keymap.
    pub keymap: Keymap,
    /// What changed.
    pub changes: Changes,
}

/// Carries out core requests on a copy of a keymap. A request that fails changes nothing.
///
/// ```
/// use keyloom::core_protocol::{CoreMapping, Editor};
/// use keyloom::{Keycode, Keymap, Keysym, Mods, Names};
///
/// let keymap = Keymap::from_names(&Names::new().layout("us"))?;
/// let caps = Keycode::new(66);
/// let mut modifiers = CoreMapping::new(&keymap).modifiers().clone();
/// modifiers[1].clear();
/// modifiers[2].push(caps);
///
/// let mut editor = Editor::new(&keymap);
/// editor.change_key(caps, &[Keysym::Control_L])?;
/// editor.set_modifier_mapping(&modifiers)?;
/// let edited = editor.finish();
/// assert_eq!(edited.keymap.key(caps).unwrap().modifier_map(), Mods::CONTROL);
/// assert_eq!(edited.changes.actions, [caps]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Editor {
    pub(super) original: Keymap,
    pub(super) dialect: Dialect,
    pub(super) description: Description,
    pub(super) matcher: Matcher,
    /// The virtual modifiers that some key had after the last request.
    pub(super) carried: VirtualMods,
    /// By the specification, a server reports what clients asked for, word for word.
    requested_rows: BTreeMap<Keycode, Vec<Keysym>>,
    requested_modifiers: Option<[Vec<Keycode>; 8]>,
}

impl Editor {
    /// An editor that does what the X server does.
    pub fn new(keymap: &Keymap) -> Self {
        Self::with_dialect(keymap, Dialect::Server)
    }

    /// An editor that follows the rules of `dialect`.
    pub fn with_dialect(keymap: &Keymap, dialect: Dialect) -> Self {
        let mut description = keymap.to_description();
        overrides::make_implicit(&mut description);
        Self {
            original: keymap.clone(),
            dialect,
            matcher: Matcher::new(&description.interpretations),
            carried: carried_in_x11(&description),
            description,
            requested_rows: BTreeMap::new(),
            requested_modifiers: None,
        }
    }

    /// `ChangeKeyboardMapping`: gives rows of `keysyms_per_keycode` keysyms to the keys from `first`.
    ///
    /// Each row is split into groups, which get their types and then their actions. A keycode that
    /// the keymap has no name for is given one.
    #[doc(
        alias = "XChangeKeyboardMapping",
        alias = "XkbUpdateMapFromCore",
        alias = "XkbKeyTypesForCoreSymbols"
    )]
    pub fn change_keyboard_mapping(
        &mut self,
        first: Keycode,
        keysyms_per_keycode: usize,
        keysyms: &[Keysym],
    ) -> Result<(), RequestError> {
        if !(1..=WIDEST_ROW).contains(&keysyms_per_keycode) {
            return Err(RequestError::KeysymsPerKeycode(keysyms_per_keycode));
        }
        let rows = keysyms.chunks_exact(keysyms_per_keycode);
        if !rows.remainder().is_empty() {
            return Err(RequestError::PartialRow { keysyms: keysyms.len(), keysyms_per_keycode });
        }
        let keycodes = core_keycodes().skip(checked_row_index(first)?);
        if rows.len() > keycodes.clone().count() {
            return Err(RequestError::KeycodeOutOfRange(Keycode::new(256)));
        }
        for (keycode, row) in keycodes.zip(rows) {
            self.set_row(keycode, row);
        }
        self.rebind_virtual_mods();
        Ok(())
    }

    /// [`Self::change_keyboard_mapping`] for one key. An empty row leaves it with no keysyms.
    pub fn change_key(&mut self, keycode: Keycode, row: &[Keysym]) -> Result<(), RequestError> {
        let row = if row.is_empty() { &[Keysym::NoSymbol] } else { row };
        self.change_keyboard_mapping(keycode, row.len(), row)
    }

    /// `SetModifierMapping`: the keys of Shift, Lock, Control and Mod1 to Mod5. Keycode 0 is padding.
    ///
    /// Keys above 255 keep their modifiers. There is no `MappingBusy`, since a key that is down
    /// undoes on release what it did on press, whatever the keymap has become.
    #[doc(alias = "XSetModifierMapping")]
    pub fn set_modifier_mapping(
        &mut self,
        modifiers: &[impl AsRef<[Keycode]>; 8],
    ) -> Result<(), RequestError> {
        let mut wanted = BTreeMap::<Keycode, Mods>::new();
        for (modifier, keycodes) in Mods::all().iter().zip(modifiers) {
            for &keycode in keycodes.as_ref().iter().filter(|keycode| keycode.raw() != 0) {
                checked_row_index(keycode)?;
                let mods = wanted.entry(keycode).or_default();
                if !mods.is_empty() && self.dialect == Dialect::Server {
                    return Err(RequestError::KeyListedTwice(keycode));
                }
                *mods |= modifier;
            }
        }
        self.set_modifier_map(|keycode| wanted.get(&keycode).copied().unwrap_or_default());
        Ok(())
    }

    /// Sets what later requests must leave alone on a key. The bits for the types of groups that the
    /// key does not have are dropped.
    pub fn set_explicit(
        &mut self,
        keycode: Keycode,
        explicit: ExplicitComponents,
    ) -> Result<(), RequestError> {
        let position = self.known_position(keycode)?;
        let mut groups = self.description.key_groups(position);
        for (index, group) in groups.iter_mut().enumerate() {
            if explicit.protects_type(index) {
                group.type_origin = TypeOrigin::Explicit;
            }
        }
        self.description.set_key_groups(position, &groups);
        let key = &mut self.description.keys[position];
        key.explicit = Explicit::from_bits_truncate(explicit.bits());
        key.interpreted_groups = Default::default();
        key.unprotected = (ExplicitComponents::KEY_TYPES - explicit).bits();
        Ok(())
    }

    /// What `GetKeyboardMapping` and `GetModifierMapping` would now report.
    pub fn core_mapping(&self) -> CoreMapping {
        let generated = CoreMapping::with_dialect(&self.keymap(), self.dialect);
        if self.dialect == Dialect::Server {
            return generated;
        }
        let rows = generated.rows().map(|(keycode, row)| {
            self.requested_rows.get(&keycode).cloned().unwrap_or_else(|| row.to_vec())
        });
        let modifiers = self.requested_modifiers.as_ref().unwrap_or(generated.modifiers());
        CoreMapping::from_whole_rows(rows.collect(), modifiers.clone())
    }

    /// The keymap after the requests so far.
    pub fn keymap(&self) -> Keymap {
        let mut description = self.description.clone();
        overrides::make_explicit(&mut description, &self.matcher);
        Keymap::from_description(description.compacted())
    }

    /// The new keymap and what changed. If nothing did, it is the very keymap that was given.
    pub fn finish(self) -> Edited {
        let keymap = self.keymap();
        let changes = Changes::between(&self.original, &keymap);
        Edited { keymap: if changes.is_empty() { self.original } else { keymap }, changes }
    }

    pub(super) fn modifier_map(&self, keycode: Keycode) -> Mods {
        let position = self.description.key_position(keycode);
        position.map_or(Mods::empty(), |position| self.description.keys[position].modifier_map)
    }

    pub(super) fn set_modifier_map(&mut self, mods_of: impl Fn(Keycode) -> Mods) {
        for keycode in core_keycodes() {
            // The server applies the compatibility map to every key, not only to those that change.
            let is_affected = self.dialect == Dialect::Server && !self.grid(keycode).is_empty();
            if is_affected || mods_of(keycode) != self.modifier_map(keycode) {
                self.give_modifiers(keycode, mods_of(keycode));
            }
        }
        self.requested_modifiers = Some(modifier_lists(mods_of));
        self.rebind_virtual_mods();
    }

    pub(super) fn give_modifiers(&mut self, keycode: Keycode, mods: Mods) {
        let position = self.position_or_new(keycode);
        self.description.keys[position].modifier_map = mods;
        self.interpret(position);
    }

    pub(super) fn grid(&self, keycode: Keycode) -> KeyGrid {
        let Ok(position) = self.description.key_position(keycode) else { return Vec::new() };
        let groups = self.description.key_groups_in_x11(position).into_iter();
        let keysym = |level: &LevelDraft| match level.keysyms[..] {
            [only] => only,
            _ => Keysym::NoSymbol,
        };
        groups.map(|group| group.levels.iter().map(keysym).collect()).collect()
    }

    fn set_row(&mut self, keycode: Keycode, row: &[Keysym]) {
        self.requested_rows.insert(keycode, row.to_vec());
        let is_empty = row.iter().all(|&keysym| keysym == Keysym::NoSymbol);
        if is_empty && self.description.key_position(keycode).is_err() {
            return;
        }
        let position = self.position_or_new(keycode);
        let old = self.description.key_groups_in_x11(position);
        let explicit = ExplicitComponents::of_key(&self.description, position, &old);
        let protected = std::array::from_fn(|index| {
            let group = old.get(index).filter(|_| explicit.protects_type(index))?;
            Some((group.key_type, &self.description.types[group.key_type.index()]))
        });
        let groups = split(row, protected, self.dialect).into_iter().map(|group| {
            let key_type = match group.key_type {
                GroupType::Canonical(canonical) => canonical.find_or_add(&mut self.description),
                GroupType::Other(key_type) => key_type,
            };
            new_group(key_type, &group.keysyms)
        });
        let groups = groups.collect();
        self.install_groups(position, groups);
    }

    /// Gives a key new groups, and then the actions that go with them.
    pub(super) fn install_groups(&mut self, position: usize, mut groups: Vec<GroupDraft>) {
        let old = self.description.key_groups_in_x11(position);
        let explicit = ExplicitComponents::of_key(&self.description, position, &old);
        // Explicit actions stay where they are, and the others are about to be replaced.
        for (group, old) in groups.iter_mut().zip(old) {
            group
                .levels
                .iter_mut()
                .zip(old.levels)
                .for_each(|(level, old)| level.actions = old.actions);
        }
        self.description.set_key_groups(position, &groups);
        self.description.keys[position].unprotected =
            (ExplicitComponents::KEY_TYPES - explicit).bits();
        self.interpret(position);
    }

    pub(super) fn known_position(&self, keycode: Keycode) -> Result<usize, RequestError> {
        self.description.key_position(keycode).map_err(|_| RequestError::UnknownKey(keycode))
    }

    /// The index of a key, which is added under a free name if the keymap lacks it.
    pub(super) fn position_or_new(&mut self, keycode: Keycode) -> usize {
        self.description.key_position_or_new(keycode)
    }
}

impl std::fmt::Debug for Editor {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Editor")
            .field("original", &self.original)
            .field("dialect", &self.dialect)
            .finish_non_exhaustive()
    }
}

pub(super) fn new_group(key_type: TypeIndex, keysyms: &[Keysym]) -> GroupDraft {
    // The server takes any number as a keysym, but keymap text does not.
    let is_keysym = |keysym: &Keysym| (1..=GREATEST_KEYSYM).contains(&keysym.raw());
    let level = |&keysym: &Keysym| LevelDraft {
        keysyms: [keysym].into_iter().filter(is_keysym).collect(),
        ..LevelDraft::default()
    };
    // Keymap text has to name the type, since a compiler would choose by other rules.
    GroupDraft {
        key_type,
        type_origin: TypeOrigin::Explicit,
        levels: keysyms.iter().map(level).collect(),
    }
}

fn checked_row_index(keycode: Keycode) -> Result<usize, RequestError> {
    row_index(keycode).ok_or(RequestError::KeycodeOutOfRange(keycode))
}

/// The virtual modifiers that some key has. X has no keys above 255, so those count only if they bind.
pub(super) fn carried_in_x11(description: &Description) -> VirtualMods {
    let keys = description.keys.iter();
    keys.filter(|key| row_index(key.keycode).is_some() || !key.modifier_map.is_empty())
        .fold(VirtualMods::NONE, |set, key| set | key.virtual_mods)
}
