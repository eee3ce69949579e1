//! A file that is checked where it lies, and how the compiler is led to it.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::stock::is_whole_database;
use super::tokens::included;
use crate::compile::Context;
use crate::compile::limits::FILE_SIZE;
use crate::compile::scan::{BlockKind, Headers, SectionKind};
use crate::compile::source::{read_regular_file, too_large, unreadable};
use crate::compile::trace::GivenFile;
use crate::diagnostic::Diagnostic;
use crate::encoding;

/// What includes and rules call a file whose own name would hide another, or cannot be written there.
const STAND_IN: &str = "checked-file";
/// Files beside a layout that are read for its includes.
const NEIGHBOUR_LIMIT: usize = 32;

/// What [`check_text`](super::check_text) takes a file for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileKind {
    /// Nothing but `xkb_symbols` sections: layouts, variants or options.
    Symbols,
    /// Rules.
    Rules,
    /// Compose sequences.
    Compose,
    /// A whole keymap, and anything else.
    Keymap,
}

impl FileKind {
    /// Tells the kind by the content.
    ///
    /// ```
    /// use keyloom::lint::FileKind;
    ///
    /// assert_eq!(FileKind::of(b"// Mine\n! include %S/evdev"), FileKind::Rules);
    /// ```
    pub fn of(bytes: &[u8]) -> Self {
        let text = encoding::decode(bytes);
        let mut kinds = Headers::new(&text).map(|header| header.kind).peekable();
        let starts_line = |mark| text.lines().any(|line| line.trim_start().starts_with(mark));
        match kinds.peek() {
            Some(_) => match kinds.all(|kind| kind == BlockKind::Section(SectionKind::Symbols)) {
                true => Self::Symbols,
                false => Self::Keymap,
            },
            None if starts_line("<") && text.contains(':') || starts_line("include \"%L") => {
                Self::Compose
            }
            None if starts_line("!") => Self::Rules,
            None => Self::Keymap,
        }
    }
}

pub(super) struct File<'f> {
    /// What diagnostics call it.
    pub(super) label: String,
    pub(super) bytes: &'f [u8],
    pub(super) text: Rc<str>,
    pub(super) kind: FileKind,
    /// Finds the other files of its tree first.
    pub(super) context: Context,
    /// Its name for the compiler, which finds it in `given` or else through `context`.
    pub(super) name: String,
    pub(super) given: Vec<GivenFile>,
    /// Whether it lies in a folder `symbols` or `rules`, as it will when it is used.
    pub(super) is_in_tree: bool,
}

impl<'f> File<'f> {
    pub(super) fn new(context: &Context, label: &str, bytes: &'f [u8]) -> Result<Self, Diagnostic> {
        if bytes.len() > FILE_SIZE {
            return Err(unreadable(label, &too_large()));
        }
        let (text, kind) = (Rc::from(encoding::decode(bytes)), FileKind::of(bytes));
        let mut file = Self {
            label: label.to_owned(),
            bytes,
            text,
            kind,
            context: context.clone(),
            name: STAND_IN.into(),
            given: Vec::new(),
            is_in_tree: false,
        };
        let folder = match kind {
            FileKind::Symbols => "symbols",
            FileKind::Rules => "rules",
            FileKind::Compose | FileKind::Keymap => return Ok(file),
        };
        let path = Path::new(label);
        let exists = path.is_file() && !context.search_path().is_empty();
        let is_plain =
            |name: &str| name.chars().all(|it| it.is_ascii_alphanumeric() || "_-./".contains(it));
        // An unchanged copy of a stock file is that file.
        let original =
            context.search_path().iter().filter(|it| is_whole_database(it)).find_map(|root| {
                let original = root.join(folder).join(path.file_name()?);
                (read_regular_file(&original).ok()? == bytes).then_some(original)
            });
        let path = original.as_deref().unwrap_or(path);
        let tree = exists.then(|| tree_of(path, folder)).flatten();
        if let Some((root, _)) = &tree {
            let others = context.search_path().iter().filter(|&other| other != root);
            file.context = Context::with_search_path([root].into_iter().chain(others));
            file.is_in_tree = true;
        }
        match tree {
            Some((_, name))
                if is_plain(&name) && read_regular_file(path).is_ok_and(|saved| saved == bytes) =>
            {
                file.name = name;
                file.label = file.context.search_path()[0]
                    .join(folder)
                    .join(&file.name)
                    .display()
                    .to_string();
            }
            _ => {
                file.give(format!("{folder}/{STAND_IN}"));
                if kind == FileKind::Symbols {
                    file.give_included(exists && !file.is_in_tree);
                }
            }
        }
        Ok(file)
    }

    fn give(&mut self, path: String) {
        self.given.push(GivenFile { path, label: self.label.clone(), text: self.text.clone() });
    }

    /// Lets its includes find its own sections, and the files beside it that the search path lacks.
    fn give_included(&mut self, has_neighbours: bool) {
        let path = PathBuf::from(&self.label);
        let sections: Vec<_> = Headers::new(&self.text).map(|header| header.name).collect();
        let mut next = 0;
        while let Some(text) = self.given.get(next).map(|given| given.text.clone()) {
            next += 1;
            for (name, section) in included(&text).take(1024) {
                let in_tree = format!("symbols/{name}");
                if self.given.len() > NEIGHBOUR_LIMIT
                    || self.given.iter().any(|it| it.path == in_tree)
                {
                    continue;
                }
                let is_installed =
                    self.context.search_path().iter().any(|it| it.join(&in_tree).exists());
                let has_section = section.is_some_and(|name| sections.iter().any(|it| it == name));
                let is_own_name =
                    [path.file_name(), path.file_stem()].contains(&Some(name.as_ref()));
                let neighbour = path.with_file_name(name);
                // A copy called `de` that builds on `de(basic)` means the stock file.
                if has_section && is_own_name && (sections.len() > 1 || !is_installed) {
                    self.give(in_tree);
                } else if is_installed || is_own_name {
                    continue;
                } else if has_neighbours && let Ok(bytes) = read_regular_file(&neighbour) {
                    let (label, text) =
                        (neighbour.display().to_string(), encoding::decode(&bytes).into());
                    self.given.push(GivenFile { path: in_tree, label, text });
                } else if has_section {
                    self.give(in_tree);
                }
            }
        }
    }
}

/// For `ROOT/symbols/NAME` or `ROOT/symbols/vendor/NAME`, the root and the name below `folder`.
fn tree_of(path: &Path, folder: &str) -> Option<(PathBuf, String)> {
    let split = |path: &Path| {
        let component = path.ancestors().skip(1).take(2).find(|it| it.ends_with(folder))?;
        let root = component.parent().filter(|root| !root.as_os_str().is_empty())?;
        Some((root.to_owned(), path.strip_prefix(component).ok()?.to_str()?.to_owned()))
    };
    split(path).or_else(|| split(&std::path::absolute(path).ok()?))
}
