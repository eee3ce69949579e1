//! A cursor over keymap text.

use std::ops::Range;

use crate::compile::limits;
use crate::compile::scan::{self, Word};
use crate::compile::session::{FrameId, Parsed, Place, Reported, Session};
use crate::diagnostic::{Code, Diagnostic, describe_stray};

/// A cursor that always rests on the first byte of a token, or at the end.
pub(crate) struct Parser<'t, 'a> {
    pub(crate) session: &'t Session<'a>,
    pub(super) text: &'t str,
    pub(super) position: usize,
    /// The byte at `position`, or 0 at the end.
    next: u8,
    /// Where the last token ended.
    pub(super) previous_end: usize,
    pub(super) expression_depth: u8,
    frame: FrameId,
}

/// The bytes that are neither white space nor the start of a comment.
static STARTS_TOKEN: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = b'!';
    while byte <= b'~' {
        table[byte as usize] = byte != b'#' && byte != b'/';
        byte += 1;
    }
    table
};

impl<'t, 'a> Parser<'t, 'a> {
    pub(crate) fn new(
        session: &'t Session<'a>,
        frame: FrameId,
        text: &'t str,
        position: usize,
    ) -> Self {
        let mut parser = Self {
            session,
            text,
            position,
            next: 0,
            previous_end: position,
            expression_depth: 0,
            frame,
        };
        parser.advance_to(position);
        parser
    }

    /// Where the next token starts.
    #[inline]
    pub(crate) fn position(&self) -> usize {
        self.position
    }

    /// The first byte of the next token, or 0 at the end.
    #[inline]
    pub(crate) fn peek(&self) -> u8 {
        self.next
    }

    /// The text from the next token on.
    #[inline]
    pub(crate) fn rest(&self) -> &'t str {
        self.text.get(self.position..).unwrap_or_default()
    }

    #[inline]
    pub(crate) fn is_at_end(&self) -> bool {
        self.position >= self.text.len()
    }

    /// Ends a token at `end`, and moves past white space and comments to the next.
    #[inline(always)]
    pub(crate) fn advance_to(&mut self, end: usize) {
        self.previous_end = end;
        let bytes = self.text.as_bytes();
        let token_at =
            |at: usize| Some((at, *bytes.get(at).filter(|&&it| STARTS_TOKEN[usize::from(it)])?));
        (self.position, self.next) = match token_at(end) {
            Some(token) => token,
            None if bytes.get(end) == Some(&b' ')
                && let Some(token) = token_at(end + 1) =>
            {
                token
            }
            None => next_token(bytes, end),
        };
    }

    /// Takes the punctuation mark if it is next.
    #[inline(always)]
    pub(crate) fn eat(&mut self, mark: u8) -> bool {
        let is_next = self.peek() == mark;
        if is_next {
            self.advance_to(self.position + 1);
        }
        is_next
    }

    #[inline(always)]
    pub(crate) fn expect(&mut self, mark: u8) -> Parsed<()> {
        if self.eat(mark) { Ok(()) } else { Err(self.missing_mark(mark)) }
    }

    #[cold]
    fn missing_mark(&self, mark: u8) -> Reported {
        self.expected(&format!("`{}`", char::from(mark)))
    }

    /// Takes a run of letters, digits and underscores if one is next.
    #[inline(always)]
    pub(crate) fn word(&mut self) -> Option<Word<'t>> {
        let word = self.peek_word()?;
        self.advance_to(word.span().end);
        Some(word)
    }

    #[inline(always)]
    pub(crate) fn peek_word(&self) -> Option<Word<'t>> {
        let (start, end) = (self.position, scan::end_of_word(self.text.as_bytes(), self.position));
        (end > start).then(|| Word { text: &self.text[start..end], start })
    }

    /// Takes a word, or reports that `what` was expected.
    #[inline(always)]
    pub(crate) fn expect_word(&mut self, what: &str) -> Parsed<Word<'t>> {
        self.word().ok_or_else(|| self.expected(what))
    }

    /// Takes the next word if it is one of `keywords`, in any case.
    #[inline]
    pub(crate) fn eat_keyword(&mut self, keywords: &[&str]) -> bool {
        let word = self.peek_word().filter(|word| keywords.iter().any(|keyword| word.is(keyword)));
        word.inspect(|word| self.advance_to(word.span().end)).is_some()
    }

    /// Takes `<NAME>`, and gives what is between the brackets.
    #[inline(always)]
    pub(crate) fn key_name(&mut self) -> Parsed<Word<'t>> {
        if self.peek() != b'<' {
            return Err(self.expected("a key name such as `<AC01>`"));
        }
        let (start, bytes) = (self.position + 1, self.text.as_bytes());
        let end = scan::end_of_key_name(bytes, start);
        if bytes.get(end) != Some(&b'>') {
            return Err(self.fail(
                start - 1..end,
                Code::Syntax,
                "this key name has no closing `>`",
            ));
        }
        self.check_limit(start..end, end - start, limits::NAME_LENGTH, "bytes in a key name")?;
        self.advance_to(end + 1);
        Ok(Word { text: &self.text[start..end], start })
    }

    /// Reads items separated by commas up to and including `close`. A last comma is allowed.
    #[inline(always)]
    pub(crate) fn list(
        &mut self,
        close: u8,
        mut item: impl FnMut(&mut Self) -> Parsed<()>,
    ) -> Parsed<()> {
        while !self.eat(close) {
            item(self)?;
            if !self.eat(b',') && self.peek() != close {
                return Err(self.missing_comma(close));
            }
        }
        Ok(())
    }

    #[cold]
    fn missing_comma(&self, close: u8) -> Reported {
        self.expected(&format!("`,` or `{}`", char::from(close)))
    }

    /// Whether a `]` comes before any `(` and any comment.
    #[inline]
    pub(crate) fn is_at_plain_list(&self) -> bool {
        let bytes = self.text.as_bytes();
        bytes.get(scan::end_of_plain_list(bytes, self.position)) == Some(&b']')
    }

    /// From `start` to the end of the last token.
    #[inline]
    pub(crate) fn span_from(&self, start: usize) -> Range<usize> {
        start..self.previous_end.max(start)
    }

    #[inline]
    pub(crate) fn place(&self, span: Range<usize>) -> Place {
        Place::new(self.frame, span)
    }

    #[inline(always)]
    pub(crate) fn check_limit(
        &self,
        span: Range<usize>,
        count: usize,
        limit: usize,
        what: &str,
    ) -> Parsed<()> {
        if count <= limit {
            Ok(())
        } else {
            Err(self.session.exceed(Some(self.place(span)), limit, what))
        }
    }

    #[cold]
    pub(crate) fn fail(
        &self,
        span: Range<usize>,
        code: Code,
        message: impl Into<String>,
    ) -> Reported {
        self.report(span, Diagnostic::error(code, message))
    }

    #[cold]
    pub(crate) fn report(&self, span: Range<usize>, error: Diagnostic) -> Reported {
        self.session.error(Some(self.place(span)), error)
    }

    #[cold]
    pub(crate) fn warn(&self, span: Range<usize>, warning: impl FnOnce() -> Diagnostic) {
        self.session.warn(Some(self.place(span)), warning);
    }

    #[cold]
    pub(crate) fn warn_unless_stock(
        &self,
        span: Range<usize>,
        warning: impl FnOnce() -> Diagnostic,
    ) {
        if !self.session.is_stock(self.place(span.clone())) {
            self.warn(span, warning);
        }
    }

    /// Reports that the next token is not `what`.
    #[cold]
    pub(crate) fn expected(&self, what: &str) -> Reported {
        let start = self.position;
        let Some(next) = self.text.get(start..).and_then(|rest| rest.chars().next()) else {
            let end = self.previous_end;
            return self.fail(
                end..end,
                Code::Syntax,
                format!("expected {what}, but the text ends here"),
            );
        };
        if !next.is_ascii_graphic() {
            let (name, advice) = describe_stray(next);
            let error =
                Diagnostic::error(Code::StrayCharacter, format!("expected {what}, found a {name}"));
            return self.report(start..start + next.len_utf8(), error.noting(advice));
        }
        let found = self.peek_word().map_or(start..start + 1, |word| word.span());
        let shown = &self.text[start..found.end.min(start + 80)];
        let mut error =
            Diagnostic::error(Code::Syntax, format!("expected {what}, found `{shown}`"));
        if self.text[start..].starts_with("/*") {
            error = error.noting("comments start with `//` or `#`");
        }
        // What is missing at the end of a line belongs to that line, not to the next.
        let is_on_later_line = self.text[self.previous_end..start].contains('\n');
        let span = if what == "`;`" && is_on_later_line {
            self.previous_end..self.previous_end
        } else {
            found
        };
        self.report(span, error)
    }
}

/// The offset and the first byte of the next token, past white space and comments.
#[inline(never)]
fn next_token(bytes: &[u8], position: usize) -> (usize, u8) {
    let end = scan::end_of_gap(bytes, position).unwrap_or(position);
    match bytes.get(end) {
        Some(&next) if STARTS_TOKEN[usize::from(next)] => (end, next),
        _ => next_token_after_any_gap(bytes, end),
    }
}

#[inline(never)]
fn next_token_after_any_gap(bytes: &[u8], mut position: usize) -> (usize, u8) {
    loop {
        position = scan::end_of_space(bytes, position);
        match bytes.get(position).copied().unwrap_or(0) {
            next @ (b'#' | b'/') if next == b'#' || bytes.get(position + 1) == Some(&b'/') => {
                position = scan::end_of_line(bytes, position);
            }
            // U+200E and U+200F, which set the direction of text around right-to-left strings.
            0xe2 if matches!(bytes[position..], [_, 0x80, 0x8e | 0x8f, ..]) => position += 3,
            next => return (position, next),
        }
    }
}
