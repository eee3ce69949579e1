//! Keymap text and folders of layout files.

use std::fs;
use std::path::Path;

use keyloom::compile::{CompileError, Compiled, Context};
use keyloom::{Keymap, Names, keysym};
use tempfile::TempDir;
use test_support::SYSTEM_DATABASE;

pub const SYSTEM: [&str; 1] = [SYSTEM_DATABASE];

/// A keymap of stock sections, with further statements in each.
#[derive(Clone, Copy, Default)]
pub struct Stock<'s> {
    pub keycodes: &'s str,
    pub types: &'s str,
    pub compat: &'s str,
    pub symbols: &'s str,
}

impl Stock<'_> {
    pub fn text(self) -> String {
        let Self { keycodes, types, compat, symbols } = self;
        format!(
            "xkb_keymap {{\n\
             xkb_keycodes {{ include \"evdev+aliases(qwerty)\" {keycodes} }};\n\
             xkb_types {{ include \"complete\" {types} }};\n\
             xkb_compat {{ include \"complete\" {compat} }};\n\
             xkb_symbols {{ include \"pc\" {symbols} }};\n}};\n"
        )
    }
}

pub fn with_symbols(symbols: &str) -> String {
    Stock { symbols, ..Stock::default() }.text()
}

pub fn try_compile(text: &str) -> Result<Compiled, CompileError> {
    Context::with_search_path(SYSTEM).compile_text("test", text.as_bytes())
}

/// Fails on a warning too.
#[track_caller]
pub fn compile(text: &str) -> Keymap {
    let compiled = try_compile(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    assert_eq!(compiled.warnings, [], "{text}");
    compiled.keymap
}

/// The keysyms of a key, as `a A | b B`, with `_` for an empty level and `+` within a level.
pub fn spelled(keymap: &Keymap, name: &str) -> String {
    let groups = keymap.key_named(name).unwrap().groups().map(|group| {
        let levels = group.levels().map(|level| {
            let names = level.keysyms().iter().map(|&it| keysym::name(it).to_string());
            Some(names.collect::<Vec<_>>().join("+")).filter(|it| !it.is_empty())
        });
        levels.map(|it| it.unwrap_or("_".into())).collect::<Vec<_>>().join(" ")
    });
    groups.collect::<Vec<_>>().join(" | ")
}

/// A user's folder, which is searched before the system's.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn with(self, name: &str, text: &str) -> Self {
        self.write(name, text);
        self
    }

    pub fn write(&self, name: &str, text: &str) {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn search_path(&self) -> [&Path; 2] {
        [self.path(), Path::new(SYSTEM_DATABASE)]
    }

    pub fn context(&self) -> Context {
        Context::with_search_path(self.search_path())
    }

    #[track_caller]
    pub fn compile(&self, names: &Names) -> Keymap {
        self.context().compile_names(names).unwrap_or_else(|error| panic!("{error}")).keymap
    }
}
