//! The modifier keys of a keymap that an X client has put in its server, and that the seat lacks.
//!
//! The server runs no actions. So after `setxkbmap de` on a seat with `us`, the right Alt would set
//! Alt, where X clients need AltGr. The modifiers on which the keymaps disagree are worked out here.

use crate::keymap::{Action, Controls, Group, Keycode, Keymap, Mods};
use crate::machine::{Direction, Event, Machine, Masks, Time};
use crate::settings::Settings;

pub(crate) struct ModifierKeys {
    machine: Machine,
    /// Those that some key sets in only one of the two keymaps.
    own_mods: Mods,
    /// The seat's, when they were last seen.
    locked: Mods,
    ignored: Vec<Event>,
}

impl ModifierKeys {
    #[cfg_attr(not(feature = "xwayland"), allow(dead_code, reason = "the bridge reads it"))]
    pub(crate) fn new(keymap: Keymap, seat: &Machine, seat_keymap: &Keymap) -> Self {
        let mut own_mods = Mods::empty();
        for keycode in (8..=u8::MAX.into()).map(Keycode::new) {
            for mods in [Mods::empty(), Mods::SHIFT] {
                let [theirs, ours] = [&keymap, seat_keymap].map(|it| effect(it, keycode, mods));
                if theirs != ours {
                    own_mods |= theirs.into_iter().chain(ours).collect();
                }
            }
        }
        let sticky_keys = seat.controls().contains(Controls::STICKY_KEYS);
        let settings = Settings { sticky_keys, ..Default::default() };
        let machine = Machine::new(keymap, &settings);
        let mut keys = Self { machine, own_mods, locked: Mods::empty(), ignored: Vec::new() };
        keys.follow_locks(seat.masks().locked);
        keys
    }

    /// The seat's `masks`, with the modifiers that are this keymap's own.
    pub(super) fn apply(&self, masks: Masks) -> Masks {
        let own = self.machine.masks();
        let mix = |seat: Mods, own: Mods| (seat - self.own_mods) | (own & self.own_mods);
        Masks {
            base: mix(masks.base, own.base),
            latched: mix(masks.latched, own.latched),
            locked: mix(masks.locked, own.locked),
            group: masks.group,
        }
    }

    /// The layout is the seat's alone.
    pub(super) fn key(&mut self, keycode: Keycode, direction: Direction, group: Group) {
        self.machine.lock_group(group.index() as i32, &mut self.ignored);
        self.machine.key(Time::ZERO, keycode, direction, &mut self.ignored);
        self.ignored.clear();
    }

    /// Takes a key that was pressed while another client had the focus.
    pub(super) fn hold(&mut self, keycode: Keycode) {
        let [set, ..] = effect(self.machine.keymap(), keycode, Mods::empty());
        if !set.is_empty() {
            self.key(keycode, Direction::Down, Group::FIRST);
        }
    }

    pub(super) fn release_all(&mut self) {
        self.machine.release_all(Time::ZERO, &mut self.ignored);
        self.ignored.clear();
    }

    /// Takes over what the seat has locked or unlocked by keys that X was not sent.
    pub(super) fn follow_locks(&mut self, locked: Mods) {
        let changed = std::mem::replace(&mut self.locked, locked) ^ locked;
        self.machine.lock_mods(changed, locked, &mut self.ignored);
        self.ignored.clear();
    }

    pub(super) fn note_locks(&mut self, locked: Mods) {
        self.locked = locked;
    }
}

/// The modifiers that a key sets, latches and locks.
fn effect(keymap: &Keymap, keycode: Keycode, mods: Mods) -> [Mods; 3] {
    let mut effect = [Mods::empty(); 3];
    for action in keymap.lookup(keycode, mods, Group::FIRST).iter().flat_map(|it| it.actions()) {
        match action {
            Action::SetMods(it) => effect[0] |= it.mods.resolved,
            Action::LatchMods(it) => effect[1] |= it.mods.resolved,
            Action::LockMods(it) => effect[2] |= it.mods.resolved,
            _ => {}
        }
    }
    effect
}
