//! From the flags and the configuration file to the seat: at the start, on each save, and when
//! the system's layout changes.

use anyhow::{Result, anyhow};
use calloop::LoopHandle;
use keyloom::backend::locale1::Locale1;
use keyloom::cli::{KeymapArgs, report};
use keyloom::config::{BindingEntry, ConfigError, Loaded};
use keyloom::seat::{Binding, BindingRule, Mode, Seat};
use keyloom::{Names, system};

use super::actions::Action;
use crate::parts::report::{announce, complain};
use crate::parts::watch::Watcher;
use crate::state::Demo;

/// A configuration that is whole and good, so that applying it cannot fail halfway.
pub struct Config {
    pub loaded: Loaded,
    bindings: Vec<BindingRule<Action>>,
    /// The system's names, if it asks for them.
    system: Option<Names>,
}

impl Config {
    /// Reports warnings. An error of keyloom's is a [`ConfigError`].
    fn load(arguments: &KeymapArgs, system: &Names) -> Result<Self> {
        let config = arguments.config()?;
        let system = config.system.then(|| system.clone());
        let loaded = config.with_system_names(system.clone().unwrap_or_default()).load()?;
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
        Ok(Self { loaded, bindings, system })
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

/// `--system`, which a saved file can also switch on and off.
pub struct SystemLayout {
    latest: Names,
    /// The last names that gave a keymap.
    accepted: Names,
    watch: Option<Locale1>,
}

impl SystemLayout {
    /// It may wait for locale1, so that the first client already gets the right keymap.
    pub fn read(arguments: &KeymapArgs) -> Result<Self> {
        let latest = if arguments.config()?.system { system::names() } else { Names::new() };
        Ok(Self { latest, accepted: Names::new(), watch: None })
    }

    /// A bad value of the system's keeps neither the demo from starting nor a file from being saved.
    pub fn load_config(&self, arguments: &KeymapArgs) -> Result<Config> {
        Config::load(arguments, &self.latest).or_else(|error| {
            let config = Config::load(arguments, &self.accepted)?;
            complain(&error);
            Ok(config)
        })
    }

    pub fn follow(&mut self, config: &Config, event_loop: &LoopHandle<'static, Demo>) {
        let Some(names) = &config.system else {
            return self.watch.take().into_iter().for_each(Locale1::stop);
        };
        self.accepted.clone_from(names);
        self.watch.get_or_insert_with(|| {
            Locale1::watch(event_loop, |names, demo| {
                if names != demo.keys.system.latest {
                    demo.reload(Config::load(&demo.options.keymap, &names));
                    demo.keys.system.latest = names;
                }
            })
        });
    }
}

impl Demo {
    pub(super) fn reload_if_saved(&mut self) {
        if self.keys.watcher.as_ref().is_some_and(Watcher::saw_a_save) {
            self.reload(self.keys.system.load_config(&self.options.keymap));
        }
    }

    /// If anything is wrong, nothing changes.
    fn reload(&mut self, config: Result<Config>) {
        match config {
            Ok(config) => {
                self.keys.watcher.iter_mut().for_each(|it| it.add(&config.loaded.files));
                self.keys.problem = None;
                self.keys.system.follow(&config, &self.event_loop);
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
