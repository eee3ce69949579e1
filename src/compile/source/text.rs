//! The text of a source, and where it came from.

use std::borrow::Cow;
use std::cell::RefCell;
use std::path::Path;

use compact_str::CompactString;

use crate::compile::scan::{HeaderIndex, SectionKind};

/// The decoded text of a file, or text that the caller gave.
#[derive(Debug)]
pub(crate) struct Source<'a> {
    pub(crate) text: Cow<'a, str>,
    pub(crate) origin: Origin<'a>,
    /// False if the file goes on after `text`.
    pub(crate) is_whole: bool,
    pub(crate) headers: RefCell<HeaderIndex>,
}

#[derive(Debug)]
pub(crate) enum Origin<'a> {
    /// Given by the caller.
    Labelled(Cow<'a, str>),
    BuiltIn(SectionKind),
    /// A path such as `symbols/us` in a folder of the search path.
    InFolder(&'a Path, CompactString),
}

impl<'a> Source<'a> {
    pub(crate) fn labelled(label: impl Into<Cow<'a, str>>, text: impl Into<Cow<'a, str>>) -> Self {
        Self::new(text, Origin::Labelled(label.into()), true)
    }

    pub(crate) fn new(text: impl Into<Cow<'a, str>>, origin: Origin<'a>, is_whole: bool) -> Self {
        Self { text: text.into(), origin, is_whole, headers: RefCell::default() }
    }

    /// What diagnostics call it.
    pub(crate) fn label(&self) -> String {
        match &self.origin {
            Origin::Labelled(label) => label.clone().into_owned(),
            Origin::BuiltIn(kind) => format!("built-in {}", kind.folder()),
            Origin::InFolder(folder, path) => folder.join(path.as_str()).display().to_string(),
        }
    }

    pub(crate) fn folder(&self) -> Option<&'a Path> {
        match self.origin {
            Origin::Labelled(_) | Origin::BuiltIn(_) => None,
            Origin::InFolder(folder, _) => Some(folder),
        }
    }
}
