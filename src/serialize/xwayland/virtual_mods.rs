//! X has 16 virtual modifiers. The others are written as the real ones that they are bound to.

use compact_str::format_compact;

use super::Omissions;
use crate::keymap::{
    Description, KeyType, Level, ModSpec, Mods, TypeEntry, VirtualMod, VirtualModifier, VirtualMods,
};

const LIMIT: usize = 16;
/// The name of a modifier that nothing binds.
const UNBOUND: &str = "Unbound";

/// The types must be in real modifiers.
pub(super) fn fit(description: &mut Description, omissions: &mut Omissions) {
    let high = description.virtual_mods.iter().filter(|it| it.high_bits != 0);
    omissions.note_for(
        "X has eight real modifiers, so X11 clients reach no level that needs one of these",
        &high.map(|it| format!("`{}`", it.name)).collect::<Vec<_>>(),
    );
    description.group_compat.iter_mut().for_each(|mods| *mods = mods.resolved.into());
    // Xwayland refuses a keymap with no virtual modifier.
    let needs_unbound = description.virtual_mods.is_empty()
        || description.types.iter().any(|key_type| unreached_last_level(key_type).is_some());
    keep_at_most(LIMIT - usize::from(needs_unbound), description, omissions);
    if needs_unbound {
        add_unbound(description);
    }
}

fn unreached_last_level(key_type: &KeyType) -> Option<Level> {
    let last = Level::new(key_type.level_count().checked_sub(1)?)?;
    (last != Level::FIRST && key_type.entries.iter().all(|it| it.level != last)).then_some(last)
}

/// xkbcomp counts the levels of a type by its entries, so the last gets one that never matches.
fn add_unbound(description: &mut Description) {
    let Some(index) = VirtualMod::new(description.virtual_mods.len()) else { return };
    let numbered = (2_u32..).map(|number| format_compact!("{UNBOUND}{number}"));
    let name = std::iter::once(UNBOUND.into())
        .chain(numbered)
        .find(|name| description.virtual_mods.iter().all(|it| !it.name.eq_ignore_ascii_case(name)));
    description.virtual_mods.push(VirtualModifier::new(name.unwrap_or_default()));
    let mods = ModSpec::new(Mods::empty(), index.into());
    for key_type in &mut description.types {
        if let Some(level) = unreached_last_level(key_type) {
            key_type.mods.virtual_mods |= mods.virtual_mods;
            key_type.entries.push(TypeEntry { mods, level, preserve: ModSpec::NONE });
        }
    }
}

fn keep_at_most(limit: usize, description: &mut Description, omissions: &mut Omissions) {
    if description.virtual_mods.len() <= limit {
        return;
    }
    let all = std::mem::take(&mut description.virtual_mods);
    let mut kept: Vec<_> = (0..all.len()).collect();
    // X clients look for the bound ones by name.
    kept.sort_by_key(|&index| all[index].bound.is_empty());
    let mut lost = kept.split_off(limit);
    kept.sort_unstable();
    // One that only makes way for ours, and stands for nothing, is no loss.
    lost.retain(|&index| all.len() > LIMIT || !all[index].bound.is_empty());
    let lost: Vec<_> = lost.iter().map(|&index| format!("`{}`", all[index].name)).collect();
    omissions.note_for("X11 clients get 16 virtual modifiers, and not the names of these", &lost);
    description.virtual_mods = kept.iter().map(|&index| all[index].clone()).collect();

    let renumbered = |old: VirtualMod| VirtualMod::new(kept.binary_search(&old.index()).ok()?);
    let of_set = |old: VirtualMods| {
        old.iter().filter_map(renumbered).fold(VirtualMods::NONE, |set, it| set | it.into())
    };
    for mods in description.indicators.iter_mut().map(|indicator| &mut indicator.map.mods) {
        let lost = mods.virtual_mods.iter().filter(|&it| renumbered(it).is_none());
        mods.real |= lost.filter_map(|it| Some(all.get(it.index())?.bound)).collect();
        mods.virtual_mods = of_set(mods.virtual_mods);
    }
    for key in &mut description.keys {
        key.virtual_mods = of_set(key.virtual_mods);
    }
    for interpretation in &mut description.interpretations {
        interpretation.virtual_mod = interpretation.virtual_mod.and_then(renumbered);
    }
}
