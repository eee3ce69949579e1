//! Mistakes that compile and then do not work, each with its line and its cure.
//!
//! This is `keyloom check`. Each function gives the compiler's diagnostics too, so an empty list means
//! that there is nothing to say. Stock layouts get no warning.
//!
//! ```
//! use keyloom::compile::Context;
//! use keyloom::diagnostic::Code;
//! use keyloom::{Names, lint};
//!
//! let layout = r#"xkb_symbols {
//!     include "us"
//!     key <AC01> { [ a, A, adiaeresis ] };
//! };"#;
//! let found = lint::check_text(&Context::new(), "mine", layout.as_bytes(), &Names::new().options(""));
//! assert_eq!(found[0].code, Code::UnreachableLevel);
//! assert_eq!(found[0].location.as_ref().map(|at| at.line), Some(3));
//! assert!(found[0].notes[0].contains("level3(ralt_switch)"));
//! ```
//!
//! A check compiles several keymaps, so it is for a tool and not for an event loop.

mod compilation;
mod empty_keys;
mod file;
mod findings;
mod levels;
mod modifiers;
mod options;
mod overwritten;
mod portability;
mod rules;
mod rules_file;
mod stock;
mod symbols_file;
mod tokens;

use std::path::Path;

use self::compilation::Compilation;
use self::file::File;
pub use self::file::FileKind;
use self::findings::Findings;
use self::stock::Stock;
use crate::compile::Context;
use crate::compile::source::{read_regular_file, unreadable};
use crate::compose;
use crate::diagnostic::Diagnostic;
use crate::keymap::{Components, Names};

/// Checks the keymap that some names stand for, with the user's own files among its sources.
///
/// As in [`Context::compile_names_with`], `overrides` take the place of what the rules give.
pub fn check_names(context: &Context, names: &Names, overrides: &Components) -> Vec<Diagnostic> {
    let stock = Stock::new(context);
    let compilation = Compilation::of_names(&stock, names, overrides, &[]);
    let mut findings = Findings::default();
    check_keys(&compilation, &mut findings);
    rules::check(&compilation, &mut findings);
    if overrides.symbols.is_empty() {
        options::check(&compilation, names, overrides, &mut findings);
    }
    portability::check_sources(&compilation, &mut findings);
    symbols_file::check_unused_sections(&compilation, &mut findings);
    findings.into_list()
}

/// Checks a keymap, as [`Context::compile_text`] reads it.
pub fn check_keymap(context: &Context, label: &str, text: &[u8]) -> Vec<Diagnostic> {
    let stock = Stock::new(context);
    let compilation = Compilation::of_text(&stock, label, text);
    let mut findings = Findings::default();
    check_keys(&compilation, &mut findings);
    portability::check_sources(&compilation, &mut findings);
    findings.into_list()
}

/// Checks a regular file of any [`FileKind`], wherever it lies.
///
/// Each section of a symbols file is tried as a layout, and each rule of a rules file with the names
/// that it is for. `names` gives the rest, and its variant, if any, chooses one section.
pub fn check_file(context: &Context, path: impl AsRef<Path>, names: &Names) -> Vec<Diagnostic> {
    let label = path.as_ref().display().to_string();
    match read_regular_file(path.as_ref()) {
        Ok(bytes) => check_text(context, &label, &bytes, names),
        Err(error) => vec![unreadable(&label, &error)],
    }
}

/// The same for the content of a file. If `label` is its path, includes find the files beside it.
pub fn check_text(context: &Context, label: &str, text: &[u8], names: &Names) -> Vec<Diagnostic> {
    let file = match File::new(context, label, text) {
        Ok(file) => file,
        Err(error) => return vec![error],
    };
    let mut findings = Findings::default();
    match file.kind {
        FileKind::Keymap => return check_keymap(&file.context, label, text),
        FileKind::Symbols => symbols_file::check(&file, names, check_keys, &mut findings),
        FileKind::Rules => rules_file::check(&file, names, &mut findings),
        FileKind::Compose => {
            let may_read_files = !context.search_path().is_empty();
            let context = if may_read_files {
                compose::Context::new()
            } else {
                compose::Context::without_files()
            };
            findings.extend(
                context.load_text(label, text).map_or_else(|error| vec![error], |it| it.warnings),
            );
        }
    }
    findings.into_list()
}

fn check_keys(compilation: &Compilation<'_>, findings: &mut Findings) {
    findings.extend(compilation.diagnostics.iter().cloned());
    if let Some(keymap) = &compilation.keymap {
        overwritten::check(compilation, keymap, findings);
        levels::check(compilation, keymap, findings);
        modifiers::check(compilation, keymap, findings);
        empty_keys::check(compilation, keymap, findings);
    }
}
