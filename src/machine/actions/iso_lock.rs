//! `ISOLock`, which turns the actions of keys that are down with it into locks.

use super::{Held, OnRelease};
use crate::keymap::{
    Action, Affect, ButtonAction, ControlsAction, GroupAction, GroupChange, IsoLockAction,
    IsoLockTargets, Mods, ModsAction,
};
use crate::machine::Machine;

impl Machine {
    /// The action of a key that is pressed now, as any `ISOLock` that is down changes it.
    #[inline]
    pub(super) fn under_iso_lock(&mut self, action: Action) -> Action {
        let mut result = action;
        for held in &mut self.held {
            if let OnRelease::IsoLock { targets, is_used, .. } = &mut held.on_release
                && let Some((_, lock)) = as_lock(action).filter(|it| targets.contains(it.0))
            {
                (*is_used, result) = (true, lock);
            }
        }
        result
    }

    pub(super) fn press_iso_lock(&mut self, action: IsoLockAction, held: &mut Held) {
        let IsoLockAction { group, targets, .. } = action;
        let is_used = self.lock_held_actions(held, targets);
        match group {
            Some(change) => held.group = self.base_group_step(change),
            None => held.mods = action.mods.resolved,
        }
        held.on_release = OnRelease::IsoLock { group, targets, is_used };
    }

    /// Turns the actions of keys that are down already into locks, and tells if there were any.
    fn lock_held_actions(&mut self, own: &Held, targets: IsoLockTargets) -> bool {
        let (mut any, mut toggled) = (false, Mods::empty());
        for index in 0..self.held.len() {
            let held = self.held[index];
            self.held[index].on_release = match held.on_release {
                _ if held.keycode == own.keycode => continue,
                OnRelease::SetMods { .. } | OnRelease::LatchMods(_)
                    if targets.contains(IsoLockTargets::MODS) =>
                {
                    toggled |= held.mods;
                    OnRelease::Nothing
                }
                OnRelease::SetGroup { change, .. } | OnRelease::LatchGroup(change, _)
                    if targets.contains(IsoLockTargets::GROUP) =>
                {
                    self.next.base_group = self.next.base_group.wrapping_sub(held.group);
                    self.held[index].group = 0;
                    self.change_locked_group(change);
                    OnRelease::Nothing
                }
                OnRelease::ReleaseButton(button)
                    if button.is_of_pointer() && targets.contains(IsoLockTargets::POINTER) =>
                {
                    self.pointer.lock_if_down(button);
                    OnRelease::Nothing
                }
                OnRelease::UnsetControls { all, enabled }
                    if targets.contains(IsoLockTargets::CONTROLS) =>
                {
                    OnRelease::DisableControls(all - enabled)
                }
                _ => continue,
            };
            any = true;
        }
        self.next.locked_mods ^= toggled;
        any
    }

    /// The release of an `ISOLock` that changed no other action.
    pub(super) fn lock_by_itself(&mut self, mods: Mods, group: Option<GroupChange>) {
        match group {
            Some(change) => self.change_locked_group(change),
            None => self.next.locked_mods ^= mods,
        }
    }
}

/// The locking form of an action, and the kind that an `ISOLock` must affect to choose it.
fn as_lock(action: Action) -> Option<(IsoLockTargets, Action)> {
    let affect = Affect::Both;
    Some(match action {
        Action::SetMods(ModsAction { mods, .. }) | Action::LatchMods(ModsAction { mods, .. }) => {
            (IsoLockTargets::MODS, Action::LockMods(ModsAction { mods, ..Default::default() }))
        }
        Action::SetGroup(GroupAction { group, .. })
        | Action::LatchGroup(GroupAction { group, .. }) => {
            (IsoLockTargets::GROUP, Action::LockGroup(GroupAction { group, ..Default::default() }))
        }
        Action::PointerButton(action) => {
            (IsoLockTargets::POINTER, Action::LockPointerButton(ButtonAction { affect, ..action }))
        }
        Action::SetControls(action) => {
            (IsoLockTargets::CONTROLS, Action::LockControls(ControlsAction { affect, ..action }))
        }
        _ => return None,
    })
}
