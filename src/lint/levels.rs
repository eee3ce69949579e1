//! Keysyms on a level that no keys lead to.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::compilation::{Compilation, Definition, quoted};
use super::findings::Findings;
use crate::compose::Table;
use crate::compose::routes::{self, is_fake, machine_with};
use crate::diagnostic::{Code, Diagnostic};
use crate::keymap::{Group, Key, KeyType, Keycode, Keymap, Level, Mods, TypeEntry};

/// Why a level cannot be typed.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Obstacle<'k> {
    /// No key sets this modifier.
    Modifier(String),
    /// The type of this name, with so many levels, is narrower or has no entry for the level.
    Type(&'k str, usize),
}

/// The modifiers that a person can set in one group.
struct Reach {
    /// Those of every keyboard, which go with any others.
    usual: Mods,
    /// Each set of the others that keys lead to.
    sets: BTreeSet<Mods>,
}

pub(super) fn check(compilation: &Compilation<'_>, keymap: &Keymap, findings: &mut Findings) {
    let mut reaches = FxHashMap::default();
    let mut seen = FxHashSet::default();
    // One warning serves all the keys that lack the same thing.
    let mut found: Vec<(Obstacle<'_>, Definition<'_>, FxHashSet<Keycode>)> = Vec::new();
    for written in compilation.own_statements().flat_map(Definition::all_of) {
        let Definition { group, level, .. } = written;
        let Some(key) = written.key(keymap).filter(|&key| !is_fake(key)) else { continue };
        let is_kept = written.outcome(keymap).is_none_or(|it| it == written.keysyms);
        if level.index() == 0 || !is_kept || !seen.insert((key.keycode(), group, level)) {
            continue;
        }
        let reach = reaches.entry(group).or_insert_with(|| Reach::new(keymap, group));
        let Some(obstacle) = reach.as_ref().and_then(|it| it.obstacle(keymap, key, written)) else {
            continue;
        };
        if matches!(obstacle, Obstacle::Modifier(_))
            && compilation.stock.has_level(keymap, key, group, level)
        {
            continue;
        }
        match found.iter_mut().find(|it| it.0 == obstacle && it.1.group == group) {
            Some((.., keys)) => drop(keys.insert(key.keycode())),
            None => found.push((obstacle, written, [key.keycode()].into_iter().collect())),
        }
    }
    for (obstacle, written, keys) in found {
        let name = &written.statement.name;
        // The compiler tells of a statement that is wider than the type that it names.
        if matches!(obstacle, Obstacle::Modifier(_))
            || !findings.has_any_at(&compilation.location(name))
        {
            findings.extend([compilation.locate(name, describe(&obstacle, written, keys.len()))]);
        }
    }
}

impl Reach {
    /// `None` for a keymap without Shift, such as a keypad's, whose modifiers are another keyboard's.
    fn new(keymap: &Keymap, group: Group) -> Option<Self> {
        let number_lock = keymap.mods_named("NumLock").unwrap_or_default();
        let usual = Mods::SHIFT | Mods::LOCK | number_lock | routes::shortcut_mods(keymap);
        let routes = routes::from(&machine_with(keymap, Mods::empty(), group), &Table::default());
        let real = routes.iter().filter(|it| !it.needs_fake_key() && it.masks.group == group);
        let sets = real.map(|route| route.masks.effective() - usual).collect();
        let has_shift = routes.iter().any(|route| route.masks.effective().contains(Mods::SHIFT));
        has_shift.then_some(Self { usual, sets })
    }

    fn obstacle<'k>(
        &self,
        keymap: &Keymap,
        key: Key<'k>,
        written: Definition<'_>,
    ) -> Option<Obstacle<'k>> {
        let key_type = key.group(written.group)?.key_type();
        let mask = key_type.mods().resolved;
        let can_set = |mods: &Mods| self.sets.iter().any(|&set| set & mask == *mods - self.usual);
        let entries = key_type.entries().iter().map(|entry| entry.mods.resolved);
        let mut typed = (entries.chain([Mods::empty()]).filter(can_set))
            .filter_map(|mods| keymap.lookup(key.keycode(), mods, written.group));
        if typed.any(|lookup| lookup.level_keysyms() == written.keysyms) {
            return None;
        }
        let narrow = Obstacle::Type(key_type.name(), key_type.level_count());
        Some(self.lacking(keymap, key_type, written.level).map_or(narrow, Obstacle::Modifier))
    }

    /// The name of a modifier that the simplest entry for a level needs, and that no key sets.
    fn lacking(&self, keymap: &Keymap, key_type: &KeyType, level: Level) -> Option<String> {
        let size = |entry: &&TypeEntry| {
            entry.mods.real.bits().count_ones() + entry.mods.virtual_mods.bits().count_ones()
        };
        let entry = key_type.entries().iter().filter(|it| it.level == level).min_by_key(size)?;
        let settable = self.sets.iter().fold(self.usual, |all, &set| all | set);
        let declared =
            entry.mods.virtual_mods.iter().filter_map(|it| keymap.virtual_mods().get(it.index()));
        let lacking = declared.filter(|it| it.bound().is_empty() || !settable.contains(it.bound()));
        lacking
            .map(|it| it.name())
            .chain((entry.mods.real - settable).names().map(|it| it as &str))
            .next()
            .map(str::to_owned)
    }
}

fn describe(obstacle: &Obstacle<'_>, written: Definition<'_>, key_count: usize) -> Diagnostic {
    let level = written.level.index() + 1;
    let (reason, cure) = match obstacle {
        Obstacle::Modifier(modifier) => {
            let cure = match modifier.as_str() {
                "LevelThree" => "add `include \"level3(ralt_switch)\"` to make the right Alt key \
                                 AltGr, or use the option `lv3:ralt_switch`"
                    .to_owned(),
                "LevelFive" => {
                    "add `include \"level5(rctrl_switch)\"` to give it to the right Ctrl key"
                        .to_owned()
                }
                other => format!(
                    "give a key `actions = [ SetMods(modifiers = {other}) ]`; a virtual modifier \
                     also needs `virtualMods` and a `modifier_map` on that key"
                ),
            };
            (format!("no key gives level {level}, which needs the modifier `{modifier}`"), cure)
        }
        Obstacle::Type(name, count) if level > *count => (
            format!("this key has the type `{name}`, which has no level {level}"),
            "the type stays from an earlier definition; name a wider one, as in `type[Group1] = \"FOUR_LEVEL\"`".to_owned(),
        ),
        Obstacle::Type(name, _) => (
            format!("no modifiers choose level {level} in the type `{name}`"),
            format!("give the type an entry such as `map[Shift+LevelThree] = Level{level};`"),
        ),
    };
    let message = format!("{reason}, so {} cannot be typed", quoted(written.keysyms));
    let warning = Diagnostic::warning(Code::UnreachableLevel, message).noting(cure);
    match key_count {
        1 => warning,
        _ => warning.noting(format!("{key_count} keys have such a level")),
    }
}
