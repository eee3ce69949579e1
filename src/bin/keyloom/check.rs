//! `check`: every diagnostic, and nothing else.

use clap::Args;
use keyloom::cli::{self, KeymapArgs};
use keyloom::diagnostic::{Diagnostic, Location, Severity};
use keyloom::serialize::Format;
use serde_json::{Value, json};

use crate::draw::given_geometry;
use crate::failure::{Failure, Outcome, config};
use crate::output::{self, Output};

#[derive(Args)]
pub struct Check {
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
        let config = config(&self.keymap, 0)?;
        let loaded = config.load()?;
        let mut diagnostics = [loaded.warnings.clone(), loaded.check_bindings()].concat();
        match given_geometry(&config) {
            Ok(compiled) => diagnostics.extend(compiled.into_iter().flat_map(|it| it.warnings)),
            Err(error) => diagnostics.extend_from_slice(error.diagnostics()),
        }
        let of_devices = loaded.devices.iter().map(|device| &device.keymap);
        for keymap in std::iter::once(&loaded.keymap).chain(of_devices) {
            for omission in
                [Format::Client, Format::Xwayland].map(|it| keymap.omissions(it)).concat()
            {
                if !diagnostics.contains(&omission) {
                    diagnostics.push(omission);
                }
            }
        }
        Ok(diagnostics)
    }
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
