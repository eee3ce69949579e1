//! The lints: each finds its kind of mistake, its cure works, and nothing correct gets a warning.

mod keys;
mod portability;
mod rules;
mod stock;

use std::fs;
use std::path::PathBuf;

use keyloom::compile::Context;
use keyloom::diagnostic::{Code, Diagnostic};
use keyloom::machine::Direction;
use keyloom::script::{self, Player};
use keyloom::seat::{Event, Seat};
use keyloom::{Names, lint};
use tempfile::TempDir;
use test_support::{SYSTEM_DATABASE, further_databases};

fn databases() -> Vec<PathBuf> {
    [SYSTEM_DATABASE.into()].into_iter().chain(further_databases()).collect()
}

fn names(layout: &str, options: &str) -> Names {
    Names::new().rules("evdev").model("pc105").layout(layout).options(options)
}

/// A user's folder in front of a database.
struct Folder {
    own: TempDir,
    database: PathBuf,
}

impl Folder {
    fn on(database: impl Into<PathBuf>) -> Self {
        Self { own: TempDir::new().unwrap(), database: database.into() }
    }

    fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        let path = self.own.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    /// The layout `mine`, whose statements start on line 2.
    fn with_layout(self, statements: &str) -> Self {
        self.with("symbols/mine", format!("xkb_symbols \"basic\" {{\n{statements}\n}};\n"))
    }

    fn context(&self) -> Context {
        Context::with_search_path([self.own.path(), &self.database])
    }

    fn check(&self, names: &Names) -> Vec<Diagnostic> {
        lint::check_names(&self.context(), names, &Default::default())
    }

    /// The folder is not on the search path for this.
    fn check_file(&self, name: &str) -> Vec<Diagnostic> {
        let context = Context::with_search_path([&self.database]);
        lint::check_file(&context, self.own.path().join(name), &names("us", ""))
    }

    /// What a client gets from a key script.
    fn types(&self, names: &Names, script: &str) -> String {
        let keymap = self.context().compile_names(names).unwrap().keymap;
        let mut seat: Seat = Seat::new(keymap.clone(), &Default::default());
        let (player, mut text) = (Player::new(&mut seat), String::new());
        for word in script::parse("script", script.as_bytes(), &keymap).unwrap() {
            player.play(&mut seat, &word);
        }
        for event in seat.events() {
            match event {
                Event::Key(key) if key.direction == Direction::Down => {
                    let lookup = keymap.lookup(key.keycode, key.mods, key.layout);
                    text.extend(lookup.iter().flat_map(|lookup| lookup.chars()));
                }
                _ => {}
            }
        }
        text
    }
}

/// Checks that there is one diagnostic, with this code and line, and these words in it.
#[track_caller]
fn assert_one(found: &[Diagnostic], code: Code, line: usize, words: &[&str]) {
    let shown: Vec<_> = found.iter().map(Diagnostic::to_string).collect();
    let [only] = found else { panic!("expected one {code}: {shown:#?}") };
    assert_eq!((only.code, only.location.as_ref().map(|at| at.line)), (code, Some(line)), "{only}");
    for word in words {
        assert!(shown[0].contains(word), "no {word:?} in {only}");
    }
}

#[track_caller]
fn assert_none(found: &[Diagnostic]) {
    assert!(found.is_empty(), "{:#?}", found.iter().map(Diagnostic::to_string).collect::<Vec<_>>());
}
