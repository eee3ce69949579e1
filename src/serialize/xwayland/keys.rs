//! X has keycodes from 8 to 255, key names of four bytes, and one keysym on a level.

use compact_str::{CompactString, format_compact};
use rustc_hash::FxHashSet;

use super::Omissions;
use crate::keymap::{Description, Group, GroupDraft, GroupRange, KeyRecord, Keycode, LevelDraft};
use crate::keysym::Keysym;

const LEAST_KEYCODE: Keycode = Keycode::new(8);
const GREATEST_KEYCODE: Keycode = Keycode::new(255);

pub(super) fn fit_keycodes(description: &mut Description, omissions: &mut Omissions) {
    let fits = |keycode: Keycode| (LEAST_KEYCODE..=GREATEST_KEYCODE).contains(&keycode);
    // Every stock keymap has evdev's numbered media keys, and no X server ever has.
    let is_numbered = |key: &KeyRecord| {
        key.name.strip_prefix('I').and_then(|number| number.parse().ok()) == Some(key.keycode.raw())
    };
    let mut lost = Vec::new();
    for key in description.keys.iter().filter(|key| !fits(key.keycode)) {
        if key.has_groups() && !is_numbered(key) {
            lost.push(format!("`<{}>`", key.name));
        }
        for member in key.virtual_mods.iter().filter(|_| !key.modifier_map.is_empty()) {
            if let Some(modifier) = description.virtual_mods.get_mut(member.index()) {
                modifier.declared = modifier.bound;
            }
        }
    }
    omissions.note_for(
        "X has keycodes from 8 to 255, so X11 clients get these keys with other ones",
        &lost,
    );
    description.keys.retain(|key| fits(key.keycode));
    description.aliases.retain(|alias| fits(alias.key));
    description.declared_range = (Some(LEAST_KEYCODE), Some(GREATEST_KEYCODE));
}

pub(super) fn fit_names(description: &mut Description, omissions: &mut Omissions) {
    let fits = |name: &str| {
        (1..=4).contains(&name.len()) && name.bytes().all(|it| it.is_ascii_graphic() && it != b'\\')
    };
    let Description { keys, aliases, .. } = description;
    aliases.retain(|alias| fits(&alias.name));
    let taken: FxHashSet<CompactString> = (keys.iter().map(|key| key.name.clone()))
        .chain(aliases.iter().map(|alias| alias.name.clone()))
        .collect();
    // There are more of these than a keymap can have names.
    let mut spare = (0..=u16::MAX)
        .map(|number| format_compact!("{number:04X}"))
        .filter(|name| !taken.contains(name));
    let mut renamed = Vec::new();
    for key in keys.iter_mut().filter(|key| !fits(&key.name)) {
        let alias = aliases.iter().position(|alias| alias.key == key.keycode);
        let numbered = Some(format_compact!("I{}", key.keycode.raw()));
        let name = (alias.map(|index| aliases.remove(index).name))
            .or(numbered.filter(|name| !taken.contains(name)))
            .or_else(|| spare.next())
            .unwrap_or_default();
        renamed.push(format!("`<{}>` is `<{name}>`", key.name));
        key.name = name;
    }
    omissions.note_for("X11 clients get key names of at most four characters", &renamed);
    // The protocol counts them in a byte.
    aliases.truncate(u8::MAX.into());
}

pub(super) fn fit_levels(description: &mut Description, omissions: &mut Omissions) {
    let mut cut = Vec::new();
    for position in 0..description.keys.len() {
        let mut groups = description.key_groups(position);
        let levels = groups.iter_mut().flat_map(|group| &mut group.levels);
        if levels.filter(|it| it.keysyms.len() > 1).map(|it| it.keysyms.clear()).count() > 0 {
            description.set_key_groups(position, &groups);
            cut.push(format!("`<{}>`", description.keys[position].name));
        }
    }
    omissions.note_for("X11 clients get nothing from a level with several keysyms", &cut);
}

/// The server redirects only to the first group, so such a key is given the groups that it lacks.
pub(super) fn fit_group_ranges(description: &mut Description) {
    let all: Vec<_> = (0..description.keys.len()).map(|it| description.key_groups(it)).collect();
    let count = all.iter().map(Vec::len).max().unwrap_or(0);
    for (position, mut groups) in all.into_iter().enumerate() {
        let range = &mut description.keys[position].group_range;
        let GroupRange::Redirect(target) = *range else { continue };
        *range = GroupRange::Redirect(Group::FIRST);
        if let Some(target) = groups.get(target.index()).filter(|_| target != Group::FIRST) {
            groups.resize(count, target.clone());
            description.set_key_groups(position, &groups);
        }
    }
}

/// xkbcomp refuses a symbols section with no key.
pub(super) fn ensure_symbols(description: &mut Description) {
    if description.keys.is_empty() {
        description.keys.push(KeyRecord::new("I8".into(), LEAST_KEYCODE));
    }
    if !description.keys.iter().any(KeyRecord::has_groups) {
        let void = LevelDraft { keysyms: [Keysym::VoidSymbol].into(), ..LevelDraft::default() };
        description.set_key_groups(0, &[GroupDraft { levels: vec![void], ..Default::default() }]);
    }
}
