//! `how-to-type`: from characters back to keys.

use std::collections::HashMap;

use clap::Args;
use keyloom::cli::KeymapArgs;
use keyloom::keymap::{Key, Keystroke};
use keyloom::{Keymap, keysym};
use serde::Serialize;

use crate::failure::{Failure, Outcome, config, load};
use crate::output::{self, Output};

#[derive(Args)]
pub struct HowToType {
    /// The characters; put `--` before a text that starts with `-`
    #[arg(allow_negative_numbers = true)]
    text: String,

    /// Read the text as names of keysyms, such as dead_acute, separated by spaces
    #[arg(long)]
    keysym: bool,

    /// Show every way, not only the easiest
    #[arg(long)]
    all: bool,

    /// Print a line of JSON for each character
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    keymap: KeymapArgs,
}

#[derive(Clone, Serialize)]
struct Way<'a> {
    key: &'a str,
    code: u32,
    group: usize,
    group_name: &'a str,
    level: usize,
    mods: u8,
    modifiers: Vec<&'a str>,
    /// The names that the key's type has for those modifiers, such as `LevelThree`.
    virtual_modifiers: Vec<&'a str>,
}

#[derive(Serialize)]
struct Answer<'a> {
    input: &'a str,
    ways: &'a [Way<'a>],
}

impl HowToType {
    pub fn run(self, out: &mut Output) -> Outcome {
        let keymap = load(&config(&self.keymap, 0)?)?.keymap;
        let inputs: Vec<_> = if self.keysym {
            self.text.split_whitespace().collect()
        } else {
            self.text.split_inclusive(|_| true).collect()
        };
        let heading = ["INPUT", "KEY", "KEYCODE", "GROUP", "LEVEL", "MODIFIERS"];
        let (mut rows, mut faults) = (vec![heading.map(String::from)], Vec::new());
        let mut known = HashMap::new();
        for input in inputs {
            let ways = known.entry(input).or_insert_with(|| {
                self.ways(&keymap, input).map_err(|fault| faults.push(fault)).unwrap_or_default()
            });
            if self.json {
                output::json(out, &Answer { input, ways })?;
            } else {
                rows.extend(ways.iter().map(|way| way.row(input)));
            }
        }
        if rows.len() > 1 {
            output::table(out, &rows)?;
        }
        if faults.is_empty() { Ok(()) } else { Err(Failure::Unfit(faults)) }
    }

    fn ways<'a>(&self, keymap: &'a Keymap, input: &str) -> Result<Vec<Way<'a>>, String> {
        let (strokes, code_point) = match input.chars().next().filter(|_| !self.keysym) {
            Some(character) => {
                (keymap.how_to_type(character), format!(" (U+{:04X})", u32::from(character)))
            }
            None => {
                let named =
                    keysym::from_name(input).or_else(|| keysym::from_name_ignoring_case(input));
                let named = named.ok_or_else(|| format!("there is no keysym `{input}`"))?;
                (keymap.how_to_type_keysym(named), String::new())
            }
        };
        if strokes.is_empty() {
            return Err(format!("no single key of this keymap types `{input}`{code_point}"));
        }
        let shown = strokes.into_iter().take(if self.all { usize::MAX } else { 1 });
        Ok(shown
            .filter_map(|stroke| Some(Way::new(keymap, keymap.key(stroke.keycode)?, stroke)))
            .collect())
    }
}

impl<'a> Way<'a> {
    fn new(keymap: &'a Keymap, key: Key<'a>, stroke: Keystroke) -> Self {
        let of_type = key.group(stroke.group).map(|group| group.key_type().mods().virtual_mods);
        let of_type = of_type.into_iter().flat_map(|set| set.iter());
        let active = of_type.filter_map(|member| keymap.virtual_mods().get(member.index())).filter(
            |modifier| !modifier.bound().is_empty() && stroke.mods.contains(modifier.bound()),
        );
        Self {
            key: key.name(),
            code: stroke.keycode.raw(),
            group: stroke.group.index(),
            group_name: keymap.group_name(stroke.group).unwrap_or_default(),
            level: stroke.level.index(),
            mods: stroke.mods.bits(),
            modifiers: stroke.mods.names().collect(),
            virtual_modifiers: active.map(|modifier| modifier.name()).collect(),
        }
    }

    /// People count groups and levels from 1, as keymap files do.
    fn row(&self, input: &str) -> [String; 6] {
        let modifiers = match (self.modifiers.join("+"), self.virtual_modifiers.join("+")) {
            (real, _) if real.is_empty() => "none".to_owned(),
            (real, named) if named.is_empty() => real,
            (real, named) => format!("{real} ({named})"),
        };
        [
            if input.trim().is_empty() { format!("{input:?}") } else { input.to_owned() },
            self.key.to_owned(),
            self.code.to_string(),
            format!("{} {}", self.group + 1, self.group_name),
            (self.level + 1).to_string(),
            modifiers,
        ]
    }
}
