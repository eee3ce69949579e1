//! `how-to-type`: from characters back to keys.

use std::cell::LazyCell;
use std::collections::HashMap;
use std::io::Write;

use clap::Args;
use keyloom::cli::{self, KeymapArgs};
use keyloom::compose::{Planner, Table};
use keyloom::diagnostic::{Diagnostic, Severity};
use keyloom::keymap::{Key, Keystroke};
use keyloom::machine::{Direction, Machine};
use keyloom::{Group, Keycode, Keymap, Keysym, keysym};
use serde::Serialize;

use crate::compose::ComposeFile;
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

    /// Print a key script that types the text, for `simulate --compose`
    #[arg(long, conflicts_with_all = ["all", "json"])]
    script: bool,

    #[command(flatten)]
    compose: ComposeFile,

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
    keysym: String,
}

#[derive(Serialize)]
struct Answer<'a> {
    input: &'a str,
    /// The single keys that type it.
    ways: Vec<Way<'a>>,
    /// The sequences that do, which start with a dead key or the Compose key.
    sequences: Vec<Vec<Way<'a>>>,
}

/// The ways to type one input, easiest first, or why there is none.
type Found = Result<Vec<Vec<Keystroke>>, String>;

impl HowToType {
    pub fn run(self, out: &mut Output) -> Outcome {
        let loaded = load(&config(&self.keymap, self.compose.standard_input_uses())?)?;
        let keymap = &loaded.keymap;
        let (table, table_warnings) = self.table()?;
        let start = Machine::new(keymap.clone(), &loaded.settings).masks();
        let planner = Planner::new(keymap, &table).locked(start.locked, start.group);
        let inputs = match self.keysym {
            true => self.text.split_whitespace().collect(),
            false => planner.split(&self.text),
        };

        // A compositor may switch to a layout for which the keymap has no key.
        let in_later_layouts = LazyCell::new(|| {
            let later = Group::first_n(keymap.group_count()).skip(1);
            later
                .map(|it| Planner::new(keymap, &table).locked(start.locked, it))
                .collect::<Vec<_>>()
        });
        let (mut known, mut faults) = (HashMap::new(), Vec::new());
        for &input in &inputs {
            known.entry(input).or_insert_with(|| {
                let found = self.find(input, &planner, || &in_later_layouts);
                found.map_err(|fault| faults.push(fault)).unwrap_or_default()
            });
        }
        if known.values().any(|ways| ways.first().is_none_or(|way| way.len() > 1)) {
            cli::report(&table_warnings);
        }
        if self.script {
            let typable = inputs.iter().copied().filter(|input| !known[input].is_empty());
            let events = match self.keysym {
                true => planner.key_events_for_keysyms(typable.filter_map(keysym_named)),
                false => planner.key_events(&typable.collect::<String>()),
            };
            match events {
                Ok(events) if events.is_empty() => {}
                Ok(events) => writeln!(out, "{}", script_of(keymap, &events))?,
                Err(error) => faults.extend(error.inputs().iter().map(|input| {
                    format!("no keys lead to `{input}` from what is typed before it")
                })),
            }
        } else {
            self.print(out, keymap, inputs.iter().map(|&input| (input, &known[input][..])))?;
        }
        if faults.is_empty() { Ok(()) } else { Err(Failure::Unfit(faults)) }
    }

    /// The table, and what is to be said of it if an answer depends on it.
    fn table(&self) -> Outcome<(Table, Vec<Diagnostic>)> {
        if self.compose.is_given() {
            return Ok((self.compose.table()?, Vec::new()));
        }
        match self.compose.load() {
            Ok(loaded) => Ok((loaded.table, loaded.warnings)),
            Err(Failure::Refused(mut said)) => {
                said.iter_mut().for_each(|each| each.severity = Severity::Warning);
                Ok((Table::default(), said))
            }
            Err(other) => Err(other),
        }
    }

    fn find<'p>(
        &self,
        input: &str,
        planner: &Planner,
        in_later_layouts: impl Fn() -> &'p Vec<Planner>,
    ) -> Found {
        let (named, shown) = match input.chars().next().filter(|_| !self.keysym) {
            Some(character) => (None, format!("`{input}` (U+{:04X})", u32::from(character))),
            None => {
                let named = keysym_named(input).ok_or(format!("there is no keysym `{input}`"))?;
                (Some(named), format!("`{input}`"))
            }
        };
        let ways = |planner: &Planner| match named {
            Some(named) => planner.ways_to_keysym(named),
            None => planner.ways(input),
        };
        let mut found = ways(planner);
        if found.is_empty() {
            found = in_later_layouts().iter().map(ways).find(|it| !it.is_empty()).unwrap_or(found);
            if let Some(way) = found.first().filter(|_| self.script) {
                let number = way[0].group.index() + 1;
                return Err(format!("{shown} is in layout {number}, and no key switches to it"));
            }
        }
        found.truncate(if self.all { usize::MAX } else { 1 });
        if found.is_empty() {
            Err(format!("no keys of this keymap type {shown}"))
        } else {
            Ok(found)
        }
    }

    fn print<'a>(
        &self,
        out: &mut Output,
        keymap: &'a Keymap,
        answers: impl Iterator<Item = (&'a str, &'a [Vec<Keystroke>])>,
    ) -> Outcome {
        let heading = ["INPUT", "KEY", "KEYCODE", "GROUP", "LEVEL", "MODIFIERS"];
        let mut rows = vec![heading.map(String::from)];
        for (input, found) in answers {
            let way =
                |stroke: &Keystroke| Some(Way::new(keymap, keymap.key(stroke.keycode)?, *stroke));
            let found = found.iter().map(|strokes| strokes.iter().filter_map(way).collect());
            if self.json {
                let (keys, sequences): (Vec<Vec<_>>, _) =
                    found.partition(|it: &Vec<_>| it.len() == 1);
                output::json(out, &Answer { input, ways: keys.concat(), sequences })?;
                continue;
            }
            for ways in found {
                let labels = std::iter::once(input).chain(std::iter::repeat("  then"));
                rows.extend(ways.iter().zip(labels).map(|(way, label)| way.row(label)));
            }
        }
        if rows.len() > 1 { output::table(out, &rows) } else { Ok(()) }
    }
}

fn keysym_named(name: &str) -> Option<Keysym> {
    keysym::from_name(name).or_else(|| keysym::from_name_ignoring_case(name))
}

fn script_of(keymap: &Keymap, events: &[(Keycode, Direction)]) -> String {
    let (mut words, mut events) = (Vec::new(), events.iter().peekable());
    while let Some(&(keycode, direction)) = events.next() {
        let sign = match direction {
            Direction::Down if events.next_if_eq(&&(keycode, Direction::Up)).is_some() => "",
            Direction::Down => "+",
            Direction::Up => "-",
        };
        // Other names could be taken for a wait, a sign or a comment.
        let is_plain = |name: &&str| {
            name.starts_with(|first: char| first.is_ascii_alphabetic())
                && name.chars().all(|character| character.is_ascii_alphanumeric())
        };
        words.push(match keymap.key(keycode).map(Key::name).filter(is_plain) {
            Some(name) => format!("{sign}{name}"),
            None => format!("{sign}#{}", keycode.raw()),
        });
    }
    words.join(" ")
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
            keysym: keysym::name(keymap.keysym(stroke.keycode, stroke.mods, stroke.group))
                .to_string(),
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
