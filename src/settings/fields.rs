//! The settings themselves: each one's type, default and range, stated once.

use std::time::Duration;

use super::domain::{
    Domain, GroupRule, LayoutOrAuto, Milliseconds, NameSet, Number, ShortcutRule, Switch,
    SwitchOrAuto,
};
use super::{AccessXOptions, Modifiers, Setting, ShortcutLayout};
use crate::keymap::{Controls, Group, GroupRange};

macro_rules! settings {
    ($($(#[doc = $line:literal])+ $field:ident: $type:ty = $default:expr, $domain:expr;)+) => {
        /// How a keyboard behaves, apart from its keymap.
        ///
        /// The switches give the controls their first values. Keys and the compositor can change a
        /// control afterwards: [`Machine::controls`](crate::machine::Machine::controls) has the
        /// present ones.
        ///
        /// ```
        /// use keyloom::keymap::Controls;
        /// use keyloom::settings::Settings;
        ///
        /// let mut settings = Settings::default();
        /// settings.sticky_keys = true;
        /// settings.set("repeat-keys", "off")?;
        /// assert_eq!(settings.controls(), Controls::STICKY_KEYS);
        /// # Ok::<(), Box<dyn std::error::Error>>(())
        /// ```
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        #[doc(alias("XkbControlsRec", "AccessX"))]
        pub struct Settings {
            $(
                $(#[doc = $line])+
                #[doc = concat!("\n\n The default is `", stringify!($default), "`.")]
                pub $field: $type,
            )+
        }

        impl Default for Settings {
            fn default() -> Self {
                Self { $($field: $default,)+ }
            }
        }

        impl Settings {
            /// A copy with each value brought into its range.
            pub(crate) fn clamped(self) -> Self {
                Self { $($field: $domain.nearest(self.$field),)+ }
            }
        }

        pub(super) const ALL: &[Setting] = &[$(
            Setting {
                field: stringify!($field),
                documentation: concat!($($line),+),
                expected: || Domain::<$type>::expected(&$domain),
                read: |settings| $domain.show(settings.$field),
                write: |settings, text| {
                    settings.$field = $domain.parse(text)?;
                    Some(())
                },
            },
        )+];
    };
}

/// The delays that the X protocol can hold, so that Xwayland can be told any of them.
const DELAY: Milliseconds = Milliseconds(1..=65_535);
const PERCENT: Number = Number(0..=100);

settings! {
    /// Num Lock starts on, except in layouts where it would change what letter keys type.
    num_lock: bool = false, Switch;
    /// Modifiers that start locked.
    locked_modifiers: Modifiers = Modifiers::empty(), NameSet::MODIFIERS;
    /// Caps Lock goes off when its key is pressed, not when it is released.
    caps_unlock_on_press: bool = false, Switch;
    /// A key that switches the layout does so on release, and only if no other key was pressed
    /// meanwhile. Until then it is the modifier that it would otherwise be.
    switch_layout_on_release: bool = false, Switch;
    /// Each window has its own layout.
    per_window_layout: bool = false, Switch;
    /// What becomes of a layout past the last or before the first.
    group_range: GroupRange = GroupRange::Wrap, GroupRule;

    /// The layout in which all bindings are read, whichever is active. With `auto` (`None`), that is
    /// the active layout if it is Latin, and else the first Latin one.
    binding_layout: Option<Group> = None, LayoutOrAuto;
    /// The layout in which clients read a key that is pressed with Ctrl, Alt or Super in a non-Latin
    /// layout. `auto` is the first Latin one.
    shortcut_layout: ShortcutLayout = ShortcutLayout::None, ShortcutRule;
    /// Ctrl+Alt gives the third level of keys that have one, and clients see neither with such a key.
    ctrl_alt_as_altgr: bool = false, Switch;
    /// How long a dual-role key must be down to count as held.
    tap_hold_delay: Duration = Duration::from_millis(200), DELAY;

    /// Held keys repeat.
    repeat_keys: bool = true, Switch;
    /// The time from a press to the first repeat.
    repeat_delay: Duration = Duration::from_millis(600), DELAY;
    /// The time between repeats.
    repeat_interval: Duration = Duration::from_millis(40), DELAY;

    /// A tap of a modifier holds it for the next key or click.
    sticky_keys: bool = false, Switch;
    /// A second tap of a sticky modifier locks it, and a third unlocks it.
    sticky_keys_latch_to_lock: bool = true, Switch;
    /// Pressing a key while a modifier is held turns sticky keys off.
    sticky_keys_two_keys_off: bool = false, Switch;

    /// A key counts only after it has been held for a while.
    slow_keys: bool = false, Switch;
    /// How long a slow key must be held.
    slow_keys_delay: Duration = Duration::from_millis(300), DELAY;
    /// A key is ignored for a while after its release.
    bounce_keys: bool = false, Switch;
    /// How long a released key is ignored.
    bounce_keys_delay: Duration = Duration::from_millis(300), DELAY;

    /// The keypad moves the pointer and clicks.
    mouse_keys: bool = false, Switch;
    /// The default button: 1 is left, 2 middle, 3 right, 4 and 5 the wheel.
    mouse_keys_button: u8 = 1, Number(1..=5);
    /// A held key moves the pointer faster and faster. `auto` (`None`) follows mouse keys.
    mouse_keys_accel: Option<bool> = None, SwitchOrAuto;
    /// The time from the first step of the pointer to the second.
    mouse_keys_delay: Duration = Duration::from_millis(160), DELAY;
    /// The time between further steps.
    mouse_keys_interval: Duration = Duration::from_millis(40), DELAY;
    /// How many steps it takes to reach full speed.
    mouse_keys_steps_to_max: u16 = 30, Number(1..=65_535);
    /// How many times longer than the first step a step at full speed is.
    mouse_keys_max_speed: u16 = 30, Number(1..=65_535);
    /// The shape of the acceleration: 0 is linear, less rises sooner, and more rises later.
    mouse_keys_curve: i16 = 500, Number(-1000..=1000);

    /// Five taps of Shift switch sticky keys, and holding it for eight seconds switches slow keys.
    accessx_keys: bool = false, Switch;
    /// Controls and options change when the keyboard has been idle.
    accessx_timeout: bool = false, Switch;
    /// How long the keyboard must be idle.
    accessx_timeout_delay: Duration = Duration::from_secs(120), Milliseconds(1..=65_535_000);
    /// The controls that the time-out enables.
    accessx_timeout_controls_on: Controls = Controls::empty(), NameSet::CONTROLS;
    /// The controls that the time-out disables.
    accessx_timeout_controls_off: Controls =
        Controls::SLOW_KEYS | Controls::BOUNCE_KEYS | Controls::STICKY_KEYS | Controls::MOUSE_KEYS,
        NameSet::CONTROLS;
    /// The bells and options of sticky keys that the time-out enables.
    accessx_timeout_options_on: AccessXOptions = AccessXOptions::empty(), NameSet::OPTIONS;
    /// The bells and options of sticky keys that the time-out disables.
    accessx_timeout_options_off: AccessXOptions = AccessXOptions::empty(), NameSet::OPTIONS;
    /// Accessibility features ring named bells.
    accessx_feedback: bool = false, Switch;
    /// The bells that they ring.
    accessx_feedback_bells: AccessXOptions = AccessXOptions::USUAL_BELLS, NameSet::BELLS;

    /// Bells are to be heard, not only reported. `auto` (`None`) follows the feedback.
    audible_bell: Option<bool> = None, SwitchOrAuto;
    /// The volume of bells, in percent.
    bell_volume: u8 = 50, PERCENT;
    /// The pitch of bells, in hertz.
    bell_pitch: u16 = 400, Number(0..=32_767);
    /// The length of bells.
    bell_duration: Duration = Duration::from_millis(100), Milliseconds(0..=32_767);
    /// The volume of a click on each key press, in percent. With 0 there is none.
    click_volume: u8 = 0, PERCENT;

    /// Keys of the first overlay stand for other keys.
    overlay1: bool = false, Switch;
    /// Keys of the second overlay stand for other keys.
    overlay2: bool = false, Switch;
    /// Modifiers that choose actions and that clients never see.
    internal_modifiers: Modifiers = Modifiers::empty(), NameSet::MODIFIERS;
    /// Modifiers that are left out of the grab state while they are only locked.
    ignore_lock_modifiers: Modifiers = Modifiers::empty(), NameSet::MODIFIERS;
    /// The locked layout is left out of the grab state.
    ignore_group_lock: bool = false, Switch;
}
