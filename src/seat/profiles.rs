//! The keymap and the settings of each kind of device.

use std::time::Duration;

use super::binding::{Origin, Press};
use super::keymaps::Prepared;
use super::translation::Translation;
use super::{DeviceId, DeviceInfo, DeviceRule, TapHold};
use crate::keymap::{Group, Keycode, Keymap};
use crate::machine::{KeymapParts, Machine, Masks};
use crate::settings::Settings;

/// What the seat's owner has set.
#[derive(Clone, Debug)]
pub(crate) struct Setup {
    pub(crate) keymap: Keymap,
    pub(crate) settings: Settings,
    pub(crate) tap_hold: Vec<TapHold>,
    pub(crate) rules: Vec<DeviceRule>,
}

#[derive(Clone, Debug)]
pub(super) struct Profile {
    /// An index into [`Profiles::prepared`].
    pub(super) keymap: usize,
    /// The index of the first keymap with the same layouts. It has the layout of them all.
    pub(super) family: usize,
    pub(super) settings: Settings,
    pub(super) tap_hold: Vec<TapHold>,
    pub(super) tap_hold_delay: Duration,
    translation: Option<Translation>,
}

/// A [`Setup`], worked out so that a change of device compiles nothing.
#[derive(Debug)]
pub(super) struct Profiles {
    pub(super) setup: Setup,
    /// Each distinct keymap, the seat's own first.
    pub(super) prepared: Vec<Prepared>,
    /// For each pair of them, how they differ, once a change of device has shown it.
    differences: Vec<Option<KeymapParts>>,
    /// The seat's own, then one for each rule.
    list: Vec<Profile>,
    pub(super) active: usize,
    pub(super) have_tap_hold: bool,
    /// Counts the changes of configuration.
    pub(super) generation: u64,
}

impl Profiles {
    /// Keymaps that `old` has too keep their identity, so that clients are not sent them again.
    pub(super) fn new(setup: Setup, old: Option<&Self>) -> Self {
        let mut prepared: Vec<Prepared> = Vec::new();
        let mut profile = |rule: &DeviceRule| {
            let keymap = rule.keymap.as_ref().unwrap_or(&setup.keymap);
            let is_same = |known: &Prepared| known.is_for(keymap);
            let index = prepared.iter().position(is_same).unwrap_or_else(|| {
                let kept = old.and_then(|old| old.prepared.iter().find(|known| is_same(known)));
                prepared.push(kept.cloned().unwrap_or_else(|| Prepared::new(keymap.clone())));
                prepared.len() - 1
            });
            let is_related = |other: &Prepared| have_same_layouts(other.keymap(), keymap);
            let Settings { num_lock, locked_modifiers, per_window_layout, .. } = setup.settings;
            let own = rule.settings.unwrap_or(setup.settings);
            Profile {
                keymap: index,
                family: prepared.iter().position(is_related).unwrap_or(index),
                settings: Settings { num_lock, locked_modifiers, per_window_layout, ..own },
                tap_hold: rule.tap_hold.as_ref().unwrap_or(&setup.tap_hold).clone(),
                tap_hold_delay: own.clamped().tap_hold_delay,
                translation: Translation::new(&prepared[index].labels, &own),
            }
        };
        let mut list = vec![profile(&DeviceRule::new())];
        list.extend(setup.rules.iter().map(profile));
        let have_tap_hold = list.iter().any(|profile| !profile.tap_hold.is_empty());
        let generation = old.map_or(0, |old| old.generation + 1);
        let differences = vec![None; prepared.len().pow(2)];
        Self { setup, prepared, differences, list, active: 0, have_tap_hold, generation }
    }

    pub(super) fn of_device(&self, id: DeviceId, info: &DeviceInfo) -> usize {
        self.setup.rules.iter().position(|rule| rule.matches(id, info)).map_or(0, |rule| rule + 1)
    }

    /// A key of a device with the active profile, as bindings see it.
    #[inline]
    pub(super) fn press(&self, machine: &Machine, keycode: Keycode, masks: Masks) -> Press<'_> {
        Press {
            labels: &self.active_keymap().labels,
            keycode,
            masks,
            sticky_locks: machine.sticky_locks(),
            binding_layout: self.active().settings.binding_layout,
            origin: Origin::Physical(self.active),
        }
    }

    /// The state that clients are to have while they read `typed`, or no key at all.
    #[inline]
    pub(super) fn translate(&self, typed: Option<Keycode>, masks: Masks) -> Masks {
        match (&self.active().translation, typed) {
            (Some(translation), Some(keycode)) => {
                translation.apply(&self.active_keymap().labels, keycode, masks)
            }
            _ => masks,
        }
    }

    #[inline]
    pub(super) fn get(&self, index: usize) -> &Profile {
        &self.list[index]
    }

    #[inline]
    pub(super) fn active(&self) -> &Profile {
        &self.list[self.active]
    }

    #[inline]
    pub(super) fn active_keymap(&self) -> &Prepared {
        &self.prepared[self.active().keymap]
    }

    #[inline]
    pub(super) fn active_keymap_mut(&mut self) -> &mut Prepared {
        &mut self.prepared[self.list[self.active].keymap]
    }

    /// What is known of how the keymap of `profile` differs from the active one.
    pub(super) fn differences_from(&mut self, profile: usize) -> &mut Option<KeymapParts> {
        let pair = [self.list[profile].keymap, self.active().keymap];
        &mut self.differences[pair[0].min(pair[1]) * self.prepared.len() + pair[0].max(pair[1])]
    }

    /// For each keymap, the family in `old` whose layout it takes over.
    pub(super) fn predecessors(&self, old: &Self) -> Vec<usize> {
        let predecessor = |(index, prepared): (usize, &Prepared)| {
            let is_related =
                |other: &Prepared| have_same_layouts(other.keymap(), prepared.keymap());
            let same_rule = || {
                let rule = self.list.iter().position(|profile| profile.keymap == index)?;
                Some(old.list.get(rule)?.family)
            };
            let related = || old.prepared.iter().position(is_related).filter(|_| index > 0);
            related().or_else(same_rule).unwrap_or(0)
        };
        self.prepared.iter().enumerate().map(predecessor).collect()
    }
}

fn have_same_layouts(one: &Keymap, other: &Keymap) -> bool {
    one.group_count() == other.group_count()
        && Group::first_n(one.group_count()).all(|it| one.group_name(it) == other.group_name(it))
}

/// The layout of `new` that stands for `layout` of `old`: one with its name, or else with its index.
pub(super) fn successor(old: &Keymap, layout: Group, new: &Keymap) -> Group {
    let name = old.group_name(layout);
    let same_index = Some(layout).filter(|layout| layout.index() < new.group_count());
    let mut candidates = same_index.into_iter().chain(Group::first_n(new.group_count()));
    let namesake = candidates.find(|&other| name.is_some() && new.group_name(other) == name);
    namesake.or(same_index).unwrap_or(Group::FIRST)
}
