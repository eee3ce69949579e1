//! Expressions such as `pc+us+ru(phonetic):2`.

use crate::compile::merge::Merge;
use crate::diagnostic::{Code, Diagnostic};
use crate::keymap::Group;

/// The marks that join the items of an expression.
pub(crate) const OPERATORS: [char; 3] = ['+', '|', '^'];

/// One `+file(section):group` of an expression.
#[derive(Debug)]
pub(crate) struct Item<'e> {
    pub(crate) merge: Merge,
    pub(crate) file: &'e str,
    pub(crate) section: Option<&'e str>,
    pub(crate) group: Option<Group>,
}

/// Splits an expression before each operator.
pub(crate) fn split_items(expression: &str) -> impl Iterator<Item = &str> {
    let mut rest = expression;
    std::iter::from_fn(move || {
        let first = rest.chars().next()?.len_utf8();
        let item;
        (item, rest) = rest
            .split_at(rest[first..].find(OPERATORS).map_or(rest.len(), |length| first + length));
        Some(item)
    })
}

pub(crate) fn items(expression: &str) -> impl Iterator<Item = Result<Item<'_>, Box<Diagnostic>>> {
    // Rules give an item with no file for an empty entry in a list of layouts.
    split_items(expression)
        .map(parse_item)
        .filter(|item| !matches!(item, Ok(Item { file: "", section: None, .. })))
}

fn parse_item(text: &str) -> Result<Item<'_>, Box<Diagnostic>> {
    let merge = match text.as_bytes()[0] {
        b'|' => Merge::Augment,
        b'^' => Merge::Replace,
        _ => Merge::Override,
    };
    let text = text.trim_start_matches(OPERATORS).trim();
    let malformed =
        |problem: &str| Box::new(Diagnostic::error(Code::Syntax, format!("`{text}` {problem}")));
    let (name, group) = match text.rsplit_once(':') {
        Some((name, number)) => {
            let group =
                number.parse::<usize>().ok().and_then(|number| Group::new(number.checked_sub(1)?));
            (name, Some(group.ok_or_else(|| malformed("must end in a group from 1 to 32"))?))
        }
        None => (text, None),
    };
    let (file, section) = match name.split_once('(') {
        Some((file, rest)) => {
            (file, Some(rest.strip_suffix(')').ok_or_else(|| malformed("has no closing `)`"))?))
        }
        None => (name, None),
    };
    Ok(Item { merge, file, section: section.filter(|section| !section.is_empty()), group })
}
