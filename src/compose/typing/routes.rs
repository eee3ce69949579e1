//! Which modifiers and groups the keys of a keymap lead to, found by trying them on a machine.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::compose::state::is_modifier;
use crate::compose::table::Table;
use crate::keymap::{Action, Group, Key, Keycode, Keymap, Mods};
use crate::machine::{Direction, Event, Machine, Masks, Time};
use crate::settings::Settings;

/// Keys that xkeyboard-config has only to bind modifiers. A program can send them, and no finger.
const FAKE_KEYS: [&str; 7] = ["LVL3", "LVL5", "MDSW", "ALT", "META", "SUPR", "HYPR"];
/// More than any number of real keys cost.
pub(super) const FAKE_KEY_COST: u32 = 1 << 16;
/// What it costs to lock or latch something, where holding a key costs 1.
const LOCK_COST: u32 = 3;
/// Enough for Shift, the third and the fifth level, and a group.
const HELD_LIMIT: usize = 4;
/// With these, a search ends soon in any keymap.
const KEY_LIMIT: usize = 64;
const ROUTE_LIMIT: usize = 4096;

/// The cheapest keys that lead to one state.
#[derive(Clone)]
pub(crate) struct Route {
    pub(super) events: SmallVec<[(Keycode, Direction); 8]>,
    /// The keys that are down at its end, in the order of their presses.
    pub(super) held: SmallVec<[Keycode; HELD_LIMIT]>,
    pub(crate) masks: Masks,
    pub(super) cost: u32,
    /// One of its keys has a keysym that would cancel an open sequence.
    pub(super) cancels_sequence: bool,
}

impl Route {
    pub(crate) fn needs_fake_key(&self) -> bool {
        self.cost >= FAKE_KEY_COST
    }
}

pub(crate) fn is_fake(key: Key<'_>) -> bool {
    FAKE_KEYS.contains(&key.name())
}

/// The modifiers that make a key a shortcut, unless the key consumes them.
pub(crate) fn shortcut_mods(keymap: &Keymap) -> Mods {
    let named = |names: &[&str]| -> Mods {
        names.iter().filter_map(|name| keymap.mods_named(name)).collect()
    };
    Mods::CONTROL | (named(&["Alt", "Super"]) - named(&["LevelThree", "LevelFive"]))
}

/// A keyboard with the default settings and these locks.
pub(crate) fn machine_with(keymap: &Keymap, locked: Mods, group: Group) -> Machine {
    let mut machine = Machine::new(keymap.clone(), &Settings::default());
    machine.lock_mods(Mods::all(), locked, &mut Vec::new());
    machine.lock_group(group.index() as i32, &mut Vec::new());
    machine
}

/// What tells two states apart.
pub(super) type StateKey = ([Mods; 3], [i16; 2], Group);

pub(super) fn state_key(machine: &Machine) -> StateKey {
    let state = machine.state();
    let mods = [state.base_mods, state.latched_mods, state.locked_mods];
    (mods, [state.base_group, state.latched_group], state.locked_group)
}

fn changes_state(actions: &[Action]) -> bool {
    use Action::{LatchGroup, LatchMods, LockGroup, LockMods, SetGroup, SetMods};

    let is_wanted = |action: &Action| {
        matches!(
            action,
            SetMods(_) | LatchMods(_) | LockMods(_) | SetGroup(_) | LatchGroup(_) | LockGroup(_)
        )
    };
    actions.iter().any(is_wanted)
}

/// A route to each state that keys lead to from that of `start`, cheapest first.
///
/// None has a key that starts a sequence of `table`, as AltGr does in some layouts after Shift.
pub(crate) fn from(start: &Machine, table: &Table) -> Vec<Route> {
    let keymap = start.keymap();
    let keys = keymap.keys().filter(|key| key.all_levels().any(|it| changes_state(it.actions())));
    let keys: Vec<_> = keys.take(KEY_LIMIT).collect();
    let shortcut = shortcut_mods(keymap);

    let mut search = Search { table: table.clone(), ..Search::default() };
    let (events, held, masks) = (SmallVec::new(), SmallVec::new(), start.masks());
    search.offer(&Route { events, held, masks, cost: 0, cancels_sequence: false }, start);
    let mut routes = Vec::new();
    while let Some((route, machine)) = search.next().filter(|_| routes.len() < ROUTE_LIMIT) {
        // Alt+Shift may switch the layout, but no character needs more keys than that with Alt.
        let most = if route.masks.base.intersects(shortcut) { 2 } else { HELD_LIMIT };
        if route.held.len() < most {
            keys.iter().for_each(|&key| search.try_key(&route, &machine, key));
        }
        routes.push(route);
    }
    routes
}

/// Dijkstra's search.
#[derive(Default)]
struct Search {
    table: Table,
    costs: FxHashMap<StateKey, u32>,
    /// Costs, with indices into `found`.
    queue: BinaryHeap<Reverse<(u32, usize)>>,
    found: Vec<Option<Box<(Route, Machine)>>>,
    events: Vec<Event>,
}

impl Search {
    fn offer(&mut self, route: &Route, machine: &Machine) {
        let best = self.costs.entry(state_key(machine)).or_insert(u32::MAX);
        if route.cost < *best {
            *best = route.cost;
            self.queue.push(Reverse((route.cost, self.found.len())));
            self.found.push(Some(Box::new((route.clone(), machine.clone()))));
        }
    }

    fn next(&mut self) -> Option<(Route, Machine)> {
        loop {
            let Reverse((cost, index)) = self.queue.pop()?;
            let (route, machine) = *self.found[index].take()?;
            if self.costs.get(&state_key(&machine)) == Some(&cost) {
                return Some((route, machine));
            }
        }
    }

    /// Offers the state with one more key down, and the state after all are let go.
    fn try_key(&mut self, before: &Route, machine: &Machine, key: Key<'_>) {
        let (keycode, masks) = (key.keycode(), before.masks);
        let lookup = machine.keymap().lookup(keycode, masks.effective(), masks.group);
        let Some(lookup) = lookup.filter(|lookup| changes_state(lookup.actions())) else { return };
        let types = lookup.chars().next().is_some()
            || self.table.has_sequence_starting_with(lookup.keysym());
        if types || before.held.contains(&keycode) {
            return;
        }
        let (mut route, mut machine) = (before.clone(), machine.clone());
        route.cost += if is_fake(key) { FAKE_KEY_COST } else { 1 };
        route.cancels_sequence |= !is_modifier(lookup.keysym());
        route.held.push(keycode);
        self.play(&mut route, &mut machine, keycode, Direction::Down);
        let is_lock = |it: &Action| matches!(it, Action::LockMods(_) | Action::LockGroup(_));
        if !lookup.actions().iter().any(is_lock) {
            self.offer(&route, &machine);
        }
        while let Some(keycode) = route.held.pop() {
            self.play(&mut route, &mut machine, keycode, Direction::Up);
        }
        route.cost += LOCK_COST;
        self.offer(&route, &machine);
    }

    fn play(&mut self, route: &mut Route, machine: &mut Machine, key: Keycode, way: Direction) {
        self.events.clear();
        machine.key(Time::ZERO, key, way, &mut self.events);
        route.events.push((key, way));
        route.masks = machine.masks();
    }
}
