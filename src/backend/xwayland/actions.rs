//! Which X keyboard runs actions.
//!
//! The seat has run those of a key before Xwayland gets it, so the Wayland keyboard must have none.
//! Keys from XTEST never pass the seat, so that keyboard needs working modifiers and groups.

use x11rb::protocol::xkb::{self, SAType};
use x11rb::x11_utils::{Serialize, TryParse};

use super::indicators::manual_map;
use crate::keymap::{Group, Keycode, Keymap, Level};
use crate::x11::action::{Wire, encode};
use crate::x11::compat::is_same_rule;
use crate::x11::snapshot::Snapshot;

const NO_ACTION: Wire = [0; 8];
/// `SetMods(modifiers = none)`. With `NoAction`, an interpretation would bind no virtual modifier.
const INERT: Wire = [1, 0, 0, 0, 0, 0, 0, 0];

fn stripped(action: Wire) -> Wire {
    let sets_state =
        (u8::from(SAType::SET_MODS)..=u8::from(SAType::LOCK_GROUP)).contains(&action[0]);
    if sets_state { INERT } else { NO_ACTION }
}

/// The server leaves rubbish in the unused bytes of `NoAction`.
fn has_effect(action: Wire) -> bool {
    action[0] != NO_ACTION[0] && action != INERT
}

impl Snapshot {
    fn actions(&self) -> impl Iterator<Item = Wire> {
        let of_keys = self.map.map.key_actions.iter().flat_map(|it| &it.acts_rtrn_acts);
        let of_rules = self.compat.si_rtrn.iter().map(|it| it.action.serialize());
        of_keys.map(Serialize::serialize).chain(of_rules)
    }

    /// Whether it has an action that does something, or a behaviour.
    pub(super) fn has_actions(&self) -> bool {
        self.map.map.behaviors_rtrn.iter().flatten().next().is_some()
            || self.actions().any(has_effect)
    }

    pub(super) fn strip_actions(&mut self) {
        self.map.map.behaviors_rtrn = None;
        for action in self.map.map.key_actions.iter_mut().flat_map(|it| &mut it.acts_rtrn_acts) {
            *action = parsed(stripped(action.serialize()));
        }
        for interpretation in &mut self.compat.si_rtrn {
            interpretation.action = parsed(stripped(interpretation.action.serialize()));
        }
    }

    /// Puts back what the bridge has taken out of `earlier`, unless a client has replaced it since.
    pub(super) fn restore(&mut self, earlier: &Self) {
        let is_stand_in =
            |now: Wire, before: Wire| !has_effect(now) && now[0] == stripped(before)[0];
        let mut lists: Vec<_> =
            self.keys().zip(self.key_actions()).map(|(key, it)| (key.0, it.to_vec())).collect();
        for ((keycode, key), before) in earlier.keys().zip(earlier.key_actions()) {
            let Some((_, now)) = lists.iter_mut().find(|it| it.0 == keycode) else { continue };
            let has_same_keysyms = self.keys().any(|it| it.0 == keycode && it.1.syms == key.syms);
            let mut pairs = now.iter().zip(before);
            if has_same_keysyms
                && !before.is_empty()
                && pairs.all(|(now, before)| is_stand_in(now.serialize(), before.serialize()))
            {
                *now = before.to_vec();
            }
        }
        self.set_key_actions(lists.into_iter().map(|(_, actions)| actions));

        let pattern = |it: &xkb::SymInterpret| (it.sym, it.mods, it.match_);
        for now in &mut self.compat.si_rtrn {
            if let Some(before) =
                earlier.compat.si_rtrn.iter().find(|it| pattern(it) == pattern(now))
                && is_stand_in(now.action.serialize(), before.action.serialize())
            {
                now.action = before.action;
            }
        }
        if self.map.map.behaviors_rtrn.iter().flatten().next().is_none() {
            self.map.map.behaviors_rtrn.clone_from(&earlier.map.map.behaviors_rtrn);
        }
        for (now, before) in self.indicators.maps.iter_mut().zip(&earlier.indicators.maps) {
            if manual_map(before).is_some_and(|manual| manual.serialize() == now.serialize()) {
                *now = *before;
            }
        }
    }

    /// Puts in the modifier and group actions of `keymap`.
    pub(super) fn add_state_actions(&mut self, keymap: &Keymap) {
        let of_key = |(keycode, wire): (u8, &xkb::KeySymMap)| {
            let key = keymap.key(Keycode::new(keycode.into()));
            let width = usize::from(wire.width).max(1);
            let action_at = |index: usize| {
                let group = key?.group(Group::new(index / width)?)?;
                group.level(Level::new(index % width)?)?.actions().iter().find_map(encode)
            };
            let actions: Vec<_> = (0..wire.syms.len()).map(action_at).collect();
            match actions.iter().any(Option::is_some) && actions.len() <= u8::MAX.into() {
                true => actions.into_iter().map(|it| parsed(it.unwrap_or(NO_ACTION))).collect(),
                false => Vec::new(),
            }
        };
        let lists: Vec<_> = self.keys().map(of_key).collect();
        self.set_key_actions(lists.into_iter());
        for theirs in &mut self.compat.si_rtrn {
            let ours = keymap.interpretations().iter().find(|ours| is_same_rule(ours, theirs));
            if let Some(action) = ours.and_then(|it| it.actions.iter().find_map(encode)) {
                theirs.action = parsed(action);
            }
        }
    }

    fn set_key_actions(&mut self, lists: impl Iterator<Item = Vec<xkb::Action>>) {
        let (counts, actions): (_, Vec<_>) = lists.map(|it| (it.len() as u8, it)).unzip();
        self.map.map.key_actions = Some(xkb::GetMapMapKeyActions {
            acts_rtrn_count: counts,
            acts_rtrn_acts: actions.concat(),
        });
    }
}

fn parsed<T: TryParse>(action: Wire) -> T {
    T::try_parse(&action).expect("any eight bytes are an action").0
}
