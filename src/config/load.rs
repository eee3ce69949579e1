//! From what a configuration says to keymaps and settings.

use std::path::{Path, PathBuf};

use super::{BindingEntry, Config, ConfigError, Profile, Source, tap_hold};
use crate::compile::Context;
use crate::core_protocol::xmodmap;
use crate::diagnostic::Diagnostic;
use crate::keymap::Keymap;
use crate::seat::{BindingRule, DeviceRule, Seat, Setup, TapHold};
use crate::settings::Settings;

/// A configuration with its keymaps compiled.
///
/// ```
/// use keyloom::config::Config;
/// use keyloom::seat::Seat;
///
/// let load = |text: &str| Config::parse("keyboard.toml", text.as_bytes())?.load();
/// let first = load("layout = 'us'")?;
/// let mut seat = Seat::new(first.keymap.clone(), &first.settings);
///
/// let edited = load("layout = 'de'\n[bindings]\nF1 = 'help'")?;
/// edited.apply(&mut seat, edited.text_binding_rules());
/// assert_eq!((seat.layout_name(), seat.bindings().count()), (Some("German"), 1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The keymap of every keyboard that has no section of its own.
    pub keymap: Keymap,
    /// Their settings.
    pub settings: Settings,
    /// Their dual-role keys.
    pub tap_hold: Vec<TapHold>,
    /// The sections for single keyboards, in the order of the file.
    pub devices: Vec<LoadedDevice>,
    /// The key bindings that have nothing to do with modes, in the order of the file.
    pub bindings: Vec<BindingEntry>,
    /// Those that switch the mode, or that belong to another than the default one.
    pub mode_bindings: Vec<BindingEntry>,
    /// The warnings about the configuration and about every file that it led to.
    pub warnings: Vec<Diagnostic>,
    /// The configuration file and the keymap and xmodmap files that it names, to watch for edits.
    pub files: Vec<PathBuf>,
}

/// A [`Device`](super::Device) section, with all that it inherits.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LoadedDevice {
    /// The name that the kernel gives the device.
    pub name: Option<String>,
    /// The vendor and the product.
    pub usb_id: Option<(u16, u16)>,
    /// Its keymap, which is a clone of [`Loaded::keymap`] if the section chooses none.
    pub keymap: Keymap,
    /// Its settings.
    pub settings: Settings,
    /// Its dual-role keys.
    pub tap_hold: Vec<TapHold>,
}

impl Loaded {
    /// Gives a seat the keymap, the settings, the dual-role keys and the rules for devices, and
    /// replaces its bindings with `bindings`, which come from [`Self::binding_rules`].
    ///
    /// This serves at the start and for a reload. Locks, the layout and held keys stay.
    pub fn apply<A: Clone>(
        &self,
        seat: &mut Seat<A>,
        bindings: impl IntoIterator<Item = BindingRule<A>>,
    ) {
        seat.clear_bindings();
        for rule in bindings {
            seat.add_binding(rule);
        }
        seat.reconfigure(|setup| {
            *setup = Setup {
                keymap: self.keymap.clone(),
                settings: self.settings,
                tap_hold: self.tap_hold.clone(),
                rules: self.devices.iter().cloned().map(DeviceRule::from).collect(),
            };
        });
    }
}

impl From<LoadedDevice> for DeviceRule {
    fn from(device: LoadedDevice) -> Self {
        let mut rule =
            Self::new().keymap(device.keymap).settings(device.settings).tap_hold(device.tap_hold);
        if let Some(name) = device.name {
            rule = rule.named(name);
        }
        match device.usb_id {
            Some((vendor, product)) => rule.usb_id(vendor, product),
            None => rule,
        }
    }
}

impl Config {
    /// A context with the configuration's search path.
    pub fn context(&self) -> Context {
        self.search_path.as_ref().map_or_else(Context::new, Context::with_search_path)
    }

    /// Reads the files that the configuration names, and compiles its keymaps.
    ///
    /// This takes some milliseconds for each keymap, and waits for nothing but the disk. Only
    /// with [`Self::system`] may it wait a second or two for locale1.
    pub fn load(&self) -> Result<Loaded, ConfigError> {
        if self.system {
            return self.clone().with_system_names(crate::system::names()).load();
        }
        let mut loader = Loader { context: self.context(), said: self.warnings.clone() };
        match loader.load(self) {
            Some(loaded) => Ok(Loaded { warnings: loader.said, ..loaded }),
            None => Err(ConfigError { diagnostics: loader.said, files: self.files() }),
        }
    }

    fn files(&self) -> Vec<PathBuf> {
        let profiles = self.devices.iter().map(|device| &device.profile).chain([&self.profile]);
        let named = profiles.flat_map(Profile::sources).filter_map(Source::path);
        let mut files: Vec<_> = named.chain(self.path.as_deref()).map(Path::to_owned).collect();
        files.sort();
        files.dedup();
        files
    }
}

/// Each method gives `None` once it has said why.
struct Loader {
    context: Context,
    said: Vec<Diagnostic>,
}

impl Loader {
    fn load(&mut self, config: &Config) -> Option<Loaded> {
        let keymap = self.keymap(&config.profile)?;
        let tap_hold = self.tap_hold(&config.profile, &keymap, &[])?;
        let devices = config.devices.iter().map(|device| {
            let profile = device.profile.over(&config.profile);
            let has_own = device.profile.affects_keymap();
            let keymap = if has_own { self.keymap(&profile)? } else { keymap.clone() };
            Some(LoadedDevice {
                name: device.name.clone(),
                usb_id: device.usb_id,
                tap_hold: self.tap_hold(&device.profile, &keymap, &tap_hold)?,
                keymap,
                settings: profile.settings(),
            })
        });
        Some(Loaded {
            devices: devices.collect::<Option<_>>()?,
            keymap,
            settings: config.profile.settings(),
            tap_hold,
            bindings: config.bindings.clone(),
            mode_bindings: config.mode_bindings.clone(),
            warnings: Vec::new(),
            files: config.files(),
        })
    }

    fn tap_hold(
        &mut self,
        profile: &Profile,
        keymap: &Keymap,
        inherited: &[TapHold],
    ) -> Option<Vec<TapHold>> {
        match &profile.tap_hold {
            Some(entries) => self.accept(tap_hold::resolve(entries, keymap)),
            None => Some(inherited.to_vec()),
        }
    }

    fn keymap(&mut self, profile: &Profile) -> Option<Keymap> {
        let compiled = match &profile.keymap {
            Some(source) => {
                let text = self.accept(source.read(&self.context))?;
                self.context.compile_text(&text.label, &text.bytes)
            }
            None => self.context.compile_names_with(&profile.names, &profile.components),
        };
        let compiled = self.accept(compiled)?;
        self.say(compiled.warnings);
        profile.xmodmap.iter().flatten().try_fold(compiled.keymap, |keymap, source| {
            let text = self.accept(source.read(&self.context))?;
            let applied = self.accept(xmodmap::apply(&keymap, &text.label, &text.bytes))?;
            self.say(applied.warnings);
            Some(applied.keymap)
        })
    }

    fn accept<T>(&mut self, result: Result<T, impl Into<ConfigError>>) -> Option<T> {
        result.map_err(|error| self.say(error.into().diagnostics)).ok()
    }

    /// Devices share files, so each thing is said once.
    fn say(&mut self, mut diagnostics: Vec<Diagnostic>) {
        diagnostics.retain(|diagnostic| !self.said.contains(diagnostic));
        self.said.append(&mut diagnostics);
    }
}
