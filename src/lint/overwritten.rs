//! Keysyms that a later definition of the key takes away.

use rustc_hash::FxHashMap;

use super::compilation::{Compilation, Definition, quoted};
use super::findings::Findings;
use crate::compile::section::Merge;
use crate::compile::trace::{KeyStatement, Span};
use crate::diagnostic::{Code, Diagnostic};
use crate::keymap::Keymap;

/// How a later statement came to follow the one that it overwrites.
enum Cause<'t> {
    /// Both stand in one section.
    Twice,
    /// By an include that follows in the section.
    Include(&'t Span),
    /// By a later item of one expression, which the rules give unless it has a span.
    LaterItem { item: usize, expression: Option<&'t Span> },
}

pub(super) fn check(compilation: &Compilation<'_>, keymap: &Keymap, findings: &mut Findings) {
    // From the end: the next statement that sets each level, and the next that replaces each key.
    let (mut setting, mut replacing) = (FxHashMap::default(), FxHashMap::default());
    let mut losses = Vec::new();
    let statements = &compilation.trace.keys;
    for (index, statement) in statements.iter().enumerate().rev() {
        if statement.merge == Merge::Augment {
            continue;
        }
        let mut loss = None;
        for written in Definition::all_of(statement) {
            let slot = (statement.keycode, written.group, written.level);
            let set = setting.insert(slot, (index, written.keysyms));
            let replaced = replacing.get(&statement.keycode).map(|&index| (index, &[][..]));
            if let Some((next, keysyms)) = set.into_iter().chain(replaced).min_by_key(|it| it.0)
                && loss.is_none()
                && keysyms != written.keysyms
                && compilation.is_own(statement.name.visit)
                && written.outcome(keymap) != Some(written.keysyms)
            {
                let later = &statements[next];
                loss = cause(compilation, statement, later).map(|cause| (written, later, cause));
            }
        }
        losses.extend(loss);
        if statement.merge == Merge::Replace {
            replacing.insert(statement.keycode, index);
        }
    }
    let losses = losses.into_iter().rev();
    findings.extend(losses.map(|(lost, later, cause)| describe(compilation, lost, later, &cause)));
}

/// `None` where that is the way to build on a section: include it, and then change some keys.
fn cause<'t>(
    compilation: &'t Compilation<'_>,
    earlier: &KeyStatement,
    later: &KeyStatement,
) -> Option<Cause<'t>> {
    let (own, other) = (earlier.name.visit, later.name.visit);
    if own == other {
        return Some(Cause::Twice);
    }
    if let Some(include) = compilation.includes_of(other).find(|span| span.visit == own) {
        return Some(Cause::Include(include));
    }
    let outermost_first = |visit| {
        let mut visits: Vec<_> = compilation.includes_of(visit).map(|span| span.visit).collect();
        visits.reverse();
        visits.into_iter().chain([visit])
    };
    let (ours, item) = outermost_first(own).zip(outermost_first(other)).find(|(a, b)| a != b)?;
    let [ours, expression] =
        [ours, item].map(|it| compilation.trace.visits[it].included_at.as_ref());
    (ours == expression && !compilation.is_own(item))
        .then_some(Cause::LaterItem { item, expression })
}

fn describe(
    compilation: &Compilation<'_>,
    lost: Definition<'_>,
    later: &KeyStatement,
    cause: &Cause<'_>,
) -> Diagnostic {
    let (key, keysyms) = (compilation.text_of(&lost.statement.name), quoted(lost.keysyms));
    let line = |span| compilation.location(span).line;
    let (what, cure) = match *cause {
        Cause::Twice => (
            format!("`{key}` is defined again on line {}", line(&later.name)),
            "join the two statements, or correct the name of one of the keys".to_owned(),
        ),
        Cause::Include(include) => (
            format!(
                "the include of {} on line {} overwrites `{key}`",
                compilation.text_of(include),
                line(include)
            ),
            "later statements win, so move the include above this key".to_owned(),
        ),
        Cause::LaterItem { item, expression: Some(expression) } => (
            format!("`{}` overwrites `{key}`", item_name(compilation, item)),
            format!(
                "later parts win, so put this section last in {}",
                compilation.text_of(expression)
            ),
        ),
        Cause::LaterItem { item, expression: None } => {
            let item = item_name(compilation, item);
            let cure = match option_that_gives(compilation, &item) {
                Some(option) => format!("leave out the option `{option}`, or use another key"),
                None => "to come after it, make this section an option of your own: in \
                         `rules/evdev.post`, write `! option = symbols` and `my:option = +file(section)`"
                    .to_owned(),
            };
            (format!("the rules add `{item}` after this layout, and it overwrites `{key}`"), cure)
        }
    };
    let warning =
        Diagnostic::warning(Code::OverwrittenKey, format!("{what}, so {keysyms} is lost"))
            .noting(cure);
    let warning = match cause {
        Cause::Twice => warning,
        _ => warning.noting(format!("the key is set at {}", compilation.location(&later.name))),
    };
    compilation.locate(&lost.statement.name, warning)
}

/// What an include calls the section of a visit, such as `inet(evdev)`.
fn item_name(compilation: &Compilation<'_>, visit: usize) -> String {
    let visit = &compilation.trace.visits[visit];
    let file = visit.label.rsplit("symbols/").next().unwrap_or_default();
    let header = visit.text.get(visit.start..).and_then(|rest| rest.split('{').next());
    match header.and_then(|header| header.split('"').nth(1)) {
        Some(section) => format!("{file}({section})"),
        None => file.to_owned(),
    }
}

fn option_that_gives<'k>(compilation: &'k Compilation<'_>, item: &str) -> Option<&'k str> {
    let options = compilation.keymap.as_ref()?.names()?.options.as_deref()?;
    let mut rules = compilation.trace.rules.iter();
    let rule = compilation.location(&rules.rfind(|rule| rule.expanded.contains(item))?.value);
    options.split(',').find(|option| rule.excerpt.split_whitespace().any(|word| word == *option))
}
