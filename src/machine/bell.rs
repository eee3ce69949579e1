//! Bells and accessibility feedback: chapter 10 of the XKB protocol.

use super::{Event, Machine};
use crate::keymap::Controls;
use crate::settings::AccessXOptions;

/// A bell. Making the sound, or showing something in its place, is up to the compositor.
///
/// ```
/// # use keyloom::machine::{Direction, Machine, Time};
/// # use keyloom::{Keycode, Keymap, Names};
/// use keyloom::machine::{BellName, Event};
/// use keyloom::settings::Settings;
///
/// # let mut machine = Machine::new(Keymap::from_names(&Names::new())?, &Default::default());
/// let (mut settings, mut events) = (Settings::default(), Vec::new());
/// (settings.sticky_keys, settings.accessx_feedback) = (true, true);
/// machine.set_settings(Time::ZERO, &settings, &mut events);
///
/// machine.key(Time::ZERO, Keycode::new(50), Direction::Down, &mut events);
/// machine.key(Time::ZERO, Keycode::new(50), Direction::Up, &mut events);
/// let is_latch = |event| matches!(event, Event::Bell(bell) if bell.name == BellName::StickyLatch);
/// assert!(events.into_iter().any(is_latch));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[doc(alias = "XkbBellNotifyEvent")]
pub struct Bell {
    /// Why it rings.
    pub name: BellName,
    /// Whether it is to be heard, and not only reported.
    pub audible: bool,
    /// In percent.
    pub volume: u8,
    /// In hertz.
    pub pitch: u16,
    /// In milliseconds.
    pub duration_ms: u16,
    /// Plain beeps are wanted in place of rising and falling tones.
    pub dumb: bool,
}

/// Why a bell rings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BellName {
    /// The compositor rang it, with no name.
    Plain,
    /// The compositor rang it, with a number of its own for a name.
    Custom(u32),
    /// A key was pressed while `click-volume` is above 0.
    KeyClick,
    /// A control was enabled.
    FeatureOn,
    /// A control was disabled.
    FeatureOff,
    /// Several controls were switched.
    FeatureChange,
    /// An indicator was lit.
    IndicatorOn,
    /// An indicator went out.
    IndicatorOff,
    /// Several indicators changed.
    IndicatorChange,
    /// Shift has been held for four seconds.
    SlowKeysWarning,
    /// A slow key was pressed.
    SlowKeyPress,
    /// An accepted slow key was released.
    SlowKeyRelease,
    /// A slow key was accepted.
    SlowKeyAccept,
    /// A slow key was released too soon.
    SlowKeyReject,
    /// A sticky key latched.
    StickyLatch,
    /// A sticky key locked.
    StickyLock,
    /// A sticky key unlocked.
    StickyUnlock,
    /// A bounce was ignored.
    BounceKeysReject,
}

impl BellName {
    /// The name, which for feedback is that of the X protocol, such as `AX_StickyLatch`.
    pub fn as_str(self) -> &'static str {
        self.name_and_option().0
    }

    fn name_and_option(self) -> (&'static str, AccessXOptions) {
        match self {
            Self::Plain => ("Bell", AccessXOptions::empty()),
            Self::Custom(_) => ("Custom", AccessXOptions::empty()),
            Self::KeyClick => ("KeyClick", AccessXOptions::empty()),
            Self::FeatureOn => ("AX_FeatureOn", AccessXOptions::FEATURE),
            Self::FeatureOff => ("AX_FeatureOff", AccessXOptions::FEATURE),
            Self::FeatureChange => ("AX_FeatureChange", AccessXOptions::FEATURE),
            Self::IndicatorOn => ("AX_IndicatorOn", AccessXOptions::INDICATOR),
            Self::IndicatorOff => ("AX_IndicatorOff", AccessXOptions::INDICATOR),
            Self::IndicatorChange => ("AX_IndicatorChange", AccessXOptions::INDICATOR),
            Self::SlowKeysWarning => ("AX_SlowKeysWarning", AccessXOptions::SLOW_WARN),
            Self::SlowKeyPress => ("AX_SlowKeyPress", AccessXOptions::SLOW_KEYS_PRESS),
            Self::SlowKeyRelease => ("AX_SlowKeyRelease", AccessXOptions::SLOW_KEYS_RELEASE),
            Self::SlowKeyAccept => ("AX_SlowKeyAccept", AccessXOptions::SLOW_KEYS_ACCEPT),
            Self::SlowKeyReject => ("AX_SlowKeyReject", AccessXOptions::SLOW_KEYS_REJECT),
            Self::StickyLatch => ("AX_StickyLatch", AccessXOptions::STICKY_KEYS),
            Self::StickyLock => ("AX_StickyLock", AccessXOptions::STICKY_KEYS),
            Self::StickyUnlock => ("AX_StickyUnlock", AccessXOptions::STICKY_KEYS),
            Self::BounceKeysReject => ("AX_BounceKeysReject", AccessXOptions::BOUNCE_KEYS_REJECT),
        }
    }

    /// The one of `[on, off, several]` that tells of the bits in `changed`, which now are `set`.
    pub(super) fn of_change(changed: u32, set: u32, [on, off, several]: [Self; 3]) -> Option<Self> {
        match changed.count_ones() {
            0 => None,
            1 => Some(if changed & set != 0 { on } else { off }),
            _ => Some(several),
        }
    }
}

/// Whether a bell that the compositor rings is to be heard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Audibility {
    /// As the `AudibleBell` control says.
    Usual,
    /// Never: it is only an event.
    EventOnly,
    /// Always.
    Forced,
}

impl Machine {
    /// Rings the plain bell, as for a client's request.
    #[doc(alias = "XkbBell")]
    pub fn ring_bell(&self, out: &mut Vec<Event>) {
        self.ring_named_bell(BellName::Plain, Audibility::Usual, out);
    }

    /// Rings a bell with a name.
    pub fn ring_named_bell(&self, name: BellName, audibility: Audibility, out: &mut Vec<Event>) {
        let settings = &self.settings;
        let is_click = name == BellName::KeyClick;
        let bell = Bell {
            name,
            audible: match audibility {
                Audibility::Usual => self.controls.contains(Controls::AUDIBLE_BELL),
                Audibility::EventOnly => false,
                Audibility::Forced => true,
            },
            volume: if is_click { settings.click_volume } else { settings.bell_volume },
            pitch: settings.bell_pitch,
            duration_ms: settings.bell_duration.as_millis().try_into().unwrap_or(u16::MAX),
            dumb: self.options.contains(AccessXOptions::DUMB_BELL),
        };
        self.emit(Event::Bell(bell), out);
    }

    /// Rings a feedback bell if the user wants that one.
    pub(super) fn feedback(&self, name: Option<BellName>, out: &mut Vec<Event>) {
        if let Some(name) = name
            && self.controls.contains(Controls::ACCESSX_FEEDBACK)
            && self.options.contains(name.name_and_option().1)
        {
            self.ring_named_bell(name, Audibility::Usual, out);
        }
    }
}
