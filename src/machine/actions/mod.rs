//! What a key does when it goes logically down and up: chapter 6.3 of the XKB protocol.
//!
//! A press leaves a [`Held`] that has all that the release needs, so the keymap, the state and the
//! controls may change in between.

mod choice;
mod fast_path;
mod groups;
mod iso_lock;
mod modifiers;
mod pointer;

pub(super) use choice::actions_of;
pub(super) use pointer::Pointer;

use super::controls::Cause;
use super::keys::KeyFlags;
use super::{Direction, Event, KeyEvent, Machine, Parameters, Time};
use crate::keymap::{
    Action, Controls, ControlsAction, GroupChange, IsoLockTargets, Keycode, MessageAction, Mods,
    RedirectAction, ValuatorChange,
};
use pointer::Button;

/// One action of a key that is down.
#[derive(Clone, Copy, Debug)]
pub(super) struct Held {
    keycode: Keycode,
    /// Its share of the base modifiers.
    mods: Mods,
    /// Its share of the base group.
    group: i16,
    on_release: OnRelease,
}

/// What a release does, besides giving up the key's share of the base state.
#[derive(Clone, Copy, Debug)]
enum OnRelease {
    Nothing,
    SetMods {
        clear_locks: bool,
    },
    LatchMods(Latch),
    UnlockMods(Mods),
    SetGroup {
        change: GroupChange,
        clear_locks: bool,
    },
    LatchGroup(GroupChange, Latch),
    LockGroup(GroupChange),
    IsoLock {
        group: Option<GroupChange>,
        targets: IsoLockTargets,
        is_used: bool,
    },
    StopMotion,
    ReleaseButton(Button),
    UnlockButton(Button),
    /// The controls of a `SetControls`, and those of them that it enabled.
    UnsetControls {
        all: Controls,
        enabled: Controls,
    },
    DisableControls(Controls),
    Message(MessageAction),
    Redirect(SentKey),
}

#[derive(Clone, Copy, Debug)]
struct Latch {
    clear_locks: bool,
    to_lock: bool,
    /// It is a latch only because of sticky keys.
    is_sticky: bool,
}

/// A key as clients get it, with the modifiers that it sets and clears for them.
#[derive(Clone, Copy, Debug)]
pub(super) struct SentKey {
    pub(super) keycode: Keycode,
    set: Mods,
    clear: Mods,
}

impl SentKey {
    fn plain(keycode: Keycode) -> Self {
        Self { keycode, set: Mods::empty(), clear: Mods::empty() }
    }

    fn redirected(own: Keycode, action: RedirectAction) -> Self {
        // Where a real and a virtual modifier disagree, the real one wins.
        let set = action.set.real | (action.set.resolved - action.clear.real);
        Self { keycode: action.key.unwrap_or(own), set, clear: action.clear.resolved - set }
    }
}

/// Why a key comes up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ending {
    Released,
    Cancelled,
}

/// What other keys did while one was down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum OtherKeys {
    None,
    /// Keys from before were released. Fast typists do that, so it does not prevent a latch.
    Releases,
    Presses,
}

/// The latest press and release. They tell whether a key was alone, at no cost to other keys.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Latest {
    press: Option<Keycode>,
    was_press: bool,
}

impl Latest {
    #[inline]
    pub(super) fn note(&mut self, keycode: Keycode, direction: Direction) {
        self.was_press = direction == Direction::Down;
        self.press = if self.was_press { Some(keycode) } else { self.press };
    }

    /// Makes every key that is down count as not having been alone.
    pub(super) fn interrupt(&mut self) {
        self.press = None;
    }

    fn other_keys_during(self, keycode: Keycode) -> OtherKeys {
        match (self.press == Some(keycode), self.was_press) {
            (true, true) => OtherKeys::None,
            (true, false) => OtherKeys::Releases,
            (false, _) => OtherKeys::Presses,
        }
    }
}

/// What clients get of a press.
#[derive(Clone, Copy, Debug)]
enum Delivery {
    Key,
    /// The key, which then does not repeat.
    Qualifier,
    Instead(SentKey),
    Nothing,
}

impl Machine {
    /// Puts a key down, unless it is already, and applies its actions if it `acts`. Gives what may repeat.
    #[inline]
    pub(super) fn press(
        &mut self,
        time: Time,
        keycode: Keycode,
        acts: bool,
        out: &mut Vec<Event>,
    ) -> Option<SentKey> {
        if !self.keys.set(keycode, KeyFlags::LOGICAL, true) {
            return None;
        }
        self.latest.note(keycode, Direction::Down);
        let (mut forwarded, mut repeated) = (true, Some(SentKey::plain(keycode)));
        let (mut index, mut count) = (0, 1);
        while index < count {
            let actions = actions_of(&self.keymap, keycode, self.state.mods, self.state.group);
            let actions = if acts { actions } else { &[] };
            let action = actions.get(index).copied().unwrap_or_default();
            (index, count) = (index + 1, actions.len());
            match self.apply(time, keycode, action, out) {
                Delivery::Key => {}
                Delivery::Qualifier => repeated = None,
                Delivery::Instead(sent) => (forwarded, repeated) = (false, Some(sent)),
                Delivery::Nothing => (forwarded, repeated) = (false, None),
            }
        }
        if forwarded {
            self.keys.set(keycode, KeyFlags::FORWARDED, true);
            self.report(time, SentKey::plain(keycode), Direction::Down, out);
        }
        self.settle(out);
        repeated
    }

    #[inline]
    fn apply(
        &mut self,
        time: Time,
        keycode: Keycode,
        action: Action,
        out: &mut Vec<Event>,
    ) -> Delivery {
        let action = self.possible(action);
        if breaks_latches(action) {
            self.next.clear_latches();
        }
        let mut held =
            Held { keycode, mods: Mods::empty(), group: 0, on_release: OnRelease::Nothing };
        let action = self.under_iso_lock(action);
        let delivery = self.start(time, action, &mut held, out);
        self.next.base_mods |= held.mods;
        self.next.base_group = self.next.base_group.wrapping_add(held.group);
        if !matches!(held, Held { group: 0, on_release: OnRelease::Nothing, mods, .. } if mods.is_empty())
        {
            self.held.push(held);
        }
        delivery
    }

    /// The action, or none if it cannot be carried out.
    #[inline]
    fn possible(&self, action: Action) -> Action {
        let is_possible = match action {
            Action::MovePointer(_)
            | Action::PointerButton(_)
            | Action::LockPointerButton(_)
            | Action::SetPointerDefault(_) => self.controls.contains(Controls::MOUSE_KEYS),
            Action::DeviceButton(action) | Action::LockDeviceButton(action) => {
                action.button.is_some_and(|button| button > 0)
            }
            Action::DeviceValuator(action) => {
                action.valuators.iter().any(|valuator| valuator.change != ValuatorChange::Ignore)
            }
            _ => true,
        };
        if is_possible { action } else { Action::None }
    }

    #[inline]
    fn start(
        &mut self,
        time: Time,
        action: Action,
        held: &mut Held,
        out: &mut Vec<Event>,
    ) -> Delivery {
        match action {
            Action::None | Action::Void => {}
            Action::SetMods(action) => self.press_set_mods(action, held, out),
            Action::LatchMods(action) => self.press_latch_mods(action, false, held, out),
            Action::LockMods(action) => self.press_lock_mods(action, held),
            Action::SetGroup(action) => self.press_set_group(action, held),
            Action::LatchGroup(action) => self.press_latch_group(action, false, held),
            Action::LockGroup(action) => self.press_lock_group(action, held),
            Action::IsoLock(action) => self.press_iso_lock(action, held),
            Action::MovePointer(action) => self.press_move(time, action, held, out),
            Action::PointerButton(action) => {
                self.press_button(self.pointer.button_of(action), action.count, held, out);
            }
            Action::LockPointerButton(action) => {
                self.press_lock_button(self.pointer.button_of(action), action.affect, held, out);
            }
            Action::DeviceButton(action) => {
                self.press_button(Button::of_device(action), action.count, held, out);
            }
            Action::LockDeviceButton(action) => {
                self.press_lock_button(Button::of_device(action), action.affect, held, out);
            }
            Action::SetPointerDefault(change) => self.change_default_button(change, out),
            Action::SetControls(ControlsAction { controls, .. }) => {
                let enabled = controls - self.controls;
                held.on_release = OnRelease::UnsetControls { all: controls, enabled };
                self.switch_by_key(time, self.controls | controls, out);
            }
            Action::LockControls(ControlsAction { controls, affect }) => {
                if affect.unlocks() {
                    held.on_release = OnRelease::DisableControls(controls & self.controls);
                }
                if affect.locks() {
                    self.switch_by_key(time, self.controls | controls, out);
                }
            }
            Action::Message(action) => {
                held.on_release = OnRelease::Message(action);
                self.message(held.keycode, action, Direction::Down, out);
            }
            Action::RedirectKey(action) => {
                let sent = SentKey::redirected(held.keycode, action);
                held.on_release = OnRelease::Redirect(sent);
                self.report(time, sent, Direction::Down, out);
                return Delivery::Instead(sent);
            }
            Action::DeviceValuator(action) => self.emit(Event::DeviceValuator(action), out),
            Action::SwitchScreen(action) => self.emit(Event::SwitchScreen(action), out),
            Action::Terminate => self.emit(Event::Terminate, out),
            Action::Private(action) => self.emit(Event::Private(action), out),
        }
        delivery_of(action)
    }

    /// Undoes a key's press, if it is down.
    #[inline]
    pub(super) fn release(
        &mut self,
        time: Time,
        keycode: Keycode,
        ending: Ending,
        out: &mut Vec<Event>,
    ) {
        if !self.keys.set(keycode, KeyFlags::LOGICAL, false) {
            return;
        }
        let other_keys = match ending {
            Ending::Released => self.latest.other_keys_during(keycode),
            Ending::Cancelled => OtherKeys::Presses,
        };
        self.latest.note(keycode, Direction::Up);
        while let Some(index) = self.held.iter().position(|held| held.keycode == keycode) {
            let mut held = self.held.remove(index);
            if let (Ending::Cancelled, OnRelease::IsoLock { .. }) = (ending, held.on_release) {
                held.on_release = OnRelease::Nothing;
            }
            self.next.base_group = self.next.base_group.wrapping_sub(held.group);
            self.finish(time, held, other_keys, out);
        }
        self.gather_base_mods();
        if self.keys.set(keycode, KeyFlags::FORWARDED, false) {
            self.report(time, SentKey::plain(keycode), Direction::Up, out);
        }
        self.settle(out);
    }

    #[inline]
    fn finish(&mut self, time: Time, held: Held, other_keys: OtherKeys, out: &mut Vec<Event>) {
        let (was_alone, was_tap) =
            (other_keys == OtherKeys::None, other_keys != OtherKeys::Presses);
        match held.on_release {
            OnRelease::SetMods { clear_locks: true } if was_alone => {
                self.next.locked_mods -= held.mods;
            }
            OnRelease::LatchMods(latch) if was_tap => self.latch_held_mods(held.mods, latch, out),
            OnRelease::UnlockMods(mods) => self.next.locked_mods -= mods,
            OnRelease::SetGroup { clear_locks: true, .. } if was_alone => {
                self.next.locked_group = Default::default();
            }
            OnRelease::LatchGroup(_, latch) if was_tap => {
                self.latch_held_group(held.group, latch, out);
            }
            OnRelease::LockGroup(change) if was_tap => self.change_locked_group(change),
            OnRelease::IsoLock { group, is_used: false, .. } => {
                self.lock_by_itself(held.mods, group)
            }
            OnRelease::StopMotion => self.stop_motion(held.keycode),
            OnRelease::ReleaseButton(button) => self.release_button(button, out),
            OnRelease::UnlockButton(button) => self.unlock_buttons(|it| it == button, out),
            OnRelease::UnsetControls { enabled: controls, .. }
            | OnRelease::DisableControls(controls) => {
                self.switch_by_key(time, self.controls - controls, out);
            }
            OnRelease::Message(action) => self.message(held.keycode, action, Direction::Up, out),
            OnRelease::Redirect(sent) => self.report(time, sent, Direction::Up, out),
            _ => {}
        }
    }

    /// A modifier stays for as long as any key holds it.
    #[inline]
    pub(super) fn gather_base_mods(&mut self) {
        self.next.base_mods = self.held.iter().fold(self.given_base, |mods, held| mods | held.mods);
    }

    pub(super) fn holds_state(&self, keycode: Keycode) -> bool {
        let mut own = self.held.iter().filter(|held| held.keycode == keycode);
        own.any(|held| !held.mods.is_empty() || held.group != 0)
    }

    fn switch_by_key(&mut self, time: Time, controls: Controls, out: &mut Vec<Event>) {
        self.switch_controls(time, controls, Parameters::empty(), Cause::Key, out);
    }

    fn message(
        &self,
        keycode: Keycode,
        action: MessageAction,
        direction: Direction,
        out: &mut Vec<Event>,
    ) {
        let MessageAction { on_press, on_release, generate_key_event, data } = action;
        if if direction == Direction::Down { on_press } else { on_release } {
            let key_event_follows = generate_key_event;
            self.emit(Event::Message { keycode, direction, data, key_event_follows }, out);
        }
    }

    /// Tells clients of a key, unless they know already.
    #[inline]
    fn report(&mut self, time: Time, sent: SentKey, direction: Direction, out: &mut Vec<Event>) {
        if self.keys.set(sent.keycode, KeyFlags::REPORTED, direction == Direction::Down) {
            self.emit(Event::Key(self.key_event(time, sent, direction)), out);
        }
    }

    #[inline]
    pub(super) fn key_event(&self, time: Time, sent: SentKey, direction: Direction) -> KeyEvent {
        let mut masks = self.masks.without(sent.clear);
        masks.base |= sent.set - self.internal_mods;
        KeyEvent { time, keycode: sent.keycode, direction, masks }
    }
}

#[inline]
fn breaks_latches(action: Action) -> bool {
    !matches!(delivery_of(action), Delivery::Qualifier)
        && !matches!(
            action,
            Action::MovePointer(_) | Action::SetPointerDefault(_) | Action::DeviceValuator(_)
        )
}

#[inline]
fn delivery_of(action: Action) -> Delivery {
    match action {
        Action::SetMods(_)
        | Action::LatchMods(_)
        | Action::LockMods(_)
        | Action::SetGroup(_)
        | Action::LatchGroup(_)
        | Action::LockGroup(_)
        | Action::IsoLock(_) => Delivery::Qualifier,
        Action::None | Action::Void | Action::SetControls(_) | Action::LockControls(_) => {
            Delivery::Key
        }
        // Stock keymaps have these on Ctrl+Alt+keypad keys, for features that only Xorg has.
        Action::Private(_) => Delivery::Key,
        Action::Message(action) if action.generate_key_event => Delivery::Key,
        _ => Delivery::Nothing,
    }
}
