//! Taking over keys that an X server has already split into groups.

use super::Editor;
use super::canonical::Canonical;
use super::editor::new_group;
use crate::keymap::{Group, GroupDraft, Keycode, Mods, TypeIndex};
use crate::keysym::Keysym;

/// One group of a key in another keymap.
#[derive(Clone, Debug)]
pub(crate) struct NamedGroup {
    pub(crate) type_name: String,
    pub(crate) keysyms: Vec<Keysym>,
}

impl Editor {
    /// Gives a key these groups. Where they are a choice of `layouts`, the key keeps its others,
    /// unless it is left with one group, which serves in every layout.
    pub(crate) fn replace_groups(
        &mut self,
        keycode: Keycode,
        groups: &[NamedGroup],
        layouts: &[Group],
    ) {
        if groups.is_empty() && self.description.key_position(keycode).is_err() {
            return;
        }
        let position = self.position_or_new(keycode);
        let mut new: Vec<_> =
            groups.iter().map(|it| new_group(self.type_for(it), &it.keysyms)).collect();
        let is_same = |(new, old): (&GroupDraft, &GroupDraft)| {
            new.key_type == old.key_type
                && new
                    .levels
                    .iter()
                    .map(|it| &it.keysyms)
                    .eq(old.levels.iter().map(|it| &it.keysyms))
        };
        let equals =
            |old: &[GroupDraft]| new.len() == old.len() && new.iter().zip(old).all(is_same);
        if equals(&self.description.key_groups_in_x11(position)) {
            return;
        }
        let old = self.description.key_groups(position);
        let layout_count = self.original.group_count();
        if layout_count > Group::CLIENT_LIMIT && new.len() > 1 && !layouts.is_empty() {
            let in_layout = |layout: Group| match layouts.iter().position(|&shown| shown == layout)
            {
                Some(place) => new[place % new.len()].clone(),
                None => old.get(layout.index() % old.len().max(1)).unwrap_or(&new[0]).clone(),
            };
            new = Group::first_n(layout_count).map(in_layout).collect();
        }
        self.install_groups(position, new);
        self.rebind_virtual_mods();
    }

    /// Gives these keys these modifiers.
    pub(crate) fn replace_modifiers(&mut self, keys: &[(Keycode, Mods)]) {
        for &(keycode, mods) in keys {
            if mods != self.modifier_map(keycode) {
                self.give_modifiers(keycode, mods);
            }
        }
        self.rebind_virtual_mods();
    }

    /// The type of that name, or else one of that width.
    fn type_for(&mut self, group: &NamedGroup) -> TypeIndex {
        let description = &mut self.description;
        if let Some(canonical) = Canonical::named(&group.type_name) {
            return canonical.find_or_add(description);
        }
        let of_width =
            || description.types.iter().position(|it| it.level_count() == group.keysyms.len());
        let found = description
            .type_named(&group.type_name)
            .or_else(|| Some(TypeIndex(of_width()? as u16)));
        found.unwrap_or_else(|| Canonical::TwoLevel.find_or_add(description))
    }
}
