//! The layouts of real keyboards, each on its own keycodes, in the four groups of X.

use smallvec::SmallVec;

use crate::core_protocol::keycodes::core_keycodes;
use crate::keymap::{
    Description, Group, GroupDraft, GroupRange, KeyGroup, KeyType, Keycode, Keymap, Level,
    LevelDraft, Matcher, Mods, TypeOrigin,
};

/// Stands between the names of two types in the name of the type that a shared group has.
pub(super) const SHARED_TYPE_INFIX: &str = "_THEN_";
/// With more, xkbcomp could not load what it prints of the server's keymap.
const LEVEL_LIMIT: usize = 8;

/// Where a layout is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Slot {
    pub(super) group: Group,
    /// On the levels after those of the group's first layout.
    pub(super) is_upper: bool,
}

#[derive(Clone, Debug)]
struct Layout {
    keymap: Keymap,
    group: Group,
    is_latin: bool,
}

impl Layout {
    fn new(keymap: &Keymap, group: Group) -> Self {
        let keysyms = core_keycodes().map(|keycode| keymap.keysym(keycode, Mods::empty(), group));
        let letters = keysyms.filter(|it| (b'a'.into()..=b'z'.into()).contains(&it.raw()));
        Self { keymap: keymap.clone(), group, is_latin: letters.count() >= 13 }
    }

    fn key(&self, keycode: Keycode) -> Option<KeyGroup<'_>> {
        self.keymap.key(keycode)?.group(self.group)
    }

    fn reads_like(&self, other: &Self) -> bool {
        core_keycodes().all(|keycode| KeyGroup::read_alike(self.key(keycode), other.key(keycode)))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Layouts {
    base: Keymap,
    /// The first layout of each group. It starts with those of the base.
    lower: Vec<Layout>,
    upper: [Option<Layout>; Group::CLIENT_LIMIT],
    upper_levels: Mods,
    /// Each keymap that was added, with the slots of its layouts.
    keymaps: Vec<(Keymap, SmallVec<[Option<Slot>; Group::CLIENT_LIMIT]>)>,
}

impl Layouts {
    pub(super) fn new(keymap: &Keymap, upper_levels: Mods) -> Self {
        let groups: Vec<_> =
            Group::first_n(keymap.group_count().clamp(1, Group::CLIENT_LIMIT)).collect();
        let is_whole = keymap.group_count() <= Group::CLIENT_LIMIT;
        let base = if is_whole { keymap.clone() } else { keymap.with_layouts(&groups) };
        let slots = groups.iter().map(|&group| Some(Slot { group, is_upper: false }));
        Self {
            lower: groups.iter().map(|&group| Layout::new(&base, group)).collect(),
            upper: Default::default(),
            upper_levels,
            keymaps: vec![(keymap.clone(), slots.collect())],
            base,
        }
    }

    pub(super) fn base(&self) -> &Keymap {
        &self.base
    }

    pub(super) fn source(&self) -> &Keymap {
        &self.keymaps[0].0
    }

    pub(super) fn group_count(&self) -> usize {
        self.lower.len()
    }

    pub(super) fn slot(&self, keymap: &Keymap, layout: Group) -> Option<Slot> {
        let (_, slots) = self.keymaps.iter().find(|(known, _)| known.ptr_eq(keymap))?;
        *slots.get(GroupRange::Wrap.apply(layout.index() as i32, keymap.group_count()).index())?
    }

    pub(super) fn upper_levels_in_use(&self) -> Mods {
        if self.upper.iter().any(Option::is_some) { self.upper_levels } else { Mods::empty() }
    }

    /// GTK looks for a shortcut's letter on the same level of the other groups, and only if the
    /// key's own group has it nowhere.
    pub(super) fn keeps_shortcuts(&self, slot: Slot) -> bool {
        !slot.is_upper && self.upper[slot.group.index()].as_ref().is_none_or(|it| !it.is_latin)
    }

    /// Returns whether a layout is new.
    pub(super) fn add(&mut self, keymap: &Keymap) -> bool {
        let index = self.keymaps.iter().position(|(known, _)| known.ptr_eq(keymap));
        let index = index.unwrap_or_else(|| {
            self.keymaps.push((keymap.clone(), SmallVec::new()));
            self.keymaps.len() - 1
        });
        let count_before = self.all().count();
        for group in Group::first_n(keymap.group_count()).skip(self.keymaps[index].1.len()) {
            let slot = self.find_or_add(Layout::new(keymap, group));
            self.keymaps[index].1.push(slot);
        }
        self.all().count() > count_before
    }

    fn all(&self) -> impl Iterator<Item = (Slot, &Layout)> {
        let groups = || Group::first_n(Group::CLIENT_LIMIT);
        let lower = groups().zip(&self.lower).map(|(group, it)| (group, false, Some(it)));
        let upper = groups().zip(&self.upper).map(|(group, it)| (group, true, it.as_ref()));
        let all = lower.chain(upper);
        all.filter_map(|(group, is_upper, layout)| Some((Slot { group, is_upper }, layout?)))
    }

    fn find_or_add(&mut self, layout: Layout) -> Option<Slot> {
        if let Some((slot, _)) = self.all().find(|(_, known)| known.reads_like(&layout)) {
            return Some(slot);
        }
        if self.lower.len() < Group::CLIENT_LIMIT {
            self.lower.push(layout);
            return Some(Slot { group: Group::new(self.lower.len() - 1)?, is_upper: false });
        }
        let free = Group::first_n(Group::CLIENT_LIMIT).rev();
        let group = free
            .filter(|group| self.upper[group.index()].is_none() && !self.upper_levels.is_empty())
            .min_by_key(|group| self.lower[group.index()].is_latin != layout.is_latin)?;
        self.upper[group.index()] = Some(layout);
        Some(Slot { group, is_upper: true })
    }

    /// Adds the layouts that the base lacks to its `description`.
    pub(super) fn write(&self, description: &mut Description) {
        let own_count = self.base.group_count().max(1);
        if self.all().count() == own_count {
            return;
        }
        description.group_names.resize(own_count, Default::default());
        let name = |it: &Layout| it.keymap.group_name(it.group).unwrap_or_default().into();
        description.group_names.extend(self.lower[own_count..].iter().map(name));
        let matcher = Matcher::new(&description.interpretations);
        for keycode in core_keycodes() {
            let in_base = |group| self.base.key(keycode)?.group(group);
            let is_in_base = |(slot, layout): (Slot, &Layout)| {
                KeyGroup::read_alike(in_base(slot.group), layout.key(keycode))
            };
            if self.all().all(is_in_base) {
                continue;
            }
            let position = description.key_position_or_new(keycode);
            let own = description.key_groups(position);
            let range = description.keys[position].group_range;
            let mut groups = Vec::new();
            for (index, (lower, upper)) in self.lower.iter().zip(&self.upper).enumerate() {
                let first = lower.key(keycode);
                let own = own.get(range.apply(index as i32, own.len()).index());
                let mut group = match own.filter(|_| index < own_count) {
                    Some(own) => own.clone(),
                    None => imported(first, description),
                };
                if let Some(second) = upper.as_ref().and_then(|it| it.key(keycode))
                    && !KeyGroup::read_alike(first, Some(second))
                {
                    self.append_levels(&mut group, second, description);
                }
                groups.push(group);
            }
            description.set_key_groups(position, &groups);
            description.keys[position].group_range = GroupRange::Wrap;
            description.interpret_key(position, &matcher);
        }
    }

    /// Where the levels do not fit, the key's keysyms are found on other keys.
    fn append_levels(
        &self,
        group: &mut GroupDraft,
        second: KeyGroup<'_>,
        description: &mut Description,
    ) {
        let (lower, upper) = (&description.types[group.key_type.index()], second.key_type());
        let mask = lower.mods.resolved | upper.mods.resolved;
        let count = lower.level_count() + upper.level_count();
        if count > LEVEL_LIMIT || mask.intersects(self.upper_levels) {
            return;
        }
        let choice = |mods: Mods| match mods.intersects(self.upper_levels) {
            false => lower.choice(mods),
            true => {
                let (level, remaining) = upper.choice(mods - self.upper_levels);
                (Level::new(lower.level_count() + level.index()).unwrap_or_default(), remaining)
            }
        };
        let name = format!("{}{}{}", lower.name, SHARED_TYPE_INFIX, upper.name);
        let shared = KeyType::from_choices(&name, mask | self.upper_levels, count, choice);
        (group.key_type, group.type_origin) =
            (description.import_type(&shared), TypeOrigin::Explicit);
        group.levels.extend(levels(second));
    }
}

fn levels(group: KeyGroup<'_>) -> impl Iterator<Item = LevelDraft> {
    group.levels().map(|level| LevelDraft { keysyms: level.keysyms().into(), ..Default::default() })
}

fn imported(group: Option<KeyGroup<'_>>, description: &mut Description) -> GroupDraft {
    let (key_type, levels) = match group {
        Some(group) => (description.import_type(group.key_type()), levels(group).collect()),
        None => {
            let index = description.canonical_type(KeyType::CANONICAL[0].0);
            (index, vec![LevelDraft::default(); description.types[index.index()].level_count()])
        }
    };
    GroupDraft { key_type, type_origin: TypeOrigin::Explicit, levels }
}
