//! Carrying what an X client has changed in the server's keymap over to the keymap behind it.
//!
//! The server's copy has types in real modifiers, actions that do nothing, and at most four of the
//! layouts. So only what differs from what the server was sent is taken.

use std::collections::BTreeSet;

use super::StableKeymap;
use super::layouts::SHARED_TYPE_INFIX;
use crate::core_protocol::Editor;
use crate::keymap::{
    Action, Explicit, Group, GroupDraft, Interpretation, Key, KeyGroup, Keycode, Keymap,
    LevelDraft, ModsAction, TypeOrigin, VirtualMod,
};

/// The keys that a client's requests have covered. They may be as they were.
#[derive(Clone, Debug, Default)]
pub(crate) struct EditedKeys {
    pub(crate) keysyms: BTreeSet<u8>,
    pub(crate) modifiers: BTreeSet<u8>,
}

impl StableKeymap {
    /// `target` with the changes that `edited` has against [`Self::keymap`], if there are any.
    ///
    /// `layouts` has the layout of `target` for each group of the base. The others are kept.
    pub(crate) fn carry_edits(
        &self,
        (edited, keys): (&Keymap, &EditedKeys),
        target: &Keymap,
        layouts: &[Group],
    ) -> Option<Keymap> {
        let sent = self.keymap().as_sent_to_xwayland();
        let mut merge = Merge { editor: Editor::new(target), target, layouts, is_changed: false };
        merge.interpretations(edited);
        merge.group_names(&sent, edited);
        // Groups after those of the base are new layouts, unless they are other keyboards'.
        let has_other_groups = self.keymap().group_count() > layouts.len();
        let group_limit = if has_other_groups { layouts.len() } else { Group::CLIENT_LIMIT };
        let keycodes = |set: &BTreeSet<u8>| {
            let all = set.iter().map(|&keycode| Keycode::new(keycode.into()));
            all.filter(|&keycode| !self.is_spare(keycode)).collect::<Vec<_>>()
        };
        for keycode in keycodes(&keys.keysyms) {
            let (before, after) = (sent.key(keycode), edited.key(keycode));
            if !Group::first_n(group_limit).all(|group| is_same_group(before, after, group)) {
                merge.groups(keycode, after, group_limit);
            }
            after.into_iter().for_each(|key| merge.actions_and_behavior(key));
        }
        for keycode in keycodes(&keys.modifiers) {
            let [before, after] = [&sent, edited]
                .map(|it| it.key(keycode).map(Key::modifier_map).unwrap_or_default());
            if before != after {
                merge.editor.give_modifiers(keycode, after);
                merge.is_changed = true;
            }
        }
        merge.editor.rebind_virtual_mods();
        merge.is_changed.then(|| merge.editor.keymap())
    }
}

fn is_same_group(one: Option<Key<'_>>, other: Option<Key<'_>>, group: Group) -> bool {
    let [one, other] = [one, other].map(|key| key?.group(group));
    let keysyms = |group: Option<KeyGroup<'_>>| {
        let levels = group.into_iter().flat_map(KeyGroup::levels).enumerate();
        let filled = levels.filter(|(_, level)| !level.keysyms().is_empty());
        filled.map(|(index, level)| (index, level.keysym())).collect::<Vec<_>>()
    };
    KeyGroup::read_alike(one, other) && keysyms(one) == keysyms(other)
}

struct Merge<'a> {
    editor: Editor,
    target: &'a Keymap,
    layouts: &'a [Group],
    is_changed: bool,
}

impl Merge<'_> {
    fn groups(&mut self, keycode: Keycode, key: Option<Key<'_>>, group_limit: usize) {
        let position = self.editor.position_or_new(keycode);
        let theirs = key.into_iter().flat_map(Key::groups).take(group_limit);
        let mut groups: Vec<_> = theirs.map(|group| self.draft(group)).collect();
        if !self.layouts.iter().copied().eq(Group::first_n(self.target.group_count().max(1))) {
            groups = self.with_unseen_layouts(position, &groups);
        }
        self.editor.install_groups(position, groups);
        self.is_changed = true;
    }

    /// A layout that X did not show keeps what it had of its own, and else follows the first group.
    fn with_unseen_layouts(&self, position: usize, new: &[GroupDraft]) -> Vec<GroupDraft> {
        let old = self.editor.description.key_groups(position);
        let range = self.editor.description.keys[position].group_range;
        let pick = |groups: &[GroupDraft], index: usize| {
            groups.get(range.apply(index as i32, groups.len()).index()).cloned().unwrap_or_default()
        };
        let old_first = pick(&old, self.layouts.first().map_or(0, |first| first.index()));
        let in_layout = |layout: Group| match self.layouts.iter().position(|&it| it == layout) {
            Some(index) => pick(new, index),
            None => Some(pick(&old, layout.index()))
                .filter(|own| *own != old_first)
                .unwrap_or_else(|| pick(new, 0)),
        };
        let groups: Vec<_> = Group::first_n(self.target.group_count()).map(in_layout).collect();
        let is_uniform = groups.iter().all(|group| *group == groups[0]);
        if is_uniform { new[..new.len().min(1)].to_vec() } else { groups }
    }

    fn draft(&mut self, group: KeyGroup<'_>) -> GroupDraft {
        let (description, theirs) = (&mut self.editor.description, group.key_type());
        // The levels after those of the first type are another layout's.
        let first_part = theirs.name().split_once(SHARED_TYPE_INFIX).map(|(first, _)| first);
        let same_name = description.type_named(theirs.name()).filter(|index| {
            let ours = &description.types[index.index()];
            ours.level_count() == theirs.level_count()
                && (ours.mods().resolved | theirs.mods().resolved)
                    .subsets()
                    .all(|mods| ours.choice(mods) == theirs.choice(mods))
        });
        let key_type = (same_name.or_else(|| description.type_named(first_part?)))
            .unwrap_or_else(|| description.import_type(theirs));
        let levels = group
            .levels()
            .map(|level| LevelDraft { keysyms: level.keysyms().into(), ..LevelDraft::default() });
        GroupDraft { key_type, type_origin: TypeOrigin::Explicit, levels: levels.collect() }
    }

    fn actions_and_behavior(&mut self, key: Key<'_>) {
        let description = &mut self.editor.description;
        let Ok(position) = description.key_position(key.keycode()) else { return };
        if key.behavior() != Default::default() && key.explicit().contains(Explicit::BEHAVIOR) {
            let record = &mut description.keys[position];
            (record.behavior, self.is_changed) = (key.behavior(), true);
            record.explicit |= Explicit::BEHAVIOR;
        }
        if !key.explicit().contains(Explicit::INTERPRET) {
            return;
        }
        let (mut groups, mut has_new_action) = (description.key_groups(position), false);
        let count = groups.len().max(1);
        for (theirs, layout) in key.groups().zip(self.layouts) {
            let ours = groups.get_mut(layout.index() % count);
            for (ours, theirs) in
                ours.into_iter().flat_map(|it| &mut it.levels).zip(theirs.levels())
            {
                if let Some(action) = new_action(theirs.actions(), &ours.actions) {
                    (ours.actions, has_new_action) = ([action].into(), true);
                }
            }
        }
        if has_new_action {
            description.set_key_groups(position, &groups);
            description.keys[position].explicit |= Explicit::INTERPRET;
            description.keys[position].interpreted_groups = Default::default();
            self.is_changed = true;
        }
    }

    fn interpretations(&mut self, edited: &Keymap) {
        let mut all = self.target.interpretations().to_vec();
        for theirs in edited.interpretations() {
            let pattern = |it: &Interpretation| (it.keysym, it.predicate, it.mods);
            let index = all.iter().position(|ours| pattern(ours) == pattern(theirs));
            let ours = index.map_or(&[][..], |index| &all[index].actions);
            let Some(action) = new_action(&theirs.actions, ours) else { continue };
            let name = theirs.virtual_mod.and_then(|it| edited.virtual_mods().get(it.index()));
            let mut declared = self.target.virtual_mods().iter();
            let virtual_mod = declared.position(|it| Some(it.name()) == name.map(|it| it.name()));
            let virtual_mod = virtual_mod.and_then(VirtualMod::new);
            let new = Interpretation { actions: vec![action], virtual_mod, ..theirs.clone() };
            match index {
                Some(index) => all[index] = new,
                None => all.push(new),
            }
        }
        if all != self.target.interpretations() && self.editor.set_interpretations(all).is_ok() {
            self.editor.apply_compat_map();
            self.is_changed = true;
        }
    }

    fn group_names(&mut self, sent: &Keymap, edited: &Keymap) {
        for (group, layout) in Group::first_n(Group::CLIENT_LIMIT).zip(self.layouts) {
            if let Some(name) = edited.group_name(group)
                && sent.group_name(group).is_some_and(|before| before != name)
            {
                let names = &mut self.editor.description.group_names;
                names.resize(names.len().max(layout.index() + 1), Default::default());
                (names[layout.index()], self.is_changed) = (name.into(), true);
            }
        }
    }
}

/// An action that a client has written: not the stand-in for one of `ours`, nor one of them as the
/// XTEST keyboard has it.
fn new_action(theirs: &[Action], ours: &[Action]) -> Option<Action> {
    let theirs = in_real_mods(*theirs.first()?);
    let is_ours = |&ours: &Action| in_real_mods(ours) == theirs;
    (theirs != Action::SetMods(ModsAction::default()) && !ours.iter().any(is_ours))
        .then_some(theirs)
}

/// Without what X cannot say, and without virtual modifiers, whose indices are another keymap's.
fn in_real_mods(mut action: Action) -> Action {
    match &mut action {
        Action::SetMods(it) | Action::LatchMods(it) | Action::LockMods(it) => {
            it.mods =
                if it.use_modifier_map { Default::default() } else { it.mods.resolved.into() };
            (it.latch_on_press, it.unlock_on_press) = (false, false);
        }
        Action::LockGroup(it) => it.lock_on_release = false,
        Action::IsoLock(it) => it.mods = it.mods.resolved.into(),
        Action::RedirectKey(it) => {
            (it.set, it.clear) = (it.set.resolved.into(), it.clear.resolved.into());
        }
        _ => {}
    }
    action
}
