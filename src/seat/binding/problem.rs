//! What the seat can tell about a binding's keys.

use super::{BindingId, Chord};
use crate::keymap::{Group, Keycode, Mods};

/// Keys that give one chord. [`Seat::binding_keys`](crate::seat::Seat::binding_keys) has an example.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct KeyCombination {
    /// The modifier keys to press, in order. Where two keys set a modifier, this has one of them.
    pub modifiers: Vec<Keycode>,
    /// The real modifiers that they set.
    pub mods: Mods,
    /// The key to press then.
    pub keycode: Keycode,
}

/// A binding that does not work as it is written, while one layout is active.
///
/// ```
/// use keyloom::seat::{BindingProblemKind, Seat};
/// use keyloom::{Keymap, Names};
///
/// let french = Keymap::from_names(&Names::new().layout("fr"))?;
/// let mut seat = Seat::new(french, &Default::default());
/// let six = seat.bind("Super+6".parse()?, "workspace 6");
/// let minus = seat.bind("Super+minus".parse()?, "shrink");
///
/// let [problem] = &seat.binding_problems()[..] else { panic!() };
/// assert_eq!(problem.id, minus);
/// assert!(matches!(problem.kind, BindingProblemKind::Shadowed { by, .. } if by == six));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BindingProblem {
    /// The binding.
    pub id: BindingId,
    /// The layout.
    pub layout: Group,
    /// What is wrong.
    pub kind: BindingProblemKind,
}

/// The kinds of [`BindingProblem`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BindingProblemKind {
    /// No keys give one of its chords.
    Unreachable(Chord),
    /// Keys that give it fire another binding instead.
    Shadowed {
        /// The other binding.
        by: BindingId,
        /// The keys.
        keys: KeyCombination,
    },
    /// Keys that give it also fire another binding, which was added earlier or is a shorter sequence.
    Shared {
        /// The other binding.
        with: BindingId,
        /// The keys.
        keys: KeyCombination,
    },
}
