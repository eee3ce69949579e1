//! `SetMods`, `LatchMods` and `LockMods`, and what sticky keys make of them.

use super::{Held, Latch, OnRelease};
use crate::keymap::{Controls, Mods, ModsAction};
use crate::machine::{BellName, Event, Machine};
use crate::settings::AccessXOptions;

impl Machine {
    #[inline]
    pub(super) fn press_set_mods(
        &mut self,
        action: ModsAction,
        held: &mut Held,
        out: &mut Vec<Event>,
    ) {
        if self.controls.contains(Controls::STICKY_KEYS) {
            let latch_to_lock = self.options.contains(AccessXOptions::LATCH_TO_LOCK);
            let latch = ModsAction { clear_locks: true, latch_to_lock, ..action };
            return self.press_latch_mods(latch, true, held, out);
        }
        held.mods = action.mods.resolved;
        if action.clear_locks && action.unlock_on_press {
            held.mods -= self.next.locked_mods;
            self.next.locked_mods -= action.mods.resolved;
        }
        held.on_release = OnRelease::SetMods { clear_locks: action.clear_locks };
    }

    pub(super) fn press_latch_mods(
        &mut self,
        action: ModsAction,
        is_sticky: bool,
        held: &mut Held,
        out: &mut Vec<Event>,
    ) {
        let mods = action.mods.resolved;
        let latch =
            Latch { clear_locks: action.clear_locks, to_lock: action.latch_to_lock, is_sticky };
        let unlocks =
            action.clear_locks && !mods.is_empty() && self.next.locked_mods.contains(mods);
        if action.latch_on_press || (action.unlock_on_press && unlocks) {
            self.latch_held_mods(mods, latch, out);
        } else {
            (held.mods, held.on_release) = (mods, OnRelease::LatchMods(latch));
        }
    }

    /// Each modifier takes one step: from locked to clear, from latched to locked, or to latched.
    pub(super) fn latch_held_mods(&mut self, mods: Mods, latch: Latch, out: &mut Vec<Event>) {
        let state = &mut self.next;
        let unlocked = if latch.clear_locks { mods & state.locked_mods } else { Mods::empty() };
        let locked =
            if latch.to_lock { (mods - unlocked) & state.latched_mods } else { Mods::empty() };
        let latched = mods - unlocked - locked;
        state.locked_mods = (state.locked_mods - unlocked) | locked;
        state.latched_mods = (state.latched_mods - locked) | latched;
        if latch.is_sticky {
            self.sticky_locks |= locked;
        }
        let steps = [
            (locked, BellName::StickyLock),
            (unlocked, BellName::StickyUnlock),
            (latched, BellName::StickyLatch),
        ];
        let step = steps.into_iter().find(|(mods, _)| !mods.is_empty());
        self.sticky_feedback(step.map(|(_, bell)| bell), out);
    }

    pub(super) fn sticky_feedback(&self, bell: Option<BellName>, out: &mut Vec<Event>) {
        self.feedback(bell.filter(|_| self.controls.contains(Controls::STICKY_KEYS)), out);
    }

    pub(super) fn press_lock_mods(&mut self, action: ModsAction, held: &mut Held) {
        let mods = action.mods.resolved;
        let were_locked = mods & self.next.locked_mods;
        let to_unlock = if action.affect.unlocks() { were_locked } else { Mods::empty() };
        // `caps:shiftlock` and its like make Caps Lock lock Shift.
        let is_caps = mods.intersects(Mods::LOCK | Mods::SHIFT);
        let on_press = action.unlock_on_press || (is_caps && self.settings.caps_unlock_on_press);
        if on_press && !were_locked.is_empty() {
            self.next.locked_mods -= to_unlock;
            return;
        }
        if action.affect.locks() {
            self.next.locked_mods |= mods;
        }
        (held.mods, held.on_release) = (mods, OnRelease::UnlockMods(to_unlock));
    }

    /// Keeps the keys that are down from latching on behalf of sticky keys.
    pub(in crate::machine) fn unstick_held_keys(&mut self) {
        for held in &mut self.held {
            held.on_release = match held.on_release {
                OnRelease::LatchMods(Latch { is_sticky: true, .. }) => {
                    OnRelease::SetMods { clear_locks: false }
                }
                OnRelease::LatchGroup(change, Latch { is_sticky: true, .. }) => {
                    OnRelease::SetGroup { change, clear_locks: false }
                }
                other => other,
            };
        }
    }
}
