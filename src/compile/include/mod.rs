//! Includes: their expressions, and the search for the sections that they name.

mod advice;
mod expression;
mod find;
mod missing;

pub(super) use expression::{Item, OPERATORS, items, split_items};
pub(super) use find::{find_section, path_of, report_unreadable};
pub(super) use missing::note_search_path;
