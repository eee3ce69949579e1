//! Compose for `simulate` and `how-to-type`: the flag that chooses a table, and a client's state.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use keyloom::cli::{self, read_input};
use keyloom::compose::{Context, Loaded, State, Table};
use keyloom::keymap::Lookup;
use keyloom::machine::Direction;
use keyloom::{Keycode, Keysym};

use crate::failure::{FILE_LIMIT, Failure, Outcome};

#[derive(Args)]
pub struct ComposeFile {
    /// A Compose file, in place of the user's or the locale's
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    compose_file: Option<PathBuf>,
}

impl ComposeFile {
    pub fn is_given(&self) -> bool {
        self.compose_file.is_some()
    }

    pub fn standard_input_uses(&self) -> usize {
        usize::from(self.compose_file.as_deref() == Some(Path::new("-")))
    }

    /// Loads the table and prints the warnings.
    pub fn table(&self) -> Outcome<Table> {
        let loaded = self.load()?;
        cli::report(&loaded.warnings);
        Ok(loaded.table)
    }

    pub fn load(&self) -> Outcome<Loaded> {
        let loaded = match &self.compose_file {
            Some(path) => {
                let text = read_input(path, FILE_LIMIT)?;
                Context::new().load_text(&text.label, &text.bytes)
            }
            None => Context::new().load(),
        };
        loaded.map_err(|error| Failure::Refused(vec![error]))
    }
}

/// The Compose state of a simulated client.
pub struct Composer {
    state: State,
    /// What a sequence made of each key that is down.
    texts: HashMap<Keycode, String>,
}

impl Composer {
    pub fn new(table: Table) -> Self {
        Self { state: State::new(table), texts: HashMap::new() }
    }

    /// The text of a key event. In a sequence, a release has the text of its press.
    pub fn text(&mut self, keycode: Keycode, way: Direction, lookup: Option<Lookup<'_>>) -> String {
        let mut composed = self.texts.remove(&keycode);
        if way == Direction::Down {
            let keysym = lookup.map_or(Keysym::NoSymbol, |lookup| lookup.keysym());
            composed = self.state.feed(keysym).text().map(str::to_owned);
            self.texts.extend(composed.clone().map(|text| (keycode, text)));
        }
        composed.or_else(|| lookup.map(|lookup| lookup.text())).unwrap_or_default()
    }
}
