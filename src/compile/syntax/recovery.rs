//! Skipping text: what is not needed, and what is wrong.

use super::{BlockKind, Parser};
use crate::compile::scan::{end_of_key_name, string_end};
use crate::compile::session::{Parsed, Reported};

impl Parser<'_, '_> {
    /// Moves past the statement that starts at `start` and had an error, so that the next can be
    /// checked. Fails if the section has no next statement, or the compile must stop.
    #[cold]
    pub(crate) fn recover(&mut self, start: usize, reported: Reported) -> Parsed<()> {
        self.session.go_on()?;
        let failed_at = self.position;
        // With only the semicolon missing, the next statement starts right here.
        let starts_line = self.text[self.previous_end.min(failed_at)..failed_at].contains('\n');
        self.advance_to(start);
        let mut depth = 0_usize;
        loop {
            let is_past_error = self.position >= failed_at;
            match self.peek() {
                _ if self.is_at_end() || self.is_at_header() => return Err(reported),
                _ if self.position == failed_at
                    && failed_at > start
                    && starts_line
                    && depth == 0 =>
                {
                    return Ok(());
                }
                b'{' => depth += 1,
                b'}' if depth == 0 && self.position > start => return Ok(()),
                b'}' => depth = depth.saturating_sub(1),
                b';' if depth == 0 && is_past_error => {
                    self.eat(b';');
                    return Ok(());
                }
                _ => {}
            }
            self.skip_token();
        }
    }

    /// Moves past the `}` that closes the block in which the parser is.
    pub(crate) fn skip_block(&mut self) -> Parsed<()> {
        let mut depth = 1_usize;
        while depth > 0 {
            match self.peek() {
                _ if self.is_at_end() => return Err(self.expected("`}`")),
                b'{' => depth += 1,
                b'}' => depth -= 1,
                _ => {}
            }
            self.skip_token();
        }
        Ok(())
    }

    /// Moves to the `,`, the `;` or the closing bracket that ends a value of any kind.
    pub(crate) fn skip_value(&mut self) -> Parsed<()> {
        let mut depth = 0_usize;
        loop {
            match self.peek() {
                _ if self.is_at_end() || self.is_at_header() => return Err(self.expected("`;`")),
                b',' | b';' | b')' | b']' | b'}' if depth == 0 => return Ok(()),
                b'(' | b'[' | b'{' => depth += 1,
                b')' | b']' | b'}' => depth -= 1,
                _ => {}
            }
            self.skip_token();
        }
    }

    pub(crate) fn is_at_header(&self) -> bool {
        self.peek_word().is_some_and(|word| BlockKind::named(word).is_some())
    }

    pub(super) fn skip_token(&mut self) {
        let (start, bytes) = (self.position, self.text.as_bytes());
        let end = match self.peek() {
            b'"' => {
                string_end(bytes, start + 1).map_or_else(|line_end| line_end, |quote| quote + 1)
            }
            b'<' => {
                let end = end_of_key_name(bytes, start + 1);
                if bytes.get(end) == Some(&b'>') { end + 1 } else { start + 1 }
            }
            _ => self
                .peek_word()
                .map_or_else(|| self.text.ceil_char_boundary(start + 1), |word| word.span().end),
        };
        self.advance_to(end);
    }
}
