//! Which X keyboard runs actions.
//!
//! The seat has run those of a key before Xwayland gets it, so the Wayland keyboard must have none.
//! Keys from XTEST never pass the seat, so that keyboard needs working modifiers and groups.

use x11rb::protocol::xkb::{self, SAType};
use x11rb::x11_utils::{Serialize, TryParse};

use super::snapshot::Snapshot;
use crate::keymap::{
    Action, Group, GroupAction, GroupChange, Interpretation, Keycode, Keymap, Level, ModsAction,
    Predicate,
};

/// An action on the wire: its type, its flags, and six more bytes.
type Wire = [u8; 8];

const NO_ACTION: Wire = [0; 8];
/// `SetMods(modifiers = none)`. With `NoAction`, an interpretation would bind no virtual modifier.
const INERT: Wire = [1, 0, 0, 0, 0, 0, 0, 0];

impl Snapshot {
    /// Takes every action and behaviour out, and says whether there was one.
    pub(super) fn disarm(&mut self) -> bool {
        let has_behaviors = self.map.map.behaviors_rtrn.take().is_some_and(|it| !it.is_empty());
        let mut was_armed = has_behaviors;
        let mut disarmed = |old: Wire| {
            let sets_state =
                (u8::from(SAType::SET_MODS)..=u8::from(SAType::LOCK_GROUP)).contains(&old[0]);
            let new = if sets_state { INERT } else { NO_ACTION };
            // The server leaves rubbish in the unused bytes of `NoAction`.
            was_armed |= old[0] != NO_ACTION[0] && old != new;
            new
        };
        for action in self.map.map.key_actions.iter_mut().flat_map(|it| &mut it.acts_rtrn_acts) {
            *action = parsed(disarmed(action.serialize()));
        }
        for interpretation in &mut self.compat.si_rtrn {
            interpretation.action = parsed(disarmed(interpretation.action.serialize()));
        }
        was_armed
    }

    /// Puts in the modifier and group actions of `keymap`.
    pub(super) fn arm(&mut self, keymap: &Keymap) {
        let (mut counts, mut actions) = (Vec::new(), Vec::new());
        for (keycode, places) in self.keys() {
            let key = keymap.key(Keycode::new(keycode.into()));
            let width = usize::from(places.width).max(1);
            let action_at = |place: usize| {
                let level =
                    key?.group(Group::new(place / width)?)?.level(Level::new(place % width)?)?;
                level.actions().iter().find_map(encoded)
            };
            let of_key: Vec<_> = (0..places.syms.len()).map(action_at).collect();
            let count =
                u8::try_from(of_key.len()).ok().filter(|_| of_key.iter().any(Option::is_some));
            counts.push(count.unwrap_or(0));
            if count.is_some() {
                actions.extend(
                    of_key.into_iter().map(|it| parsed::<xkb::Action>(it.unwrap_or(NO_ACTION))),
                );
            }
        }
        self.map.map.key_actions =
            Some(xkb::GetMapMapKeyActions { acts_rtrn_count: counts, acts_rtrn_acts: actions });
        for theirs in &mut self.compat.si_rtrn {
            let ours = keymap.interpretations().iter().find(|ours| is_same_rule(ours, theirs));
            if let Some(action) = ours.and_then(|it| it.actions.iter().find_map(encoded)) {
                theirs.action = parsed(action);
            }
        }
    }
}

fn parsed<T: TryParse>(action: Wire) -> T {
    T::try_parse(&action).expect("any eight bytes are an action").0
}

fn is_same_rule(ours: &Interpretation, theirs: &xkb::SymInterpret) -> bool {
    let predicate = match ours.predicate {
        Predicate::NoneOf => xkb::SymInterpretMatch::NONE_OF,
        Predicate::AnyOfOrNone => xkb::SymInterpretMatch::ANY_OF_OR_NONE,
        Predicate::AnyOf => xkb::SymInterpretMatch::ANY_OF,
        Predicate::AllOf => xkb::SymInterpretMatch::ALL_OF,
        Predicate::Exactly => xkb::SymInterpretMatch::EXACTLY,
    };
    theirs.sym == ours.keysym.map_or(0, |keysym| keysym.raw())
        && u16::from(theirs.mods) == u16::from(ours.mods.bits())
        && theirs.match_ & u8::from(xkb::SymInterpMatch::OP_MASK) == u8::from(predicate)
}

/// Virtual modifiers are given as the real ones that they are bound to.
fn encoded(action: &Action) -> Option<Wire> {
    let flags = |set: [bool; 3]| (0..).zip(set).map(|(bit, is_set)| u8::from(is_set) << bit).sum();
    let of_mods = |kind: SAType, it: ModsAction, [first, second]: [bool; 2]| {
        let mods = it.mods.resolved.bits();
        [kind.into(), flags([first, second, it.use_modifier_map]), mods, mods, 0, 0, 0, 0]
    };
    let of_group = |kind: SAType, it: GroupAction| {
        let (is_absolute, group) = match it.group {
            GroupChange::Absolute(group) => (true, group.index() as u8),
            GroupChange::Relative(step) => (false, step.cast_unsigned()),
        };
        [kind.into(), flags([it.clear_locks, it.latch_to_lock, is_absolute]), group, 0, 0, 0, 0, 0]
    };
    Some(match *action {
        Action::SetMods(it) => of_mods(SAType::SET_MODS, it, [it.clear_locks, false]),
        Action::LatchMods(it) => {
            of_mods(SAType::LATCH_MODS, it, [it.clear_locks, it.latch_to_lock])
        }
        Action::LockMods(it) => {
            of_mods(SAType::LOCK_MODS, it, [!it.affect.locks(), !it.affect.unlocks()])
        }
        Action::SetGroup(it) => of_group(SAType::SET_GROUP, it),
        Action::LatchGroup(it) => of_group(SAType::LATCH_GROUP, it),
        Action::LockGroup(it) => of_group(SAType::LOCK_GROUP, it),
        _ => return None,
    })
}
