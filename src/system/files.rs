//! The files of shell assignments in which a system keeps its keyboard's names.

use std::collections::HashMap;
use std::fs::File;
use std::io::Read;
use std::iter::Peekable;
use std::path::Path;
use std::str::Chars;

use crate::encoding;
use crate::keymap::Names;

/// Debian's file and systemd's, in the order in which they are tried.
pub const FILES: [&str; 2] = ["/etc/default/keyboard", "/etc/vconsole.conf"];

/// How many bytes of a file are read.
const SIZE_LIMIT: u64 = 1 << 20;
/// A value grows no further through `$NAME`, which could double it on every line.
const EXPANSION_LIMIT: usize = 4096;

/// The names in the first of these files that has a layout, or else in the first that has any name.
///
/// A file that cannot be read has none.
pub fn names_in_files(files: impl IntoIterator<Item = impl AsRef<Path>>) -> Names {
    let all = files.into_iter().filter_map(|path| read(path.as_ref())).map(|bytes| parse(&bytes));
    let given = all.filter(|names| *names != Names::new());
    given.min_by_key(|names| names.layout.is_none()).unwrap_or_default()
}

fn read(path: &Path) -> Option<Vec<u8>> {
    // Opening a pipe would wait for its writer.
    let file = path.is_file().then(|| File::open(path))?.ok()?;
    let mut bytes = Vec::new();
    file.take(SIZE_LIMIT).read_to_end(&mut bytes).ok().map(|_| bytes)
}

/// The names in the text of such a file: `XKBMODEL`, `XKBLAYOUT`, `XKBVARIANT` and `XKBOPTIONS`.
///
/// Quotes, comments, `export` and `$NAME` mean what they do in a shell, and nothing is run. As in
/// systemd, there may be spaces around `=` and inside a value.
///
/// ```
/// let names = keyloom::system::parse(b"XKBLAYOUT='de' # at work\nXKBVARIANT=\nBACKSPACE=guess");
/// assert_eq!(names, keyloom::Names::new().layout("de"));
/// ```
pub fn parse(bytes: &[u8]) -> Names {
    let text = encoding::decode(bytes).replace("\r\n", "\n");
    let mut reader = Reader { text: text.chars().peekable(), variables: HashMap::new() };
    while reader.text.peek().is_some() {
        reader.statement();
    }
    let mut name = |variable| reader.variables.remove(variable).filter(|value| !value.is_empty());
    Names {
        rules: None,
        model: name("XKBMODEL"),
        layout: name("XKBLAYOUT"),
        variant: name("XKBVARIANT"),
        options: name("XKBOPTIONS"),
    }
}

struct Reader<'a> {
    text: Peekable<Chars<'a>>,
    variables: HashMap<String, String>,
}

impl Reader<'_> {
    /// Reads an assignment, or passes over the rest of a line that has none.
    fn statement(&mut self) {
        while self.text.next_if(|&next| next.is_whitespace() || next == ';').is_some() {}
        let name = word(&mut self.text);
        skip_blanks(&mut self.text);
        if self.text.next_if_eq(&'=').is_some() {
            let value = self.value();
            self.variables.insert(name, value.trim().to_owned());
        } else if name != "export" {
            self.text.find(|&next| next == '\n');
        }
    }

    fn value(&mut self) -> String {
        let mut value = String::new();
        while let Some(next) = self.text.next_if(|next| !matches!(next, '\n' | ';')) {
            match next {
                '\'' | '"' => self.quoted(next, &mut value),
                '\\' => value.extend(self.text.next().filter(|&escaped| escaped != '\n')),
                '$' => self.expand(&mut value),
                _ if is_blank(next) => {
                    skip_blanks(&mut self.text);
                    if self.is_at_comment_or_assignment() {
                        break;
                    }
                    value.push(' ');
                }
                _ => value.push(next),
            }
        }
        value
    }

    fn is_at_comment_or_assignment(&self) -> bool {
        let mut ahead = self.text.clone();
        let name = word(&mut ahead);
        ahead.next() == Some(if name.is_empty() { '#' } else { '=' })
    }

    /// A quote that its line does not close stays in the value, where the compiler's error shows it.
    fn quoted(&mut self, quote: char, value: &mut String) {
        let start = value.len();
        while let Some(next) = self.text.next_if(|&next| next != '\n') {
            match next {
                _ if next == quote => return,
                '\\' if quote == '"' => match self.text.next_if(|&it| "\n\"$`\\".contains(it)) {
                    Some('\n') => {}
                    escaped => value.push(escaped.unwrap_or('\\')),
                },
                '$' if quote == '"' => self.expand(value),
                _ => value.push(next),
            }
        }
        value.insert(start, quote);
    }

    /// What follows a `$`. Only the file's own variables are set, and `$(…)` stays as it is.
    fn expand(&mut self, value: &mut String) {
        let mut ahead = self.text.clone();
        let has_braces = ahead.next_if_eq(&'{').is_some();
        let name = word(&mut ahead);
        if name.is_empty() || (has_braces && ahead.next() != Some('}')) {
            return value.push('$');
        }
        self.text = ahead;
        let known = self.variables.get(&name).filter(|it| value.len() + it.len() < EXPANSION_LIMIT);
        value.push_str(known.map_or("", String::as_str));
    }
}

fn word(text: &mut Peekable<Chars<'_>>) -> String {
    std::iter::from_fn(|| text.next_if(|&next| next.is_ascii_alphanumeric() || next == '_'))
        .collect()
}

fn is_blank(character: char) -> bool {
    character.is_whitespace() && character != '\n'
}

fn skip_blanks(text: &mut Peekable<Chars<'_>>) {
    while text.next_if(|&next| is_blank(next)).is_some() {}
}
