//! Key types: which level the modifiers choose.

use compact_str::CompactString;

use super::{Level, ModSpec, Mods, VirtualModifier};

/// A key type, by its index in the keymap's list.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct TypeIndex(pub(crate) u16);

impl TypeIndex {
    pub(crate) fn index(self) -> usize {
        self.0.into()
    }
}

/// A rule that turns modifiers into a level.
///
/// ```
/// use keyloom::{Group, Keymap, Mods, Names};
///
/// let keymap = Keymap::from_names(&Names::new().layout("us"))?;
/// let group = keymap.key_named("AC01").and_then(|key| key.group(Group::FIRST)).expect("the key A");
/// assert_eq!(group.key_type().name(), "ALPHABETIC");
/// assert_eq!(group.key_type().mods().resolved, Mods::SHIFT | Mods::LOCK);
/// # Ok::<(), keyloom::compile::CompileError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[doc(alias = "XkbKeyTypeRec")]
pub struct KeyType {
    pub(crate) name: CompactString,
    pub(crate) mods: ModSpec,
    pub(crate) level_count: u8,
    pub(crate) entries: Vec<TypeEntry>,
    /// Indexed by level, and empty where a level has no name.
    pub(crate) level_names: Vec<CompactString>,
}

/// One `map[…]` of a key type, with its `preserve[…]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[doc(alias = "XkbKTMapEntryRec")]
pub struct TypeEntry {
    /// The modifiers that must be set, and no others of the type's.
    pub mods: ModSpec,
    /// The level they choose.
    pub level: Level,
    /// The modifiers that are not consumed.
    pub preserve: ModSpec,
}

impl TypeEntry {
    /// False for an entry that no set of real modifiers matches, since it names a virtual modifier
    /// that is unbound, or that needs a bit above theirs.
    pub fn is_active(&self) -> bool {
        !self.mods.is_unreachable
    }
}

impl KeyType {
    /// Its name, such as `FOUR_LEVEL`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The modifiers that it looks at.
    pub fn mods(&self) -> ModSpec {
        self.mods
    }

    /// How many levels it has.
    pub fn level_count(&self) -> usize {
        self.level_count.into()
    }

    /// Its entries. The first that matches wins.
    pub fn entries(&self) -> &[TypeEntry] {
        &self.entries
    }

    /// The name of a level, if it has one.
    pub fn level_name(&self, level: Level) -> Option<&str> {
        self.level_names
            .get(level.index())
            .map(CompactString::as_str)
            .filter(|name| !name.is_empty())
    }

    pub(crate) fn resolve(&mut self, declared: &[VirtualModifier]) {
        self.mods.resolve(declared);
        for entry in &mut self.entries {
            entry.mods.resolve(declared);
            entry.preserve.resolve(declared);
        }
    }

    /// Appends this type's row of the level table, which is indexed by the masked modifiers.
    pub(super) fn append_choices(&self, table: &mut Vec<LevelChoice>) {
        let start = table.len();
        table.resize(start + usize::from(self.mods.resolved.bits()) + 1, LevelChoice::default());
        for entry in self.entries.iter().rev().filter(|entry| entry.is_active()) {
            if self.mods.resolved.contains(entry.mods.resolved) {
                table[start + usize::from(entry.mods.resolved.bits())] =
                    LevelChoice { level: entry.level, preserve: entry.preserve.resolved };
            }
        }
    }
}

/// What a key type makes of one set of modifiers.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct LevelChoice {
    pub(super) level: Level,
    pub(super) preserve: Mods,
}
