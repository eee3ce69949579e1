//! Two keyboards that take the same steps and are observed in the same terms: ours, and Xvfb's.

mod observation;
mod ours;
mod server;

use std::path::{Path, PathBuf};
use std::time::Duration;

use keyloom::machine::Direction;
use keyloom::settings::Settings;
use keyloom::{Keycode, Keymap, Names};

pub use observation::{Observation, Output};
pub use ours::Ours;
pub use server::Server;

#[derive(Clone, Copy, Debug)]
pub enum Step {
    Key(Keycode, Direction),
    Button(u8, Direction),
    Wait(Duration),
}

/// The steps of a key script, in which `@click` is a click of the left button.
pub fn steps(script: &str, keymap: &Keymap) -> Vec<Step> {
    let both = [Direction::Down, Direction::Up];
    let of_word = |word: &str| {
        if let Some(millis) = word.strip_suffix("ms") {
            vec![Step::Wait(Duration::from_millis(millis.parse().expect("a time")))]
        } else if let Some(name) = word.strip_prefix('+') {
            vec![Step::Key(key(keymap, name), Direction::Down)]
        } else if let Some(name) = word.strip_prefix('-') {
            vec![Step::Key(key(keymap, name), Direction::Up)]
        } else if word == "@click" {
            both.map(|direction| Step::Button(1, direction)).into()
        } else {
            both.map(|direction| Step::Key(key(keymap, word), direction)).into()
        }
    };
    script.split_whitespace().flat_map(of_word).collect()
}

pub fn key(keymap: &Keymap, name: &str) -> Keycode {
    keymap.key_named(name).unwrap_or_else(|| panic!("no key {name}")).keycode()
}

/// Settings from `name=value` words.
pub fn settings(assignments: &str) -> Settings {
    let mut settings = Settings::default();
    for assignment in assignments.split_whitespace() {
        let (name, value) = assignment.split_once('=').expect("name=value");
        settings.set(name, value).unwrap();
    }
    settings
}

pub fn cases_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/machine/cases")
}

/// A keymap in a form that both keyboards can load.
#[derive(Clone, Debug)]
pub enum Source {
    Names { layout: String, options: String },
    Text(String),
}

impl Source {
    pub fn names(layout: &str, options: &str) -> Self {
        Self::Names { layout: layout.into(), options: options.into() }
    }

    /// The keymap of a folder of cases.
    pub fn of_cases(folder: &str) -> Self {
        Self::Text(std::fs::read_to_string(cases_folder().join(folder).join("keymap.xkb")).unwrap())
    }

    pub fn compile(&self) -> Keymap {
        let keymap = match self {
            Self::Names { layout, options } => {
                let names = Names::new().rules("evdev").model("pc105").variant("");
                Keymap::from_names(&names.layout(layout).options(options))
            }
            Self::Text(text) => Keymap::from_text(text),
        };
        keymap.unwrap_or_else(|error| panic!("{self:?}: {error}"))
    }
}
