//! String literals.

use std::borrow::Cow;

use super::Parser;
use crate::compile::limits;
use crate::compile::scan::{end_of_plain_string, string_end};
use crate::compile::session::{Parsed, Reported};
use crate::diagnostic::{Code, Diagnostic, describe_stray};
use crate::encoding;

impl<'t> Parser<'t, '_> {
    /// Takes a string in double quotes, and gives it with its escapes replaced.
    pub(crate) fn string(&mut self) -> Parsed<Cow<'t, str>> {
        if self.peek() != b'"' {
            return Err(self.expected("a string in double quotes"));
        }
        let start = self.position + 1;
        let bytes = self.text.as_bytes();
        let plain_end = end_of_plain_string(bytes, start);
        let end = match bytes.get(plain_end) {
            Some(b'"') => plain_end,
            _ => string_end(bytes, plain_end).map_err(|end| self.unclosed_string(start, end))?,
        };
        self.check_limit(start..end, end - start, limits::NAME_LENGTH, "bytes in a string")?;
        self.advance_to(end + 1);
        let raw = &self.text[start..end];
        Ok(if end == plain_end { raw.into() } else { self.unescape(raw, start).into() })
    }

    #[cold]
    fn unclosed_string(&self, start: usize, line_end: usize) -> Reported {
        let mut characters = self.text[start..line_end].char_indices();
        let Some((offset, quote)) =
            characters.rfind(|(_, character)| "“”„‟«»″".contains(*character))
        else {
            return self.fail(
                start - 1..line_end,
                Code::Syntax,
                "this string has no closing `\"` on its line",
            );
        };
        let (name, advice) = describe_stray(quote);
        let error =
            Diagnostic::error(Code::StrayCharacter, format!("this string ends with a {name}"));
        self.report(start + offset..start + offset + quote.len_utf8(), error.noting(advice))
    }

    fn unescape(&self, raw: &str, start: usize) -> String {
        let mut bytes = Vec::with_capacity(raw.len());
        let mut rest = raw;
        while let Some((plain, escape)) = rest.split_once('\\') {
            bytes.extend_from_slice(plain.as_bytes());
            let length = append_escape(escape, &mut bytes).unwrap_or_else(|| {
                let at = start + raw.len() - escape.len();
                self.warn_unless_stock(at - 1..at + 1, || {
                    Diagnostic::warning(Code::Ignored, "this backslash starts no known escape")
                });
                0
            });
            rest = &escape[length..];
        }
        bytes.extend_from_slice(rest.as_bytes());
        // Keymap text ends at a NUL, so no name may hold one.
        bytes.retain(|&byte| byte != 0);
        encoding::from_utf8_or_latin1(&bytes).into_owned()
    }
}

/// Appends what the text after a backslash stands for, and gives the length that it took.
fn append_escape(escape: &str, bytes: &mut Vec<u8>) -> Option<usize> {
    let byte = match *escape.as_bytes().first()? {
        same @ (b'\\' | b'"') => same,
        b'n' => b'\n',
        b't' => b'\t',
        b'r' => b'\r',
        b'b' => 0x08,
        b'f' => 0x0c,
        b'v' => 0x0b,
        b'e' => 0x1b,
        b'u' => {
            let (digits, _) = escape.strip_prefix("u{")?.split_once('}')?;
            let character = char::from_u32(u32::from_str_radix(digits, 16).ok()?)?;
            bytes.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
            return Some(digits.len() + "u{}".len());
        }
        _ => {
            let most = if escape.starts_with('0') { 4 } else { 3 };
            let digits =
                escape.bytes().take(most).take_while(|digit| matches!(digit, b'0'..=b'7')).count();
            // As in libxkbcommon, a number that is too large for a byte stands for nothing.
            bytes.extend(u8::try_from(u16::from_str_radix(&escape[..digits], 8).ok()?));
            return Some(digits);
        }
    };
    bytes.push(byte);
    Some(1)
}
