//! A keymap with only some of its layouts, for clients that hold at most four.

use super::{Group, GroupRange, Groups, Keymap};

impl Keymap {
    /// A keymap whose groups are `layouts`, in that order, for look-ups by clients.
    ///
    /// Each key gives in group `n` what it gives here in `layouts[n]`. Virtual modifiers keep their
    /// bindings. Actions that name a group are left as they are, so the result is not for a machine.
    #[must_use]
    pub fn with_layouts(&self, layouts: &[Group]) -> Self {
        let layouts = &layouts[..layouts.len().min(Group::LIMIT)];
        let mut description = self.to_description();
        for (position, key) in self.keys().enumerate().filter(|(_, key)| key.group_count() > 1) {
            let own = description.key_groups(position);
            let chosen = layouts
                .iter()
                .map(|group| key.group_range().apply(group.index() as i32, own.len()));
            let interpreted = key.record.interpreted_groups;
            description.keys[position].interpreted_groups = indices_in(interpreted, chosen.clone());
            let groups: Vec<_> = chosen.map(|group| own[group.index()].clone()).collect();
            description.set_key_groups(position, &groups);
            description.keys[position].group_range = GroupRange::Wrap;
        }
        for indicator in &mut description.indicators {
            indicator.map.groups = indices_in(indicator.map.groups, layouts.iter().copied());
        }
        description.group_names = layouts
            .iter()
            .map(|&group| self.group_name(group).unwrap_or_default().into())
            .collect();
        for (mods, &group) in description.group_compat.iter_mut().zip(layouts) {
            *mods = self.group_compat(group);
        }
        if let Some(names) = &mut description.names {
            for list in [&mut names.layout, &mut names.variant]
                .into_iter()
                .flatten()
                .filter(|list| !list.is_empty())
            {
                let item = |group: &Group| list.split(',').nth(group.index()).unwrap_or_default();
                *list = layouts.iter().map(item).collect::<Vec<_>>().join(",");
            }
        }
        Self::from_description(description)
    }
}

/// The indices of those of `groups` that are in `set`.
fn indices_in(set: Groups, groups: impl Iterator<Item = Group>) -> Groups {
    let members = groups.enumerate().filter(|(_, group)| set.contains(*group));
    Groups::from_bits(members.fold(0, |bits, (index, _)| bits | 1 << index))
}
