//! `SetGroup`, `LatchGroup` and `LockGroup`.

use super::{Held, Latch, OnRelease, actions_of};
use crate::keymap::{Action, Controls, Group, GroupAction, GroupChange, Keycode, Mods};
use crate::machine::{BellName, Event, Machine};
use crate::settings::AccessXOptions;

impl Machine {
    pub(super) fn press_set_group(&mut self, action: GroupAction, held: &mut Held) {
        if self.controls.contains(Controls::STICKY_KEYS) {
            let latch_to_lock = self.options.contains(AccessXOptions::LATCH_TO_LOCK);
            let latch = GroupAction { clear_locks: true, latch_to_lock, ..action };
            return self.press_latch_group(latch, true, held);
        }
        held.group = self.base_group_step(action.group);
        held.on_release =
            OnRelease::SetGroup { change: action.group, clear_locks: action.clear_locks };
    }

    pub(super) fn press_latch_group(&self, action: GroupAction, is_sticky: bool, held: &mut Held) {
        let latch =
            Latch { clear_locks: action.clear_locks, to_lock: action.latch_to_lock, is_sticky };
        held.group = self.base_group_step(action.group);
        held.on_release = OnRelease::LatchGroup(action.group, latch);
    }

    /// What `change` adds to the base group.
    pub(super) fn base_group_step(&self, change: GroupChange) -> i16 {
        match change {
            GroupChange::Absolute(group) => {
                (group.index() as i16).wrapping_sub(self.next.base_group)
            }
            GroupChange::Relative(step) => step.into(),
        }
    }

    pub(super) fn latch_held_group(&mut self, step: i16, latch: Latch, out: &mut Vec<Event>) {
        let bell = if latch.clear_locks && self.next.locked_group != Group::FIRST {
            self.next.locked_group = Group::FIRST;
            BellName::StickyUnlock
        } else if step == 0 {
            return;
        } else if latch.to_lock && self.next.latched_group != 0 {
            self.next.latched_group = self.next.latched_group.wrapping_sub(step);
            self.step_locked_group(step);
            BellName::StickyLock
        } else {
            self.next.latched_group = self.next.latched_group.wrapping_add(step);
            BellName::StickyLatch
        };
        self.sticky_feedback(Some(bell), out);
    }

    pub(super) fn press_lock_group(&mut self, action: GroupAction, held: &mut Held) {
        if self.settings.switch_layout_on_release {
            held.mods = self.mods_by_itself(held.keycode);
        } else if !action.lock_on_release {
            return self.change_locked_group(action.group);
        }
        held.on_release = OnRelease::LockGroup(action.group);
    }

    /// The modifiers that a key holds when it is pressed first.
    ///
    /// Stock options put the switch in place of the second modifier of a pair, and without this a
    /// shortcut that starts with the pair would lack that modifier.
    fn mods_by_itself(&self, keycode: Keycode) -> Mods {
        let actions = actions_of(&self.keymap, keycode, Mods::empty(), self.state.group);
        let mods = actions.iter().filter_map(|action| match action {
            Action::SetMods(action) => Some(action.mods.resolved),
            _ => None,
        });
        mods.collect()
    }

    pub(super) fn change_locked_group(&mut self, change: GroupChange) {
        match change {
            GroupChange::Absolute(group) => {
                self.next.locked_group = self.group_in_range(group.index() as i32);
            }
            GroupChange::Relative(step) => self.step_locked_group(step.into()),
        }
    }

    pub(in crate::machine) fn step_locked_group(&mut self, step: i16) {
        let sum = self.next.locked_group.index() as i32 + i32::from(step);
        self.next.locked_group = self.group_in_range(sum);
    }
}
