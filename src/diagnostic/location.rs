//! Places in source text.

use std::fmt;
use std::ops::Range;

/// How many bytes of a very long line are kept on each side of the place.
const EXCERPT_MARGIN: usize = 200;

/// A place in a file, with the line to show for it.
///
/// ```
/// let text = b"xkb_keymap {\n  xkb_keycodes { <A> = ; };\n};";
/// let error = keyloom::compile::Context::new().compile_text("mine", text).unwrap_err();
/// let location = error.diagnostics()[0].location.as_ref().expect("it is in the text");
/// assert_eq!(location.to_string(), "mine:2:24");
/// assert_eq!(&location.excerpt[location.highlight.clone()], ";");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The path, or the label of text that came from no file.
    pub file: String,
    /// The line, counted from 1.
    pub line: usize,
    /// The column in characters, counted from 1.
    pub column: usize,
    /// The line's text, or the part of a very long line around the place.
    pub excerpt: String,
    /// The bytes of `excerpt` that are at fault.
    pub highlight: Range<usize>,
}

impl Location {
    /// The place of the bytes `span` of `text`.
    pub(crate) fn new(file: impl Into<String>, text: &str, span: Range<usize>) -> Self {
        let start = text.floor_char_boundary(span.start);
        let before = &text.as_bytes()[..start];
        let line_start = memchr::memrchr(b'\n', before).map_or(0, |newline| newline + 1);
        let line_end = text[start..].find(['\r', '\n']).map_or(text.len(), |length| start + length);
        let from = text.floor_char_boundary(start.saturating_sub(EXCERPT_MARGIN)).max(line_start);
        let to = text.floor_char_boundary(start + EXCERPT_MARGIN).min(line_end);
        let end = text.floor_char_boundary(span.end).clamp(start, to);
        Self {
            file: file.into(),
            line: memchr::memchr_iter(b'\n', before).count() + 1,
            column: text[line_start..start].chars().count() + 1,
            excerpt: text[from..to].to_owned(),
            highlight: start - from..end - from,
        }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}:{}", self.file, self.line, self.column)
    }
}
