//! `settings`: what `--set` takes, and the values that the flags give.

use std::io::Write;

use clap::Args;
use keyloom::cli::{self, KeymapArgs};
use keyloom::settings::{Settings, Value};

use crate::failure::{Outcome, config};
use crate::output::{self, Output};

#[derive(Args)]
pub struct ListSettings {
    /// Print only the values, as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    keymap: KeymapArgs,
}

impl ListSettings {
    /// The text is TOML that `--config` reads.
    pub fn run(self, out: &mut Output) -> Outcome {
        let config = config(&self.keymap, 0)?;
        cli::report(&config.warnings);
        let settings = config.profile.settings();
        if self.json {
            return output::json(out, &settings);
        }
        for setting in Settings::descriptions() {
            let value = setting.value(&settings);
            let quote =
                if matches!(value, Value::Switch(_) | Value::Number(_)) { "" } else { "\"" };
            writeln!(out, "# {}\n# Takes {}.", setting.description(), setting.expected())?;
            writeln!(out, "{} = {quote}{value}{quote}\n", setting.name())?;
        }
        Ok(())
    }
}
