//! The keymap and the settings of each kind of device.

use super::keymaps::Prepared;
use super::{DeviceId, DeviceInfo, DeviceRule};
use crate::keymap::{Group, Keymap};
use crate::settings::Settings;

#[derive(Clone, Copy, Debug)]
pub(super) struct Profile {
    /// A place in [`Profiles::prepared`].
    pub(super) keymap: usize,
    /// The place of the first keymap with the same layouts. It has the layout of them all.
    pub(super) family: usize,
    pub(super) settings: Settings,
}

/// What the seat was configured with, worked out so that a change of device compiles nothing.
#[derive(Debug)]
pub(super) struct Profiles {
    pub(super) keymap: Keymap,
    pub(super) settings: Settings,
    pub(super) rules: Vec<DeviceRule>,
    /// Each distinct keymap, the seat's own first.
    pub(super) prepared: Vec<Prepared>,
    /// The seat's own, then one for each rule.
    list: Vec<Profile>,
    pub(super) active: usize,
    /// Counts the changes of configuration.
    pub(super) generation: u64,
}

impl Profiles {
    /// Keymaps that `old` has too keep their identity, so that clients are not sent them again.
    pub(super) fn new(
        keymap: Keymap,
        settings: Settings,
        rules: Vec<DeviceRule>,
        old: Option<&Self>,
    ) -> Self {
        let mut prepared: Vec<Prepared> = Vec::new();
        let mut profile = |keymap: &Keymap, own: Settings| {
            let place =
                prepared.iter().position(|known| known.is_for(keymap)).unwrap_or_else(|| {
                    let kept =
                        old.and_then(|old| old.prepared.iter().find(|known| known.is_for(keymap)));
                    prepared.push(kept.cloned().unwrap_or_else(|| Prepared::new(keymap.clone())));
                    prepared.len() - 1
                });
            let is_kin = |other: &Prepared| have_same_layouts(other.keymap(), keymap);
            let family = prepared.iter().position(is_kin).unwrap_or(place);
            let Settings { num_lock, locked_modifiers, per_window_layout, .. } = settings;
            let settings = Settings { num_lock, locked_modifiers, per_window_layout, ..own };
            Profile { keymap: place, family, settings }
        };
        let mut list = vec![profile(&keymap, settings)];
        list.extend(rules.iter().map(|rule| {
            profile(rule.keymap.as_ref().unwrap_or(&keymap), rule.settings.unwrap_or(settings))
        }));
        let generation = old.map_or(0, |old| old.generation + 1);
        Self { keymap, settings, rules, prepared, list, active: 0, generation }
    }

    pub(super) fn of_device(&self, id: DeviceId, info: &DeviceInfo) -> usize {
        self.rules.iter().position(|rule| rule.matches(id, info)).map_or(0, |place| place + 1)
    }

    pub(super) fn get(&self, index: usize) -> &Profile {
        &self.list[index]
    }

    pub(super) fn active(&self) -> &Profile {
        &self.list[self.active]
    }

    pub(super) fn active_keymap(&self) -> &Prepared {
        &self.prepared[self.active().keymap]
    }

    pub(super) fn active_keymap_mut(&mut self) -> &mut Prepared {
        &mut self.prepared[self.list[self.active].keymap]
    }

    /// For each keymap, the family in `old` whose layout it takes over.
    pub(super) fn predecessors(&self, old: &Self) -> Vec<usize> {
        let predecessor = |(place, prepared): (usize, &Prepared)| {
            let is_kin = |other: &Prepared| have_same_layouts(other.keymap(), prepared.keymap());
            let same_rule = || {
                let rule = self.list.iter().position(|profile| profile.keymap == place)?;
                Some(old.list.get(rule)?.family)
            };
            let kin = || old.prepared.iter().position(is_kin).filter(|_| place > 0);
            kin().or_else(same_rule).unwrap_or(0)
        };
        self.prepared.iter().enumerate().map(predecessor).collect()
    }
}

fn have_same_layouts(one: &Keymap, other: &Keymap) -> bool {
    one.group_count() == other.group_count()
        && Group::first_n(one.group_count()).all(|it| one.group_name(it) == other.group_name(it))
}

/// The layout of `new` that stands for `layout` of `old`: one with its name, or else in its place.
pub(super) fn successor(old: &Keymap, layout: Group, new: &Keymap) -> Group {
    let name = old.group_name(layout);
    let in_place = Some(layout).filter(|layout| layout.index() < new.group_count());
    let mut candidates = in_place.into_iter().chain(Group::first_n(new.group_count()));
    let namesake = candidates.find(|&other| name.is_some() && new.group_name(other) == name);
    namesake.or(in_place).unwrap_or(Group::FIRST)
}
