//! What can be found in text without parsing it: the ends of tokens, and the headers of sections.

mod header;
mod runs;
mod word;

pub(crate) use header::{BlockKind, Header, HeaderIndex, Headers, SectionKind};
pub(crate) use runs::*;
pub(crate) use word::{Word, packed, tag};
