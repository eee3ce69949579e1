//! From the text of a key script to its words.

use std::ops::Range;
use std::time::Duration;

use compact_str::CompactString;

use crate::diagnostic::{Code, Diagnostic, Location, closest, describe_stray};
use crate::encoding;
use crate::keymap::{Keycode, Keymap};
use crate::seat::EVDEV_KEYCODES;

/// The longest wait of one word: a day.
const LONGEST_WAIT_MS: u64 = 24 * 60 * 60 * 1000;
/// How many errors [`parse`] reports.
const ERROR_LIMIT: usize = 20;
/// How many bytes a [`Parser`] holds back while it waits for the end of a word.
const PENDING_LIMIT: usize = 1 << 20;

/// One word of a key script.
///
/// ```
/// use keyloom::script::{self, Command};
/// use keyloom::{Keycode, Keymap, Names};
///
/// let words = script::parse("example", b"+LFSH", &Keymap::from_names(&Names::new())?).unwrap();
/// assert_eq!((words[0].text(), words[0].command()), ("+LFSH", Command::Press(Keycode::new(50))));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Word {
    text: CompactString,
    command: Command,
}

impl Word {
    /// The word as it was written.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// What it asks for.
    pub fn command(&self) -> Command {
        self.command
    }
}

/// What a [`Word`] asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Command {
    /// `+LFSH`: presses a key.
    Press(Keycode),
    /// `-LFSH`: releases a key.
    Release(Keycode),
    /// `AC01`: presses a key and releases it.
    Tap(Keycode),
    /// `250ms`: lets time pass.
    Wait(Duration),
    /// `@click`: presses and releases a pointer button.
    Click,
    /// `@scroll`: turns a wheel.
    Scroll,
    /// `@lock`: locks the session.
    Lock,
    /// `@unlock`: unlocks it.
    Unlock,
}

const NAMED_COMMANDS: [(&str, Command); 4] = [
    ("@click", Command::Click),
    ("@scroll", Command::Scroll),
    ("@lock", Command::Lock),
    ("@unlock", Command::Unlock),
];

/// Parses a whole script, in any encoding that keymap files may have. `label` names it in errors.
pub fn parse(label: &str, script: &[u8], keymap: &Keymap) -> Result<Vec<Word>, Vec<Diagnostic>> {
    let (mut words, mut errors) = (Vec::new(), Vec::new());
    Parser::new(label).scan(&encoding::decode(script), keymap, |parsed| {
        match parsed {
            Ok(word) => words.push(word),
            Err(error) => errors.push(error),
        }
        errors.len() < ERROR_LIMIT
    });
    if errors.is_empty() { Ok(words) } else { Err(errors) }
}

/// Parses a script as it arrives. A word is complete once white space follows it.
///
/// A script in UTF-16 or UTF-32 is parsed only at its end.
///
/// ```
/// use keyloom::script::Parser;
/// use keyloom::{Keymap, Names};
///
/// let keymap = Keymap::from_names(&Names::new())?;
/// let mut parser = Parser::new("stdin");
/// assert_eq!(parser.feed(b"+LFSH AC", &keymap).len(), 1);
/// assert_eq!(parser.feed(b"01 -LFSH", &keymap).remove(0)?.text(), "AC01");
/// assert_eq!(parser.finish(&keymap).remove(0)?.text(), "-LFSH");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Parser {
    label: String,
    pending: Vec<u8>,
    /// The lines, and the characters of the present line, that lie before `pending`.
    lines_before: usize,
    columns_before: usize,
    in_comment: bool,
}

impl Parser {
    /// A parser at the start of a script. `label` names the script in errors.
    pub fn new(label: impl Into<String>) -> Self {
        Self {
            label: label.into(),
            pending: Vec::new(),
            lines_before: 0,
            columns_before: 0,
            in_comment: false,
        }
    }

    /// The words that `bytes` complete. A bad word gives an error, and parsing goes on after it.
    pub fn feed(&mut self, bytes: &[u8], keymap: &Keymap) -> Vec<Result<Word, Diagnostic>> {
        self.pending.extend_from_slice(bytes);
        if self.pending.len() > PENDING_LIMIT + bytes.len() {
            return self.finish(keymap);
        }
        let last_space = self.pending.iter().rposition(u8::is_ascii_whitespace);
        let Some(end) = last_space.filter(|_| !self.is_wide()) else { return Vec::new() };
        let complete: Vec<u8> = self.pending.drain(..=end).collect();
        self.collect(String::from_utf8_lossy(&complete).trim_start_matches('\u{feff}'), keymap)
    }

    /// The words that the end of the script completes.
    pub fn finish(&mut self, keymap: &Keymap) -> Vec<Result<Word, Diagnostic>> {
        let rest = std::mem::take(&mut self.pending);
        self.collect(&encoding::decode(&rest), keymap)
    }

    fn is_wide(&self) -> bool {
        (self.lines_before, self.columns_before) == (0, 0)
            && matches!(
                self.pending[..],
                [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [0, ..] | [_, 0, ..]
            )
    }

    fn collect(&mut self, text: &str, keymap: &Keymap) -> Vec<Result<Word, Diagnostic>> {
        let mut words = Vec::new();
        self.scan(text, keymap, |parsed| {
            words.push(parsed);
            true
        });
        words
    }

    /// Gives `take` each word of `text`, for as long as it returns true.
    fn scan(
        &mut self,
        text: &str,
        keymap: &Keymap,
        mut take: impl FnMut(Result<Word, Diagnostic>) -> bool,
    ) {
        for line in text.split_inclusive('\n') {
            let comment = if self.in_comment { Some(0) } else { line.find("//") };
            for span in word_spans(&line[..comment.unwrap_or(line.len())]) {
                let text = &line[span.clone()];
                let parsed = parse_word(text, keymap)
                    .map(|command| Word { text: text.into(), command })
                    .map_err(|error| error.at(self.locate(line, span)));
                if !take(parsed) {
                    return;
                }
            }
            if line.ends_with('\n') {
                self.lines_before += 1;
                (self.columns_before, self.in_comment) = (0, false);
            } else {
                self.columns_before += line.chars().count();
                self.in_comment = comment.is_some();
            }
        }
    }

    fn locate(&self, line: &str, span: Range<usize>) -> Location {
        let mut location = Location::new(&self.label, line, span);
        location.line += self.lines_before;
        location.column += self.columns_before;
        location
    }
}

fn word_spans(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut next = 0;
    text.split(|character: char| character.is_ascii_whitespace()).filter_map(move |word| {
        let start = next;
        next += word.len() + 1;
        (!word.is_empty()).then(|| start..start + word.len())
    })
}

fn parse_word(word: &str, keymap: &Keymap) -> Result<Command, Diagnostic> {
    if let Some(stray) = word.chars().find(|character| !character.is_ascii_graphic()) {
        let (name, advice) = describe_stray(stray);
        return Err(Diagnostic::error(Code::StrayCharacter, format!("stray {name}")).noting(advice));
    }
    if let Some(&(_, command)) = NAMED_COMMANDS.iter().find(|(name, _)| *name == word) {
        return Ok(command);
    }
    if let Some(digits) = word.strip_suffix("ms").filter(|digits| is_number(digits)) {
        let wait = digits.parse().ok().filter(|&wait| wait <= LONGEST_WAIT_MS);
        return wait.map(|wait| Command::Wait(Duration::from_millis(wait))).ok_or_else(|| {
            Diagnostic::error(Code::InvalidValue, format!("a wait is 0 to {LONGEST_WAIT_MS} ms"))
        });
    }
    match word.split_at(1) {
        ("+", key) => parse_key(key, keymap).map(Command::Press),
        ("-", key) => parse_key(key, keymap).map(Command::Release),
        _ => parse_key(word, keymap).map(Command::Tap),
    }
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// A key by its XKB name or alias, or as `#38`.
pub(crate) fn parse_key(written: &str, keymap: &Keymap) -> Result<Keycode, Diagnostic> {
    if written.is_empty() {
        return Err(Diagnostic::error(Code::Syntax, "a key must follow the sign, as in `+LFSH`"));
    }
    if let Some(digits) = written.strip_prefix('#') {
        if !is_number(digits) {
            let error = Diagnostic::error(Code::Syntax, "a keycode must follow `#`, as in `#38`");
            return Err(error.noting("a comment starts with `//`"));
        }
        let keycode = digits.parse().ok().map(Keycode::new);
        let exists =
            |code: &Keycode| EVDEV_KEYCODES.contains(&code.raw()) || keymap.key(*code).is_some();
        return keycode.filter(exists).ok_or_else(|| {
            let (least, greatest) = EVDEV_KEYCODES.into_inner();
            Diagnostic::error(Code::UnknownKey, format!("there is no keycode `{}`", cut(digits)))
                .noting(format!("a keyboard sends the keycodes {least} to {greatest}"))
        });
    }
    let bare = written.strip_prefix('<').and_then(|name| name.strip_suffix('>'));
    let name = bare.unwrap_or(written);
    keymap.key_named(name).map(|key| key.keycode()).ok_or_else(|| unknown_key(name, keymap))
}

fn unknown_key(name: &str, keymap: &Keymap) -> Diagnostic {
    let error = Diagnostic::error(Code::UnknownKey, format!("there is no key `{}`", cut(name)));
    // People write what a key types, such as `a` or `Return`, in place of its name.
    let typing = crate::keysym::from_name(name).and_then(|keysym| {
        keymap.keys().find(|key| key.all_levels().any(|level| level.keysym() == keysym))
    });
    if let Some(key) = typing {
        return error.suggesting(Some(key.name()));
    }
    if name.starts_with(|first: char| first.is_ascii_digit()) {
        return error.noting("a wait is whole milliseconds, as in `250ms`, and a keycode is `#38`");
    }
    let names = keymap.keys().map(|key| key.name()).chain(keymap.aliases().map(|alias| alias.0));
    error.suggesting(closest(name, names.chain(NAMED_COMMANDS.map(|(name, _)| name))))
}

/// As much of a word as a message should repeat.
fn cut(word: &str) -> &str {
    &word[..word.floor_char_boundary(64)]
}
