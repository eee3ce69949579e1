//! The grammar that all sections share.
//!
//! There are no tokens and no syntax tree. Each section reads its statements straight from the
//! text through a [`Parser`], which knows from the field what kind of value must follow.
//! The commonest statements are first tried with a [`Plain`] reader, which is quicker.

mod expression;
mod field;
mod header;
mod parser;
mod plain;
mod recovery;
mod string;

pub(crate) use expression::Sign;
pub(crate) use field::Field;
pub(crate) use header::FLAGS;
pub(crate) use parser::Parser;
pub(crate) use plain::Plain;

pub(crate) use super::scan::{BlockKind, Header, Headers, SectionKind, Word};
