//! `list`: the registry.

use clap::{Args, ValueEnum};
use keyloom::cli::{self, KeymapArgs};
use keyloom::registry::{Entry, Registry};

use crate::failure::{Failure, Outcome, config};
use crate::output::{self, Output};

#[derive(Args)]
pub struct List {
    /// List only this part
    #[arg(value_enum)]
    part: Option<Part>,

    /// Print JSON, with languages, countries and vendors too
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    keymap: KeymapArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Part {
    Models,
    /// With their variants
    Layouts,
    /// In their groups
    Options,
}

impl List {
    pub fn run(self, out: &mut Output) -> Outcome {
        let config = config(&self.keymap, 0)?;
        cli::report(&config.warnings);
        let rules = config.profile.names.with_defaults().rules.unwrap_or_default();
        let registry = Registry::load(&config.context(), &rules);
        let registry = registry.map_err(|error| Failure::Refused(vec![error]))?;
        cli::report(&registry.warnings);
        if self.json {
            return match self.part {
                None => output::json(out, &registry),
                Some(Part::Models) => output::json(out, &registry.models),
                Some(Part::Layouts) => output::json(out, &registry.layouts),
                Some(Part::Options) => output::json(out, &registry.option_groups),
            };
        }
        let heading = |text: &str| [text.to_owned(), String::new()];
        let rows = match self.part {
            Some(part) => part.rows(&registry, ""),
            None => [
                vec![heading("Models:")],
                Part::Models.rows(&registry, "  "),
                vec![heading(""), heading("Layouts and (variants):")],
                Part::Layouts.rows(&registry, "  "),
                vec![heading(""), heading("Options:")],
                Part::Options.rows(&registry, "  "),
            ]
            .concat(),
        };
        output::table(out, &rows)
    }
}

impl Part {
    fn rows(self, registry: &Registry, indent: &str) -> Vec<[String; 2]> {
        let mut rows = Vec::new();
        let mut add = |name: &str, entry: &Entry| {
            rows.push([format!("{indent}{name}"), entry.description.clone()]);
        };
        match self {
            Self::Models => registry.models.iter().for_each(|model| add(&model.name, model)),
            Self::Layouts => {
                for layout in &registry.layouts {
                    add(&layout.entry.name, &layout.entry);
                    for variant in &layout.variants {
                        add(&format!("{}({})", layout.entry.name, variant.name), variant);
                    }
                }
            }
            Self::Options => {
                for group in &registry.option_groups {
                    add(&group.entry.name, &group.entry);
                    group.options.iter().for_each(|it| add(&format!("  {}", it.name), it));
                }
            }
        }
        rows
    }
}
