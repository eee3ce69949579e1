//! What differs between two keymaps.

use std::collections::BTreeSet;

use crate::keymap::{
    Group, Groups, IndicatorIndex, Interpretation, Key, KeyLevel, Keycode, Keymap, Mods,
    VirtualMod, VirtualMods,
};

use super::ExplicitComponents;

/// What an edit changed, in the terms of XKB's `MapNotify`, `CompatMapNotify` and
/// `IndicatorMapNotify`. Lists of keys are sorted.
///
/// ```
/// use keyloom::core_protocol::{Changes, xmodmap};
/// use keyloom::{Keycode, Keymap, Names};
///
/// let old = Keymap::from_names(&Names::new().layout("us"))?;
/// let new = xmodmap::apply(&old, "edit", b"keycode 38 = b")?.keymap;
/// assert_eq!(Changes::between(&old, &new).keysyms, [Keycode::new(38)]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[doc(alias = "XkbChangesRec", alias = "XkbMapChangesRec")]
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Changes {
    /// Keys with other groups, types or keysyms.
    pub keysyms: Vec<Keycode>,
    /// Keys with other actions, or whose actions now stand for other real modifiers.
    pub actions: Vec<Keycode>,
    /// Keys with another behaviour.
    pub behaviors: Vec<Keycode>,
    /// Keys that start or cease to repeat.
    pub repeat: Vec<Keycode>,
    /// Keys with other explicit components.
    pub explicit: Vec<Keycode>,
    /// Keys with other real modifiers.
    pub modifier_map: Vec<Keycode>,
    /// Keys with other virtual modifiers.
    pub virtual_mod_map: Vec<Keycode>,
    /// Virtual modifiers that are bound to other real ones.
    pub virtual_mods: VirtualMods,
    /// The names of key types that are new, or look at other real modifiers.
    pub types: Vec<String>,
    /// Indicators that watch other real modifiers.
    pub indicators: Vec<IndicatorIndex>,
    /// Groups that stand for other modifiers in the compatibility state.
    pub group_compat: Groups,
    /// Whether the symbol interpretations differ.
    pub interpretations: bool,
}

impl Changes {
    /// What differs between any two keymaps. Names of keys, groups and levels are not compared.
    pub fn between(old: &Keymap, new: &Keymap) -> Self {
        let virtual_mods = (0..new.virtual_mods().len()).filter(|&index| {
            let bound = |keymap: &Keymap| keymap.virtual_mods().get(index).map(|it| it.bound());
            bound(old) != bound(new)
        });
        let groups = Group::first_n(Group::CLIENT_LIMIT)
            .filter(|&group| old.group_compat(group) != new.group_compat(group));
        let types = new.types().iter().enumerate();
        let types = types.filter(|(index, key_type)| old.types().get(*index) != Some(key_type));
        let indicators = new.indicators().iter().filter(|it| !old.indicators().contains(it));
        let explicit = keycodes_of_both(old, new).filter(|&keycode| {
            ExplicitComponents::of(old, keycode) != ExplicitComponents::of(new, keycode)
        });
        Self {
            keysyms: keys_differing(old, new, |key| {
                let groups = key.groups().map(|group| {
                    (group.key_type().name(), group.levels().map(KeyLevel::keysyms).collect())
                });
                groups.collect::<Vec<(_, Vec<_>)>>()
            }),
            actions: keys_differing(old, new, |key| {
                let levels = key.all_levels().map(KeyLevel::actions).enumerate();
                levels.filter(|(_, actions)| !actions.is_empty()).collect::<Vec<_>>()
            }),
            behaviors: keys_differing(old, new, Key::behavior),
            repeat: keys_differing(old, new, Key::repeats),
            explicit: explicit.collect(),
            modifier_map: keys_differing(old, new, Key::modifier_map),
            virtual_mod_map: keys_differing(old, new, Key::virtual_mods),
            virtual_mods: virtual_mods
                .filter_map(VirtualMod::new)
                .fold(VirtualMods::NONE, |set, member| set | member.into()),
            types: types.map(|(_, key_type)| key_type.name().to_owned()).collect(),
            indicators: indicators.map(|indicator| indicator.index()).collect(),
            group_compat: Groups::from_bits(groups.map(|group| 1 << group.index()).sum()),
            interpretations: !unresolved_interpretations(old).eq(unresolved_interpretations(new)),
        }
    }

    /// Whether nothing changed.
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

fn keycodes_of_both(old: &Keymap, new: &Keymap) -> impl Iterator<Item = Keycode> + use<> {
    old.keys().chain(new.keys()).map(Key::keycode).collect::<BTreeSet<_>>().into_iter()
}

/// A key that is missing from one keymap has the default of everything there.
fn keys_differing<'a, T: Default + PartialEq>(
    old: &'a Keymap,
    new: &'a Keymap,
    property: impl Fn(Key<'a>) -> T,
) -> Vec<Keycode> {
    let value =
        |keymap: &'a Keymap, keycode| keymap.key(keycode).map(&property).unwrap_or_default();
    keycodes_of_both(old, new).filter(|&it| value(old, it) != value(new, it)).collect()
}

/// The interpretations as written, apart from what their virtual modifiers are bound to.
fn unresolved_interpretations(keymap: &Keymap) -> impl Iterator<Item = Interpretation> {
    keymap.interpretations().iter().cloned().map(|mut interpretation| {
        interpretation.actions.iter_mut().for_each(|action| action.resolve(&[], Mods::empty()));
        interpretation
    })
}
