//! What a binding is bound to: an action, a change of mode, or both.

use std::fmt;
use std::sync::Arc;

use super::{Binding, Trigger};
use crate::seat::KeyEvent;

/// Names a binding of one [`Seat`](crate::seat::Seat). It is never given to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BindingId {
    /// Counts the bindings in the order in which they were added.
    pub(super) serial: u64,
    pub(super) slot: usize,
}

/// A set of bindings that replaces all others while it is on. The usual one is called `default`.
///
/// ```
/// use keyloom::seat::Mode;
///
/// assert_eq!(Mode::new("resize").name(), "resize");
/// assert_eq!(Mode::new("default"), Mode::DEFAULT);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[doc(alias = "submap")]
pub struct Mode(Option<Arc<str>>);

impl Mode {
    /// The mode in which a seat starts.
    pub const DEFAULT: Self = Self(None);

    /// The mode with this name.
    pub fn new(name: &str) -> Self {
        Self((name != Self::DEFAULT.name()).then(|| name.into()))
    }

    /// Its name.
    pub fn name(&self) -> &str {
        self.0.as_deref().unwrap_or("default")
    }
}

impl From<&str> for Mode {
    fn from(name: &str) -> Self {
        Self::new(name)
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name().fmt(formatter)
    }
}

/// A [`Binding`] with the mode that it belongs to, and with what it does.
///
/// ```
/// use keyloom::machine::{Direction, Time};
/// use keyloom::seat::{BindingRule, DeviceInfo, Seat};
/// use keyloom::{Keycode, Keymap, Names};
///
/// let mut seat = Seat::new(Keymap::from_names(&Names::new())?, &Default::default());
/// seat.add_binding(BindingRule::new("F5".parse()?).entering("resize"));
/// seat.add_binding(BindingRule::new("Left".parse()?).in_mode("resize").action("shrink"));
/// seat.add_binding(BindingRule::new("Escape".parse()?).in_mode("resize").entering("default"));
///
/// let keyboard = seat.add_device(DeviceInfo::new("AT keyboard"));
/// seat.key(keyboard, Time::ZERO, Keycode::new(71), Direction::Down);
/// assert_eq!(seat.mode().name(), "resize");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BindingRule<A> {
    /// The keys, and when they fire.
    pub binding: Binding,
    /// The mode in which it fires.
    ///
    /// [`Binding::any_key`] and [`Trigger::Modifier`] hold in every mode if this is the default one.
    pub mode: Mode,
    /// What [`Event::Binding`](crate::seat::Event::Binding) reports. Without it there is no such event.
    pub action: Option<A>,
    /// The mode that it switches to, after its action.
    pub next_mode: Option<Mode>,
    /// While this is false, its keys do what they would do without it.
    pub is_enabled: bool,
}

impl<A> BindingRule<A> {
    /// A binding of the default mode that takes its keys and does nothing.
    pub fn new(binding: Binding) -> Self {
        Self { binding, mode: Mode::DEFAULT, action: None, next_mode: None, is_enabled: true }
    }

    /// Sets what it reports.
    #[must_use]
    pub fn action(self, action: A) -> Self {
        Self { action: Some(action), ..self }
    }

    /// Sets the mode in which it fires.
    #[must_use]
    pub fn in_mode(self, mode: impl Into<Mode>) -> Self {
        Self { mode: mode.into(), ..self }
    }

    /// Sets the mode that it switches to.
    #[must_use]
    pub fn entering(self, mode: impl Into<Mode>) -> Self {
        Self { next_mode: Some(mode.into()), ..self }
    }
}

/// A binding that fires.
///
/// ```
/// # use keyloom::machine::{Direction, Time};
/// # use keyloom::{Keycode, Keymap, Names};
/// use keyloom::seat::{Binding, Event};
///
/// # let keymap = Keymap::from_names(&Names::new())?;
/// # let mut seat = keyloom::seat::Seat::new(keymap, &Default::default());
/// # let keyboard = seat.add_device(keyloom::seat::DeviceInfo::new("AT keyboard"));
/// let id = seat.bind("F5".parse::<Binding>()?.repeating(), "louder");
/// seat.key(keyboard, Time::ZERO, Keycode::new(71), Direction::Down);
/// seat.advance(Time::from_millis(600));
///
/// let Some(Event::Binding(fired)) = seat.events().last() else { panic!() };
/// assert_eq!((fired.id, fired.action, fired.is_repeat), (id, "louder", true));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BindingEvent<A> {
    /// The action that it was bound to.
    pub action: A,
    /// The binding.
    pub id: BindingId,
    /// Its trigger.
    pub trigger: Trigger,
    /// The key, with the keysym, modifiers and layout of its press.
    pub key: KeyEvent,
    /// Whether it fires because the key is still held.
    pub is_repeat: bool,
}
