//! What keyloom forgives and libxkbcommon refuses, so that a file would work only here.

use std::ops::Range;
use std::path::Path;

use rustc_hash::FxHashSet;

use super::compilation::Compilation;
use super::findings::Findings;
use super::tokens::{starts_include, tokens};
use crate::compile::scan::{BlockKind, SectionKind, Word};
use crate::compile::source::read_regular_file;
use crate::compile::syntax::FLAGS;
use crate::diagnostic::{Code, Diagnostic, Location, closest};
use crate::encoding;

/// Some bytes, what they are, and what to do about them.
type Fault = (Range<usize>, &'static str, String);

/// Checks the user's files, and the layouts that were asked for, since people edit stock ones in place.
pub(super) fn check_sources(compilation: &Compilation<'_>, findings: &mut Findings) {
    // A file that is refused here too has its errors.
    let Some(keymap) = &compilation.keymap else { return };
    let mut seen = FxHashSet::default();
    if let Some((label, bytes)) = compilation.text {
        // A keymap from a Wayland socket ends in a NUL.
        check(label, bytes.strip_suffix(b"\0").unwrap_or(bytes), findings);
        seen.insert(label);
    }
    let layouts = keymap.names().and_then(|names| names.layout.as_deref()).unwrap_or_default();
    let is_layout =
        |label| layouts.split(',').any(|it| Path::new(label).ends_with(format!("symbols/{it}")));
    for (index, visit) in compilation.trace.visits.iter().enumerate() {
        // The compiler may have read only the start, and has dropped what tells the encoding.
        if (compilation.is_own(index) || is_layout(&visit.label))
            && seen.insert(&visit.label)
            && let Ok(bytes) = read_regular_file(Path::new(&visit.label))
        {
            let check = if visit.is_rules() { check_encoding } else { check };
            check(&visit.label, &bytes, findings);
        }
    }
}

pub(super) fn check(label: &str, bytes: &[u8], findings: &mut Findings) {
    let text = encoding::decode(bytes);
    let mut grammar = Grammar::default();
    let end = Word { text: "", start: text.len() };
    let faults = tokens(&text).chain([end]).filter_map(|token| grammar.take(token));
    findings
        .extend(of_encoding(bytes).into_iter().chain(faults).map(|it| describe(label, &text, it)));
}

/// The same for a file that is in another language, such as rules.
pub(super) fn check_encoding(label: &str, bytes: &[u8], findings: &mut Findings) {
    findings.extend(of_encoding(bytes).map(|it| describe(label, &encoding::decode(bytes), it)));
}

fn describe(label: &str, text: &str, (span, what, cure): Fault) -> Diagnostic {
    let message = format!("libxkbcommon refuses {what}, so this file works only in keyloom");
    Diagnostic::warning(Code::NotPortable, message)
        .noting(cure)
        .at(Location::new(label, text, span))
}

fn of_encoding(bytes: &[u8]) -> Option<Fault> {
    let lines = bytes.trim_ascii_end();
    let what = match bytes {
        _ if bytes.iter().take(4).any(|&byte| byte == 0) => "UTF-16 and UTF-32",
        [.., 0 | 0x1a] => "a control character at the end",
        _ if lines.contains(&b'\r') && !lines.contains(&b'\n') => "lines that end in a lone CR",
        _ => return None,
    };
    Some((0..0, what, "save it as UTF-8 with Unix line ends".into()))
}

/// As much of the grammar as tells keyloom's from libxkbcommon's.
#[derive(Default)]
struct Grammar<'t> {
    /// The last three tokens, latest first.
    before: [Option<Word<'t>>; 3],
    /// For each open brace, the kind of block if it is a keymap's or a section's.
    braces: Vec<Option<BlockKind>>,
    /// The block whose keyword has come, and whose brace has not.
    header: Option<BlockKind>,
    has_closed_block: bool,
    /// After this, tokens mean too little to say more.
    is_lost: bool,
}

impl<'t> Grammar<'t> {
    /// The empty token is the end.
    fn take(&mut self, token: Word<'t>) -> Option<Fault> {
        if self.is_lost {
            return None;
        }
        let is_after_block = std::mem::take(&mut self.has_closed_block);
        let fault = match self.braces.last() {
            _ if is_after_block && token.text == ";" => None,
            None | Some(Some(BlockKind::Keymap)) => self.between_blocks(token),
            _ => self.in_section(token),
        };
        let unended = self.before[0].filter(|_| is_after_block && token.text != ";");
        match token.text {
            "{" => self.braces.push(self.header.take()),
            "}" => self.has_closed_block = self.braces.pop().flatten().is_some(),
            _ => {}
        }
        self.before = [Some(token), self.before[0], self.before[1]];
        unended
            .map(|brace| {
                (brace.span(), "a section with no `;` after its last brace", "write `};`".into())
            })
            .or(fault)
    }

    fn between_blocks(&mut self, token: Word<'t>) -> Option<Fault> {
        if self.header.is_some() {
            self.is_lost = token.text != "{" && !token.text.starts_with('"');
            let cure = "put its statements between `{` and `};`";
            return self.is_lost.then(|| (token.span(), "a section without braces", cure.into()));
        }
        self.header = BlockKind::named(token);
        let is_closing = token.text == "}" && !self.braces.is_empty();
        if self.header.is_some()
            || is_closing
            || token.text.is_empty()
            || FLAGS.iter().any(|it| token.is(it))
        {
            return None;
        }
        let meant = closest(token.text, FLAGS.iter().chain(&["xkb_symbols"]));
        self.is_lost = token.text != ";" && meant.is_none_or(|it| !FLAGS.contains(it));
        let cure = match meant {
            Some(meant) => format!("write `{meant}`"),
            None => "delete it, move it into a section, or start its line with `//`".into(),
        };
        Some((token.span(), "this outside a section", cure))
    }

    fn in_section(&self, token: Word<'t>) -> Option<Fault> {
        let [last, second, third] = self.before.map(|it| it.unwrap_or(Word { text: "", start: 0 }));
        let is_string = |word: Word<'_>| word.text.starts_with('"');
        let is_in_symbols =
            self.braces.last() == Some(&Some(BlockKind::Section(SectionKind::Symbols)));
        let is_number = |text: &str| match text.strip_prefix("0x") {
            Some(digits) => digits.bytes().all(|it| it.is_ascii_hexdigit()),
            None => text.bytes().all(|it| it.is_ascii_digit()),
        };
        let (at, what, cure) = match token.text {
            ";" if is_string(last) && starts_include(second) => {
                (token, "a `;` after an include", "delete the `;`")
            }
            ";" if matches!(last.text, ";" | "{") => {
                (token, "a `;` that ends no statement", "delete it")
            }
            "]" | "}" | ")" | ";" if last.text == "," => {
                (last, "a comma at the end of a list", "delete it")
            }
            "}" if last.text == "{"
                && ["modifier_map", "modmap", "mod_map"].iter().any(|it| third.is(it)) =>
            {
                (third, "an empty `modifier_map`", "delete the statement")
            }
            "=" if is_in_symbols && last.is("name") => {
                (last, "a name without a group", "write `name[Group1]`")
            }
            text if is_string(token)
                && starts_include(last)
                && text.split(['+', '|', '^', '"']).any(|it| it != it.trim()) =>
            {
                (token, "spaces around the names in an include", "delete them")
            }
            text if text.starts_with(|it: char| it.is_ascii_digit()) && !is_number(text) => (
                token,
                "a word that starts with a digit",
                "write the keysym's number, with `0x` in lower case",
            ),
            _ => return None,
        };
        Some((at.span(), what, cure.into()))
    }
}
