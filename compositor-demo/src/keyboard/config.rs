//! From the flags and the configuration file to the seat, at the start and on each save.

use anyhow::{Result, anyhow};
use keyloom::cli::{KeymapArgs, report};
use keyloom::config::{BindingEntry, ConfigError, Loaded};
use keyloom::seat::{Binding, DeviceRule, Seat};

use super::actions::Action;
use crate::parts::report::{announce, complain};
use crate::parts::watch::Watcher;
use crate::state::Demo;

/// A configuration that is whole and good, so that applying it cannot fail halfway.
pub struct Config {
    pub loaded: Loaded,
    bindings: Vec<(Binding, Action)>,
}

impl Config {
    /// Reports warnings. An error of keyloom's is a [`ConfigError`].
    pub fn load(arguments: &KeymapArgs) -> Result<Self> {
        let loaded = arguments.load()?;
        report(&loaded.warnings);
        let mut bindings = loaded.bindings.iter().map(read_binding).collect::<Result<Vec<_>>>()?;
        for (chord, action) in [
            ("Super+Tab", Action::FocusNext),
            ("Super+Return", Action::Spawn("foot || xterm".into())),
            ("Super+Shift+q", Action::Close),
            ("Super+Shift+e", Action::Quit),
        ] {
            let default: Binding = chord.parse().expect("a valid chord");
            if !bindings.iter().any(|(binding, _)| binding.to_string() == default.to_string()) {
                bindings.push((default, action));
            }
        }
        Ok(Self { loaded, bindings })
    }

    pub fn apply(self, seat: &mut Seat<Action>) {
        seat.set_keymap(self.loaded.keymap);
        seat.set_settings(&self.loaded.settings);
        seat.set_device_rules(self.loaded.devices.into_iter().map(DeviceRule::from));
        seat.clear_bindings();
        for (binding, action) in self.bindings {
            seat.bind(binding, action);
        }
    }
}

fn read_binding(entry: &BindingEntry) -> Result<(Binding, Action)> {
    let BindingEntry { binding, action, location, .. } = entry;
    let unknown = || anyhow!("{location}: `{action}` is not an action; {}", Action::SYNTAX);
    Ok((*binding, Action::parse(action).ok_or_else(unknown)?))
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
