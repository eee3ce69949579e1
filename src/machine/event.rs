//! What a machine reports.

use bitflags::bitflags;

use super::{Bell, Indicators, Masks, StateParts, Time};
use crate::keymap::{Adjustment, Controls, Keycode, PrivateAction, ScreenAction, ValuatorAction};

/// Which way a key or a button goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[doc(alias("xkb_key_direction", "KeyState"))]
pub enum Direction {
    /// A press.
    Down,
    /// A release.
    Up,
}

/// Something to pass on to clients, or to act on.
///
/// ```
/// # use keyloom::machine::{Direction, Machine, Time};
/// # use keyloom::{Keycode, Keymap, Names};
/// use keyloom::keymap::Adjustment;
/// use keyloom::machine::Event;
///
/// # let mut machine = Machine::new(Keymap::from_names(&Names::new())?, &Default::default());
/// let mut events = Vec::new();
/// for code in [37, 64, 68] { // Ctrl+Alt+F2
///     machine.key(Time::ZERO, Keycode::new(code), Direction::Down, &mut events);
/// }
/// let Some(Event::SwitchScreen(action)) = events.last() else { panic!() };
/// assert_eq!(action.screen, Adjustment::Absolute(2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[doc(alias = "XkbEvent")]
pub enum Event {
    /// A key for the client. Each press has exactly one release.
    Key(KeyEvent),
    /// A held key repeats. Its direction is always down.
    Repeat(KeyEvent),
    /// The state changed. [`Machine::state`](super::Machine::state) has all of it.
    State(StateEvent),
    /// Controls were switched, or their parameters changed.
    Controls(ControlsEvent),
    /// Indicators went on or off.
    Indicators {
        /// All that are lit now.
        lit: Indicators,
        /// Those that changed.
        changed: Indicators,
    },
    /// These indicators have other maps.
    IndicatorMap(Indicators),
    /// The keymap changed. [`Changes`](crate::core_protocol::Changes) can list the keys.
    Keymap(KeymapParts),
    /// A bell rings.
    Bell(Bell),
    /// An `ActionMessage` key was pressed or released.
    Message {
        /// The key.
        keycode: Keycode,
        /// Which way it went.
        direction: Direction,
        /// The message, padded with zeros.
        data: [u8; 6],
        /// Whether clients get the key too.
        key_event_follows: bool,
    },
    /// An accessibility feature judged a key.
    AccessX(AccessXEvent),
    /// Mouse keys move the pointer, to a position or by a distance in pixels.
    PointerMotion {
        /// To the right.
        x: Adjustment,
        /// Downwards.
        y: Adjustment,
    },
    /// Mouse keys press or release a button. Each press has at most one release.
    PointerButton {
        /// As in X11: 1 is left, 2 middle, 3 right, 4 and 5 the wheel.
        button: u8,
        /// Which way it goes.
        direction: Direction,
    },
    /// A key presses or releases a button of another device.
    DeviceButton {
        /// The number that the keymap gives the device.
        device: u8,
        /// The button, from 1.
        button: u8,
        /// Which way it goes.
        direction: Direction,
    },
    /// A key changes the axes of another device.
    DeviceValuator(ValuatorAction),
    /// A key asks for another screen or virtual terminal.
    SwitchScreen(ScreenAction),
    /// A key asks to end the session.
    Terminate,
    /// A key has an action whose meaning is up to the compositor. Clients get the key too.
    Private(PrivateAction),
}

impl Event {
    /// The flag that selects it.
    #[inline]
    pub fn kind(&self) -> EventKinds {
        match self {
            Self::Key(_) => EventKinds::KEY,
            Self::Repeat(_) => EventKinds::REPEAT,
            Self::State(_) => EventKinds::STATE,
            Self::Controls(_) => EventKinds::CONTROLS,
            Self::Indicators { .. } => EventKinds::INDICATORS,
            Self::IndicatorMap(_) => EventKinds::INDICATOR_MAP,
            Self::Keymap(_) => EventKinds::KEYMAP,
            Self::Bell(_) => EventKinds::BELL,
            Self::Message { .. } => EventKinds::MESSAGE,
            Self::AccessX(_) => EventKinds::ACCESSX,
            Self::PointerMotion { .. } | Self::PointerButton { .. } => EventKinds::POINTER,
            Self::DeviceButton { .. } | Self::DeviceValuator(_) => EventKinds::DEVICE,
            Self::SwitchScreen(_) | Self::Terminate | Self::Private(_) => EventKinds::SYSTEM,
        }
    }
}

bitflags! {
    /// Kinds of [`Event`], for [`Machine::select`](super::Machine::select).
    ///
    /// ```
    /// # use keyloom::machine::{Direction, Machine, Time};
    /// # use keyloom::{Keycode, Keymap, Names};
    /// use keyloom::machine::{Event, EventKinds};
    ///
    /// # let mut machine = Machine::new(Keymap::from_names(&Names::new())?, &Default::default());
    /// machine.select(EventKinds::REPEAT);
    /// let mut events = Vec::new();
    /// machine.key(Time::ZERO, Keycode::new(38), Direction::Down, &mut events);
    /// machine.advance(Time::from_millis(640), &mut events);
    /// assert!(matches!(events[..], [Event::Repeat(_), Event::Repeat(_)]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct EventKinds: u16 {
        /// [`Event::Key`].
        const KEY = 1 << 0;
        /// [`Event::Repeat`].
        const REPEAT = 1 << 1;
        /// [`Event::State`].
        const STATE = 1 << 2;
        /// [`Event::Controls`].
        const CONTROLS = 1 << 3;
        /// [`Event::Indicators`].
        const INDICATORS = 1 << 4;
        /// [`Event::IndicatorMap`].
        const INDICATOR_MAP = 1 << 5;
        /// [`Event::Keymap`].
        const KEYMAP = 1 << 6;
        /// [`Event::Bell`].
        const BELL = 1 << 7;
        /// [`Event::Message`].
        const MESSAGE = 1 << 8;
        /// [`Event::AccessX`].
        const ACCESSX = 1 << 9;
        /// [`Event::PointerMotion`] and [`Event::PointerButton`].
        const POINTER = 1 << 10;
        /// [`Event::DeviceButton`] and [`Event::DeviceValuator`].
        const DEVICE = 1 << 11;
        /// [`Event::SwitchScreen`], [`Event::Terminate`] and [`Event::Private`].
        const SYSTEM = 1 << 12;
    }
}

/// All but repeats, which Wayland clients make for themselves.
impl Default for EventKinds {
    fn default() -> Self {
        Self::all() - Self::REPEAT
    }
}

/// A press or a release as a client is to get it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct KeyEvent {
    /// When it counts as having happened. For a slow key, that is when it was accepted.
    pub time: Time,
    /// The key, after overlays and redirection.
    pub keycode: Keycode,
    /// Down or up.
    pub direction: Direction,
    /// The state to read it in: that before its own action, with a `RedirectKey`'s modifiers.
    pub masks: Masks,
}

/// A change of state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[doc(alias = "XkbStateNotifyEvent")]
pub struct StateEvent {
    /// What changed.
    pub changed: StateParts,
    /// The new state, as Wayland clients are told it.
    pub masks: Masks,
}

/// A change of controls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[doc(alias = "XkbControlsNotifyEvent")]
pub struct ControlsEvent {
    /// All that are enabled now.
    pub enabled: Controls,
    /// Those that were switched.
    pub toggled: Controls,
    /// The parameters that changed.
    pub parameters: Parameters,
}

bitflags! {
    /// The parameters of controls, by the feature that they belong to.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Parameters: u16 {
        /// The delay or the interval of key repeat.
        const REPEAT = 1 << 0;
        /// Which keys repeat.
        const PER_KEY_REPEAT = 1 << 1;
        /// The delay of slow keys.
        const SLOW_KEYS = 1 << 2;
        /// The delay of bounce keys.
        const BOUNCE_KEYS = 1 << 3;
        /// The options of sticky keys, or the choice of feedback bells.
        const ACCESSX_OPTIONS = 1 << 4;
        /// The default pointer button.
        const DEFAULT_BUTTON = 1 << 5;
        /// The acceleration of mouse keys.
        const MOUSE_KEYS_ACCEL = 1 << 6;
        /// When the time-out comes, or what it does.
        const ACCESSX_TIMEOUT = 1 << 7;
        /// The sound of bells or of key clicks.
        const BELL = 1 << 8;
        /// What becomes of a group out of range.
        const GROUP_RANGE = 1 << 9;
        /// The internal modifiers.
        const INTERNAL_MODS = 1 << 10;
        /// The modifiers whose locks grabs ignore.
        const IGNORE_LOCK_MODS = 1 << 11;
    }
}

bitflags! {
    /// What differs between two keymaps, by the X event that would report it.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct KeymapParts: u8 {
        /// It is another keymap, not an edit: it has other keycodes or other sections.
        const NEW_KEYBOARD = 1 << 0;
        /// Keysyms, actions, types or other properties of keys.
        const MAP = 1 << 1;
        /// Names of sections, keys, groups, types, indicators or virtual modifiers.
        const NAMES = 1 << 2;
        /// Symbol interpretations or the group compatibility map.
        const COMPAT_MAP = 1 << 3;
    }
}

/// What an accessibility feature made of a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[doc(alias = "XkbAccessXNotifyEvent")]
pub struct AccessXEvent {
    /// The physical key.
    pub keycode: Keycode,
    /// What happened to it.
    pub kind: AccessXKind,
}

/// The kinds of [`AccessXEvent`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AccessXKind {
    /// A slow key was pressed, and must now be held.
    SlowKeyPress,
    /// It has been held for long enough.
    SlowKeyAccept,
    /// It was released too soon.
    SlowKeyReject,
    /// It was released after it had been accepted.
    SlowKeyRelease,
    /// A press was not a bounce.
    BounceKeyAccept,
    /// A press was a bounce.
    BounceKeyReject,
    /// Shift has been held for four of the eight seconds that switch slow keys.
    SlowKeysWarning,
}

impl AccessXKind {
    /// Its name in the X protocol, such as `SKPress`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::SlowKeyPress => "SKPress",
            Self::SlowKeyAccept => "SKAccept",
            Self::SlowKeyReject => "SKReject",
            Self::SlowKeyRelease => "SKRelease",
            Self::BounceKeyAccept => "BKAccept",
            Self::BounceKeyReject => "BKReject",
            Self::SlowKeysWarning => "AXKWarning",
        }
    }
}
