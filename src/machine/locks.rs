//! Latching and locking at run time, and carrying locks from one keymap to another.

use super::controls::Cause;
use super::{Event, Machine, Parameters, Time};
use crate::keymap::{Controls, Group, Keymap, Mods};

/// The virtual modifiers that stock keymaps let users lock.
const LOCKABLE: [&str; 4] = ["NumLock", "ScrollLock", "LevelThree", "LevelFive"];

/// What a keyboard keeps when no key is down: latches, locks, the layout and the controls.
///
/// It remembers what the modifiers meant, so that Num Lock stays on in a keymap that binds it to
/// another real modifier.
///
/// ```
/// # use keyloom::machine::{Direction, Machine, Time};
/// # use keyloom::{Keycode, Keymap, Names};
/// use keyloom::Mods;
///
/// # let mut machine = Machine::new(Keymap::from_names(&Names::new())?, &Default::default());
/// let before = machine.locks();
/// machine.lock_mods(Mods::LOCK, Mods::LOCK, &mut Vec::new());
/// machine.set_locks(Time::ZERO, before, &mut Vec::new());
/// assert_eq!(machine.masks().locked, Mods::empty());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Locks {
    latched_mods: Mods,
    locked_mods: Mods,
    sticky_locks: Mods,
    latched_group: i16,
    locked_group: Group,
    controls: Controls,
    lockable: LockableMods,
    num_lock_is_automatic: bool,
}

/// The real modifiers of each of [`LOCKABLE`] in one keymap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct LockableMods([Mods; LOCKABLE.len()]);

impl LockableMods {
    pub(super) fn of(keymap: &Keymap) -> Self {
        Self(LOCKABLE.map(|name| keymap.mods_named(name).unwrap_or_default()))
    }

    fn translate(self, mods: Mods, to: Self) -> Mods {
        let pairs = self.0.into_iter().zip(to.0);
        let meant =
            pairs.filter(|&(old, new)| !old.is_empty() && !new.is_empty() && mods.contains(old));
        let none = (Mods::empty(), Mods::empty());
        let (old, new) = meant.fold(none, |all, (old, new)| (all.0 | old, all.1 | new));
        (mods - old) | new
    }
}

impl Machine {
    /// Locks the modifiers in `affect` that are in `values`, and unlocks the others in `affect`.
    #[doc(alias("XkbLockModifiers", "xkb_state_update_latched_locked"))]
    pub fn lock_mods(&mut self, affect: Mods, values: Mods, out: &mut Vec<Event>) {
        self.next.locked_mods = (self.next.locked_mods - affect) | (values & affect);
        self.settle(out);
    }

    /// Latches the modifiers in `affect` that are in `values`, and unlatches the others in `affect`.
    #[doc(alias = "XkbLatchModifiers")]
    pub fn latch_mods(&mut self, affect: Mods, values: Mods, out: &mut Vec<Event>) {
        self.next.latched_mods = (self.next.latched_mods - affect) | (values & affect);
        self.settle(out);
    }

    /// Unlatches `mods`, and keeps the keys that are down from latching when they come up.
    pub(crate) fn use_up_mods(&mut self, mods: Mods, out: &mut Vec<Event>) {
        self.latest.interrupt();
        self.latch_mods(mods, Mods::empty(), out);
    }

    /// Chooses the layout. It counts from 0, and is brought into range as `group-range` says.
    #[doc(alias = "XkbLockGroup")]
    pub fn lock_group(&mut self, group: i32, out: &mut Vec<Event>) {
        self.next.locked_group = self.group_in_range(group);
        self.settle(out);
    }

    /// Sets what is added to the group until the next key.
    #[doc(alias = "XkbLatchGroup")]
    pub fn latch_group(&mut self, offset: i16, out: &mut Vec<Event>) {
        self.next.latched_group = offset;
        self.settle(out);
    }

    /// Sets the base modifiers that no key holds, as a virtual keyboard may ask.
    pub fn set_base(&mut self, mods: Mods, out: &mut Vec<Event>) {
        self.given_base = mods;
        self.gather_base_mods();
        self.settle(out);
    }

    /// The latches, the locks, the layout and the controls, for [`Self::set_locks`].
    pub fn locks(&self) -> Locks {
        Locks {
            latched_mods: self.next.latched_mods,
            locked_mods: self.next.locked_mods,
            sticky_locks: self.sticky_locks,
            latched_group: self.next.latched_group,
            locked_group: self.next.locked_group,
            controls: self.controls,
            lockable: self.lockable,
            num_lock_is_automatic: self.num_lock.governs(),
        }
    }

    /// Takes over what another machine, or this one earlier, had latched, locked and enabled.
    pub fn set_locks(&mut self, time: Time, locks: Locks, out: &mut Vec<Event>) {
        self.switch_controls(time, locks.controls, Parameters::empty(), Cause::Compositor, out);
        self.adopt(locks);
        self.settle(out);
    }

    pub(super) fn adopt(&mut self, locks: Locks) {
        let translate = |mods| locks.lockable.translate(mods, self.lockable);
        self.next.latched_mods = translate(locks.latched_mods);
        self.next.locked_mods = translate(locks.locked_mods);
        self.sticky_locks = translate(locks.sticky_locks);
        self.next.latched_group = locks.latched_group;
        self.next.locked_group = self.group_in_range(locks.locked_group.index() as i32);
        self.num_lock = Default::default();
        if locks.num_lock_is_automatic {
            let state = &mut self.next;
            self.num_lock.switch(true, &self.keymap, state.locked_group, &mut state.locked_mods);
        }
    }
}
