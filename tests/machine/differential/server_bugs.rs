//! What keeps the comparison clear of the server's bugs. docs/compatibility.md describes each.

use std::collections::HashSet;

use keyloom::keymap::{Action, BehaviorKind, Controls, GroupChange};
use keyloom::machine::{Direction, Machine};
use keyloom::{Keycode, Mods};

use crate::rig::{Observation, Output};

const OVERLAYS: Controls = Controls::OVERLAY1.union(Controls::OVERLAY2);

/// A key, and the action that it had when it was pressed.
pub struct Pressed {
    pub keycode: Keycode,
    pub action: Action,
    met_iso_lock: bool,
}

impl Pressed {
    pub fn now(machine: &Machine, keycode: Keycode, down: &[Self]) -> Self {
        let state = machine.state();
        let lookup = machine.keymap().lookup(keycode, state.mods, state.group);
        let action = lookup.and_then(|it| it.actions().first().copied()).unwrap_or_default();
        let is_inert = is_of_pointer(action) && !machine.controls().contains(Controls::MOUSE_KEYS);
        let met_iso_lock = down.iter().any(|other| matches!(other.action, Action::IsoLock(_)));
        Self { keycode, action: if is_inert { Action::None } else { action }, met_iso_lock }
    }

    pub fn join(self, down: &mut Vec<Self>) {
        for other in down.iter_mut() {
            other.met_iso_lock |= matches!(self.action, Action::IsoLock(_));
        }
        down.push(self);
    }
}

fn is_of_pointer(action: Action) -> bool {
    is_of_button(action) || matches!(action, Action::MovePointer(_) | Action::SetPointerDefault(_))
}

fn is_of_button(action: Action) -> bool {
    matches!(action, Action::PointerButton(_) | Action::LockPointerButton(_))
}

fn controls_of(action: Action) -> Controls {
    match action {
        Action::SetControls(action) | Action::LockControls(action) => action.controls,
        _ => Controls::empty(),
    }
}

/// While such a key is down, the server drops the events of every other key.
pub fn deafens_server(key: &Pressed) -> bool {
    matches!(key.action, Action::MovePointer(_))
}

pub fn meets_server_bug(machine: &Machine, key: &Pressed, down: &[Pressed]) -> bool {
    let is_down = |wanted: &dyn Fn(Action) -> bool| down.iter().any(|other| wanted(other.action));
    let (state, controls) = (machine.state(), machine.controls());
    let is_sticky = controls.contains(Controls::STICKY_KEYS);
    let under_iso_lock = key.met_iso_lock;
    let locks_mods = |other: &Pressed| match other.action {
        Action::SetMods(_) | Action::LatchMods(_) => other.met_iso_lock,
        action => matches!(action, Action::LockMods(_)),
    };
    let is_lock_mods_down = down.iter().any(locks_mods);
    let has_latch = !state.latched_mods.is_empty() || state.latched_group != 0;
    let is_overlay = |other: &Pressed| {
        let behavior = machine.keymap().key(other.keycode).map(|it| it.behavior().kind);
        matches!(behavior, Some(BehaviorKind::Overlay1(_) | BehaviorKind::Overlay2(_)))
    };
    let enables_overlay = !((controls_of(key.action) & OVERLAYS) - controls).is_empty();
    let may_latch = match key.action {
        Action::SetMods(_) | Action::SetGroup(_) => is_sticky,
        action => matches!(action, Action::LatchMods(_) | Action::LatchGroup(_)),
    };
    let ends_latches =
        |other| is_of_button(other) || controls_of(other).contains(Controls::STICKY_KEYS);
    if (enables_overlay && down.iter().any(is_overlay)) || (may_latch && is_down(&ends_latches)) {
        return true;
    }
    match key.action {
        // Not a bug, but the end of the server.
        Action::Terminate => true,
        // The server keeps such a key to itself.
        Action::Private(_) => true,
        Action::LockGroup(_) => is_lock_mods_down,
        Action::SetMods(action) | Action::LatchMods(action) => {
            under_iso_lock && (action.clear_locks || action.latch_to_lock || is_sticky)
        }
        Action::SetGroup(action)
            if is_sticky && matches!(action.group, GroupChange::Absolute(_)) =>
        {
            true
        }
        Action::SetGroup(_) | Action::LatchGroup(_) => under_iso_lock && is_lock_mods_down,
        Action::IsoLock(_) => {
            down.iter().any(|other| other.met_iso_lock)
                || is_down(&|other| {
                    !matches!(other, Action::None | Action::SetMods(_) | Action::LockGroup(_))
                })
        }
        Action::RedirectKey(action) => {
            let is_same =
                |other| matches!(other, Action::RedirectKey(other) if other.key == action.key);
            is_down(&is_same) || (has_latch && !(action.set.is_empty() && action.clear.is_empty()))
        }
        Action::SetControls(action) if controls.intersects(action.controls) => true,
        Action::PointerButton(_) => state.buttons != 0 || is_down(&is_of_button),
        Action::LockPointerButton(_) => is_down(&|other| {
            is_of_button(other) || controls_of(other).contains(Controls::MOUSE_KEYS)
        }),
        action => controls_of(action).contains(Controls::MOUSE_KEYS) && state.buttons != 0,
    }
}

/// Takes out of both keyboards' observations what cannot be compared.
pub fn reconcile(ours: &mut [Observation], servers: &mut [Observation]) {
    let mut down = HashSet::new();
    for (ours, servers) in ours.iter_mut().zip(servers) {
        // The server acts on these itself.
        let is_request = |text: &str| text.starts_with("screen:");
        ours.outputs.retain(|output| !matches!(output, Output::Other(text) if is_request(text)));
        // It sends the releases of some keys whose presses it kept.
        servers.outputs.retain(|output| match *output {
            Output::Key { keycode, direction: Direction::Down, .. } => {
                down.insert(keycode);
                true
            }
            Output::Key { keycode, .. } => down.remove(&keycode),
            Output::Other(_) => true,
        });
        // It takes the base group, as it stands, for the grab group.
        let [base, latched, ..] = ours.groups;
        if ours.controls.contains(Controls::IGNORE_GROUP_LOCK) && (base != 0 || latched != 0) {
            (ours.derived[3], servers.derived[3]) = (Mods::empty(), Mods::empty());
        }
    }
}
