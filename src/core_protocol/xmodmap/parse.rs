//! From the lines of a file to expressions.

use super::report::{Report, Span};
use crate::core_protocol::RequestError;
use crate::core_protocol::keycodes::row_index;
use crate::core_protocol::mapping::WIDEST_ROW;
use crate::diagnostic::{Code, Diagnostic, closest, describe_stray};
use crate::keymap::{Keycode, Mods};
use crate::keysym::{self, Keysym};

/// Sixteen times as many as it takes to set every key.
const EXPRESSION_LIMIT: usize = 4096;
const COMMANDS: [&str; 6] = ["keycode", "keysym", "clear", "add", "remove", "pointer"];
/// How much of a wrong word is quoted.
const QUOTED_CHARS: usize = 64;

pub(super) struct Expression {
    pub(super) command: Command,
    /// The word after the command.
    pub(super) target: Span,
    /// The list after the `=`.
    pub(super) keysyms: Vec<(Keysym, Span)>,
}

#[derive(Clone, Copy)]
pub(super) enum Command {
    Keycode(Keycode),
    AnyKeycode,
    Keysym(Keysym),
    Clear(Mods),
    Add(Mods),
    Remove(Mods),
}

#[derive(Clone, Copy)]
struct Word<'a> {
    text: &'a str,
    start: usize,
}

impl<'a> Word<'a> {
    fn span(self) -> Span {
        self.start..self.start + self.text.len()
    }

    fn quoted(self) -> &'a str {
        &self.text[..self.text.floor_char_boundary(QUOTED_CHARS)]
    }
}

/// The words of a line. An `=` is a word even with no space around it.
struct Words<'a>(Word<'a>);

impl<'a> Iterator for Words<'a> {
    type Item = Word<'a>;

    fn next(&mut self) -> Option<Word<'a>> {
        let text = self.0.text.trim_ascii_start();
        let start = self.0.span().end - text.len();
        let end = text.find(|it: char| it == '=' || it.is_ascii_whitespace()).unwrap_or(text.len());
        let (word, rest) = text.split_at_checked(end.max(1))?;
        self.0 = Word { text: rest, start: start + word.len() };
        Some(Word { text: word, start })
    }
}

pub(super) fn parse(text: &str, report: &mut Report) -> Vec<Expression> {
    let mut expressions = Vec::new();
    let mut start = 0;
    for text in text.split_inclusive('\n') {
        let line = Word { text, start };
        start += text.len();
        if report.is_full() {
            break;
        }
        let Some(expression) = (LineParser { words: Words(line), report }).expression() else {
            continue;
        };
        if expressions.len() == EXPRESSION_LIMIT {
            let message = format!("more than {EXPRESSION_LIMIT} expressions");
            report.add(expression.target, Diagnostic::error(Code::LimitExceeded, message));
            break;
        }
        expressions.push(expression);
    }
    expressions
}

/// Its methods give `None` once they have reported why.
struct LineParser<'a, 'r, 't> {
    words: Words<'a>,
    report: &'r mut Report<'t>,
}

impl<'a> LineParser<'a, '_, '_> {
    fn expression(&mut self) -> Option<Expression> {
        let line = self.words.0;
        let first = self.words.next().filter(|word| !word.text.starts_with('!'))?;
        if first.text.starts_with('#') {
            let error = Diagnostic::error(Code::Syntax, "`#` does not start a comment here");
            return self.fail(first, error.noting("write `!` instead"));
        }
        self.reject_stray_characters(line)?;
        if first.text == "pointer" {
            let message = "`pointer` is ignored, since buttons are no part of a keymap";
            return self.fail(first, Diagnostic::warning(Code::Ignored, message));
        }
        if !COMMANDS.contains(&first.text) {
            let error =
                Diagnostic::error(Code::Syntax, format!("unknown command `{}`", first.quoted()));
            return self.fail(first, error.suggesting(closest(first.text, COMMANDS)));
        }
        let Some(target) = self.words.next().filter(|word| word.text != "=") else {
            let wanted = if first.text.starts_with("key") { first.text } else { "modifier" };
            let message = format!("expected a {wanted} after `{}`", first.text);
            return self.fail(first, Diagnostic::error(Code::Syntax, message));
        };
        let command = match first.text {
            "keycode" if target.text == "any" => Some(Command::AnyKeycode),
            "keycode" => self.keycode(target).map(Command::Keycode),
            "keysym" => self.keysym(target).map(Command::Keysym),
            "clear" => self.modifier(target).map(Command::Clear),
            "add" => self.modifier(target).map(Command::Add),
            _ => self.modifier(target).map(Command::Remove),
        };
        let keysyms = if first.text == "clear" { self.end()? } else { self.keysym_list(target)? };
        if keysyms.is_empty() && matches!(command?, Command::Add(_) | Command::Remove(_)) {
            let message = format!("`{}` needs at least one keysym after the `=`", first.text);
            return self.fail(first, Diagnostic::error(Code::Syntax, message));
        }
        Some(Expression { command: command?, target: target.span(), keysyms })
    }

    fn fail<T>(&mut self, word: Word, diagnostic: Diagnostic) -> Option<T> {
        self.report.add(word.span(), diagnostic);
        None
    }

    fn reject_stray_characters(&mut self, line: Word) -> Option<()> {
        let is_stray =
            |it: &(usize, char)| !(it.1.is_ascii_graphic() || it.1.is_ascii_whitespace());
        // A letter is more likely meant as a keysym, and gets that keysym's name as a suggestion.
        let mut strays = line.text.char_indices().filter(is_stray);
        let Some((offset, stray)) = strays.find(|it| !it.1.is_alphanumeric()) else {
            return Some(());
        };
        let (name, advice) = describe_stray(stray);
        let error = Diagnostic::error(Code::StrayCharacter, format!("unexpected {name}"));
        let start = line.start + offset;
        self.report.add(start..start + stray.len_utf8(), error.noting(advice));
        None
    }

    fn end<T: Default>(&mut self) -> Option<T> {
        let Some(extra) = self.words.next() else { return Some(T::default()) };
        let message = format!("unexpected `{}` after the modifier", extra.quoted());
        self.fail(extra, Diagnostic::error(Code::Syntax, message))
    }

    fn keysym_list(&mut self, target: Word) -> Option<Vec<(Keysym, Span)>> {
        let next = self.words.next();
        if next.is_none_or(|word| word.text != "=") {
            let message = format!("expected `=` after `{}`", target.quoted());
            let skipped = next.filter(|_| self.words.any(|word| word.text == "="));
            let Some(skipped) = skipped else {
                return self.fail(target, Diagnostic::error(Code::Syntax, message));
            };
            let message = "the words before the `=` are ignored";
            self.report.add(skipped.span(), Diagnostic::warning(Code::Ignored, message));
        }
        let mut keysyms = Vec::new();
        while let Some(word) = self.words.next().filter(|_| !self.report.is_full()) {
            if word.text.starts_with('!') {
                let error = Diagnostic::error(Code::Syntax, "a comment must have a line to itself");
                return self.fail(word, error.noting("the keysym for `!` is `exclam`"));
            }
            if keysyms.len() == WIDEST_ROW {
                let message = format!("more than {WIDEST_ROW} keysyms in one expression");
                return self.fail(word, Diagnostic::error(Code::LimitExceeded, message));
            }
            keysyms.push(self.keysym(word).map(|keysym| (keysym, word.span())));
        }
        keysyms.into_iter().collect()
    }

    fn keycode(&mut self, word: Word) -> Option<Keycode> {
        let message = match number(word.text).map(Keycode::new) {
            Some(keycode) if row_index(keycode).is_some() => return Some(keycode),
            Some(keycode) => RequestError::KeycodeOutOfRange(keycode).to_string(),
            None => format!("expected a keycode from 8 to 255, or `any`, not `{}`", word.quoted()),
        };
        self.fail(word, Diagnostic::error(Code::InvalidValue, message))
    }

    fn keysym(&mut self, word: Word) -> Option<Keysym> {
        // The top three bits of a keysym are zero.
        let by_number = || number(word.text).filter(|value| value >> 29 == 0).map(Keysym::new);
        keysym::from_name(word.text).or_else(by_number).or_else(|| {
            let message = format!("unknown keysym `{}`", word.quoted());
            let error = Diagnostic::error(Code::UnknownKeysym, message);
            self.fail(word, error.suggesting(similar_keysym(word.text)))
        })
    }

    fn modifier(&mut self, word: Word) -> Option<Mods> {
        let name = if word.text.eq_ignore_ascii_case("ctrl") { "Control" } else { word.text };
        Mods::named(name).or_else(|| {
            let message = format!("unknown modifier `{}`", word.quoted());
            let error = Diagnostic::error(Code::UnknownModifier, message)
                .suggesting(closest(name, Mods::NAMES))
                .noting("the modifiers are Shift, Lock, Control and Mod1 to Mod5");
            self.fail(word, error)
        })
    }
}

/// A number as C writes it: decimal, `0x` and hexadecimal, or `0` and octal.
fn number(text: &str) -> Option<u32> {
    let (digits, radix) = match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => (&text[2..], 16),
        [b'0', ..] => (text, 8),
        _ => (text, 10),
    };
    u32::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'))
}

fn similar_keysym(written: &str) -> Option<String> {
    if let Ok(character) = written.parse() {
        return Some(keysym::name(keysym::from_char(character)).to_string());
    }
    let names = keysym::all_names().map(|(name, _)| name).chain(["NoSymbol"]);
    closest(written, names).map(str::to_owned)
}
