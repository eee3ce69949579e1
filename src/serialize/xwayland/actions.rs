//! The seat has run a key's actions and behaviour before Xwayland gets it, so none may run again.

use crate::keymap::{Action, Behavior, BehaviorKind, Description, Explicit, ModsAction};

pub(super) fn disarm(description: &mut Description) {
    // The server skips an interpretation with `NoAction`, and so would not bind its modifier.
    // `SetMods` stops a key from repeating, so it stands in only for actions whose keys do not.
    let inert = Action::SetMods(ModsAction::default());
    for interpretation in &mut description.interpretations {
        let is_needed =
            interpretation.virtual_mod.is_some() || interpretation.actions.iter().any(sets_state);
        interpretation.actions = is_needed.then_some(inert).into_iter().collect();
        interpretation.locking = false;
    }
    for position in 0..description.keys.len() {
        let mut groups = description.key_groups(position);
        let key = &mut description.keys[position];
        // From 24.1.5 on, Xwayland takes repeat from the keymap, where no interpretation with
        // `NoAction` and no behaviour can stop it any more.
        let first_level = groups.first().and_then(|group| group.levels.first());
        let is_inert = first_level.is_some_and(|level| level.actions.iter().any(sets_state));
        key.repeats &=
            !matches!(key.behavior.kind, BehaviorKind::Lock | BehaviorKind::RadioGroup { .. });
        if first_level.is_some() && !key.repeats && !is_inert {
            key.explicit |= Explicit::AUTO_REPEAT;
        }
        key.behavior = Behavior::default();
        key.explicit -= Explicit::BEHAVIOR;
        if key.explicit.contains(Explicit::INTERPRET) {
            for level in groups.iter_mut().flat_map(|group| &mut group.levels) {
                let is_needed = level.actions.iter().any(sets_state);
                level.actions = is_needed.then_some(inert).into_iter().collect();
            }
            description.set_key_groups(position, &groups);
        }
    }
}

fn sets_state(action: &Action) -> bool {
    use Action::{IsoLock, LatchGroup, LatchMods, LockGroup, LockMods, SetGroup, SetMods};
    matches!(
        action,
        SetMods(_)
            | LatchMods(_)
            | LockMods(_)
            | SetGroup(_)
            | LatchGroup(_)
            | LockGroup(_)
            | IsoLock(_)
    )
}
