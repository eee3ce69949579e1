//! What a seat tells its owner.

use std::time::Duration;

use bitflags::bitflags;

use super::{BindingEvent, ClientKeymap, DeviceId, Mode, VirtualKeyboardId};
use crate::keymap::{Group, Keycode, Keymap, Mods};
use crate::keysym::Keysym;
use crate::machine::{self, Direction, Masks, Time};

/// Something to pass on or to act on. `A` is the action of a [`Binding`](super::Binding).
///
/// The first four kinds are the events of `wl_keyboard`, in the order in which they are to be sent.
///
/// ```
/// # use keyloom::machine::{Direction, Time};
/// # use keyloom::{Keycode, Keymap, Names};
/// use keyloom::seat::Event;
///
/// # let keymap = Keymap::from_names(&Names::new())?;
/// # let mut seat: keyloom::seat::Seat = keyloom::seat::Seat::new(keymap, &Default::default());
/// # let keyboard = seat.add_device(keyloom::seat::DeviceInfo::new("AT keyboard"));
/// seat.events().for_each(drop);
/// seat.key(keyboard, Time::ZERO, Keycode::new(66), Direction::Down); // Caps Lock
///
/// let kinds = seat.events().filter_map(|event| match event {
///     Event::Key(_) => Some("wl_keyboard.key"),
///     Event::Modifiers(_) => Some("wl_keyboard.modifiers"),
///     Event::Leds(_) => Some("LEDs"),
///     _ => None,
/// });
/// assert!(kinds.eq(["wl_keyboard.key", "wl_keyboard.modifiers", "LEDs"]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event<A = ()> {
    /// Clients need another keymap to read what follows. [`Self::Modifiers`] is next.
    Keymap(ClientKeymap),
    /// The state that clients read keys in. The group counts in the last [`Self::Keymap`].
    Modifiers(Masks),
    /// A key for the client. Each press has exactly one release.
    Key(KeyEvent),
    /// How clients are to repeat keys, or `None` if they are not to.
    RepeatInfo(Option<RepeatInfo>),
    /// The LEDs that every keyboard is to show.
    Leds(Leds),
    /// A binding fires.
    Binding(BindingEvent<A>),
    /// The bindings of another mode fire from now on.
    Mode(Mode),
    /// All else that the machine reports: pointer motion, bells, a switch of VT, changes of state.
    Machine(machine::Event),
    /// A key that a monitor hears, by its [`KeyGrabs`](super::KeyGrabs).
    Monitor(super::MonitorId, KeyEvent),
}

/// A press or a release, in the real state of its keyboard.
///
/// Clients read it by the last [`Event::Modifiers`], which `shortcut-layout` and `ctrl-alt-as-altgr`
/// may have set to another state.
///
/// ```
/// # use keyloom::machine::{Direction, Time};
/// # use keyloom::{Keycode, Keymap, Names};
/// use keyloom::Keysym;
/// use keyloom::seat::Event;
///
/// let keymap = Keymap::from_names(&Names::new().layout("ru"))?;
/// # let mut seat: keyloom::seat::Seat = keyloom::seat::Seat::new(keymap, &Default::default());
/// # let keyboard = seat.add_device(keyloom::seat::DeviceInfo::new("AT keyboard"));
/// seat.key(keyboard, Time::ZERO, Keycode::new(38), Direction::Down);
/// let Some(Event::Key(key)) = seat.events().last() else { panic!() };
/// assert_eq!((key.keysym, key.device), (Keysym::Cyrillic_ef, Some(keyboard)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[doc(alias("KeysymHandle", "XKeyEvent"))]
pub struct KeyEvent {
    /// When it happened.
    pub time: Time,
    /// The key.
    pub keycode: Keycode,
    /// Down or up.
    pub direction: Direction,
    /// The keysym that the key has under `mods` and `layout`, in its own keyboard's keymap.
    pub keysym: Keysym,
    /// The effective modifiers before the key's own action.
    pub mods: Mods,
    /// The effective layout, counted among all those of the keymap.
    pub layout: Group,
    /// The physical keyboard that pressed it, unless a virtual one did.
    pub device: Option<DeviceId>,
    /// The virtual keyboard that it came from, if it came from one.
    pub virtual_keyboard: Option<VirtualKeyboardId>,
}

impl KeyEvent {
    /// The key as it reads in `keymap` under `masks`.
    #[inline]
    pub(super) fn read(
        keymap: &Keymap,
        time: Time,
        keycode: Keycode,
        direction: Direction,
        masks: Masks,
        virtual_keyboard: Option<VirtualKeyboardId>,
    ) -> Self {
        let (mods, layout) = (masks.effective(), masks.group);
        let keysym = keymap.keysym(keycode, mods, layout);
        Self { time, keycode, direction, keysym, mods, layout, device: None, virtual_keyboard }
    }

    #[inline]
    pub(super) fn is_same_key(&self, other: &Self) -> bool {
        (self.virtual_keyboard, self.keycode) == (other.virtual_keyboard, other.keycode)
    }
}

/// How clients repeat a held key.
///
/// ```
/// # use keyloom::machine::{Direction, Time};
/// # use keyloom::{Keycode, Keymap, Names};
/// use keyloom::settings::Settings;
///
/// # let keymap = Keymap::from_names(&Names::new())?;
/// # let mut seat: keyloom::seat::Seat = keyloom::seat::Seat::new(keymap, &Default::default());
/// let mut settings = Settings::default();
/// settings.set("repeat-interval", "20")?;
/// seat.set_settings(&settings);
/// assert_eq!(seat.repeat_info().map(|repeat| repeat.interval.as_millis()), Some(20));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[doc(alias("repeat_info", "change_repeat_info"))]
pub struct RepeatInfo {
    /// From the press to the first repeat.
    pub delay: Duration,
    /// From one repeat to the next.
    pub interval: Duration,
}

bitflags! {
    /// The LEDs of a keyboard, with the bits of evdev.
    ///
    /// ```
    /// # use keyloom::machine::{Direction, Time};
    /// # use keyloom::{Keycode, Keymap, Names};
    /// use keyloom::seat::Leds;
    ///
    /// # let keymap = Keymap::from_names(&Names::new())?;
    /// # let mut seat: keyloom::seat::Seat = keyloom::seat::Seat::new(keymap, &Default::default());
    /// # let keyboard = seat.add_device(keyloom::seat::DeviceInfo::new("AT keyboard"));
    /// seat.key(keyboard, Time::ZERO, Keycode::new(77), Direction::Down);
    /// assert_eq!(seat.leds(), Leds::NUM_LOCK);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    #[doc(alias = "LedState")]
    pub struct Leds: u8 {
        /// The indicator `Num Lock`.
        const NUM_LOCK = 1 << 0;
        /// The indicator `Caps Lock`.
        const CAPS_LOCK = 1 << 1;
        /// The indicator `Scroll Lock`.
        const SCROLL_LOCK = 1 << 2;
        /// The indicator `Compose`.
        const COMPOSE = 1 << 3;
        /// The indicator `Kana`.
        const KANA = 1 << 4;
    }
}

impl Leds {
    /// The indicator of each LED, lowest bit first.
    pub(super) const INDICATORS: [&'static str; 5] =
        ["Num Lock", "Caps Lock", "Scroll Lock", "Compose", "Kana"];
}
