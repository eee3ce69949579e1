//! From the flags and the configuration file to the seat, at the start and on each save.

use anyhow::{Result, anyhow};
use keyloom::cli::{KeymapArgs, report};
use keyloom::config::{BindingEntry, ConfigError, Loaded};
use keyloom::seat::{Binding, BindingRule, Mode, Seat};

use super::actions::Action;
use crate::parts::report::{announce, complain};
use crate::parts::watch::Watcher;
use crate::state::Demo;

/// A configuration that is whole and good, so that applying it cannot fail halfway.
pub struct Config {
    pub loaded: Loaded,
    bindings: Vec<BindingRule<Action>>,
}

impl Config {
    /// Reports warnings. An error of keyloom's is a [`ConfigError`].
    pub fn load(arguments: &KeymapArgs) -> Result<Self> {
        let loaded = arguments.load()?;
        report(&loaded.warnings);
        let mut bindings = loaded.binding_rules(read_action)?;
        for (chord, action) in [
            ("Super+Tab", Action::FocusNext),
            ("Super+Return", Action::Spawn("foot || xterm".into())),
            ("Super+Shift+q", Action::Close),
            ("Super+Shift+e", Action::Quit),
        ] {
            let default: Binding = chord.parse().expect("a valid chord");
            let replaces = |rule: &BindingRule<_>| {
                rule.mode == Mode::DEFAULT && rule.binding.chords()[0] == default.chords()[0]
            };
            if !bindings.iter().any(replaces) {
                bindings.push(BindingRule::new(default).action(action));
            }
        }
        Ok(Self { loaded, bindings })
    }

    pub fn apply(self, seat: &mut Seat<Action>) {
        self.loaded.apply(seat, self.bindings);
    }
}

fn read_action(entry: &BindingEntry) -> Result<Action> {
    let BindingEntry { action, location, .. } = entry;
    let unknown = || anyhow!("{location}: `{action}` is not an action; {}", Action::SYNTAX);
    Action::parse(action).ok_or_else(unknown)
}

impl Demo {
    pub(super) fn reload_if_saved(&mut self) {
        if self.keys.watcher.as_ref().is_some_and(Watcher::saw_a_save) {
            self.reload();
        }
    }

    /// Loads everything again. If anything is wrong, nothing changes.
    fn reload(&mut self) {
        match Config::load(&self.options.keymap) {
            Ok(config) => {
                self.keys.watcher.iter_mut().for_each(|it| it.add(&config.loaded.files));
                self.keys.problem = None;
                self.update_seat(|seat| config.apply(seat));
                announce("config reloaded");
            }
            Err(error) => {
                let files = error.downcast_ref().map(ConfigError::files).unwrap_or_default();
                self.keys.watcher.iter_mut().for_each(|it| it.add(files));
                self.keys.problem = error.to_string().lines().next().map(str::to_owned);
                complain(&error);
                announce("config refused");
            }
        }
    }
}
