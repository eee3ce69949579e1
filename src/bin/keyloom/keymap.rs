//! `compile`, `resolve` and `core`: a keymap in each of its forms.

use std::io::Write;

use clap::{Args, ValueEnum};
use keyloom::cli::{self, KeymapArgs};
use keyloom::core_protocol::{CoreMapping, Dialect};
use keyloom::keymap::Components;
use keyloom::serialize::Format;
use serde_json::json;

use crate::failure::{Outcome, config, load};
use crate::output::{self, Output};

#[derive(Args)]
pub struct Compile {
    /// Who the text is for
    #[arg(long, value_enum, default_value_t = Audience::Client)]
    format: Audience,

    #[command(flatten)]
    keymap: KeymapArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Audience {
    /// What wl_keyboard clients get
    Client,
    /// What Xwayland gets
    Xwayland,
    /// Everything, so that it compiles back to an equal keymap
    Full,
}

impl Compile {
    pub fn run(self, out: &mut Output) -> Outcome {
        let keymap = load(&config(&self.keymap, 0)?)?.keymap;
        let format = match self.format {
            Audience::Client => Format::Client,
            Audience::Xwayland => Format::Xwayland,
            Audience::Full => Format::Full,
        };
        Ok(out.write_all(keymap.to_text(format).as_bytes())?)
    }
}

#[derive(Args)]
pub struct Resolve {
    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    keymap: KeymapArgs,
}

impl Resolve {
    pub fn run(self, out: &mut Output) -> Outcome {
        let config = config(&self.keymap, 0)?;
        let found = if config.profile.keymap.is_some() {
            // No rules are involved, so the names of its sections are all that there is to say.
            load(&config)?.keymap.section_names().clone()
        } else {
            cli::report(&config.warnings);
            let resolved = config.context().resolve(&config.profile.names)?;
            cli::report(&resolved.warnings);
            resolved.components
        };
        let rows = by_name(&found).into_iter().zip(by_name(&config.profile.components));
        let rows = rows.map(|(found, given)| if given.1.is_empty() { found } else { given });
        if self.json {
            return output::json(out, &rows.collect::<std::collections::BTreeMap<_, _>>());
        }
        let rows: Vec<_> = rows.map(|(name, value)| [format!("{name}:"), value.into()]).collect();
        output::table(out, &rows)
    }
}

fn by_name(components: &Components) -> [(&'static str, &str); 5] {
    [
        ("keycodes", &components.keycodes),
        ("types", &components.types),
        ("compat", &components.compat),
        ("symbols", &components.symbols),
        ("geometry", &components.geometry),
    ]
}

#[derive(Args)]
pub struct Core {
    /// Print the keysyms of each keycode, as `xmodmap -pke` does (the default)
    #[arg(long, group = "part")]
    keys: bool,

    /// Print the keys of each modifier, as `xmodmap -pm` does
    #[arg(long, group = "part")]
    modifiers: bool,

    /// Print both as JSON
    #[arg(long, group = "part")]
    json: bool,

    /// Whose rules apply where the X server departs from the specification
    #[arg(long, value_enum, default_value_t = Authority::Server)]
    dialect: Authority,

    #[command(flatten)]
    keymap: KeymapArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Authority {
    Server,
    Specification,
}

impl Core {
    pub fn run(self, out: &mut Output) -> Outcome {
        let dialect = match self.dialect {
            Authority::Server => Dialect::Server,
            Authority::Specification => Dialect::Specification,
        };
        let mapping = CoreMapping::with_dialect(&load(&config(&self.keymap, 0)?)?.keymap, dialect);
        if self.json {
            let keysyms = mapping.rows().map(|(_, row)| row.iter().map(|keysym| keysym.raw()));
            let keysyms: Vec<Vec<_>> = keysyms.map(Iterator::collect).collect();
            let modifiers = mapping.modifiers().iter().map(|keys| keys.iter().map(|key| key.raw()));
            let modifiers: Vec<Vec<_>> = modifiers.map(Iterator::collect).collect();
            output::json(out, &json!({ "keysyms": keysyms, "modifiers": modifiers }))
        } else if self.modifiers {
            Ok(write!(out, "{}", mapping.display_modifiers())?)
        } else {
            Ok(write!(out, "{}", mapping.display_keys())?)
        }
    }
}
