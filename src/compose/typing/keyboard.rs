//! A keyboard to try keystrokes on, which records its key events.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::routes::{self, FAKE_KEY_COST, Route, StateKey, is_fake, shortcut_mods, state_key};
use crate::compose::table::Table;
use crate::keymap::{Keycode, Keystroke, Mods};
use crate::machine::{Direction, Event, Machine, Time};

/// A key that few keyboards have is worse than any modifiers and locks.
const RARE_KEY_COST: u32 = 1 << 8;

/// No key is down between its calls.
#[derive(Clone)]
pub(super) struct Keyboard {
    machine: Machine,
    table: Table,
    shortcut_mods: Mods,
    /// The routes from each state that a clone has been in.
    routes: Rc<RefCell<FxHashMap<StateKey, Rc<[Route]>>>>,
    pub(super) events: Vec<(Keycode, Direction)>,
    pub(super) cost: u32,
}

impl Keyboard {
    pub(super) fn new(machine: Machine, table: Table) -> Self {
        let shortcut_mods = shortcut_mods(machine.keymap());
        Self { machine, table, shortcut_mods, routes: Rc::default(), events: Vec::new(), cost: 0 }
    }

    fn routes(&self) -> Rc<[Route]> {
        let mut known = self.routes.borrow_mut();
        let routes = known.entry(state_key(&self.machine));
        routes.or_insert_with(|| routes::from(&self.machine, &self.table).into()).clone()
    }

    /// The keyboard after the cheapest of `strokes` that works, and that keystroke.
    pub(super) fn after_any(
        &self,
        strokes: &[Keystroke],
        is_in_sequence: bool,
    ) -> Option<(Self, Keystroke)> {
        let routes = self.routes();
        let usable = |route: &&Route| !(is_in_sequence && route.cancels_sequence);
        let mut options: Vec<_> = (strokes.iter())
            .filter_map(|&stroke| {
                let key = self.machine.keymap().key(stroke.keycode)?;
                let relevant = key.group(stroke.group)?.key_type().mods().resolved | Mods::LOCK;
                let route = routes.iter().filter(usable).find(|route| {
                    route.masks.group == stroke.group
                        && route.masks.effective() & (relevant | self.shortcut_mods) == stroke.mods
                        && !route.held.contains(&stroke.keycode)
                })?;
                let key_cost = match is_fake(key) {
                    true => FAKE_KEY_COST,
                    false if stroke.is_on_rare_key() => RARE_KEY_COST,
                    false => 1,
                };
                Some((route.cost + key_cost, route, stroke))
            })
            .collect();
        options.sort_by_key(|&(cost, ..)| cost);
        options.into_iter().find_map(|(cost, route, stroke)| {
            let mut after = Self { cost: self.cost.saturating_add(cost), ..self.clone() };
            after.tap(route, stroke.keycode).then_some((after, stroke))
        })
    }

    /// Tells whether a client got the press as it was meant: an action or a behaviour may take it.
    fn tap(&mut self, route: &Route, keycode: Keycode) -> bool {
        self.play(route.events.iter().copied());
        let arrived = self.play([(keycode, Direction::Down)]).iter().any(|event| {
            matches!(event, Event::Key(key) if key.keycode == keycode && key.masks == route.masks)
        });
        let held = [keycode].into_iter().chain(route.held.iter().rev().copied());
        self.play(held.map(|keycode| (keycode, Direction::Up)));
        arrived
    }

    /// Puts the locks and the layout back to those of `start`, if there are keys for that.
    pub(super) fn return_to(&mut self, start: &Self) {
        let (routes, masks) = (self.routes(), start.machine.masks());
        if let Some(route) = routes.iter().find(|it| it.held.is_empty() && it.masks == masks) {
            self.play(route.events.iter().copied());
        }
    }

    fn play(&mut self, events: impl IntoIterator<Item = (Keycode, Direction)>) -> Vec<Event> {
        let mut caused = Vec::new();
        for (keycode, direction) in events {
            self.machine.key(Time::ZERO, keycode, direction, &mut caused);
            self.events.push((keycode, direction));
        }
        caused
    }
}
