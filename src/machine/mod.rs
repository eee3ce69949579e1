//! One keyboard's state: controls, behaviours, actions and indicators.
//!
//! A [`Machine`] does no I/O and reads no clock. It is given keys and the time, appends what
//! follows to a buffer, and says when it next wants to be woken.
//!
//! ```
//! use keyloom::machine::{Direction, Event, Machine, Time};
//! use keyloom::settings::Settings;
//! use keyloom::{Keymap, Keysym, Names};
//!
//! let keymap = Keymap::from_names(&Names::new().layout("us"))?;
//! let mut settings = Settings::default();
//! settings.sticky_keys = true;
//! let mut machine = Machine::new(keymap.clone(), &settings);
//!
//! let mut events = Vec::new();
//! for name in ["LFSH", "AC01", "AC01"] {
//!     let key = keymap.key_named(name).expect("a PC keyboard has it").keycode();
//!     machine.key(Time::ZERO, key, Direction::Down, &mut events);
//!     machine.key(Time::ZERO, key, Direction::Up, &mut events);
//! }
//!
//! let pressed = events.iter().filter_map(|event| match event {
//!     Event::Key(key) if key.direction == Direction::Down => {
//!         Some(keymap.keysym(key.keycode, key.masks.effective(), key.masks.group))
//!     }
//!     _ => None,
//! });
//! assert!(pressed.eq([Keysym::Shift_L, Keysym::A, Keysym::a]));
//! assert_eq!(machine.next_deadline(), None);
//! # Ok::<(), keyloom::compile::CompileError>(())
//! ```

mod accessx;
mod actions;
mod behavior;
mod bell;
mod controls;
mod event;
mod indicators;
mod input;
mod keys;
mod locks;
mod num_lock;
mod reload;
mod repeat;
mod state;
mod time;

use std::fmt;

use smallvec::SmallVec;

pub use bell::{Audibility, Bell, BellName};
pub use event::{
    AccessXEvent, AccessXKind, ControlsEvent, Direction, Event, EventKinds, KeyEvent, KeymapParts,
    Parameters, StateEvent,
};
pub use indicators::Indicators;
pub use locks::Locks;
pub use state::{Masks, State, StateParts};
pub use time::Time;

use crate::keymap::{Controls, Group, Keycode, Keymap, Mods};
use crate::settings::{AccessXOptions, Settings};
use keys::KeyFlags;

/// The whole XKB state machine of one keyboard.
///
/// Every method that changes something appends the events that follow to `out`.
///
/// ```
/// use keyloom::machine::{Direction, Machine, Time};
/// use keyloom::{Keycode, Keymap, Names};
/// use keyloom::Keysym;
///
/// let mut machine = Machine::new(Keymap::from_names(&Names::new())?, &Default::default());
/// let mut events = Vec::new();
/// machine.key(Time::ZERO, Keycode::new(50), Direction::Down, &mut events); // Shift
///
/// let masks = machine.masks();
/// let keysym = machine.keymap().keysym(Keycode::new(38), masks.effective(), masks.group);
/// assert_eq!(keysym, Keysym::A);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
#[doc(alias("xkb_state", "xkb_state_new", "xkb_machine"))]
pub struct Machine {
    keymap: Keymap,
    settings: Settings,
    selected: EventKinds,
    selected_parts: StateParts,

    /// The state that was last reported, in which keys are looked up.
    state: State,
    masks: Masks,
    /// The state that actions are changing.
    next: state::Fundamentals,
    /// The base modifiers of [`Self::set_base`].
    given_base: Mods,
    /// The locked modifiers that sticky keys locked.
    sticky_locks: Mods,
    lockable: locks::LockableMods,
    num_lock: num_lock::NumLock,

    controls: Controls,
    options: AccessXOptions,
    internal_mods: Mods,
    ignore_lock_mods: Mods,

    keys: keys::Keys,
    /// Whether plain keys may skip the controls, the behaviours and the actions.
    has_fast_path: bool,
    /// The key of [`Self::press_without_action`], until its press is accepted or dropped.
    without_action: Option<Keycode>,
    latest: actions::Latest,
    held: SmallVec<[actions::Held; 32]>,
    overlaid: SmallVec<[behavior::Overlaid; 16]>,

    timers: time::Timers,
    accessx: accessx::AccessX,
    repeat: repeat::Repeat,
    pointer: actions::Pointer,
    leds: indicators::IndicatorState,
}

impl Machine {
    /// A keyboard with no key down, and with the locks and the controls that `settings` ask for.
    pub fn new(keymap: Keymap, settings: &Settings) -> Self {
        let settings = settings.clamped();
        keymap.for_actions();
        let mut machine = Self {
            settings,
            selected: EventKinds::empty(),
            selected_parts: StateParts::all(),
            state: State::default(),
            masks: Masks::default(),
            next: state::Fundamentals::default(),
            given_base: Mods::empty(),
            sticky_locks: Mods::empty(),
            lockable: locks::LockableMods::of(&keymap),
            num_lock: num_lock::NumLock::default(),
            controls: settings.controls(),
            options: settings.accessx_options(),
            internal_mods: Mods::empty(),
            ignore_lock_mods: Mods::empty(),
            keys: keys::Keys::new(),
            has_fast_path: false,
            without_action: None,
            latest: actions::Latest::default(),
            held: SmallVec::new(),
            overlaid: SmallVec::new(),
            timers: time::Timers::default(),
            accessx: accessx::AccessX::default(),
            repeat: repeat::Repeat::default(),
            pointer: actions::Pointer::default(),
            leds: indicators::IndicatorState::default(),
            keymap,
        };
        let Self { keymap, next, num_lock, leds, pointer, .. } = &mut machine;
        pointer.default_button = settings.mouse_keys_button;
        leds.load(keymap, keymap);
        next.locked_mods = settings.locked_modifiers.resolve(keymap);
        num_lock.switch(settings.num_lock, keymap, Group::FIRST, &mut next.locked_mods);
        machine.resolve_modifier_settings();
        machine.settle(&mut Vec::new());
        machine.select(EventKinds::default());
        machine
    }

    /// Chooses the events to report. At first that is all but [`EventKinds::REPEAT`].
    #[doc(alias = "XkbSelectEvents")]
    pub fn select(&mut self, kinds: EventKinds) {
        self.selected = kinds;
        if !kinds.contains(EventKinds::REPEAT) {
            self.timers.stop(time::Timer::Repeat);
        }
        self.choose_path();
    }

    /// Reports [`Event::State`] only when one of `parts` changes.
    #[doc(alias = "XkbSelectEventDetails")]
    pub fn select_state(&mut self, parts: StateParts) {
        self.selected_parts = parts;
    }

    /// The keymap in use.
    #[inline]
    #[doc(alias = "xkb_state_get_keymap")]
    pub fn keymap(&self) -> &Keymap {
        &self.keymap
    }

    /// The settings that it was last given, brought into range.
    #[inline]
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The modifiers, the group and all that follows from them.
    #[inline]
    #[doc(alias = "XkbGetState")]
    pub fn state(&self) -> State {
        self.state
    }

    /// The state as Wayland clients are told it.
    #[inline]
    #[doc(alias("xkb_state_serialize_mods", "xkb_state_serialize_layout", "modifier_state"))]
    pub fn masks(&self) -> Masks {
        self.masks
    }

    /// The locked modifiers that sticky keys locked.
    #[inline]
    pub(crate) fn sticky_locks(&self) -> Mods {
        self.sticky_locks
    }

    /// The controls that are enabled now.
    #[inline]
    #[doc(alias = "XkbGetControls")]
    pub fn controls(&self) -> Controls {
        self.controls
    }

    /// The feedback bells and the options of sticky keys, which the time-out may have changed.
    pub fn accessx_options(&self) -> AccessXOptions {
        self.options
    }

    /// The button of mouse keys that name none, which keys may have changed.
    pub fn default_button(&self) -> u8 {
        self.pointer.default_button
    }

    /// Whether clients were told that a key is down.
    #[inline]
    pub fn is_down(&self, keycode: Keycode) -> bool {
        self.keys.has(keycode, KeyFlags::REPORTED)
    }

    /// The keys that clients were told are down.
    #[doc(alias("XQueryKeymap", "pressed_keys"))]
    pub fn keys_down(&self) -> impl Iterator<Item = Keycode> {
        self.keys.with(KeyFlags::REPORTED)
    }

    #[inline]
    fn emit(&self, event: Event, out: &mut Vec<Event>) {
        if self.selected.contains(event.kind()) {
            out.push(event);
        }
    }
}

/// Keystrokes are secrets, so it says nothing of keys.
impl fmt::Debug for Machine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Machine")
            .field("keymap", &self.keymap)
            .field("state", &self.state)
            .field("controls", &self.controls)
            .finish_non_exhaustive()
    }
}
