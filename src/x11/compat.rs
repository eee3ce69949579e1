//! Interpretations, the group compatibility map and indicators from the wire.

use rustc_hash::FxHashSet;
use x11rb::protocol::xkb::{self, IMFlag};
use x11rb::x11_utils::Serialize;

use super::action;
use super::names::{Atoms, unique};
use super::snapshot::{Snapshot, mod_spec, mods};
use crate::keymap::{
    Controls, Description, Groups, Indicator, IndicatorIndex, IndicatorMap, Interpretation,
    Predicate, StateComponents, VirtualMod, set_bits,
};
use crate::keysym::{GREATEST_KEYSYM, Keysym};

pub(super) fn read(snapshot: &Snapshot, atoms: &Atoms, description: &mut Description) {
    let rules = snapshot.compat.si_rtrn.iter().filter_map(|it| interpretation(it, description));
    let mut seen = FxHashSet::default();
    let mut rules: Vec<_> =
        rules.filter(|it| seen.insert((it.keysym, it.predicate, it.mods))).collect();
    // The order of keymap text. Keys keep the actions that another order has given them.
    rules.sort_by_key(|it| (it.keysym.is_none(), it.predicate));
    description.interpretations = rules;

    let groups = set_bits(u32::from(snapshot.compat.groups_rtrn) & 0x0f);
    for (index, wire) in groups.zip(&snapshot.compat.group_rtrn) {
        description.group_compat[usize::from(index)] =
            description.declared_part(mod_spec(wire.real_mods, wire.vmods));
    }
    read_indicators(snapshot, atoms, description);
}

/// Whether both are for the same keysym and modifiers.
#[cfg(feature = "xwayland")]
pub(crate) fn is_same_rule(ours: &Interpretation, theirs: &xkb::SymInterpret) -> bool {
    (ours.keysym.map_or(0, |keysym| keysym.raw()), ours.mods, Some(ours.predicate))
        == (theirs.sym, mods(theirs.mods), predicate(theirs))
}

fn predicate(wire: &xkb::SymInterpret) -> Option<Predicate> {
    use Predicate::{AllOf, AnyOf, AnyOfOrNone, Exactly, NoneOf};
    let index = wire.match_ & u8::from(xkb::SymInterpMatch::OP_MASK);
    [NoneOf, AnyOfOrNone, AnyOf, AllOf, Exactly].get(usize::from(index)).copied()
}

fn interpretation(
    wire: &xkb::SymInterpret,
    description: &mut Description,
) -> Option<Interpretation> {
    let virtual_mod = VirtualMod::new(u8::from(wire.virtual_mod).into());
    Some(Interpretation {
        keysym: match wire.sym {
            0 => None,
            1..=GREATEST_KEYSYM => Some(Keysym::new(wire.sym)),
            _ => return None,
        },
        predicate: predicate(wire)?,
        mods: mods(wire.mods),
        level_one_only: wire.match_ & u8::from(xkb::SymInterpMatch::LEVEL_ONE_ONLY) != 0,
        actions: action::decode(wire.action.serialize(), description).into_iter().collect(),
        virtual_mod: virtual_mod.filter(|it| it.index() < description.virtual_mods.len()),
        repeat: wire.flags & 1 != 0,
        locking: wire.flags & 2 != 0,
    })
}

fn read_indicators(snapshot: &Snapshot, atoms: &Atoms, description: &mut Description) {
    let (names, reply) = (&snapshot.names, &snapshot.indicators);
    for (bit, wire) in set_bits(reply.which).zip(&reply.maps) {
        let name = atoms.of_bit(&names.value_list.indicator_names, names.indicators, bit);
        let map = indicator_map(wire, description);
        if let Some(index) = IndicatorIndex::new(bit.into())
            && (!name.is_empty() || map != IndicatorMap::default())
        {
            let is_taken = |name: &str| description.indicators.iter().any(|it| it.name == name);
            let name = unique(name, ("Indicator ", index.index() + 1), is_taken);
            let is_virtual = reply.real_indicators >> bit & 1 == 0;
            description.indicators.push(Indicator { index, name, is_virtual, map });
        }
    }
}

fn indicator_map(wire: &xkb::IndicatorMap, description: &Description) -> IndicatorMap {
    let has = |flag| u8::from(wire.flags) & u8::from(flag) != 0;
    let mut map = IndicatorMap {
        which_mods: StateComponents::from_bits_truncate(wire.which_mods.into()),
        which_groups: StateComponents::from_bits_truncate(wire.which_groups.into()),
        controls: Controls::from_bits_truncate(wire.ctrls.into()),
        allow_explicit: !has(IMFlag::NO_EXPLICIT),
        drives_keyboard: has(IMFlag::LED_DRIVES_KB),
        ..IndicatorMap::default()
    };
    if !map.which_mods.is_empty() {
        map.mods = description.declared_part(mod_spec(wire.real_mods, wire.vmods));
    }
    if !map.which_groups.is_empty() {
        map.groups = Groups::from_bits(wire.groups.into());
    }
    map
}
