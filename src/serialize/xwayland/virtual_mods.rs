//! X has 16 virtual modifiers. The others are written as the real ones that they are bound to.

use super::Omissions;
use crate::keymap::{Description, ModSpec, VirtualMod, VirtualModifier, VirtualMods};

const LIMIT: usize = 16;

pub(super) fn fit(description: &mut Description, omissions: &mut Omissions) {
    if description.virtual_mods.len() <= LIMIT {
        return;
    }
    let all = std::mem::take(&mut description.virtual_mods);
    let mut kept: Vec<_> = (0..all.len()).collect();
    // X clients look for the bound ones by name.
    kept.sort_by_key(|&index| all[index].bound.is_empty());
    let lost = kept.split_off(LIMIT);
    kept.sort_unstable();
    let lost: Vec<_> = lost.iter().map(|&index| format!("`{}`", all[index].name)).collect();
    omissions.note_for("X11 clients get 16 virtual modifiers, and not the names of these", &lost);
    description.virtual_mods = kept.iter().map(|&index| all[index].clone()).collect();

    let numbering = Numbering { all: &all, kept: &kept };
    for key_type in &mut description.types {
        numbering.rewrite(&mut key_type.mods);
        // An entry that never matched must not turn into the one for no modifier.
        key_type.entries.retain(|entry| entry.is_active());
        for entry in &mut key_type.entries {
            numbering.rewrite(&mut entry.mods);
            numbering.rewrite(&mut entry.preserve);
        }
        // The first of two equal entries wins here, but the last in xkbcomp.
        let mut seen = rustc_hash::FxHashSet::default();
        key_type.entries.retain(|entry| seen.insert(entry.mods));
    }
    description.group_compat.iter_mut().for_each(|mods| numbering.rewrite(mods));
    description.indicators.iter_mut().for_each(|it| numbering.rewrite(&mut it.map.mods));
    for key in &mut description.keys {
        key.virtual_mods = numbering.of_set(key.virtual_mods);
    }
    for interpretation in &mut description.interpretations {
        interpretation.virtual_mod = interpretation.virtual_mod.and_then(|it| numbering.of(it));
    }
}

struct Numbering<'a> {
    all: &'a [VirtualModifier],
    /// The old index of each one that stays.
    kept: &'a [usize],
}

impl Numbering<'_> {
    fn of(&self, old: VirtualMod) -> Option<VirtualMod> {
        VirtualMod::new(self.kept.binary_search(&old.index()).ok()?)
    }

    fn of_set(&self, old: VirtualMods) -> VirtualMods {
        old.iter().filter_map(|it| self.of(it)).fold(VirtualMods::NONE, |set, it| set | it.into())
    }

    fn rewrite(&self, mods: &mut ModSpec) {
        let lost = mods.virtual_mods.iter().filter(|&it| self.of(it).is_none());
        mods.real |= lost.filter_map(|it| Some(self.all.get(it.index())?.bound)).collect();
        mods.virtual_mods = self.of_set(mods.virtual_mods);
    }
}
