//! Key types from the wire.

use x11rb::protocol::xkb;

use super::names::{Atoms, unique};
use super::snapshot::{Snapshot, mod_spec, mods};
use crate::keymap::{Description, KeyType, Level, ModSpec, TypeEntry, VirtualMod, VirtualMods};

pub(super) fn read(snapshot: &Snapshot, atoms: &Atoms, description: &mut Description) {
    let type_names = snapshot.names.value_list.type_names.as_deref().unwrap_or_default();
    for (index, wire) in snapshot.types().iter().enumerate() {
        let name = type_names.get(index).map(|&atom| atoms.text(atom)).unwrap_or_default();
        let level_names = snapshot.level_names.get(index).into_iter().flatten();
        let level_count = wire.num_levels.max(1);
        let mut key_type = KeyType {
            name: unique(name, ("TYPE_", index), |name| description.type_named(name).is_some()),
            mods: description.declared_part(mod_spec(wire.mods_mods, wire.mods_vmods)),
            level_count,
            entries: entries(wire, description),
            level_names: level_names.take(level_count.into()).map(|&it| atoms.text(it)).collect(),
        };
        while key_type.level_names.pop_if(|name| name.is_empty()).is_some() {}
        description.types.push(key_type);
    }
    if description.types.is_empty() {
        description.canonical_type(KeyType::CANONICAL[0].0);
    }
}

fn entries(key_type: &xkb::KeyType, description: &Description) -> Vec<TypeEntry> {
    let mut entries: Vec<TypeEntry> = Vec::new();
    for (index, wire) in key_type.map.iter().enumerate() {
        let level = Level::new(wire.level.into()).filter(|_| wire.level < key_type.num_levels);
        let mut spec = mod_spec(wire.mods_mods, wire.mods_vmods);
        let is_bound = |it: VirtualMod| {
            description.virtual_mods.get(it.index()).is_some_and(|it| !it.bound.is_empty())
        };
        let is_hidden = key_type.map[..index]
            .iter()
            .any(|earlier| earlier.active && earlier.mods_mask == wire.mods_mask);
        // In X, one bound virtual modifier makes an entry match. Here all must be bound.
        if wire.active && !is_hidden && !spec.virtual_mods.iter().all(is_bound) {
            let bound = spec.virtual_mods.iter().filter(|&it| is_bound(it));
            let bound = bound.fold(VirtualMods::NONE, |set, it| set | it.into());
            spec = ModSpec::new(mods(wire.mods_mods), bound);
        }
        let preserve = key_type.preserve.get(index).map(|it| mod_spec(it.real_mods, it.vmods));
        let preserve = description.declared_part(preserve.unwrap_or_default());
        if let Some(level) = level
            && spec == description.declared_part(spec)
            && entries.iter().all(|earlier| earlier.mods != spec)
        {
            entries.push(TypeEntry { mods: spec, level, preserve });
        }
    }
    entries
}

impl Description {
    /// The server lets a mask have a virtual modifier that has no name and binds nothing.
    pub(super) fn declared_part(&self, mods: ModSpec) -> ModSpec {
        let declared = (1 << self.virtual_mods.len()) - 1;
        ModSpec::new(mods.real, VirtualMods::from_bits(mods.virtual_mods.bits() & declared))
    }
}
