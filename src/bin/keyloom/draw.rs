//! `draw`: the keyboard as SVG.

use std::io::Write;

use clap::Args;
use keyloom::cli::{self, KeymapArgs};
use keyloom::config::{Config, ConfigError};
use keyloom::geometry::{CompiledGeometry, Geometry};
use keyloom::{Group, Keymap};

use crate::failure::{Failure, Outcome, config, load, say};
use crate::output::Output;

#[derive(Args)]
pub struct Draw {
    /// Draw only this layout, counted from 1 [default: a keyboard for each]
    #[arg(long, value_name = "NUMBER")]
    group: Option<usize>,

    /// Draw a plain PC keyboard, whatever the geometry
    #[arg(long, conflicts_with = "geometry")]
    plain: bool,

    #[command(flatten)]
    keymap: KeymapArgs,
}

impl Draw {
    pub fn run(self, out: &mut Output) -> Outcome {
        let config = config(&self.keymap, 0)?;
        let keymap = load(&config)?.keymap;
        let all: Vec<_> = Group::first_n(keymap.group_count().max(1)).collect();
        let groups = match self.group {
            None => &all[..],
            Some(number) if (1..=all.len()).contains(&number) => &all[number - 1..number],
            Some(number) => {
                let message = format!("`--group` must be from 1 to {}, not {number}", all.len());
                return Err(Failure::Unfit(vec![message]));
            }
        };
        let geometry = if self.plain { None } else { geometry(&config, &keymap)? };
        let geometry = geometry.unwrap_or_else(|| Geometry::plain_pc(&keymap));
        Ok(write!(out, "{}", geometry.svg(&keymap, groups))?)
    }
}

/// The geometry that the user gave, as an expression or in a whole keymap.
pub fn given_geometry(config: &Config) -> Result<Option<CompiledGeometry>, ConfigError> {
    let (context, expression) = (config.context(), &config.profile.components.geometry);
    if !expression.is_empty() {
        return Ok(Some(Geometry::compile(&context, expression)?));
    }
    let Some(source) = &config.profile.keymap else { return Ok(None) };
    let text = source.read(&context)?;
    Ok(Some(Geometry::compile_text(&context, &text.label, &text.bytes)?))
}

fn geometry(config: &Config, keymap: &Keymap) -> Outcome<Option<Geometry>> {
    let by_rules = || {
        // Some databases come without geometries, and that is no fault of the user's.
        let compiled = Geometry::compile(&config.context(), &keymap.section_names().geometry);
        let explain =
            |reason: &str| say("warning", &format!("drawing a plain PC keyboard: {reason}"));
        compiled.inspect_err(|error| explain(&error.diagnostics()[0].message)).ok()
    };
    let compiled = given_geometry(config)?.or_else(by_rules);
    let geometry = compiled.inspect(|it| cli::report(&it.warnings)).map(|it| it.geometry);
    Ok(geometry.filter(|geometry| !geometry.is_empty()))
}
