//! Keys that differ from what the interpretations would give them.
//!
//! Whoever compiles keymap text applies the interpretations afresh. After core requests a key may
//! hold something else, so that part is made explicit, with a note that later requests may still
//! overwrite it.

use super::ExplicitComponents;
use crate::keymap::{Action, Behavior, Description, Explicit, Matcher, Mods, VirtualMods};

/// Makes explicit whatever a compiler would not work out by itself.
pub(super) fn make_explicit(description: &mut Description, matcher: &Matcher) {
    let mut compiled = description.clone();
    for position in 0..description.keys.len() {
        compiled.interpret_key(position, matcher);
        let mut needed = Explicit::empty();
        let has_own_actions = actions(description, position) != actions(&compiled, position);
        needed.set(Explicit::INTERPRET, has_own_actions);
        let (key, fresh) = (&mut description.keys[position], &compiled.keys[position]);
        if has_own_actions {
            key.interpreted_groups = Default::default();
        }
        let (repeats, behavior, virtual_mods) = if (key.explicit | needed)
            .contains(Explicit::INTERPRET)
            && key.interpreted_groups.is_empty()
        {
            (false, Behavior::default(), VirtualMods::NONE)
        } else {
            (fresh.repeats, fresh.behavior, fresh.virtual_mods)
        };
        needed.set(Explicit::AUTO_REPEAT, key.repeats != repeats);
        needed.set(Explicit::BEHAVIOR, key.behavior != behavior);
        needed.set(Explicit::VIRTUAL_MODS, key.virtual_mods != virtual_mods);
        key.unprotected |= (needed - key.explicit).bits();
        key.explicit |= needed;
    }
}

/// The keymap of an X server, whose keys may hold what its interpretations would not give them.
#[cfg(feature = "x11")]
pub(crate) fn keymap_with_overrides(mut description: Description) -> crate::keymap::Keymap {
    let matcher = Matcher::new(&description.interpretations);
    make_explicit(&mut description, &matcher);
    crate::keymap::Keymap::from_description(description.compacted())
}

/// Undoes [`make_explicit`].
pub(super) fn make_implicit(description: &mut Description) {
    for key in &mut description.keys {
        key.explicit -= Explicit::from_bits_truncate(key.unprotected);
        key.unprotected &= ExplicitComponents::KEY_TYPES.bits();
    }
}

/// The actions of each level of a key as text would give them, with no virtual modifier resolved.
fn actions(description: &Description, position: usize) -> Vec<Vec<Action>> {
    let unresolved = |mut action: Action| {
        action.resolve(&[], Mods::empty());
        action
    };
    let levels = description.key_groups(position).into_iter().flat_map(|group| group.levels);
    levels.map(|level| level.actions.into_iter().map(unresolved).collect()).collect()
}
