//! Names, which the server holds as atoms. Any of them can be missing, taken twice, or unfit for
//! keymap text.

use compact_str::{CompactString, format_compact};
use rustc_hash::{FxHashMap, FxHashSet};
use x11rb::connection::RequestConnection;
use x11rb::errors::ReplyError;
use x11rb::protocol::xproto::{Atom, ConnectionExt as _};

use super::Error;
use super::snapshot::Snapshot;
use crate::keymap::{Alias, Description, KeyRecord, Keycode, Mods, VirtualModifier, set_bits};

const VIRTUAL_MOD_COUNT: usize = 16;

pub(super) struct Atoms(FxHashMap<Atom, CompactString>);

impl Atoms {
    pub(super) fn of(
        connection: &impl RequestConnection,
        snapshot: &Snapshot,
    ) -> Result<Self, Error> {
        let names = &snapshot.names.value_list;
        let lists =
            [&names.type_names, &names.indicator_names, &names.virtual_mod_names, &names.groups];
        let listed = lists.into_iter().flatten().chain(&snapshot.level_names).flatten().copied();
        let mut atoms: FxHashSet<_> = section_atoms(snapshot).into_iter().chain(listed).collect();
        atoms.remove(&x11rb::NONE);
        let ask = |atom| connection.get_atom_name(atom).map(|cookie| (atom, cookie));
        let mut texts = FxHashMap::default();
        for (atom, cookie) in atoms.into_iter().map(ask).collect::<Result<Vec<_>, _>>()? {
            match cookie.reply() {
                Err(ReplyError::X11Error(_)) => {}
                reply => {
                    let text = String::from_utf8_lossy(&reply?.name).replace('\0', "");
                    texts.insert(atom, text.into());
                }
            }
        }
        Ok(Self(texts))
    }

    /// Empty for no atom.
    pub(super) fn text(&self, atom: Atom) -> CompactString {
        self.0.get(&atom).cloned().unwrap_or_default()
    }

    /// The name for bit `index` of `mask`, from a list with an atom for each bit that is set.
    pub(super) fn of_bit(&self, list: &Option<Vec<Atom>>, mask: u32, index: u8) -> CompactString {
        let named = set_bits(mask).zip(list.iter().flatten()).find(|(bit, _)| *bit == index);
        named.map(|(_, &atom)| self.text(atom)).unwrap_or_default()
    }
}

fn section_atoms(snapshot: &Snapshot) -> [Atom; 5] {
    let it = &snapshot.names.value_list;
    [it.keycodes_name, it.types_name, it.compat_name, it.symbols_name, it.geometry_name]
        .map(Option::unwrap_or_default)
}

/// `wanted`, unless it is empty or taken. Otherwise `prefix` and a number from `first_number` on.
pub(super) fn unique(
    wanted: CompactString,
    (prefix, first_number): (&str, usize),
    is_taken: impl Fn(&str) -> bool,
) -> CompactString {
    let numbered = (first_number..).map(|number| format_compact!("{prefix}{number}"));
    let mut candidates = std::iter::once(wanted).chain(numbered);
    candidates.find(|name| !name.is_empty() && !is_taken(name)).unwrap_or_default()
}

/// The names of the sections, the groups, the virtual modifiers and the keys.
pub(super) fn read(snapshot: &Snapshot, atoms: &Atoms, description: &mut Description) {
    let (reply, sections) = (&snapshot.names, &mut description.section_names);
    [sections.keycodes, sections.types, sections.compat, sections.symbols, sections.geometry] =
        section_atoms(snapshot).map(|atom| atoms.text(atom).into());

    let group_name =
        |index| atoms.of_bit(&reply.value_list.groups, reply.group_names.into(), index);
    description.group_names = (0..4).map(group_name).collect();
    while description.group_names.pop_if(|name| name.is_empty()).is_some() {}

    read_virtual_mods(snapshot, atoms, description);
    read_keys(snapshot, description);
}

/// Each keeps its index. Those at the end that have no name and bind nothing are left out.
fn read_virtual_mods(snapshot: &Snapshot, atoms: &Atoms, description: &mut Description) {
    let (reply, map) = (&snapshot.names, &snapshot.map);
    let mut all = [const { (CompactString::const_new(""), Mods::empty()) }; VIRTUAL_MOD_COUNT];
    for (index, (name, _)) in (0..).zip(&mut all) {
        *name = atoms.of_bit(&reply.value_list.virtual_mod_names, reply.virtual_mods.into(), index);
    }
    for (index, mods) in set_bits(map.virtual_mods.into()).zip(map.map.vmods_rtrn.iter().flatten())
    {
        all[usize::from(index)].1 = super::snapshot::mods(*mods);
    }
    let last = all.iter().rposition(|(name, bound)| !name.is_empty() || !bound.is_empty());
    for (index, (name, bound)) in all.into_iter().take(last.map_or(0, |it| it + 1)).enumerate() {
        let is_word = name.starts_with(|it: char| it.is_ascii_alphabetic())
            && name.bytes().all(|it| it.is_ascii_alphanumeric() || it == b'_');
        let is_taken = |name: &str| {
            let earlier = description.virtual_mods.iter().map(|it| it.name.as_str());
            let mut taken = earlier.chain(Mods::NAMES).chain(["none", "all"]);
            taken.any(|taken| taken.eq_ignore_ascii_case(name))
        };
        let name = unique(if is_word { name } else { "".into() }, ("Virtual", index), is_taken);
        description.virtual_mods.push(VirtualModifier {
            declared: bound,
            bound,
            ..VirtualModifier::new(name)
        });
    }
}

fn read_keys(snapshot: &Snapshot, description: &mut Description) {
    let names = &snapshot.names.value_list;
    let mut keycodes = FxHashMap::default();
    for (keycode, name) in
        (snapshot.names.first_key..=u8::MAX).zip(names.key_names.iter().flatten())
    {
        let keycode = Keycode::new(keycode.into());
        if let Some(name) = key_name(name.name).filter(|name| !keycodes.contains_key(name)) {
            keycodes.insert(name.clone(), keycode);
            description.keys.push(KeyRecord::new(name, keycode));
        }
    }
    for alias in names.key_aliases.iter().flatten() {
        if let Some(name) = key_name(alias.alias).filter(|name| !keycodes.contains_key(name))
            && let Some(&key) = key_name(alias.real).and_then(|real| keycodes.get(&real))
        {
            keycodes.insert(name.clone(), key);
            description.aliases.push(Alias { name, key });
        }
    }
}

fn key_name(padded: [u8; 4]) -> Option<CompactString> {
    let bytes = padded.split(|&byte| byte == 0).next()?;
    let fits = |byte: &u8| byte.is_ascii_graphic() && !b"<>\\".contains(byte);
    (!bytes.is_empty() && bytes.iter().all(fits)).then(|| CompactString::from_utf8_lossy(bytes))
}
