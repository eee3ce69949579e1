//! The modifiers and the group, and all that is derived from them: chapter 2 of the XKB protocol.

use bitflags::bitflags;

use super::{Event, EventKinds, Machine, StateEvent};
use crate::core_protocol::{KeyboardStates, XkbState};
use crate::keymap::{Controls, Group, Mods};

/// The state as `wl_keyboard.modifiers` carries it. Internal modifiers are left out.
///
/// ```
/// # use keyloom::machine::{Direction, Machine, Time};
/// # use keyloom::{Keycode, Keymap, Names};
/// use keyloom::Mods;
///
/// # let mut machine = Machine::new(Keymap::from_names(&Names::new())?, &Default::default());
/// machine.lock_mods(Mods::LOCK, Mods::LOCK, &mut Vec::new());
/// machine.key(Time::ZERO, Keycode::new(50), Direction::Down, &mut Vec::new());
/// let masks = machine.masks();
/// assert_eq!((masks.base, masks.locked), (Mods::SHIFT, Mods::LOCK));
/// assert_eq!(masks.effective(), Mods::SHIFT | Mods::LOCK);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[doc(alias("ModifiersState", "SerializedMods", "depressed"))]
pub struct Masks {
    /// Modifiers of keys that are down.
    pub base: Mods,
    /// Modifiers that last until the next key.
    pub latched: Mods,
    /// Modifiers that last until they are unlocked.
    pub locked: Mods,
    /// The effective group.
    pub group: Group,
}

impl Masks {
    /// The modifiers that keysyms are looked up with.
    #[inline]
    pub fn effective(self) -> Mods {
        self.base | self.latched | self.locked
    }

    #[inline]
    pub(crate) fn without(self, mods: Mods) -> Self {
        let Self { base, latched, locked, group } = self;
        Self { base: base - mods, latched: latched - mods, locked: locked - mods, group }
    }
}

/// The whole state of a keyboard, as `XkbGetState` has it.
///
/// ```
/// # use keyloom::machine::{Direction, Machine, Time};
/// # use keyloom::{Keycode, Keymap, Names};
/// use keyloom::Mods;
///
/// # let mut machine = Machine::new(Keymap::from_names(&Names::new())?, &Default::default());
/// machine.latch_mods(Mods::CONTROL, Mods::CONTROL, &mut Vec::new());
/// assert_eq!(machine.state().mods, Mods::CONTROL);
/// machine.key(Time::ZERO, Keycode::new(38), Direction::Down, &mut Vec::new());
/// assert_eq!(machine.state().latched_mods, Mods::empty());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[doc(alias = "XkbStateRec")]
pub struct State {
    /// Modifiers of keys that are down.
    pub base_mods: Mods,
    /// Modifiers that last until the next key.
    pub latched_mods: Mods,
    /// Modifiers that last until they are unlocked.
    pub locked_mods: Mods,
    /// The effective modifiers: the three together. They choose a key's actions.
    pub mods: Mods,
    /// What keys that are down add to the group.
    pub base_group: i16,
    /// What is added to the group until the next key.
    pub latched_group: i16,
    /// The group that lasts until it is changed.
    pub locked_group: Group,
    /// The effective group: the sum of the three, brought into range.
    pub group: Group,
    /// The effective modifiers without the internal ones. They choose a key's keysyms.
    pub lookup_mods: Mods,
    /// The lookup modifiers without the locks that grabs ignore.
    pub grab_mods: Mods,
    /// The effective group, without the locked one under `IgnoreGroupLock`.
    pub grab_group: Group,
    /// The effective modifiers with those that stand for the group.
    pub compat_state: Mods,
    /// The lookup modifiers with those that stand for the group.
    pub compat_lookup_mods: Mods,
    /// The grab modifiers with those that stand for the grab group.
    pub compat_grab_mods: Mods,
    /// The pointer buttons 1 to 8 that are down, from the lowest bit.
    pub buttons: u8,
}

impl State {
    /// What Wayland clients are told of it.
    #[inline]
    pub fn masks(&self) -> Masks {
        let (base, latched, locked) = (self.base_mods, self.latched_mods, self.locked_mods);
        Masks { base, latched, locked, group: self.group }.without(self.mods - self.lookup_mods)
    }

    /// The states that core events and grabs use.
    pub fn keyboard_states(&self) -> KeyboardStates {
        KeyboardStates {
            lookup: XkbState::new(self.lookup_mods, self.group),
            grab: XkbState::new(self.grab_mods, self.grab_group),
        }
    }

    #[inline(always)]
    fn changes_since(&self, old: &Self) -> StateParts {
        let part = |part, differs| if differs { part } else { StateParts::empty() };
        part(StateParts::MODS, self.mods != old.mods)
            | part(StateParts::BASE_MODS, self.base_mods != old.base_mods)
            | part(StateParts::LATCHED_MODS, self.latched_mods != old.latched_mods)
            | part(StateParts::LOCKED_MODS, self.locked_mods != old.locked_mods)
            | part(StateParts::GROUP, self.group != old.group)
            | part(StateParts::BASE_GROUP, self.base_group != old.base_group)
            | part(StateParts::LATCHED_GROUP, self.latched_group != old.latched_group)
            | part(StateParts::LOCKED_GROUP, self.locked_group != old.locked_group)
            | part(StateParts::COMPAT_STATE, self.compat_state != old.compat_state)
            | part(StateParts::GRAB_MODS, self.grab_mods != old.grab_mods)
            | part(StateParts::COMPAT_GRAB_MODS, self.compat_grab_mods != old.compat_grab_mods)
            | part(StateParts::LOOKUP_MODS, self.lookup_mods != old.lookup_mods)
            | part(
                StateParts::COMPAT_LOOKUP_MODS,
                self.compat_lookup_mods != old.compat_lookup_mods,
            )
            | part(StateParts::BUTTONS, self.buttons != old.buttons)
            | part(StateParts::GRAB_GROUP, self.grab_group != old.grab_group)
    }
}

bitflags! {
    /// A set of the fields of [`State`], with the bits of the X protocol.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    #[doc(alias = "xkb_state_component")]
    pub struct StateParts: u16 {
        /// [`State::mods`].
        const MODS = 1 << 0;
        /// [`State::base_mods`].
        const BASE_MODS = 1 << 1;
        /// [`State::latched_mods`].
        const LATCHED_MODS = 1 << 2;
        /// [`State::locked_mods`].
        const LOCKED_MODS = 1 << 3;
        /// [`State::group`].
        const GROUP = 1 << 4;
        /// [`State::base_group`].
        const BASE_GROUP = 1 << 5;
        /// [`State::latched_group`].
        const LATCHED_GROUP = 1 << 6;
        /// [`State::locked_group`].
        const LOCKED_GROUP = 1 << 7;
        /// [`State::compat_state`].
        const COMPAT_STATE = 1 << 8;
        /// [`State::grab_mods`].
        const GRAB_MODS = 1 << 9;
        /// [`State::compat_grab_mods`].
        const COMPAT_GRAB_MODS = 1 << 10;
        /// [`State::lookup_mods`].
        const LOOKUP_MODS = 1 << 11;
        /// [`State::compat_lookup_mods`].
        const COMPAT_LOOKUP_MODS = 1 << 12;
        /// [`State::buttons`].
        const BUTTONS = 1 << 13;
        /// [`State::grab_group`], which the X protocol does not report.
        const GRAB_GROUP = 1 << 14;
    }
}

/// The parts of the state that actions change. The rest follows in [`Machine::settle`].
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Fundamentals {
    pub(super) base_mods: Mods,
    pub(super) latched_mods: Mods,
    pub(super) locked_mods: Mods,
    pub(super) base_group: i16,
    pub(super) latched_group: i16,
    pub(super) locked_group: Group,
}

impl Fundamentals {
    #[inline]
    pub(super) fn has_latches(&self) -> bool {
        !self.latched_mods.is_empty() || self.latched_group != 0
    }

    #[inline]
    pub(super) fn clear_latches(&mut self) {
        (self.latched_mods, self.latched_group) = (Mods::empty(), 0);
    }
}

impl Machine {
    #[inline]
    pub(super) fn group_in_range(&self, group: i32) -> Group {
        self.settings.group_range.apply(group, self.keymap.group_count())
    }

    /// Makes the changes since the last call take effect, and reports them.
    ///
    /// Until then, keys are looked up and reported in the old state.
    pub(super) fn settle(&mut self, out: &mut Vec<Event>) {
        let Fundamentals { base_group, latched_group, locked_group, .. } = self.next;
        let unlocked_group = i32::from(base_group) + i32::from(latched_group);
        let group = self.group_in_range(unlocked_group + locked_group.index() as i32);
        self.num_lock.follow(group, &mut self.next.locked_mods);
        self.sticky_locks &= self.next.locked_mods;

        let grab_group = match self.controls.contains(Controls::IGNORE_GROUP_LOCK) {
            true => self.group_in_range(unlocked_group),
            false => group,
        };
        let Fundamentals { latched_mods, locked_mods, .. } = self.next;
        let buttons = self.pointer.button_mask();
        let state = self.with_base_mods(State {
            latched_mods,
            locked_mods,
            base_group,
            latched_group,
            locked_group,
            group,
            grab_group,
            buttons,
            ..self.state
        });
        self.take_on(state, out);
        self.choose_path();
    }

    /// [`Self::settle`], where only the base modifiers can have changed.
    #[inline]
    pub(super) fn settle_base_mods(&mut self, out: &mut Vec<Event>) {
        self.take_on(self.with_base_mods(self.state), out);
    }

    #[inline(always)]
    fn take_on(&mut self, state: State, out: &mut Vec<Event>) {
        let changed = state.changes_since(&self.state);
        (self.state, self.masks) = (state, state.masks());
        if changed.intersects(self.selected_parts) && self.selected.contains(EventKinds::STATE) {
            out.push(Event::State(StateEvent { changed, masks: self.masks }));
        }
        if self.leds.may_change(changed) {
            self.update_indicators(out);
        }
    }

    /// `state` with the new base modifiers, and with all the modifiers that are derived.
    #[inline(always)]
    fn with_base_mods(&self, state: State) -> State {
        let base_mods = self.next.base_mods;
        let mods = base_mods | state.latched_mods | state.locked_mods;
        let lookup_mods = mods - self.internal_mods;
        let grab_mods = lookup_mods - (self.ignore_lock_mods - base_mods - state.latched_mods);
        let compat = |mods, group| XkbState::new(mods, group).compat(&self.keymap);
        State {
            base_mods,
            mods,
            lookup_mods,
            grab_mods,
            compat_state: compat(mods, state.group),
            compat_lookup_mods: compat(lookup_mods, state.group),
            compat_grab_mods: compat(grab_mods, state.grab_group),
            ..state
        }
    }
}
