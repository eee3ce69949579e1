//! Many devices as one keyboard, with bindings, virtual keyboards and a layout for each window.
//!
//! A [`Seat`] does no I/O and reads no clock. Keys go in with their time, and [`Event`]s come out in
//! the order in which clients are to get them. [`Seat::next_deadline`] says when it wants
//! [`Seat::advance`] to be called. The Wayland backend does all this for a Smithay compositor.
//!
//! ```
//! use keyloom::machine::{Direction, Time};
//! use keyloom::seat::{DeviceInfo, Event, Seat};
//! use keyloom::settings::Settings;
//! use keyloom::{Keycode, Keymap, Names};
//!
//! let keymap = Keymap::from_names(&Names::new().layout("ru,us"))?;
//! let mut seat = Seat::new(keymap, &Settings::default());
//! seat.bind("Super+w".parse()?, "close the window");
//!
//! let keyboard = seat.add_device(DeviceInfo::new("AT keyboard"));
//! let (logo, w) = (Keycode::new(133), Keycode::new(25));
//! seat.key(keyboard, Time::from_millis(0), logo, Direction::Down);
//! seat.key(keyboard, Time::from_millis(80), w, Direction::Down);
//!
//! let fired = seat.events().find_map(|event| match event {
//!     Event::Binding(fired) => Some(fired.action),
//!     _ => None,
//! });
//! assert_eq!(fired, Some("close the window"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bind;
mod binding;
mod configure;
#[cfg(feature = "libei")]
mod device_view;
mod devices;
#[cfg(any(feature = "libinput", feature = "wayland"))]
mod evdev;
mod event;
mod keymaps;
mod keys;
mod layouts;
mod monitor;
mod output;
mod profiles;
mod tap_hold;
mod translation;
mod virtual_keyboard;

use std::fmt;
use std::ops::RangeInclusive;

use binding::Bindings;
pub use binding::{
    Binding, BindingEvent, BindingId, BindingProblem, BindingProblemKind, BindingRule, Chord,
    ChordMods, KeyCombination, Mode, Trigger,
};
use devices::Devices;
pub use devices::{DeviceId, DeviceInfo, DeviceRule};
#[cfg(feature = "wayland")]
pub(crate) use evdev::evdev_button;
#[cfg(any(feature = "libinput", feature = "wayland"))]
pub(crate) use evdev::{EVDEV_OFFSET, x11_button};
pub use event::{Event, KeyEvent, Leds, RepeatInfo};
pub use keymaps::ClientKeymap;
use layouts::LayoutMemory;
pub use layouts::WindowId;
use monitor::Monitors;
pub use monitor::{KeyGrabs, MonitorId};
use output::Output;
use profiles::Profiles;
pub(crate) use profiles::Setup;
pub use tap_hold::TapHold;
use tap_hold::WaitingKeys;
#[cfg(feature = "wayland")]
pub(crate) use virtual_keyboard::HELD_LIMIT;
pub use virtual_keyboard::VirtualKeyboardId;
use virtual_keyboard::VirtualKeyboards;

use crate::keymap::{Controls, Keycode, Keymap};
use crate::machine::{self, Indicators, Machine, Masks, Time};
use crate::settings::Settings;

/// The keycodes that an evdev device can send, whether or not the keymap names them.
pub(crate) const EVDEV_KEYCODES: RangeInclusive<u32> = 8..=0x2ff + 8;
/// Room is set aside for this many keys that are down at once, so that typing allocates nothing.
const USUAL_KEYS_DOWN: usize = 32;
/// The same for the events of one call.
const USUAL_EVENTS: usize = 64;

/// Why a key came up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Ending {
    Released,
    /// Its device has gone, or the session has.
    Lost,
}

/// All the keyboards of one user. `A` is what a [`Binding`] is bound to.
///
/// Physical devices share one state: Shift on one shifts the keys of another. Clients get the keymap
/// of the device that last pressed a key.
///
/// The seat's clock is the latest time that it was given. It never runs backwards.
///
/// ```
/// use keyloom::machine::{Direction, Time};
/// use keyloom::seat::{DeviceInfo, Event, Seat};
/// use keyloom::{Keycode, Keymap, Keysym, Names};
///
/// let mut seat: Seat = Seat::new(Keymap::from_names(&Names::new())?, &Default::default());
/// let [laptop, pedal] = ["laptop", "pedal"].map(|name| seat.add_device(DeviceInfo::new(name)));
/// seat.key(pedal, Time::from_millis(0), Keycode::new(50), Direction::Down);
/// seat.key(laptop, Time::from_millis(90), Keycode::new(38), Direction::Down);
/// assert!(seat.events().any(|event| matches!(event, Event::Key(key) if key.keysym == Keysym::A)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[doc(alias("KeyboardHandle", "wlr_keyboard_group"))]
pub struct Seat<A = ()> {
    now: Time,
    is_suspended: bool,
    machine: Machine,
    /// What the machine has reported and the seat has not yet passed on.
    reports: Vec<machine::Event>,
    /// The machine's state when the seat last looked.
    settled_masks: Masks,
    /// The same for what repeat and the LEDs follow from. `None` has them worked out anew.
    settled_controls: Option<(Controls, Indicators)>,
    /// The latest key that clients got and that is no modifier, while it is down.
    last_typed: Option<Keycode>,
    waiting: WaitingKeys,
    profiles: Profiles,
    devices: Devices,
    layouts: LayoutMemory,
    virtual_keyboards: VirtualKeyboards,
    monitors: Monitors,
    bindings: Bindings<A>,
    output: Output<A>,
}

impl<A: Clone> Seat<A> {
    /// A seat with no devices. Its first events give the keymap, the state, repeat and the LEDs.
    pub fn new(keymap: Keymap, settings: &Settings) -> Self {
        let machine = Machine::new(keymap.clone(), settings);
        let setup = Setup { keymap, settings: *settings, tap_hold: Vec::new(), rules: Vec::new() };
        let profiles = Profiles::new(setup, None);
        let (shown, masks) = profiles.active_keymap().view(machine.masks());
        let mut seat = Self {
            now: Time::ZERO,
            is_suspended: false,
            reports: Vec::with_capacity(USUAL_EVENTS),
            settled_masks: machine.masks(),
            settled_controls: None,
            last_typed: None,
            waiting: WaitingKeys::new(),
            machine,
            devices: Devices::new(),
            layouts: LayoutMemory::new(),
            virtual_keyboards: VirtualKeyboards::default(),
            monitors: Monitors::default(),
            bindings: Bindings::new(),
            output: Output::new(shown.clone(), masks),
            profiles,
        };
        seat.settle(Ending::Released);
        seat
    }

    /// Takes the oldest event.
    #[inline]
    pub fn next_event(&mut self) -> Option<Event<A>> {
        self.output.events.pop_front()
    }

    /// Takes the events, oldest first. Those that are not iterated over stay.
    #[inline]
    pub fn events(&mut self) -> impl Iterator<Item = Event<A>> {
        std::iter::from_fn(|| self.next_event())
    }

    /// Whether any event waits to be taken.
    pub fn has_events(&self) -> bool {
        !self.output.events.is_empty()
    }

    /// The events that wait, oldest first.
    #[cfg(feature = "wayland")]
    pub(crate) fn queued_events(&self) -> impl Iterator<Item = &Event<A>> {
        self.output.events.iter()
    }

    /// The seat's clock.
    pub fn now(&self) -> Time {
        self.now
    }

    /// When something is to happen without input, and so when to call [`Self::advance`].
    pub fn next_deadline(&self) -> Option<Time> {
        self.deadlines().into_iter().flatten().min()
    }

    #[inline]
    fn deadlines(&self) -> [Option<Time>; 4] {
        let Self { machine, bindings, virtual_keyboards, waiting, .. } = self;
        let lingering = virtual_keyboards.lingers_until;
        [machine.next_deadline(), bindings.next_deadline(), lingering, waiting.deadline]
    }

    /// Sets the clock, and does what has become due.
    #[inline]
    pub fn advance(&mut self, now: Time) {
        self.now = self.now.max(now);
        if self.deadlines().into_iter().any(|deadline| deadline.is_some_and(|it| it <= self.now)) {
            self.run_timers();
        }
    }

    #[cold]
    fn run_timers(&mut self) {
        if self.virtual_keyboards.lingers_until.is_some_and(|end| end <= self.now) {
            self.virtual_keyboards.hide();
        }
        self.machine.advance(self.now, &mut self.reports);
        self.settle(Ending::Released);
        self.run_waiting_keys(false);
        self.bindings.advance(self.now, &mut self.output.events);
    }

    /// The state of the physical devices, under the keymap of the one that was used last.
    pub fn machine(&self) -> &Machine {
        &self.machine
    }

    /// Lets `change` latch, lock or switch anything, and tells clients and LEDs the outcome.
    ///
    /// It gets the machine, the time and the buffer that the machine's methods ask for. Keys, the
    /// keymap and the settings must go through the seat's own methods.
    ///
    /// ```
    /// # use keyloom::{Keymap, Mods, Names, seat::{Leds, Seat}};
    /// # let mut seat: Seat = Seat::new(Keymap::from_names(&Names::new())?, &Default::default());
    /// seat.with_machine(|machine, _now, out| machine.lock_mods(Mods::LOCK, Mods::LOCK, out));
    /// assert_eq!(seat.leds(), Leds::CAPS_LOCK);
    /// # Ok::<(), keyloom::compile::CompileError>(())
    /// ```
    pub fn with_machine<R>(
        &mut self,
        change: impl FnOnce(&mut Machine, Time, &mut Vec<machine::Event>) -> R,
    ) -> R {
        let result = change(&mut self.machine, self.now, &mut self.reports);
        self.settled_controls = None;
        self.settle(Ending::Lost);
        result
    }

    /// The LEDs that every keyboard is to show.
    #[doc(alias = "led_state")]
    pub fn leds(&self) -> Leds {
        let lit = self.machine.indicators();
        self.profiles.active_keymap().leds(|index| lit.contains(index))
    }
}

/// Leaves out which keys are down, since that is the user's secret.
impl<A> fmt::Debug for Seat<A> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Seat")
            .field("keymap", &self.profiles.setup.keymap)
            .field("is_suspended", &self.is_suspended)
            .finish_non_exhaustive()
    }
}
