//! The heading of a set of rules, such as `! model layout[2] = symbols`.

use std::ops::Range;

use smallvec::SmallVec;

use super::words::Words;
use crate::compile::syntax::{SectionKind, Word};
use crate::keymap::Group;

pub(super) const HEADING_WORDS: [&str; 10] = [
    "model", "layout", "variant", "option", "keycodes", "types", "compat", "symbols", "geometry",
    "include",
];

/// What a column on the left of the `=` is compared with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Column {
    Model,
    Layout,
    Variant,
    Option,
}

/// The layouts that a set is for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Layouts {
    /// The only one.
    Single,
    /// The one at this index, of several.
    Numbered(usize),
    First,
    Later,
    /// Each of several.
    Multiple,
    Any,
}

pub(super) struct Heading {
    pub(super) columns: SmallVec<[Column; 4]>,
    /// `None` for a column that keyloom has no use for, such as `keymap`.
    pub(super) components: SmallVec<[Option<SectionKind>; 5]>,
    layouts: Option<Layouts>,
}

/// The word at fault, and what is wrong with it.
pub(super) type Fault<'t> = (Word<'t>, &'static str);

impl Heading {
    pub(super) fn read<'t>(first: Word<'t>, rest: &mut Words<'t>) -> Result<Self, Fault<'t>> {
        let mut heading =
            Self { columns: SmallVec::new(), components: SmallVec::new(), layouts: None };
        for word in [first].into_iter().chain(&mut *rest).take_while(|word| word.text != "=") {
            heading.add_column(word).map_err(|problem| (word, problem))?;
        }
        for word in rest {
            let kind = SectionKind::ALL.into_iter().find(|kind| kind.folder() == word.text);
            if (kind.is_none() && word.text != "keymap") || heading.components.contains(&kind) {
                return Err((
                    word,
                    "is not one of keycodes, types, compat, symbols and geometry, each at most once",
                ));
            }
            heading.components.push(kind);
        }
        if heading.columns.is_empty() || heading.components.is_empty() {
            return Err((first, "starts no heading such as `! model layout = symbols`"));
        }
        Ok(heading)
    }

    fn add_column(&mut self, word: Word<'_>) -> Result<(), &'static str> {
        let (name, index) = word
            .text
            .split_once('[')
            .map_or((word.text, None), |(name, index)| (name, Some(index)));
        let column = match (name, index) {
            ("model", None) => Column::Model,
            ("option", None) => Column::Option,
            ("layout", _) => Column::Layout,
            ("variant", _) => Column::Variant,
            _ => return Err("is not one of model, layout, variant and option"),
        };
        if self.columns.contains(&column) {
            return Err("stands twice in this heading");
        }
        self.columns.push(column);
        if matches!(column, Column::Layout | Column::Variant) {
            let layouts = index.map_or(Some(Layouts::Single), layouts_named);
            let layouts = layouts.ok_or(
                "must have an index from 1 to 32, or single, first, later, multiple or any",
            )?;
            if *self.layouts.get_or_insert(layouts) != layouts {
                return Err("must have the same index as the other column");
            }
        }
        Ok(())
    }

    /// The indices that the set applies to among `count` layouts, if it looks at layouts at all.
    ///
    /// With `fourth_serves_later`, a set for the fourth layout is also for all after it.
    pub(super) fn layouts(&self, count: usize, fourth_serves_later: bool) -> Option<Range<usize>> {
        Some(match self.layouts? {
            Layouts::Single if count > 1 => 0..0,
            Layouts::Numbered(_) | Layouts::Multiple if count == 1 => 0..0,
            Layouts::Single | Layouts::First => 0..1,
            Layouts::Numbered(index) if index + 1 == Group::CLIENT_LIMIT && fourth_serves_later => {
                index..count
            }
            Layouts::Numbered(index) => index..count.min(index + 1),
            Layouts::Later => 1..count,
            Layouts::Multiple | Layouts::Any => 0..count,
        })
    }

    /// The index in the heading, if it is a number.
    pub(super) fn written_index(&self) -> Option<usize> {
        if let Some(Layouts::Numbered(index)) = self.layouts { Some(index) } else { None }
    }
}

fn layouts_named(index: &str) -> Option<Layouts> {
    Some(match index.strip_suffix(']')? {
        "single" => Layouts::Single,
        "first" => Layouts::First,
        "later" => Layouts::Later,
        "multiple" => Layouts::Multiple,
        "any" => Layouts::Any,
        number => {
            Layouts::Numbered(Group::new(number.parse::<usize>().ok()?.checked_sub(1)?)?.index())
        }
    })
}
