//! A layout that changes a few keys, and forgets to include the others.

use super::compilation::{Compilation, Definition};
use super::findings::Findings;
use crate::compile::trace::Span;
use crate::diagnostic::{Code, Diagnostic};
use crate::keymap::{Group, Key, Keymap};

/// The rows of digits and letters, and how many keys of each every keyboard has.
const ROWS: [(&str, usize); 4] = [("AE", 10), ("AD", 10), ("AC", 9), ("AB", 7)];
/// A script with few letters leaves some keys empty, but not a whole row's worth.
const TOLERATED: usize = 9;

pub(super) fn check(compilation: &Compilation<'_>, keymap: &Keymap, findings: &mut Findings) {
    let names =
        ROWS.iter().flat_map(|&(row, count)| (1..=count).map(move |it| format!("{row}{it:02}")));
    let is_empty = |key: &Key<'_>| {
        let group = key.group(Group::FIRST);
        group.is_none_or(|it| {
            it.levels().all(|it| it.keysyms().is_empty() && it.actions().is_empty())
        })
    };
    // A later layout gets the keys that it lacks from the first.
    let empty: Vec<_> = names.filter_map(|name| keymap.key_named(&name)).filter(is_empty).collect();
    let mut own = compilation.own_statements().flat_map(Definition::all_of);
    let first = own.find(|it| it.group == Group::FIRST).filter(|_| empty.len() > TOLERATED);
    let Some(Definition { statement, .. }) = first else { return };

    let visits = compilation.includes_of(statement.name.visit).map(|span| span.visit);
    let visit = visits.filter(|&it| compilation.is_own(it)).last().unwrap_or(statement.name.visit);
    let start = compilation.trace.visits[visit].start;
    let message = format!(
        "{} keys for letters and digits type nothing, such as `<{}>`",
        empty.len(),
        empty[0].name()
    );
    let warning = Diagnostic::warning(Code::EmptyKeys, message).noting(
        "a layout starts from no other; write `include \"us\"`, or the layout to build on, above the first key",
    );
    let keyword = Span { visit, bytes: start..start + "xkb_symbols".len() };
    findings.extend([compilation.locate(&keyword, warning)]);
}
