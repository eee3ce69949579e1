//! Reads Compose files and what they include into a table.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::line::{Line, Statement};
use super::plain;
use super::table::{SEQUENCE_LIMIT, Table, Trie};
use crate::compile::limits::{DIAGNOSTICS, FILE_SIZE};
use crate::compile::scan;
use crate::compile::source::{read_regular_file, unreadable};
use crate::diagnostic::{Code, Diagnostic, Location, Severity};
use crate::encoding;
use crate::keysym::Keysym;

/// Bytes that one table is read from, counting a file each time it is included.
const TOTAL_BYTES: usize = 24 << 20;
/// Includes in all the files of one table.
const INCLUDES: usize = 256;
/// Includes inside includes.
const INCLUDE_DEPTH: usize = 24;
/// Starts of sequences in one table.
const NODES: usize = 1 << 20;

/// Gives the path for the name in an `include`, or says why there is none.
pub(super) type Resolver<'r> = &'r dyn Fn(&str) -> Result<PathBuf, Diagnostic>;

pub(super) struct Reader<'r> {
    resolve: Resolver<'r>,
    trie: Trie,
    warnings: Vec<Diagnostic>,
    files: Vec<PathBuf>,
    bytes_read: usize,
    includes: usize,
}

/// A text that is being read, and the `include` that led to it.
struct File<'f> {
    label: &'f str,
    text: &'f str,
    included_at: Option<(&'f File<'f>, Range<usize>)>,
}

impl File<'_> {
    fn includers(&self) -> impl Iterator<Item = &(&File<'_>, Range<usize>)> {
        std::iter::successors(self.included_at.as_ref(), |(file, _)| file.included_at.as_ref())
    }

    fn locate(&self, span: Range<usize>, mut diagnostic: Diagnostic) -> Diagnostic {
        let includes = self.includers();
        diagnostic.included_from = includes
            .map(|(file, span)| Location::new(file.label, file.text, span.clone()))
            .collect();
        diagnostic.at(Location::new(self.label, self.text, span))
    }
}

impl<'r> Reader<'r> {
    /// The table of a text, the warnings about it, and the files that it includes.
    pub(super) fn read(
        label: &str,
        bytes: &[u8],
        resolve: Resolver<'r>,
    ) -> Result<(Table, Vec<Diagnostic>, Vec<PathBuf>), Diagnostic> {
        check_limit(bytes.len(), FILE_SIZE, &format!("bytes in `{label}`"))?;
        let mut reader = Self {
            resolve,
            trie: Trie::default(),
            warnings: Vec::new(),
            files: Vec::new(),
            bytes_read: bytes.len(),
            includes: 0,
        };
        reader.read_lines(&File { label, text: &encoding::decode(bytes), included_at: None })?;
        Ok((Table(Arc::new(reader.trie)), reader.warnings, reader.files))
    }

    fn read_lines(&mut self, file: &File<'_>) -> Result<(), Diagnostic> {
        self.trie.reserve(file.text.len());
        let (mut start, mut keysyms) = (0, [Keysym::NoSymbol; SEQUENCE_LIMIT]);
        while let Some(rest) = file.text.get(start..) {
            let end = match plain::read(rest, &mut keysyms) {
                Some(line) => {
                    self.trie.insert(line.keysyms, line.text, line.keysym);
                    start + line.length
                }
                None => {
                    let end = scan::end_of_line(file.text.as_bytes(), start);
                    self.read_line(file, start..end)?;
                    end
                }
            };
            check_limit(self.trie.node_count(), NODES, "keysyms in all the sequences")
                .map_err(|error| file.locate(start..end, error))?;
            start = end + 1;
        }
        Ok(())
    }

    #[inline(never)]
    fn read_line(&mut self, file: &File<'_>, bytes: Range<usize>) -> Result<(), Diagnostic> {
        let (start, text) = (bytes.start, &file.text[bytes]);
        let in_file = |span: &Range<usize>| start + span.start..start + span.end;
        let mut line = Line::new(text);
        match line.read() {
            Ok(Statement::Empty) => {}
            Ok(Statement::Sequence { text, keysym }) => {
                self.trie.insert(&line.keysyms, &text, keysym)
            }
            Ok(Statement::Include { name, span }) => self.include(file, name, in_file(&span))?,
            Err(fault) => line.harmless_fault = Some(fault),
        }
        if let Some(fault) = &line.harmless_fault {
            self.warn(|| file.locate(in_file(&fault.span), fault.describe(text)));
        }
        Ok(())
    }

    /// A file that cannot be read is left out. A cycle or a limit ends the reading.
    #[cold]
    fn include(
        &mut self,
        outer: &File<'_>,
        name: &str,
        span: Range<usize>,
    ) -> Result<(), Diagnostic> {
        let here = |diagnostic| outer.locate(span.clone(), diagnostic);
        self.includes += 1;
        check_limit(self.includes, INCLUDES, "included files").map_err(here)?;
        let depth = outer.includers().count() + 1;
        check_limit(depth, INCLUDE_DEPTH, "includes inside each other").map_err(here)?;
        let (label, bytes) = match (self.resolve)(name).and_then(|path| self.open(&path)) {
            Ok(opened) => opened,
            Err(error) if error.code == Code::LimitExceeded => return Err(here(error)),
            Err(error) => {
                self.warn(|| here(Diagnostic { severity: Severity::Warning, ..error }));
                return Ok(());
            }
        };
        if outer.label == label || outer.includers().any(|(file, _)| file.label == label) {
            let message = format!("`{label}` includes itself");
            return Err(here(Diagnostic::error(Code::IncludeCycle, message)));
        }
        self.bytes_read += bytes.len();
        check_limit(self.bytes_read, TOTAL_BYTES, "bytes in all the included files")
            .map_err(here)?;
        let text = &encoding::decode(&bytes);
        self.read_lines(&File { label: &label, text, included_at: Some((outer, span)) })
    }

    fn open(&mut self, path: &Path) -> Result<(String, Vec<u8>), Diagnostic> {
        if !self.files.iter().any(|known| known == path) {
            self.files.push(path.to_owned());
        }
        let label = path.display().to_string();
        match read_regular_file(path) {
            Ok(bytes) => Ok((label, bytes)),
            Err(error) if path.is_relative() => Err(unreadable(&label, &error)
                .noting("the path is taken from the working folder; `%H` is the home folder")),
            Err(error) => Err(unreadable(&label, &error)),
        }
    }

    #[cold]
    fn warn(&mut self, warning: impl FnOnce() -> Diagnostic) {
        if self.warnings.len() < DIAGNOSTICS {
            self.warnings.push(warning());
        } else if self.warnings.len() == DIAGNOSTICS {
            let message = "too many warnings; the rest is not shown";
            self.warnings.push(Diagnostic::warning(Code::LimitExceeded, message));
        }
    }
}

#[inline]
fn check_limit(count: usize, limit: usize, what: &str) -> Result<(), Diagnostic> {
    if count <= limit {
        return Ok(());
    }
    Err(Diagnostic::error(Code::LimitExceeded, format!("more than the limit of {limit} {what}")))
}
