//! Every control, accessibility parameter and seat option, in one struct.
//!
//! A setting has one name: `slow-keys-delay` in text and in TOML, and `slow_keys_delay` here.
//!
//! ```
//! use std::time::Duration;
//! use keyloom::settings::Settings;
//!
//! let mut settings = Settings::default();
//! settings.sticky_keys = true;
//! settings.set("repeat-delay", "250")?;
//! assert_eq!(settings.repeat_delay, Duration::from_millis(250));
//!
//! let error = settings.set("mouse-keys-curve", "2000").unwrap_err();
//! assert!(error.to_string().contains("from -1000 to 1000"));
//! # Ok::<(), keyloom::settings::SettingError>(())
//! ```

mod domain;
mod fields;
mod flags;
#[cfg(feature = "serde")]
mod serde;

use std::fmt;

pub use fields::Settings;
pub use flags::{AccessXOptions, Modifiers};

use crate::diagnostic::closest;
use crate::keymap::{Controls, Group};

/// The layout in which clients read their shortcuts while a non-Latin one is active.
///
/// ```
/// use keyloom::settings::{Settings, ShortcutLayout};
///
/// let mut settings = Settings::default();
/// settings.set("shortcut-layout", "auto")?;
/// assert_eq!(settings.shortcut_layout, ShortcutLayout::Auto);
/// # Ok::<(), keyloom::settings::SettingError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ShortcutLayout {
    /// The active one, as for any other key.
    #[default]
    None,
    /// The first Latin one, if the keymap has any.
    Auto,
    /// This one, if the keymap has it.
    Layout(Group),
}

/// One setting: its name, what it is for, and what it takes.
///
/// ```
/// use keyloom::settings::{Settings, Value};
///
/// let all = Settings::descriptions();
/// let delay = all.iter().find(|setting| setting.name() == "repeat-delay").expect("it is one");
/// assert_eq!(delay.value(&Settings::default()), Value::Number(600));
/// assert_eq!(delay.expected(), "milliseconds from 1 to 65535");
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Setting {
    field: &'static str,
    documentation: &'static str,
    expected: fn() -> String,
    read: fn(&Settings) -> Value,
    write: fn(&mut Settings, &str) -> Option<()>,
}

impl Setting {
    /// Its name in `--set` and in TOML.
    pub fn name(&self) -> String {
        self.field.replace('_', "-")
    }

    /// What it does, in a sentence or two.
    pub fn description(&self) -> &'static str {
        self.documentation.trim()
    }

    /// The values that it takes, in words.
    pub fn expected(&self) -> String {
        (self.expected)()
    }

    /// Its value in `settings`.
    pub fn value(&self, settings: &Settings) -> Value {
        (self.read)(settings)
    }

    fn named(name: &str) -> Option<&'static Self> {
        Settings::descriptions().iter().find(|setting| setting.name() == name)
    }
}

/// The value of a setting. It displays in the form that [`Settings::set`] reads.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// On or off.
    Switch(bool),
    /// A number. Times are milliseconds.
    Number(i64),
    /// One of a few words.
    Word(&'static str),
    /// A set of names.
    Names(Vec<&'static str>),
}

impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Switch(on) => on.fmt(formatter),
            Self::Number(number) => number.fmt(formatter),
            Self::Word(word) => word.fmt(formatter),
            Self::Names(names) if names.is_empty() => "none".fmt(formatter),
            Self::Names(names) => names.join("+").fmt(formatter),
        }
    }
}

/// Why a setting was refused.
///
/// ```
/// let error = keyloom::settings::Settings::default().set("stiky-keys", "on").unwrap_err();
/// assert_eq!(error.to_string(), "unknown setting `stiky-keys`; did you mean `sticky-keys`?");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SettingError {
    /// No setting has this name.
    #[error("unknown setting `{name}`{}", suggestion.as_ref().map(|name| format!("; did you mean `{name}`?")).unwrap_or_default())]
    UnknownName {
        /// The name as it was written.
        name: String,
        /// A setting with a similar name.
        suggestion: Option<String>,
    },
    /// The value is of the wrong kind, or out of range.
    #[error("`{name}` cannot be `{value}`: expected {expected}")]
    BadValue {
        /// The setting.
        name: String,
        /// The value as it was written.
        value: String,
        /// What the setting takes, with its range.
        expected: String,
    },
}

impl Settings {
    /// Every setting, for help texts and settings dialogues.
    pub fn descriptions() -> &'static [Setting] {
        fields::ALL
    }

    /// Changes the setting called `name`. After an error, nothing has changed.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), SettingError> {
        let setting = Setting::named(name).ok_or_else(|| SettingError::UnknownName {
            name: name.into(),
            suggestion: closest(name, Self::descriptions().iter().map(Setting::name)),
        })?;
        (setting.write)(self, value.trim()).ok_or_else(|| SettingError::BadValue {
            name: name.into(),
            value: value.into(),
            expected: setting.expected(),
        })
    }

    /// The value of the setting called `name`.
    pub fn get(&self, name: &str) -> Option<Value> {
        Setting::named(name).map(|setting| setting.value(self))
    }

    /// Checks the ranges of fields that were assigned directly.
    ///
    /// A machine that is given a value out of range uses the nearest one in range.
    pub fn validate(&self) -> Result<(), SettingError> {
        let mut copy = *self;
        Self::descriptions()
            .iter()
            .try_for_each(|setting| copy.set(&setting.name(), &setting.value(self).to_string()))
    }

    /// The boolean controls that these settings enable.
    pub fn controls(&self) -> Controls {
        let mut copy = *self;
        let mut controls = Controls::empty();
        for (control, on) in copy.switches() {
            controls.set(control, *on);
        }
        for (leader, follower, choice) in copy.followers() {
            controls.set(follower, choice.unwrap_or(controls.contains(leader)));
        }
        controls
    }

    /// Enables `controls` and disables the others.
    pub fn set_controls(&mut self, controls: Controls) {
        for (control, on) in self.switches() {
            *on = controls.contains(control);
        }
        for (leader, follower, choice) in self.followers() {
            let wanted = controls.contains(follower);
            if choice.unwrap_or(controls.contains(leader)) != wanted {
                *choice = Some(wanted);
            }
        }
    }

    /// `after`, with each `auto` control switched if the one that it follows was.
    pub(crate) fn with_followers(mut self, before: Controls, mut after: Controls) -> Controls {
        let changed = before ^ after;
        for (leader, follower, choice) in self.followers() {
            if choice.is_none() && changed.contains(leader) && !changed.contains(follower) {
                after.set(follower, after.contains(leader));
            }
        }
        after
    }

    /// The feedback bells and the options of sticky keys, as one set.
    pub(crate) fn accessx_options(&self) -> AccessXOptions {
        let mut options = self.accessx_feedback_bells;
        options.set(AccessXOptions::TWO_KEYS_OFF, self.sticky_keys_two_keys_off);
        options.set(AccessXOptions::LATCH_TO_LOCK, self.sticky_keys_latch_to_lock);
        options
    }

    fn switches(&mut self) -> [(Controls, &mut bool); 11] {
        [
            (Controls::REPEAT_KEYS, &mut self.repeat_keys),
            (Controls::SLOW_KEYS, &mut self.slow_keys),
            (Controls::BOUNCE_KEYS, &mut self.bounce_keys),
            (Controls::STICKY_KEYS, &mut self.sticky_keys),
            (Controls::MOUSE_KEYS, &mut self.mouse_keys),
            (Controls::ACCESSX_KEYS, &mut self.accessx_keys),
            (Controls::ACCESSX_TIMEOUT, &mut self.accessx_timeout),
            (Controls::ACCESSX_FEEDBACK, &mut self.accessx_feedback),
            (Controls::OVERLAY1, &mut self.overlay1),
            (Controls::OVERLAY2, &mut self.overlay2),
            (Controls::IGNORE_GROUP_LOCK, &mut self.ignore_group_lock),
        ]
    }

    /// The controls that can be `auto`, each after the control that it then follows.
    fn followers(&mut self) -> [(Controls, Controls, &mut Option<bool>); 2] {
        [
            (Controls::MOUSE_KEYS, Controls::MOUSE_KEYS_ACCEL, &mut self.mouse_keys_accel),
            (Controls::ACCESSX_FEEDBACK, Controls::AUDIBLE_BELL, &mut self.audible_bell),
        ]
    }
}
