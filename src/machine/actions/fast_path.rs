//! The press and the release of an ordinary modifier key, while no control and no latch is at work.
//!
//! Each does what the full path would, and gives up if the key is anything more than one `SetMods`.

use super::{Held, OnRelease, actions_of};
use crate::keymap::{Action, BehaviorKind, Keycode};
use crate::machine::keys::KeyFlags;
use crate::machine::{Direction, Event, KeyEvent, Machine, Time};

impl Machine {
    /// Returns whether it has dealt with the key.
    #[inline]
    pub(in crate::machine) fn try_as_modifier(
        &mut self,
        time: Time,
        keycode: Keycode,
        direction: Direction,
        out: &mut Vec<Event>,
    ) -> bool {
        let flags = self.keys.get(keycode);
        let is_done = match direction {
            Direction::Down => flags == KeyFlags::CLASSIFIED && self.try_to_hold(keycode),
            Direction::Up => {
                flags == KeyFlags::CLASSIFIED | KeyFlags::DOWN && self.try_to_let_go(keycode)
            }
        };
        if is_done {
            self.keys.set(keycode, KeyFlags::DOWN, direction == Direction::Down);
            self.latest.note(keycode, direction);
            out.push(Event::Key(KeyEvent { time, keycode, direction, masks: self.masks }));
            self.settle_base_mods(out);
        }
        is_done
    }

    #[inline]
    fn try_to_hold(&mut self, keycode: Keycode) -> bool {
        let [Action::SetMods(action)] =
            actions_of(&self.keymap, keycode, self.state.mods, self.state.group)
        else {
            return false;
        };
        let is_ordinary = !action.unlock_on_press
            && self.behavior(keycode) == BehaviorKind::Default
            && self.held.iter().all(|held| !matches!(held.on_release, OnRelease::IsoLock { .. }));
        if is_ordinary {
            let (mods, clear_locks) = (action.mods.resolved, action.clear_locks);
            self.held.push(Held {
                keycode,
                mods,
                group: 0,
                on_release: OnRelease::SetMods { clear_locks },
            });
            self.next.base_mods |= mods;
        }
        is_ordinary
    }

    #[inline]
    fn try_to_let_go(&mut self, keycode: Keycode) -> bool {
        let Some((last, earlier)) = self.held.split_last() else { return false };
        let is_ordinary = last.keycode == keycode
            && matches!(last.on_release, OnRelease::SetMods { .. })
            && !self.next.locked_mods.intersects(last.mods)
            && self.overlaid.is_empty()
            && earlier.iter().all(|held| held.keycode != keycode);
        if is_ordinary {
            self.held.pop();
            self.gather_base_mods();
        }
        is_ordinary
    }
}
