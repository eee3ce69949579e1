//! From text to the key events that type it.

mod index;
mod keyboard;
pub(crate) mod routes;

use std::fmt;

use self::index::{Index, Source};
use self::keyboard::Keyboard;
use self::routes::{FAKE_KEY_COST, machine_with};
use super::table::Table;
use crate::keymap::{Group, Keycode, Keymap, Keystroke, Mods};
use crate::keysym::{self, Keysym};
use crate::machine::Direction;

/// The presses and releases that type `text` into a client that has this keymap and this table.
///
/// They start and end with no key down, nothing locked, and the first layout. For a client without
/// Compose, give the default table. [`Planner`] is for more than one text, or another start.
///
/// ```
/// use keyloom::compose::{self, Context};
/// use keyloom::machine::Direction;
/// use keyloom::{Keymap, Names};
///
/// let keymap = Keymap::from_names(&Names::new().layout("de"))?;
/// let table = Context::new().locale("de_DE.UTF-8").load_locale()?.table;
/// let events = compose::key_events(&keymap, &table, "É")?;
/// let presses = events.iter().filter(|(_, direction)| *direction == Direction::Down);
/// let names = presses.filter_map(|&(keycode, _)| Some(keymap.key(keycode)?.name()));
/// assert!(names.eq(["AE12", "LFSH", "AD03"]));
/// assert_eq!(compose::key_events(&keymap, &table, "a ж").unwrap_err().inputs(), ["ж"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn key_events(
    keymap: &Keymap,
    table: &Table,
    text: &str,
) -> Result<Vec<(Keycode, Direction)>, Untypable> {
    Planner::new(keymap, table).key_events(text)
}

/// Finds the keys for a text: one key for each character, else dead keys, else the Compose key.
///
/// Each answer has been tried on a [`Machine`](crate::machine::Machine) with the default settings.
///
/// ```
/// use keyloom::compose::{Planner, Table};
/// use keyloom::{Group, Keymap, Mods, Names};
///
/// let keymap = Keymap::from_names(&Names::new().layout("us"))?;
/// let with_caps_lock = Planner::new(&keymap, &Table::default()).locked(Mods::LOCK, Group::FIRST);
/// assert_eq!(with_caps_lock.key_events("A")?.len(), 2);
/// assert_eq!(with_caps_lock.ways("a")[0][0].mods, Mods::SHIFT | Mods::LOCK);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[doc(alias = "how-to-type")]
pub struct Planner {
    keymap: Keymap,
    table: Table,
    index: Index,
    start: Keyboard,
}

/// The parts of an input that no keys give.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Untypable(Vec<String>);

/// A way that works, and the keyboard after it.
struct Way {
    strokes: Vec<Keystroke>,
    after: Keyboard,
    has_compose_key: bool,
}

impl Way {
    fn rank(&self) -> impl Ord + use<> {
        let cost = self.after.cost;
        (cost >= FAKE_KEY_COST, self.has_compose_key, self.strokes.len() > 1, cost)
    }
}

impl Planner {
    /// A planner for a keyboard with nothing locked, in its first layout.
    pub fn new(keymap: &Keymap, table: &Table) -> Self {
        let start = Keyboard::new(machine_with(keymap, Mods::empty(), Group::FIRST), table.clone());
        Self {
            keymap: keymap.clone(),
            table: table.clone(),
            index: Index::new(keymap, table),
            start,
        }
    }

    /// The same for a keyboard on which these modifiers and this layout are locked.
    #[must_use]
    pub fn locked(self, mods: Mods, group: Group) -> Self {
        Self {
            start: Keyboard::new(machine_with(&self.keymap, mods, group), self.table.clone()),
            ..self
        }
    }

    /// Divides a text into characters, but keeps together those that only come together, such as a
    /// letter with a combining accent from a dead key.
    pub fn split<'t>(&self, text: &'t str) -> Vec<&'t str> {
        // From the end: how many characters are left out after each offset, and its best part.
        let mut best = vec![(0_usize, 0_usize); text.len() + 1];
        for (start, character) in text.char_indices().rev() {
            let rest = &text[start..];
            let mut lengths: Vec<_> = self.index.starts_of(rest).map(|it| it.text.len()).collect();
            lengths.sort_unstable();
            lengths.dedup();
            let works = |&length: &usize| self.tried(&self.start, &rest[..length]).next().is_some();
            let typed = lengths.into_iter().filter(works).map(|it| (best[start + it].0, it));
            let left_out = (best[start + character.len_utf8()].0 + 1, character.len_utf8());
            best[start] = typed.min().unwrap_or(left_out).min(left_out);
        }
        let mut rest = text;
        let parts = std::iter::from_fn(|| {
            let part;
            (part, rest) = rest.split_at(best[text.len() - rest.len()].1);
            (!part.is_empty()).then_some(part)
        });
        parts.collect()
    }

    /// The ways to type one part of a text, easiest first. Each is a key, or the keys of a sequence.
    pub fn ways(&self, part: &str) -> Vec<Vec<Keystroke>> {
        easiest_first(self.tried(&self.start, part))
    }

    /// The same for a keysym, such as a dead key. Each way is one key.
    pub fn ways_to_keysym(&self, keysym: Keysym) -> Vec<Vec<Keystroke>> {
        let strokes = self.index.keys_for(keysym).iter();
        easiest_first(
            strokes.filter_map(|&stroke| self.try_source(&self.start, &Source::Key(stroke))),
        )
    }

    /// The presses and releases that type a text. A line end of any kind is the Return key.
    ///
    /// They leave the locks and the layout as they were, if the keymap has keys to go back with.
    pub fn key_events(&self, text: &str) -> Result<Vec<(Keycode, Direction)>, Untypable> {
        let text = text.replace("\r\n", "\n");
        self.plan(self.split(&text), str::to_owned, |keyboard, part| {
            Some(self.tried(keyboard, part).min_by_key(Way::rank)?.after)
        })
    }

    /// The presses and releases that give these keysyms.
    pub fn key_events_for_keysyms(
        &self,
        keysyms: impl IntoIterator<Item = Keysym>,
    ) -> Result<Vec<(Keycode, Direction)>, Untypable> {
        let name = |keysym| keysym::name(keysym).to_string();
        self.plan(keysyms, name, |keyboard, keysym| {
            Some(keyboard.after_any(self.index.keys_for(keysym), false)?.0)
        })
    }

    fn plan<T: Copy>(
        &self,
        inputs: impl IntoIterator<Item = T>,
        name: impl Fn(T) -> String,
        step: impl Fn(&Keyboard, T) -> Option<Keyboard>,
    ) -> Result<Vec<(Keycode, Direction)>, Untypable> {
        let (mut keyboard, mut events, mut missing) = (self.start.clone(), Vec::new(), Vec::new());
        for input in inputs {
            match step(&keyboard, input) {
                Some(after) => keyboard = after,
                None => missing.push(name(input)),
            }
            events.append(&mut keyboard.events);
            keyboard.cost = 0;
        }
        keyboard.return_to(&self.start);
        events.append(&mut keyboard.events);
        missing.sort_unstable();
        missing.dedup();
        if missing.is_empty() { Ok(events) } else { Err(Untypable(missing)) }
    }

    fn tried<'p>(&'p self, from: &'p Keyboard, part: &'p str) -> impl Iterator<Item = Way> + 'p {
        let entries = self.index.starts_of(part).filter(move |entry| entry.text == part);
        entries.filter_map(|entry| self.try_source(from, &entry.source))
    }

    fn try_source(&self, from: &Keyboard, source: &Source) -> Option<Way> {
        match source {
            Source::Key(stroke) => {
                let (after, stroke) = from.after_any(&[*stroke], false)?;
                Some(Way { strokes: vec![stroke], after, has_compose_key: false })
            }
            Source::Sequence(keysyms) => {
                let (mut after, mut strokes) = (from.clone(), Vec::new());
                for &keysym in keysyms {
                    let stroke;
                    (after, stroke) =
                        after.after_any(self.index.keys_for(keysym), !strokes.is_empty())?;
                    strokes.push(stroke);
                }
                Some(Way { strokes, after, has_compose_key: keysyms.contains(&Keysym::Multi_key) })
            }
        }
    }
}

/// Also leaves out a key with needless modifiers.
fn easiest_first(ways: impl Iterator<Item = Way>) -> Vec<Vec<Keystroke>> {
    let mut ways: Vec<_> = ways.map(|way| (way.rank(), way.strokes)).collect();
    ways.sort_by(|(one, _), (other, _)| one.cmp(other));
    let mut kept: Vec<Vec<Keystroke>> = Vec::new();
    for (_, strokes) in ways {
        let is_needless = |easier: &Vec<Keystroke>| matches!((&strokes[..], &easier[..]), ([this], [easier]) if this.adds_mods_to(easier));
        if !kept.iter().any(is_needless) {
            kept.push(strokes);
        }
    }
    kept
}

impl fmt::Debug for Planner {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Planner").field("keymap", &self.keymap).finish_non_exhaustive()
    }
}

impl Untypable {
    /// Each character, or each name of a keysym, once and sorted.
    pub fn inputs(&self) -> &[String] {
        &self.0
    }
}

/// The text may be a password, so it only counts them.
impl fmt::Display for Untypable {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "no keys of this keymap type {} of the characters", self.0.len())
    }
}

impl std::error::Error for Untypable {}
