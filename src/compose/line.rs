//! The grammar of one line of a Compose file.

use std::borrow::Cow;
use std::ops::Range;

use super::table::{Keysyms, SEQUENCE_LIMIT};
use crate::compile::scan;
use crate::diagnostic::{Code, Diagnostic, closest, describe_stray};
use crate::encoding;
use crate::keysym::{self, Keysym};

/// Bytes in the string of one line.
const TEXT_LIMIT: usize = 4096;

/// Xlib compares these with the state. libxkbcommon reads past them, and so does keyloom.
const MODIFIERS: [&str; 7] = ["Ctrl", "Lock", "Caps", "Shift", "Alt", "Meta", "None"];

pub(super) enum Statement<'t> {
    Empty,
    Include {
        name: &'t str,
        span: Range<usize>,
    },
    /// The keysyms are in [`Line::keysyms`].
    Sequence {
        text: Cow<'t, str>,
        keysym: Keysym,
    },
}

/// What is wrong with some bytes of a line. It becomes words only if it is shown.
#[derive(Clone)]
pub(super) struct Fault {
    pub(super) span: Range<usize>,
    kind: FaultKind,
}

#[derive(Clone, Copy)]
enum FaultKind {
    Expected(&'static str),
    UnknownKeysym,
    UnknownModifier,
    UnknownEscape,
    LongSequence,
    LongText,
    Surplus,
}

/// A cursor over one line, without its line feed.
pub(super) struct Line<'t> {
    text: &'t str,
    position: usize,
    pub(super) keysyms: Keysyms,
    /// The first fault that does not cost the line its sequence.
    pub(super) harmless_fault: Option<Fault>,
}

impl<'t> Line<'t> {
    pub(super) fn new(text: &'t str) -> Self {
        Self { text, position: 0, keysyms: Keysyms::new(), harmless_fault: None }
    }

    pub(super) fn read(&mut self) -> Result<Statement<'t>, Fault> {
        match self.peek() {
            None => return Ok(Statement::Empty),
            Some(b'i') if self.word().0 == "include" => return self.include(),
            Some(_) => self.position = 0,
        }
        loop {
            match self.peek() {
                Some(b'<') => self.keysym_in_brackets()?,
                Some(b':') if !self.keysyms.is_empty() => break,
                _ => self.modifiers()?,
            }
        }
        self.position += 1;
        self.result()
    }

    /// The first byte of the next token, unless only a comment is left.
    fn peek(&mut self) -> Option<u8> {
        loop {
            match *self.text.as_bytes().get(self.position)? {
                b' ' | b'\t' | b'\r' | 0x0b | 0x0c => self.position += 1,
                b'#' => return None,
                byte => return Some(byte),
            }
        }
    }

    /// Takes a run of letters, digits and underscores, which may be empty.
    fn word(&mut self) -> (&'t str, Range<usize>) {
        let start = self.position;
        self.position = scan::end_of_word(self.text.as_bytes(), start);
        (&self.text[start..self.position], start..self.position)
    }

    fn keysym_in_brackets(&mut self) -> Result<(), Fault> {
        self.position += 1;
        let (name, span) = self.word();
        if name.is_empty() || self.text.as_bytes().get(self.position) != Some(&b'>') {
            return Err(self.malformed_keysym(span.start));
        }
        self.position += 1;
        if self.keysyms.len() == SEQUENCE_LIMIT {
            return Err(Fault { span, kind: FaultKind::LongSequence });
        }
        self.keysyms.push(keysym_named(name, span)?);
        Ok(())
    }

    #[cold]
    fn malformed_keysym(&self, start: usize) -> Fault {
        match self.text[start..].split_once('>') {
            Some((name, _)) if !name.is_empty() && (name.len() == 1 || !name.contains('<')) => {
                Fault { span: start..start + name.len(), kind: FaultKind::UnknownKeysym }
            }
            _ if self.position == start => self.expected("the name of a keysym"),
            _ => self.expected("`>`"),
        }
    }

    /// Takes what may stand before a keysym, such as `!Ctrl ~Shift`.
    #[cold]
    fn modifiers(&mut self) -> Result<(), Fault> {
        let start = self.position;
        while let Some(byte) = self.peek().filter(|&byte| byte != b'<') {
            if matches!(byte, b'!' | b'~') {
                self.position += 1;
                continue;
            }
            match self.word() {
                ("", _) => break,
                (name, _) if MODIFIERS.contains(&name) => {}
                (_, span) => return Err(Fault { span, kind: FaultKind::UnknownModifier }),
            }
        }
        match self.peek() {
            Some(b'<') => Ok(()),
            _ if self.position == start && !self.keysyms.is_empty() => Err(self.expected("`:`")),
            _ => Err(self.expected("a keysym such as `<Multi_key>`")),
        }
    }

    fn result(&mut self) -> Result<Statement<'t>, Fault> {
        let string = if self.peek() == Some(b'"') { Some(self.string()?) } else { None };
        let mut keysym = Keysym::NoSymbol;
        if self.peek().is_some() || string.is_none() {
            keysym = match self.word() {
                ("", _) if string.is_some() => return Err(self.expected("a keysym or `#`")),
                ("", _) => return Err(self.expected("a string in double quotes, or a keysym")),
                (name, span) => keysym_named(name, span)?,
            };
            self.end();
        }
        let text = match string {
            Some((raw, false)) => self.text[raw].into(),
            other => self.text_of(other.unwrap_or_default().0, keysym).into(),
        };
        Ok(Statement::Sequence { text, keysym })
    }

    fn end(&mut self) {
        if self.peek().is_some() {
            let span = self.position..self.text.trim_end().len();
            self.harmless_fault.get_or_insert(Fault { span, kind: FaultKind::Surplus });
        }
    }

    /// Takes a string. Gives what is between its quotes, and whether that has an escape.
    fn string(&mut self) -> Result<(Range<usize>, bool), Fault> {
        let (bytes, start) = (self.text.as_bytes(), self.position + 1);
        let (mut end, mut has_escape) = (start, false);
        loop {
            match bytes.get(end) {
                Some(b'"') => break,
                Some(b'\\') => (end, has_escape) = (end + 2, true),
                Some(_) => end += 1,
                None => {
                    self.position = bytes.len();
                    return Err(self.expected("a closing `\"`"));
                }
            }
        }
        self.position = end + 1;
        if end - start > TEXT_LIMIT {
            return Err(Fault { span: start..end, kind: FaultKind::LongText });
        }
        Ok((start..end, has_escape))
    }

    /// The text of a line that has no string, or one with escapes.
    #[cold]
    fn text_of(&mut self, raw: Range<usize>, keysym: Keysym) -> String {
        let mut bytes = Vec::new();
        let mut rest = &self.text[raw.clone()];
        while let Some((plain, escape)) = rest.split_once('\\') {
            bytes.extend_from_slice(plain.as_bytes());
            let (byte, length) = escaped_byte(escape);
            bytes.extend(byte);
            if byte.is_none() {
                let start = raw.end - escape.len() - 1;
                let span = start..self.text.ceil_char_boundary(start + 1 + length.max(1));
                self.harmless_fault.get_or_insert(Fault { span, kind: FaultKind::UnknownEscape });
            }
            rest = &escape[length..];
        }
        bytes.extend_from_slice(rest.as_bytes());
        // The files of older locales give a byte of their own character set, and the keysym for it.
        let is_unknown = matches!(bytes[..], [] | [0x80..=0xff]);
        match keysym::to_char(keysym).filter(|_| is_unknown) {
            Some(character) => character.into(),
            None => encoding::from_utf8_or_latin1(&bytes).into_owned(),
        }
    }

    #[cold]
    fn include(&mut self) -> Result<Statement<'t>, Fault> {
        if self.peek() != Some(b'"') {
            return Err(self.expected("a file's name in double quotes"));
        }
        let (span, _) = self.string()?;
        self.end();
        Ok(Statement::Include { name: &self.text[span.clone()], span })
    }

    #[cold]
    fn expected(&self, what: &'static str) -> Fault {
        let start = self.position.min(self.text.trim_end_matches('\r').len());
        let length = self.text[start..].chars().next().filter(|&next| !"#\r".contains(next));
        let span = start..start + length.map_or(0, char::len_utf8);
        Fault { span, kind: FaultKind::Expected(what) }
    }
}

fn keysym_named(name: &str, span: Range<usize>) -> Result<Keysym, Fault> {
    let keysym = keysym::from_name(name).filter(|&keysym| keysym != Keysym::NoSymbol);
    keysym.ok_or(Fault { span, kind: FaultKind::UnknownKeysym })
}

/// The byte that the text after a backslash stands for, if any, and the length that it takes.
fn escaped_byte(escape: &str) -> (Option<u8>, usize) {
    let (skipped, radix, most) = match escape.as_bytes() {
        [same @ (b'\\' | b'"'), ..] => return (Some(*same), 1),
        [b'x' | b'X', ..] => (1, 16, 2),
        _ => (0, 8, 4),
    };
    let digits = escape[skipped..].chars().take(most).take_while(|digit| digit.is_digit(radix));
    let end = skipped + digits.count();
    (u8::from_str_radix(&escape[skipped..end], radix).ok().filter(|&byte| byte != 0), end)
}

impl Fault {
    /// The warning for it, in the line that it was found in.
    pub(super) fn describe(&self, line: &str) -> Diagnostic {
        let found = line.get(self.span.clone()).unwrap_or_default();
        let found = &found[..found.floor_char_boundary(80)];
        let skipped = |code, problem: String| {
            Diagnostic::warning(code, format!("{problem}, so this line is skipped"))
        };
        match self.kind {
            FaultKind::Expected(what) => match found.chars().next() {
                None => skipped(Code::Syntax, format!("expected {what}")),
                Some(' '..='~' | '\t') => {
                    skipped(Code::Syntax, format!("expected {what}, found `{found}`"))
                }
                Some(stray) => {
                    let (name, advice) = describe_stray(stray);
                    skipped(Code::StrayCharacter, format!("expected {what}, found a {name}"))
                        .noting(advice)
                }
            },
            FaultKind::UnknownKeysym => {
                skipped(Code::UnknownKeysym, format!("there is no keysym `{found}`"))
                    .suggesting(keysym_meant_by(found))
            }
            FaultKind::UnknownModifier => {
                let keysym = keysym::from_name(found).map(|_| format!("<{found}>"));
                let word = || closest(found, MODIFIERS.iter().chain(&["include"]));
                skipped(Code::Syntax, format!("`{found}` is no modifier, and no keysym in `<>`"))
                    .suggesting(keysym.or_else(|| word().map(|word| word.to_string())))
            }
            FaultKind::LongSequence => skipped(
                Code::LimitExceeded,
                format!("more than the limit of {SEQUENCE_LIMIT} keysyms in a sequence"),
            ),
            FaultKind::LongText => skipped(
                Code::LimitExceeded,
                format!("more than the limit of {TEXT_LIMIT} bytes in a string"),
            ),
            FaultKind::UnknownEscape => {
                Diagnostic::warning(Code::Ignored, format!("`{found}` is no escape")).noting(
                    r#"there are `\\`, `\"`, and bytes such as `\012` or `\x0a` (a line feed)"#,
                )
            }
            FaultKind::Surplus => {
                Diagnostic::warning(Code::Ignored, "the rest of this line is ignored")
                    .noting("a comment starts with `#`")
            }
        }
    }
}

fn keysym_meant_by(written: &str) -> Option<String> {
    let alike = || closest(written, keysym::all_names().map(|(name, _)| name)).map(str::to_owned);
    keysym::name_meant_by(written).or_else(alike)
}
