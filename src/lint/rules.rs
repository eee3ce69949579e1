//! Rules of the user's that displace the stock ones, or that have no effect.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::compilation::Compilation;
use super::findings::Findings;
use crate::compile::rules::Words;
use crate::compile::scan::{SectionKind, Word};
use crate::compile::trace::{AppliedRule, Span};
use crate::diagnostic::{Code, Diagnostic, Location};

const OPERATORS: [char; 3] = ['+', '|', '^'];

/// One line under a heading, as pairs of the heading's words and its own.
pub(super) struct Rule<'t> {
    pub(super) patterns: Vec<(&'t str, Word<'t>)>,
    pub(super) values: Vec<(&'t str, Word<'t>)>,
}

pub(super) fn rules_in(text: &str) -> impl Iterator<Item = Rule<'_>> {
    let (mut words, mut is_done) = (Words::new(text), false);
    let lines = std::iter::from_fn(move || {
        let line: Vec<_> = (!is_done).then(|| words.by_ref().take(16).collect())?;
        is_done = !words.next_line();
        Some(line)
    });
    let mut heading = Vec::new();
    lines.filter_map(move |line| {
        if line.first()?.text.starts_with('!') {
            let names = line.iter().map(|word| word.text.trim_start_matches('!'));
            heading = names.filter(|name| !name.is_empty()).collect();
            return None;
        }
        let equals = heading.iter().position(|&name| name == "=")?;
        let mut patterns: Vec<_> = heading.iter().copied().zip(line).collect();
        let mut values = patterns.split_off(patterns.len().min(equals));
        // The compiler reports a rule whose columns are not those of its heading.
        let has_columns = values.first().is_some_and(|(_, word)| word.text == "=");
        values.drain(..if has_columns { 1 } else { values.len() });
        Some(Rule { patterns, values })
    })
}

/// Checks the user's rules files that a compile read, and what their rules did in it.
pub(super) fn check(compilation: &Compilation<'_>, findings: &mut Findings) {
    let visits = &compilation.trace.visits;
    let is_rules = |&visit: &usize| visits[visit].is_rules();
    let (own, stock): (Vec<_>, Vec<_>) =
        (0..visits.len()).filter(is_rules).partition(|&it| compilation.is_own(it));
    let mut seen = FxHashSet::default();
    for visit in own.iter().map(|&visit| &visits[visit]).filter(|it| seen.insert(&it.label)) {
        check_additions(&visit.label, &visit.text, findings);
    }
    if let Some(&first) = own.first().filter(|_| stock.is_empty()) {
        findings.extend(missing_include(compilation, first));
    }
    check_applied(compilation, findings);
}

/// An option or a later layout can only add to what another rule has started.
fn check_additions(label: &str, text: &str, findings: &mut Findings) {
    let adds = |rule: &Rule<'_>| {
        let is_later = |column: &str| {
            let index = column.split(['[', ']']).nth(1);
            index.is_some_and(|it| it == "later" || it.parse().is_ok_and(|it: u8| it > 1))
        };
        rule.patterns.iter().any(|&(column, _)| column == "option" || is_later(column))
    };
    let values = rules_in(text).filter(adds).flat_map(|rule| rule.values);
    let is_whole = |value: &str| {
        !value.starts_with(OPERATORS) && !value.strip_prefix('%').is_some_and(|it| it.starts_with(OPERATORS))
            // An option may also stand for a whole component on purpose.
            && !["pc+", "complete+", "evdev+"].iter().any(|start| value.starts_with(start))
    };
    let bare = values.filter(|(kind, value)| *kind != "geometry" && is_whole(value.text));
    findings.extend(bare.map(|(kind, value)| {
        let message = format!(
            "this value has no `+`, so it replaces the stock {kind} if it comes first, and is dropped if it comes later"
        );
        lacks_operator(message, value.text).at(Location::new(label, text, value.span()))
    }));
}

fn lacks_operator(message: String, value: &str) -> Diagnostic {
    Diagnostic::warning(Code::MissingOperator, message).suggesting(Some(format!("+{value}")))
}

fn check_applied(compilation: &Compilation<'_>, findings: &mut Findings) {
    let rules = &compilation.trace.rules;
    for kind in SectionKind::NEEDED {
        let starts =
            rules.iter().filter(|it| it.kind == kind && !it.expanded.starts_with(OPERATORS));
        let starts: Vec<_> = starts.filter(|it| !it.expanded.is_empty()).collect();
        let Some((first, dropped)) = starts.split_first() else { continue };
        let is_own = |rule: &AppliedRule| compilation.is_own(rule.value.visit);
        let other = dropped.iter().find(|rule| rule.is_dropped && is_own(rule) != is_own(first));
        let Some(other) = other else { continue };
        let (own, stock) = if is_own(first) { (first, other) } else { (other, first) };
        let (value, folder) = (compilation.text_of(&own.value), kind.folder());
        let base = stock.expanded.split(['+', '|', '^', '(']).next().unwrap_or_default();
        let warning = if own.is_dropped {
            let message = format!(
                "this value has no `+`, and the stock rules have given the {folder} already, so it is dropped"
            );
            lacks_operator(message, value)
                .noting("to replace them, put the rule above the include, or in `evdev.pre`")
        } else if compilation.keymap.is_some()
            && !has_read(compilation, &format!("{folder}/{base}"))
            && lacks_base(compilation, kind)
        {
            let message = format!(
                "this value has no `+`, so it replaces the stock {folder} `{}`",
                stock.expanded
            );
            lacks_operator(message, value)
                .noting(format!("to replace only the rest, write `{base}+{value}`"))
        } else {
            continue;
        };
        if !findings.has_any_at(&compilation.location(&own.value)) {
            findings.extend([compilation.locate(&own.value, warning)]);
        }
    }
}

fn has_read(compilation: &Compilation<'_>, path: &str) -> bool {
    compilation.trace.visits.iter().any(|visit| Path::new(&visit.label).ends_with(path))
}

/// Whether the keymap lacks what every keyboard has from this component.
fn lacks_base(compilation: &Compilation<'_>, kind: SectionKind) -> bool {
    let Some(keymap) = &compilation.keymap else { return false };
    match kind {
        SectionKind::Keycodes => keymap.key_named("RTRN").is_none(),
        SectionKind::Types => keymap.types().iter().all(|it| it.name() != "PC_ALT_LEVEL2"),
        SectionKind::Compat => {
            keymap.indicator_named("Num Lock").is_none() || keymap.interpretations().len() < 16
        }
        _ => keymap.how_to_type('\r').is_empty(),
    }
}

/// For rules that include no stock ones, and cannot do without them.
fn missing_include(compilation: &Compilation<'_>, visit: usize) -> Option<Diagnostic> {
    let file = &compilation.trace.visits[visit];
    let is_given = |kind| {
        compilation
            .trace
            .rules
            .iter()
            .any(|rule| rule.kind == kind && !rule.expanded.starts_with(OPERATORS))
    };
    let mut needed = SectionKind::NEEDED.into_iter();
    let missing = needed.find(|&kind| !is_given(kind) || lacks_base(compilation, kind));
    let name = Path::new(&file.label).file_name()?;
    let mut folders = compilation.stock.stock_context.search_path().iter();
    let hidden = folders.find_map(|folder| folder.join("rules").join(name).metadata().ok());
    let outcome = match missing {
        Some(kind) => format!(
            "the stock {} are gone",
            if kind == SectionKind::Compat { "interpretations" } else { kind.folder() }
        ),
        // A whole copy of the stock file needs no include.
        None if hidden?.len() > 2 * file.text.len() as u64 => {
            "the stock options and models are gone".into()
        }
        None => return None,
    };
    let mut words = Words::new(&file.text);
    let start = if words.next_heading() { words.position() - 1 } else { 0 };
    let warning = Diagnostic::warning(
        Code::MissingInclude,
        format!("these rules take the place of the stock ones, so {outcome}"),
    )
    .noting("add the line `! include %S/evdev`, or call the file `evdev.post`");
    Some(compilation.locate(&Span { visit, bytes: start..start + 1 }, warning))
}
