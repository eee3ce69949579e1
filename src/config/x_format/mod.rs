//! The X server's per-display file, `X0-config.keyboard`.

mod statement;
mod vocabulary;

use std::ops::Range;
use std::path::Path;

use super::file::File;
use super::profile::KEYMAP_FIELDS;
use super::{Config, Profile, Source};
use crate::diagnostic::{Code, Diagnostic, closest};
use crate::settings::{Settings, Value};
use statement::{Operator, Statement, Statements, Token};
use vocabulary::{CONTROLS, STATEMENTS, Target};

/// Whether a file is in this format: by its extension, or else by a line that TOML would not have.
pub(super) fn is_used_by(path: &Path, text: &str) -> bool {
    let is_shared = |name: &str| KEYMAP_FIELDS.contains(&name) || name == "keymap";
    let tells = |line: &str| {
        let line = line.trim();
        let name = line.split([' ', '\t', '=', '+']).next().unwrap_or_default();
        let name = name.trim_end_matches('-');
        let after_strings = line.split('#').next().and_then(|code| code.rsplit('"').next());
        let is_c_like = after_strings.is_some_and(|end| end.contains(';') || end.contains("//"));
        line.starts_with("//")
            || (vocabulary::target(name).is_some() && (is_c_like || !is_shared(name)))
    };
    match path.extension().and_then(|extension| extension.to_str()) {
        Some("keyboard") => true,
        Some("toml") => false,
        _ => text.lines().take_while(|line| !line.trim_start().starts_with('[')).any(tells),
    }
}

pub(super) fn read(file: &mut File<'_>) -> Config {
    let statements = Statements::new(file.text);
    let mut reader = Reader { file, profile: Profile::default(), keymap_span: 0..0 };
    for statement in statements {
        match statement {
            _ if reader.file.is_hopeless() => break,
            Ok(statement) => drop(reader.assign(&statement)),
            Err(error) => reader.file.syntax_error(error.span, error.message),
        }
    }
    reader.file.check_whole_keymap(&reader.profile, reader.keymap_span);
    Config { profile: reader.profile, ..Config::default() }
}

/// Each method reports what is wrong with its part, and then gives `None`.
struct Reader<'f, 'a> {
    file: &'f mut File<'a>,
    profile: Profile,
    keymap_span: Range<usize>,
}

impl Reader<'_, '_> {
    fn assign(&mut self, statement: &Statement<'_>) -> Option<()> {
        let Some(target) = vocabulary::target(statement.name.text) else {
            let known = STATEMENTS.iter().flat_map(|(names, _)| names.iter().copied());
            return self.unknown(&statement.name, "statement", known);
        };
        let span = statement.values_span();
        match target {
            Target::Field(field) => {
                let value = self.single(statement)?;
                self.profile.set_field(field, value);
            }
            Target::Keymap => {
                self.profile.keymap = Some(Source::Database(self.single(statement)?.to_owned()));
                self.keymap_span = span;
            }
            Target::Plain(setting) => {
                let value = self.single(statement)?;
                self.set(setting, value, span)?;
            }
            Target::Seconds(setting) => {
                let Ok(seconds @ 1..) = self.single(statement)?.parse::<u16>() else {
                    self.file.error(span, Code::InvalidValue, "expected seconds from 1 to 65535");
                    return None;
                };
                self.set(setting, &format!("{seconds}000"), span)?;
            }
            Target::Volume(setting) => {
                match self.single(statement)?.to_ascii_lowercase().as_str() {
                    "on" => self.set(setting, "100", span)?,
                    "off" => self.set(setting, "0", span)?,
                    percent => self.set(setting, percent, span)?,
                }
            }
            Target::Set(setting) => {
                self.edit_set(setting, statement.operator, &statement.values)?
            }
            Target::Controls => self.switch_controls(statement)?,
            Target::Timeout { controls, options } => {
                // Descriptions of the format disagree on which of the two sets this is.
                let is_control = |value: &Token<'_>| vocabulary::switch(value.text).is_some();
                let is_option = |value: &Token<'_>| members(options, value.text).is_ok();
                let values = &statement.values;
                let has_option = values.iter().any(|value| is_option(value) && !is_control(value));
                let (as_options, as_controls): (Vec<_>, Vec<_>) =
                    values.iter().cloned().partition(|value| has_option && is_option(value));
                for (setting, values) in [(options, as_options), (controls, as_controls)] {
                    if !values.is_empty() {
                        self.edit_set(setting, statement.operator, &values)?;
                    }
                }
            }
        }
        Some(())
    }

    fn single<'t>(&mut self, statement: &Statement<'t>) -> Option<&'t str> {
        if let (Operator::Replace, [only]) = (statement.operator, &statement.values[..]) {
            return Some(only.text);
        }
        let message = format!("`{}` takes `=` and one value", statement.name.text);
        self.file.error(statement.values_span(), Code::InvalidValue, message);
        None
    }

    fn set(&mut self, setting: &str, value: &str, span: Range<usize>) -> Option<()> {
        self.profile.set(setting, value).map_err(|error| self.file.report(span, error.into())).ok()
    }

    fn edit_set(&mut self, setting: &str, operator: Operator, values: &[Token<'_>]) -> Option<()> {
        let mut set = match self.profile.settings().get(setting) {
            Some(Value::Names(names)) if operator != Operator::Replace => names,
            _ => Vec::new(),
        };
        for value in values {
            let named = members(setting, value.text);
            let named = named.map_err(|error| self.file.report(value.span.clone(), *error)).ok()?;
            set.retain(|member| !named.contains(member));
            if operator != Operator::Remove {
                set.extend(named);
            }
        }
        self.set(setting, &Value::Names(set).to_string(), values.first()?.span.clone())
    }

    fn switch_controls(&mut self, statement: &Statement<'_>) -> Option<()> {
        if statement.operator == Operator::Replace {
            for (_, setting) in CONTROLS {
                self.set(setting, "false", statement.values_span())?;
            }
        }
        let state = if statement.operator == Operator::Remove { "false" } else { "true" };
        for value in statement.values.iter().filter(|it| !it.text.eq_ignore_ascii_case("none")) {
            match vocabulary::switch(value.text) {
                Some(setting) => self.set(setting, state, value.span.clone())?,
                None => self.unknown(value, "control", CONTROLS.iter().map(|entry| entry.0))?,
            }
        }
        Some(())
    }

    fn unknown(
        &mut self,
        word: &Token<'_>,
        what: &str,
        known: impl Iterator<Item = &'static str>,
    ) -> Option<()> {
        let error =
            Diagnostic::error(Code::UnknownField, format!("unknown {what} `{}`", word.text));
        self.file.report(word.span.clone(), error.suggesting(closest(word.text, known)));
        None
    }
}

/// The members that `written` stands for in a setting that is a set, in their usual spelling.
fn members(setting: &str, written: &str) -> Result<Vec<&'static str>, Box<Diagnostic>> {
    let mut settings = Settings::default();
    settings.set(setting, written).map_err(Diagnostic::from)?;
    Ok(if let Some(Value::Names(names)) = settings.get(setting) { names } else { Vec::new() })
}
