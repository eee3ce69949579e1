//! Trying each rule of a rules file with the names that it is for.

use std::path::Path;

use super::compilation::Compilation;
use super::file::File;
use super::findings::Findings;
use super::portability;
use super::rules::{self, Rule, rules_in};
use super::stock::Stock;
use crate::compile::trace::GivenFile;
use crate::diagnostic::{Code, Diagnostic, Location, Severity};
use crate::keymap::{Components, Group, Names};

/// Rules of one file that are tried. The stock file has more, and a user's has a few.
const RULE_LIMIT: usize = 128;
/// Bytes of source that the compiles for one file read between them.
const BYTE_LIMIT: usize = 256 << 20;

pub(super) fn check(file: &File<'_>, names: &Names, findings: &mut Findings) {
    let stock = Stock::new(&file.context);
    let mut given = file.given.clone();
    let suffix = Path::new(&file.label).extension().and_then(|it| it.to_str());
    let main = match suffix.filter(|suffix| matches!(*suffix, "pre" | "post")) {
        None => file.name.clone(),
        Some(_) if given.is_empty() => file.name.rsplit_once('.').unwrap_or_default().0.to_owned(),
        Some(suffix) => {
            let main = names.with_defaults().rules.unwrap_or_default();
            given = vec![GivenFile { path: format!("rules/{main}.{suffix}"), ..given.remove(0) }];
            main
        }
    };
    let names = names.clone().rules(main);
    let compile =
        |names: &Names| Compilation::of_names(&stock, names, &Components::default(), &given);
    let plain = compile(&names);
    findings.extend(plain.diagnostics.iter().cloned());
    rules::check(&plain, findings);
    portability::check_encoding(&file.label, file.bytes, findings);
    if plain.keymap.is_none() || stock.has_file(&file.label, &[]) {
        return;
    }

    let mut bytes_read = 0;
    for rule in rules_in(&file.text).take(RULE_LIMIT) {
        let Some(names) = names_for(&rule, &names).filter(|_| bytes_read < BYTE_LIMIT) else {
            continue;
        };
        let tried = compile(&names);
        bytes_read += tried.bytes_read();
        rules::check(&tried, findings);
        for said in tried.diagnostics {
            let is_missing = [
                Code::MissingFile,
                Code::MissingSection,
                Code::UnknownLayout,
                Code::UnknownVariant,
            ]
            .contains(&said.code);
            let value =
                rule.values.iter().map(|it| it.1).find(|it| names_what_is_missing(it.text, &said));
            match (&said.location, value) {
                (Some(at), _) if at.file == file.label => findings.extend([said]),
                // Beside a loose file, there is no telling which other files go with it.
                (None, Some(value)) if is_missing && file.is_in_tree => {
                    let at = Location::new(&file.label, &file.text, value.span());
                    findings.extend([Diagnostic { severity: Severity::Warning, ..said }.at(at)]);
                }
                _ => {}
            }
        }
    }
}

/// Whether the value has a name that the message quotes. Another rule may be the one at fault.
fn names_what_is_missing(value: &str, said: &Diagnostic) -> bool {
    let mut quoted = said.message.split('`').skip(1).step_by(2);
    quoted.all(|name| value.split(['+', '|', '^', '(', ')', ':']).any(|part| part == name))
}

/// `base`, with each name that the rule asks for. `None` if it asks for one of a list.
fn names_for(rule: &Rule<'_>, base: &Names) -> Option<Names> {
    let mut names = base.clone();
    for &(column, pattern) in &rule.patterns {
        let mut parts = column.split(['[', ']']);
        let (column, index) = (parts.next()?, parts.next());
        let number = match index {
            None | Some("single" | "first" | "any") => None,
            Some("multiple") => Some(1),
            Some("later") => Some(2),
            Some(number) => Some(number.parse().ok().filter(|it| (1..=Group::LIMIT).contains(it))?),
        };
        let name = Some(pattern.text).filter(|it| !it.starts_with(['*', '<']));
        let list = |own: &str, other: &str| {
            let mut all = vec![other; number.map_or(1, |it| it.max(2))];
            all[number.map_or(0, |it| it - 1)] = own;
            all.join(",")
        };
        names = match (column, name) {
            (_, Some(name)) if name.starts_with('$') => return None,
            ("model", Some(name)) => names.model(name),
            ("option", Some(name)) => names.options(name),
            ("variant", Some(name)) => names.variant(list(name, "")),
            ("layout", name) => names.layout(list(name.unwrap_or("us"), "us")),
            _ => names,
        };
    }
    Some(names)
}
