//! What a key binding can do.

use std::process::ExitCode;

use keyloom::keymap::Controls;

use crate::parts::report::announce;
use crate::state::Demo;

/// The accessibility features, by the names of their settings.
pub const FEATURES: [(&str, Controls); 4] = [
    ("sticky-keys", Controls::STICKY_KEYS),
    ("slow-keys", Controls::SLOW_KEYS),
    ("bounce-keys", Controls::BOUNCE_KEYS),
    ("mouse-keys", Controls::MOUSE_KEYS),
];

#[derive(Clone, Debug)]
pub enum Action {
    Close,
    FocusNext,
    NextLayout,
    Print(String),
    Quit,
    Spawn(String),
    Toggle(Controls),
}

impl Action {
    pub const SYNTAX: &str = "the actions are `close`, `focus-next`, `next-layout`, `print TEXT`, \
        `quit`, `spawn COMMAND`, and `toggle` with `sticky-keys`, `slow-keys`, `bounce-keys` or \
        `mouse-keys`";

    pub fn parse(text: &str) -> Option<Self> {
        let (verb, rest) = text.trim().split_once(char::is_whitespace).unwrap_or((text.trim(), ""));
        Some(match (verb, rest.trim_start()) {
            ("close", "") => Self::Close,
            ("focus-next", "") => Self::FocusNext,
            ("next-layout", "") => Self::NextLayout,
            ("quit", "") => Self::Quit,
            (_, "") => return None,
            ("print", text) => Self::Print(text.into()),
            ("spawn", command) => Self::Spawn(command.into()),
            ("toggle", name) => Self::Toggle(FEATURES.iter().find(|(it, _)| *it == name)?.1),
            _ => return None,
        })
    }
}

impl Demo {
    pub(super) fn perform(&mut self, action: Action) {
        match action {
            Action::Close => self.windows.focused().into_iter().for_each(|window| window.close()),
            Action::FocusNext => self.focus_next(),
            Action::NextLayout => self.update_seat(|seat| seat.cycle_layout(1)),
            Action::Print(text) => announce(format_args!("binding {text}")),
            Action::Quit => self.quit(ExitCode::SUCCESS),
            Action::Spawn(command) => self.spawn(&command),
            Action::Toggle(control) => self.update_seat(|seat| {
                seat.with_machine(|machine, now, events| {
                    machine.set_controls(now, control, !machine.controls(), events);
                });
            }),
        }
    }
}
