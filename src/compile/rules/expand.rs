//! The right side of a rule: `%` forms and `:all`.

use std::borrow::Cow;
use std::fmt::Write;

use super::request::Request;
use crate::compile::include::{OPERATORS, split_items};
use crate::compile::limits;

/// The layout that a rule has matched.
#[derive(Clone, Copy)]
pub(super) struct Matched {
    pub(super) index: usize,
    /// The index in the rule's heading. It differs where a rule for the fourth serves a later one.
    pub(super) written: usize,
}

/// What a value stands for, or `None` if one of its `%` forms is malformed.
pub(super) fn expand<'v>(
    value: &'v str,
    request: &Request<'_>,
    matched: Option<Matched>,
) -> Option<Cow<'v, str>> {
    let mut expanded = Cow::Borrowed(value);
    if value.contains('%') {
        let (mut text, mut rest) = (String::with_capacity(64), value);
        // Past the limit, the caller reports the length.
        while let Some((plain, form)) =
            rest.split_once('%').filter(|_| text.len() <= limits::EXPRESSION_LENGTH)
        {
            text.push_str(plain);
            rest = expand_form(form, request, matched, &mut text)?;
        }
        expanded = (text + rest).into();
    }
    let moved = matched.filter(|matched| matched.index != matched.written);
    if moved.is_some() || expanded.contains(":all") {
        expanded = expand_groups(&expanded, request.layouts.len(), moved).into();
    }
    Some(expanded)
}

/// Expands the form after a `%`, such as `(v[2])`, and gives the text after it.
fn expand_form<'v>(
    form: &'v str,
    request: &Request<'_>,
    matched: Option<Matched>,
    text: &mut String,
) -> Option<&'v str> {
    if let Some(rest) = form.strip_prefix('i') {
        text.push_str(itoa::Buffer::new().format(matched?.index + 1));
        return Some(rest);
    }
    let (prefix, rest) =
        form.split_at(usize::from(form.starts_with(['(', '+', '|', '^', '_', '-'])));
    let (letter, mut rest) = rest.split_at_checked(1)?;
    let count = request.layouts.len();
    let mut index = Some(0).filter(|_| count == 1);
    if let Some(bracketed) = rest.strip_prefix('[') {
        let written;
        (written, rest) = bracketed.split_once(']')?;
        index = match (written, matched) {
            ("%i", _) => Some(matched?.index),
            (number, _) => Some(number.parse::<usize>().ok()?.checked_sub(1)?)
                .map(|index| {
                    matched
                        .filter(|matched| matched.written == index)
                        .map_or(index, |matched| matched.index)
                })
                .filter(|_| count > 1),
        };
    }
    let suffix = if prefix == "(" { ")" } else { "" };
    let layout = index.and_then(|index| request.layouts.get(index));
    let value = match letter {
        "m" => request.model,
        "l" => layout.map_or("", |layout| layout.name),
        "v" => layout.map_or("", |layout| layout.variant),
        _ => return None,
    };
    if !value.is_empty() {
        text.extend([prefix, value, suffix]);
    }
    rest.strip_prefix(suffix)
}

fn expand_groups(expression: &str, layout_count: usize, moved: Option<Matched>) -> String {
    let mut text = String::new();
    for item in split_items(expression) {
        let (name, group) = item.rsplit_once(':').unwrap_or((item, ""));
        let indices = match moved {
            _ if text.len() > limits::EXPRESSION_LENGTH => break,
            _ if group == "all" => 0..layout_count,
            Some(moved) if group.parse() == Ok(moved.written + 1) => moved.index..moved.index + 1,
            _ => {
                text.push_str(item);
                continue;
            }
        };
        for (repetition, index) in indices.enumerate() {
            let operator = if repetition == 0 || name.starts_with(OPERATORS) { "" } else { "+" };
            let _ = write!(text, "{operator}{name}:{}", index + 1);
        }
    }
    text
}
