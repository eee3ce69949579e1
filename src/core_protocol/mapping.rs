//! From XKB to the core protocol.

use super::keycodes::{core_keycodes, row_index};
use super::{Dialect, ExplicitComponents};
use crate::keymap::{Action, Group, Key, Keycode, Keymap, ModSpec, Mods};
use crate::keysym::Keysym;

/// `keysyms-per-keycode` is one byte.
pub(super) const WIDEST_ROW: usize = 255;

/// The keysyms of one key, by group and level.
pub(super) type KeyGrid = Vec<Vec<Keysym>>;

/// A keyboard as clients without XKB see it: keysyms by keycode, and keycodes by modifier.
///
/// It covers keycodes 8 to 255 and the first four groups.
///
/// ```
/// use keyloom::core_protocol::CoreMapping;
/// use keyloom::{Keycode, Keymap, Keysym, Names};
///
/// let mapping = CoreMapping::new(&Keymap::from_names(&Names::new().layout("de"))?);
/// assert_eq!(mapping.keysyms(Keycode::new(29))[..2], [Keysym::z, Keysym::Z]);
/// assert_eq!(mapping.modifiers()[1], [Keycode::new(66)]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CoreMapping {
    width: usize,
    keysyms: Vec<Keysym>,
    modifiers: [Vec<Keycode>; 8],
}

impl CoreMapping {
    /// The mapping that an X server reports for this keymap.
    pub fn new(keymap: &Keymap) -> Self {
        Self::with_dialect(keymap, Dialect::Server)
    }

    /// The mapping by the rules of `dialect`.
    pub fn with_dialect(keymap: &Keymap, dialect: Dialect) -> Self {
        let keymap = &keymap.as_in_x11();
        let grids: Vec<_> = core_keycodes().map(|keycode| grid(keymap.key(keycode))).collect();
        let group_count = grids.iter().map(Vec::len).max().unwrap_or(0);
        let modifiers = modifier_lists(|keycode| {
            keymap.key(keycode).map_or(Mods::empty(), |key| match dialect {
                Dialect::Server => key.modifier_map(),
                Dialect::Specification => affected_mods(keymap, key),
            })
        });
        match dialect {
            Dialect::Server => {
                let rows = grids.iter().map(|grid| row(&replicated(grid, group_count.max(2))));
                Self::from_rows(server_width(&grids, group_count), rows, modifiers)
            }
            Dialect::Specification => {
                let rows = core_keycodes().zip(&grids).map(|(keycode, grid)| {
                    let explicit = ExplicitComponents::of(keymap, keycode);
                    row(&padded(replicated(grid, group_count), explicit))
                });
                Self::from_whole_rows(rows.collect(), modifiers)
            }
        }
    }

    /// Rows are cut or padded to `width`.
    fn from_rows(
        width: usize,
        rows: impl Iterator<Item = Vec<Keysym>>,
        modifiers: [Vec<Keycode>; 8],
    ) -> Self {
        let width = width.clamp(1, WIDEST_ROW);
        let keysyms = rows.flat_map(|mut row| {
            row.resize(width, Keysym::NoSymbol);
            row
        });
        Self { width, keysyms: keysyms.collect(), modifiers }
    }

    pub(super) fn from_whole_rows(rows: Vec<Vec<Keysym>>, modifiers: [Vec<Keycode>; 8]) -> Self {
        Self::from_rows(rows.iter().map(Vec::len).max().unwrap_or(0), rows.into_iter(), modifiers)
    }

    /// The width of every row.
    pub fn keysyms_per_keycode(&self) -> usize {
        self.width
    }

    /// The row of one key, padded with `NoSymbol`. A keycode outside 8 to 255 has an empty one.
    #[doc(alias = "XKeycodeToKeysym")]
    pub fn keysyms(&self, keycode: Keycode) -> &[Keysym] {
        row_index(keycode).map_or(&[], |index| &self.keysyms[index * self.width..][..self.width])
    }

    /// The 248 rows, from keycode 8 to 255.
    #[doc(alias = "XGetKeyboardMapping")]
    pub fn rows(&self) -> impl Iterator<Item = (Keycode, &[Keysym])> {
        core_keycodes().zip(self.keysyms.chunks_exact(self.width))
    }

    /// The sorted keycodes of Shift, Lock, Control and Mod1 to Mod5.
    #[doc(alias = "XGetModifierMapping")]
    pub fn modifiers(&self) -> &[Vec<Keycode>; 8] {
        &self.modifiers
    }
}

pub(super) fn modifier_lists(mods_of: impl Fn(Keycode) -> Mods) -> [Vec<Keycode>; 8] {
    std::array::from_fn(|bit| {
        core_keycodes().filter(|&keycode| mods_of(keycode).bits() >> bit & 1 != 0).collect()
    })
}

pub(super) fn grid(key: Option<Key<'_>>) -> KeyGrid {
    let groups = key.into_iter().flat_map(Key::groups).take(Group::CLIENT_LIMIT);
    groups.map(|group| group.levels().map(|level| level.keysym()).collect()).collect()
}

/// A key with one group has it in each of the keyboard's.
fn replicated(grid: &KeyGrid, group_count: usize) -> KeyGrid {
    match &grid[..] {
        [only] => vec![only.clone(); group_count],
        _ => grid.clone(),
    }
}

/// A group takes two columns unless its type is explicit, as it does when the row is read back.
fn padded(mut grid: KeyGrid, explicit: ExplicitComponents) -> KeyGrid {
    for (index, group) in grid.iter_mut().enumerate() {
        if group.len() < 2 && !explicit.protects_type(index) {
            group.resize(2, Keysym::NoSymbol);
        }
    }
    grid
}

/// The group and the level of each column in a row, for groups of these widths:
/// G1L1 G1L2 G2L1 G2L2, the rest of G1, the rest of G2, all of G3, all of G4.
pub(super) fn columns(widths: &[usize]) -> impl Iterator<Item = (usize, usize)> {
    let leading = match widths {
        [] => 0,
        [0..=2] => 2,
        _ => 4,
    };
    let rest = widths.iter().enumerate().flat_map(|(group, &width)| {
        (if group < 2 { 2 } else { 0 }..width).map(move |level| (group, level))
    });
    (0..leading).map(|column| (column / 2, column % 2)).chain(rest)
}

pub(super) fn row(grid: &KeyGrid) -> Vec<Keysym> {
    let widths: Vec<_> = grid.iter().map(Vec::len).collect();
    let keysym = |(group, level): (usize, usize)| grid.get(group)?.get(level).copied();
    columns(&widths).map(|cell| keysym(cell).unwrap_or(Keysym::NoSymbol)).collect()
}

/// The server makes room for each key's own groups, and for as many copies of the widest first group
/// as the keyboard has groups. That is not always enough for the copies that it then makes.
fn server_width(grids: &[KeyGrid], group_count: usize) -> usize {
    let longest_row = grids.iter().map(|grid| row(grid).len()).max().unwrap_or(0);
    let widest_first = grids.iter().filter_map(|grid| grid.first()).map(Vec::len).max();
    longest_row.max(group_count * widest_first.unwrap_or(0))
}

/// The modifiers that a key can change, through its actions or its virtual modifiers.
fn affected_mods(keymap: &Keymap, key: Key<'_>) -> Mods {
    let of_groups = || {
        let entries = Group::first_n(Group::CLIENT_LIMIT).map(|group| keymap.group_compat(group));
        entries.map(|entry| entry.resolved).collect()
    };
    let of_action = |action: &Action| match action {
        Action::SetMods(it) | Action::LatchMods(it) | Action::LockMods(it) => it.mods.resolved,
        Action::IsoLock(it) if it.group.is_none() => it.mods.resolved,
        Action::IsoLock(_) | Action::SetGroup(_) | Action::LatchGroup(_) | Action::LockGroup(_) => {
            of_groups()
        }
        _ => Mods::empty(),
    };
    let mut bound = ModSpec::new(Mods::empty(), key.virtual_mods());
    bound.resolve(keymap.virtual_mods());
    key.all_levels().flat_map(|level| level.actions()).map(of_action).collect::<Mods>()
        | bound.resolved
}
