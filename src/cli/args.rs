//! The flags that choose a keymap and settings.

use std::path::PathBuf;

use clap::{Args, ValueHint};

use super::input::{Streams, is_standard_input};
use super::search_path::SearchPathArgs;
use crate::config::{Config, ConfigError, Loaded, Profile, Source};
use crate::diagnostic::{Code, Diagnostic};
use crate::keymap::{Components, Names};

const OTHER_SOURCES: [&str; 11] = [
    "rules", "model", "layout", "variant", "options", "keycodes", "types", "compat", "symbols",
    "keymap", "system",
];

/// The flags that choose a keymap and settings. Each overrides what the `--config` file says.
///
/// [The module](super) has an example.
#[derive(Args, Clone, Debug, Default)]
#[command(about = None, long_about = None, next_help_heading = "Keymap", args_override_self = true)]
pub struct KeymapArgs {
    /// The rules file [default: $XKB_DEFAULT_RULES, or evdev]
    #[arg(long, value_name = "NAME", conflicts_with = "keymap")]
    rules: Option<String>,

    /// The keyboard model [default: $XKB_DEFAULT_MODEL, or pc105]
    #[arg(long, value_name = "NAME", conflicts_with = "keymap")]
    model: Option<String>,

    /// Layouts, separated by commas [default: $XKB_DEFAULT_LAYOUT, or us]
    #[arg(long, value_name = "LIST", conflicts_with = "keymap")]
    layout: Option<String>,

    /// A variant for each layout [default: $XKB_DEFAULT_VARIANT]
    #[arg(long, value_name = "LIST", conflicts_with = "keymap")]
    variant: Option<String>,

    /// Options, separated by commas (repeatable) [default: $XKB_DEFAULT_OPTIONS]
    #[arg(long, alias = "option", value_name = "LIST", conflicts_with = "keymap")]
    options: Option<Vec<String>>,

    /// Take the names that are not given from the system: locale1, or else its files
    #[arg(long, conflicts_with = "keymap")]
    system: bool,

    /// The keycodes, in place of what the rules give
    #[arg(long, value_name = "EXPRESSION", conflicts_with = "keymap")]
    keycodes: Option<String>,

    /// The key types, in place of what the rules give
    #[arg(long, value_name = "EXPRESSION", conflicts_with = "keymap")]
    types: Option<String>,

    /// The compatibility map, in place of what the rules give
    #[arg(long, value_name = "EXPRESSION", conflicts_with = "keymap")]
    compat: Option<String>,

    /// The symbols, such as pc+us+ru:2, in place of what the rules give
    #[arg(long, value_name = "EXPRESSION", conflicts_with = "keymap")]
    symbols: Option<String>,

    /// The geometry, in place of what the rules or the keymap give
    #[arg(long, value_name = "EXPRESSION")]
    geometry: Option<String>,

    /// A whole keymap; - is standard input
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    keymap: Option<PathBuf>,

    /// The keymap that a running X server has, such as :0
    #[arg(long, value_name = "DISPLAY", conflicts_with_all = OTHER_SOURCES)]
    display: Option<String>,

    #[command(flatten)]
    search_path: SearchPathArgs,

    /// xmodmap expressions to apply to the compiled keymap (repeatable)
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    xmodmap: Vec<PathBuf>,

    /// Names and settings, as TOML or as an X0-config.keyboard file
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    config: Option<PathBuf>,

    /// One setting (repeatable); `keyloom settings` lists them
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    set: Vec<(String, String)>,

    #[arg(skip)]
    streams: Streams,
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) =
        text.split_once('=').ok_or("expected NAME=VALUE, as in sticky-keys=true")?;
    Ok((name.trim().to_owned(), value.to_owned()))
}

impl KeymapArgs {
    /// Reads every file anew and compiles the keymaps, so a second call is a reload.
    ///
    /// Standard input, other pipes and an X server are read by the first call, and remembered.
    pub fn load(&self) -> Result<Loaded, ConfigError> {
        self.config()?.load()
    }

    /// The `--config` file with the other flags laid over it. No keymap is compiled.
    pub fn config(&self) -> Result<Config, ConfigError> {
        let mut config =
            match self.config.as_deref().map(|it| self.streams.source(it)).transpose()? {
                Some(Source::File(path)) => Config::read(path)?,
                Some(Source::Text(text)) => Config::parse(&text.label, &text.bytes)?,
                _ => Config::default(),
            };
        config.profile = self.profile()?.over(&config.profile);
        config.system |= self.system;
        config.search_path = self.search_path.folders().or(config.search_path);
        for folder in self.search_path.given.iter().filter(|folder| !folder.is_dir()) {
            let message = format!("`--include {}` names no folder", folder.display());
            config.warnings.push(Diagnostic::warning(Code::Ignored, message));
        }
        Ok(config)
    }

    /// How many of the flags name standard input, which can serve only one reader.
    pub fn standard_input_uses(&self) -> usize {
        let paths = self.keymap.iter().chain(&self.config).chain(&self.xmodmap);
        paths.filter(|path| is_standard_input(path)).count()
    }

    fn profile(&self) -> Result<Profile, ConfigError> {
        let mut profile = Profile::default();
        let refusals = self.set.iter().filter_map(|(name, value)| profile.set(name, value).err());
        let errors: Vec<_> = refusals.map(Diagnostic::from).collect();
        if !errors.is_empty() {
            return Err(ConfigError::new(errors));
        }
        profile.names = Names {
            rules: self.rules.clone(),
            model: self.model.clone(),
            layout: self.layout.clone(),
            variant: self.variant.clone(),
            options: self.options.as_ref().map(|lists| lists.join(",")),
        };
        let [keycodes, types, compat, symbols, geometry] =
            [&self.keycodes, &self.types, &self.compat, &self.symbols, &self.geometry]
                .map(|expression| expression.clone().unwrap_or_default());
        profile.components = Components { keycodes, types, compat, symbols, geometry };
        profile.keymap =
            self.keymap.as_deref().map(|path| self.streams.source(path)).transpose()?;
        if let Some(display) = &self.display {
            profile.keymap = Some(self.streams.display(display)?);
        }
        if !self.xmodmap.is_empty() {
            let sources = self.xmodmap.iter().map(|path| self.streams.source(path));
            profile.xmodmap = Some(sources.collect::<Result<_, _>>()?);
        }
        Ok(profile)
    }
}
