//! The words of `X0-config.keyboard`, and the settings that they stand for.

/// What a statement assigns to.
#[derive(Clone, Copy)]
pub(super) enum Target {
    /// A name or a component.
    Field(&'static str),
    Keymap,
    /// A setting that takes the value as it is written.
    Plain(&'static str),
    /// A setting in milliseconds that the file gives in seconds.
    Seconds(&'static str),
    /// A setting in percent that may also be `on` or `off`.
    Volume(&'static str),
    /// A setting that is a set.
    Set(&'static str),
    Controls,
    /// The sets of controls and of options that the time-out switches one way.
    Timeout {
        controls: &'static str,
        options: &'static str,
    },
}

use Target::{Controls, Field, Keymap, Plain, Seconds, Set, Timeout, Volume};

const TIMEOUT_ON: Target =
    Timeout { controls: "accessx-timeout-controls-on", options: "accessx-timeout-options-on" };
const TIMEOUT_OFF: Target =
    Timeout { controls: "accessx-timeout-controls-off", options: "accessx-timeout-options-off" };

/// Each target, with its synonyms.
pub(super) const STATEMENTS: &[(&[&str], Target)] = &[
    (&["rules"], Field("rules")),
    (&["model"], Field("model")),
    (&["layout"], Field("layout")),
    (&["variant"], Field("variant")),
    (&["options"], Field("options")),
    (&["keycodes"], Field("keycodes")),
    (&["types"], Field("types")),
    (&["compat"], Field("compat")),
    (&["symbols", "symbolstouse"], Field("symbols")),
    (&["geometry"], Field("geometry")),
    (&["keymap"], Keymap),
    (&["modifiers"], Set("locked-modifiers")),
    (&["ignorelockmods", "ignorelockmodifiers"], Set("ignore-lock-modifiers")),
    (&["internalmods", "internalmodifiers"], Set("internal-modifiers")),
    (&["controls"], Controls),
    (&["groups", "outofrangegroups"], Plain("group-range")),
    (&["bell", "bellvolume"], Volume("bell-volume")),
    (&["bellpitch"], Plain("bell-pitch")),
    (&["bellduration"], Plain("bell-duration")),
    (&["click", "clickvolume"], Volume("click-volume")),
    (&["repeatdelay"], Plain("repeat-delay")),
    (&["repeatinterval"], Plain("repeat-interval")),
    (&["slowkeysdelay"], Plain("slow-keys-delay")),
    (&["debouncedelay"], Plain("bounce-keys-delay")),
    (&["accessxtimeout", "axtimeout"], Seconds("accessx-timeout-delay")),
    (&["mousekeysdelay"], Plain("mouse-keys-delay")),
    (&["mousekeysinterval"], Plain("mouse-keys-interval")),
    (&["mousekeysmaxspeed"], Plain("mouse-keys-max-speed")),
    (&["mousekeystimetomax"], Plain("mouse-keys-steps-to-max")),
    (&["mousekeyscurve"], Plain("mouse-keys-curve")),
    (&["accessxtimeoutctrlson", "axtctrlson"], TIMEOUT_ON),
    (&["accessxtimeoutctrlsoff", "axtctrlsoff"], TIMEOUT_OFF),
    (&["accessxtimeoutoptson", "axtoptson"], Set("accessx-timeout-options-on")),
    (&["accessxtimeoutoptsoff", "axtoptsoff"], Set("accessx-timeout-options-off")),
];

/// Each control, with its switch among the settings.
pub(super) const CONTROLS: &[(&str, &str)] = &[
    ("repeat", "repeat-keys"),
    ("repeatkeys", "repeat-keys"),
    ("mousekeys", "mouse-keys"),
    ("mousekeysaccel", "mouse-keys-accel"),
    ("overlay1", "overlay1"),
    ("overlay2", "overlay2"),
    ("ignoregrouplock", "ignore-group-lock"),
    ("audiblebell", "audible-bell"),
    ("accessxkeys", "accessx-keys"),
    ("slowkeys", "slow-keys"),
    ("bouncekeys", "bounce-keys"),
    ("stickykeys", "sticky-keys"),
    ("accessxtimeout", "accessx-timeout"),
    ("accessxfeedback", "accessx-feedback"),
];

pub(super) fn target(name: &str) -> Option<Target> {
    let is_named = |names: &[&str]| names.iter().any(|known| known.eq_ignore_ascii_case(name));
    STATEMENTS.iter().find(|(names, _)| is_named(names)).map(|entry| entry.1)
}

/// The setting that switches the control of this name.
pub(super) fn switch(name: &str) -> Option<&'static str> {
    CONTROLS.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|entry| entry.1)
}
