//! What an X client cannot see of the seat's keymap, and so cannot have meant to remove.

use crate::keymap::{
    Group, GroupDraft, GroupRange, Key, KeyGroup, Keymap, LevelDraft, Matcher, TypeIndex,
    TypeOrigin,
};

/// The layout of `other` with the name that `layout` has in `keymap`.
pub(super) fn same_layout(keymap: &Keymap, layout: Group, other: &Keymap) -> Option<Group> {
    let name = keymap.group_name(layout)?;
    Group::first_n(other.group_count()).find(|&it| other.group_name(it) == Some(name))
}

/// The layouts of `seat` after the fourth, but for those that `loaded` has.
pub(super) fn unseen_layouts(seat: &Keymap, loaded: &Keymap) -> Vec<Group> {
    let later = Group::first_n(seat.group_count()).skip(Group::CLIENT_LIMIT);
    later.filter(|&layout| same_layout(seat, layout, loaded).is_none()).collect()
}

/// `loaded`, with `layouts` of `seat` after its own.
pub(super) fn with_layouts_of(loaded: &Keymap, seat: &Keymap, layouts: &[Group]) -> Keymap {
    if layouts.is_empty() {
        return loaded.clone();
    }
    let count = loaded.group_count().max(1);
    let mut description = loaded.to_description();
    description.names = None;
    description.group_names.resize(count, Default::default());
    let name = |&layout: &Group| seat.group_name(layout).unwrap_or_default().into();
    description.group_names.extend(layouts.iter().map(name));
    let matcher = Matcher::new(&description.interpretations);
    for key in seat.keys().filter(|key| key.group_count() > 0) {
        // A key that is the same in every layout, such as a modifier, is as the client has it.
        let is_own =
            |&layout: &Group| !KeyGroup::read_alike(key.group(layout), key.group(Group::FIRST));
        let theirs = loaded.key(key.keycode());
        let is_uniform = theirs.is_none_or(|it| it.group_count() <= 1);
        if is_uniform && key.group_count() == 1 && !layouts.iter().any(is_own) {
            continue;
        }
        let position = description.key_position_or_new(key.keycode());
        let (own, range) =
            (description.key_groups(position), description.keys[position].group_range);
        let at =
            |index| own.get(range.apply(index, own.len()).index()).cloned().unwrap_or_default();
        let mut groups: Vec<_> = (0..count as i32).map(at).collect();
        for group in layouts.iter().filter_map(|&layout| key.group(layout)) {
            groups.push(draft(group, description.import_type(group.key_type())));
        }
        description.set_key_groups(position, &groups);
        description.keys[position].group_range = GroupRange::Wrap;
        description.interpret_key(position, &matcher);
    }
    Keymap::from_description(description.compacted())
}

/// `loaded`, with the keys of `seat` whose keycodes X does not have.
pub(super) fn with_high_keys(loaded: &Keymap, seat: &Keymap) -> Keymap {
    let mut description = loaded.to_description();
    let matcher = Matcher::new(&description.interpretations);
    let is_high = |key: &Key<'_>| key.keycode().raw() > u8::MAX.into() && key.group_count() > 0;
    for key in seat.keys().filter(is_high) {
        let position = description.key_position_or_new(key.keycode());
        let groups = key.groups().take(loaded.group_count().max(1));
        let groups: Vec<_> =
            groups.map(|group| draft(group, description.import_type(group.key_type()))).collect();
        description.set_key_groups(position, &groups);
        description.interpret_key(position, &matcher);
    }
    Keymap::from_description(description.compacted())
}

fn draft(group: KeyGroup<'_>, key_type: TypeIndex) -> GroupDraft {
    let levels = group
        .levels()
        .map(|level| LevelDraft { keysyms: level.keysyms().into(), ..LevelDraft::default() });
    GroupDraft { key_type, type_origin: TypeOrigin::Explicit, levels: levels.collect() }
}
