//! `check`: every diagnostic, and nothing else.

use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use keyloom::cli::{self, KeymapArgs, read_input};
use keyloom::config::{Config, Profile, Source};
use keyloom::diagnostic::{Diagnostic, Location, Severity};
use keyloom::lint::{self, FileKind};
use keyloom::serialize::Format;
use serde_json::{Value, json};

use crate::draw::given_geometry;
use crate::failure::{FILE_LIMIT, Failure, Outcome, config};
use crate::output::{self, Output};

#[derive(Args)]
pub struct Check {
    /// A file of symbols, rules or Compose sequences, or a whole keymap; - is standard input
    #[arg(value_hint = ValueHint::FilePath, conflicts_with = "keymap")]
    file: Option<PathBuf>,

    /// Print each diagnostic as a line of JSON, on standard output
    #[arg(long)]
    json: bool,

    /// Exit with 1 after a warning too
    #[arg(long)]
    strict: bool,

    #[command(flatten)]
    keymap: KeymapArgs,
}

impl Check {
    pub fn run(self, out: &mut Output) -> Outcome {
        let diagnostics = match self.diagnostics() {
            Ok(diagnostics) | Err(Failure::Refused(diagnostics)) => diagnostics,
            Err(other) => return Err(other),
        };
        if self.json {
            diagnostics.iter().try_for_each(|each| output::json(out, &to_json(each)))?;
        } else {
            cli::report(&diagnostics);
        }
        let fails = diagnostics.iter().any(|each| self.strict || each.severity == Severity::Error);
        if fails { Err(Failure::Refused(Vec::new())) } else { Ok(()) }
    }

    fn diagnostics(&self) -> Outcome<Vec<Diagnostic>> {
        let uses_input = self.file.as_deref() == Some(Path::new("-"));
        let mut config = config(&self.keymap, usize::from(uses_input))?;
        if config.system {
            config = config.with_system_names(keyloom::system::names());
        }
        if let Some(path) = &self.file {
            let text = read_input(path, FILE_LIMIT)?;
            if FileKind::of(&text.bytes) != FileKind::Keymap {
                let found = lint::check_text(
                    &config.context(),
                    &text.label,
                    &text.bytes,
                    &config.profile.names,
                );
                return Ok([config.warnings, found].concat());
            }
            config.profile.keymap = Some(Source::Text(text));
        }
        let mut diagnostics = match of_loading(&config) {
            Ok(diagnostics) | Err(Failure::Refused(diagnostics)) => diagnostics,
            Err(other) => return Err(other),
        };
        let of_devices = config.devices.iter().map(|device| device.profile.over(&config.profile));
        for profile in std::iter::once(config.profile.clone()).chain(of_devices) {
            add_new(&mut diagnostics, lints(&config, &profile));
        }
        Ok(diagnostics)
    }
}

fn of_loading(config: &Config) -> Outcome<Vec<Diagnostic>> {
    let loaded = config.load()?;
    let mut diagnostics = [loaded.warnings.clone(), loaded.check_bindings()].concat();
    match given_geometry(config) {
        Ok(compiled) => diagnostics.extend(compiled.into_iter().flat_map(|it| it.warnings)),
        Err(error) => diagnostics.extend_from_slice(error.diagnostics()),
    }
    let of_devices = loaded.devices.iter().map(|device| &device.keymap);
    for keymap in std::iter::once(&loaded.keymap).chain(of_devices) {
        add_new(
            &mut diagnostics,
            [Format::Client, Format::Xwayland].map(|it| keymap.omissions(it)).concat(),
        );
    }
    Ok(diagnostics)
}

fn lints(config: &Config, profile: &Profile) -> Vec<Diagnostic> {
    let context = config.context();
    match &profile.keymap {
        None => lint::check_names(&context, &profile.names, &profile.components),
        Some(Source::Database(_)) => Vec::new(),
        Some(source) => match source.read(&context) {
            Ok(text) => lint::check_keymap(&context, &text.label, &text.bytes),
            Err(error) => error.diagnostics().to_vec(),
        },
    }
}

fn add_new(diagnostics: &mut Vec<Diagnostic>, mut more: Vec<Diagnostic>) {
    more.retain(|new| !diagnostics.contains(new));
    diagnostics.append(&mut more);
}

fn to_json(diagnostic: &Diagnostic) -> Value {
    let place = |at: &Location| json!({ "file": at.file, "line": at.line, "column": at.column });
    json!({
        "severity": diagnostic.severity.to_string(),
        "code": diagnostic.code.as_str(),
        "message": diagnostic.message,
        "location": diagnostic.location.as_ref().map(place),
        "included_from": diagnostic.included_from.iter().map(place).collect::<Vec<_>>(),
        "suggestion": diagnostic.suggestion,
        "notes": diagnostic.notes,
    })
}
