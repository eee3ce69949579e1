//! Other implementations, and comparing what they read with what keyloom reads.

pub mod kbvm;
pub mod libxkbcommon;

use std::collections::BTreeMap;
use std::io::Write;
use std::process::{Command, Output, Stdio};

use keyloom::keymap::{GroupRange, Key};
use keyloom::{Group, Keycode, Keymap, Keysym, Mods, keysym};
use test_support::program;

/// A keymap as another implementation has compiled it.
pub trait Oracle {
    fn name(&self) -> String;

    /// Every key that it knows.
    fn keycodes(&self) -> Vec<Keycode>;

    fn group_count(&self) -> usize;

    /// Whether no group of the key has a second level.
    fn has_one_level(&self, keycode: Keycode) -> bool;

    fn repeats(&self, keycode: Keycode) -> bool;

    /// Whether a rule of docs/compatibility.md says that no text gives it a key like this.
    fn cannot_hold(&self, _: Key<'_>) -> bool {
        false
    }

    fn set_state(&mut self, mods: Mods, group: Group);

    /// Appends the keysyms, with no transformation, and gives the set modifiers that are consumed.
    fn read(&self, keycode: Keycode, keysyms: &mut Vec<Keysym>) -> Mods;
}

/// Compares keysyms, consumed modifiers and repeat at every key, group and modifier mask.
pub fn compare(keymap: &Keymap, oracle: &mut impl Oracle) -> Result<(), String> {
    differences(keymap, oracle).into_values().next().map_or(Ok(()), Err)
}

/// The same, but a key with one level on both sides is read with no modifier and with all.
pub fn compare_briefly(keymap: &Keymap, oracle: &mut impl Oracle) -> Result<(), String> {
    let (plain, others): (Vec<_>, Vec<_>) = keycodes(keymap, oracle).into_iter().partition(|&it| {
        let mut groups = keymap.key(it).into_iter().flat_map(|key| key.groups());
        oracle.has_one_level(it) && groups.all(|group| group.levels().len() == 1)
    });
    let mut found = differences_at([0, u8::MAX].into_iter(), &plain, keymap, oracle);
    found.extend(differences_on(&others, keymap, oracle));
    found.into_values().next().map_or(Ok(()), Err)
}

/// The first difference on each key.
pub fn differences(keymap: &Keymap, oracle: &mut impl Oracle) -> BTreeMap<Keycode, String> {
    differences_on(&keycodes(keymap, oracle), keymap, oracle)
}

fn keycodes(keymap: &Keymap, oracle: &impl Oracle) -> Vec<Keycode> {
    let mut keycodes = oracle.keycodes();
    keycodes.extend(keymap.keys().filter(|key| key.group_count() > 0).map(|key| key.keycode()));
    keycodes.sort();
    keycodes.dedup();
    keycodes.retain(|&keycode| !keymap.key(keycode).is_some_and(|key| oracle.cannot_hold(key)));
    keycodes
}

pub fn differences_on(
    keycodes: &[Keycode],
    keymap: &Keymap,
    oracle: &mut impl Oracle,
) -> BTreeMap<Keycode, String> {
    differences_at(0..=u8::MAX, keycodes, keymap, oracle)
}

fn differences_at(
    masks: impl Iterator<Item = u8> + Clone,
    keycodes: &[Keycode],
    keymap: &Keymap,
    oracle: &mut impl Oracle,
) -> BTreeMap<Keycode, String> {
    let name = |keycode: Keycode| {
        keymap.key(keycode).map_or(format!("#{}", keycode.raw()), |key| format!("<{}>", key.name()))
    };
    let mut found = BTreeMap::new();
    let mut theirs = Vec::new();
    for group in Group::first_n(keymap.group_count().max(oracle.group_count())) {
        let our_group = GroupRange::Wrap.apply(group.index() as i32, keymap.group_count());
        for mods in masks.clone().map(Mods::from_bits_retain) {
            oracle.set_state(mods, group);
            for &keycode in keycodes {
                let lookup = keymap.lookup(keycode, mods, our_group);
                let (ours, consumed) = lookup.map_or((&[][..], Mods::empty()), |lookup| {
                    (lookup.level_keysyms(), lookup.consumed() & mods)
                });
                theirs.clear();
                let their_consumed = oracle.read(keycode, &mut theirs);
                if ours != theirs || consumed != their_consumed {
                    found.entry(keycode).or_insert_with(|| {
                        let (key, ours, theirs) = (name(keycode), names(ours), names(&theirs));
                        format!("{key} in {group:?} with {mods:?}: [{ours}] consuming {consumed:?}, but {} has [{theirs}] consuming {their_consumed:?}", oracle.name())
                    });
                }
            }
        }
    }
    for &keycode in keycodes {
        let repeats = keymap.key(keycode).is_some_and(|key| key.repeats());
        if repeats != oracle.repeats(keycode) {
            found.entry(keycode).or_insert(format!(
                "{} has repeat={repeats}, unlike in {}",
                name(keycode),
                oracle.name()
            ));
        }
    }
    found
}

/// A number below the Unicode range, which starts at U+0100. Only old readers give it a case.
fn is_latin_1_as_unicode(keysym: Keysym) -> bool {
    keysym.raw() >> 8 == 0x1_0000
}

fn names(keysyms: &[Keysym]) -> String {
    keysyms.iter().map(|&keysym| keysym::name(keysym).to_string()).collect::<Vec<_>>().join(", ")
}

fn run_on(command: &mut Command, text: &str) -> Output {
    let mut input = tempfile::NamedTempFile::new().unwrap();
    input.write_all(text.as_bytes()).unwrap();
    command.stdin(input.reopen().unwrap()).stderr(Stdio::piped()).output().unwrap()
}

/// Whether xkbcomp compiles the text with no error, as Xwayland would have it do.
pub fn passes_xkbcomp(text: &str) -> Result<(), String> {
    let output =
        run_on(program("xkbcomp", "x11-xkb-utils").args(["-w", "1", "-I", "-xkm", "-", "-"]), text);
    let messages = String::from_utf8_lossy(&output.stderr);
    if output.status.success() && !output.stdout.is_empty() && !messages.contains("Error") {
        Ok(())
    } else {
        Err(format!("xkbcomp: {messages}"))
    }
}

/// The keymap as xkbcomp writes it out again.
pub fn through_xkbcomp(text: &str) -> String {
    let output =
        run_on(program("xkbcomp", "x11-xkb-utils").args(["-w", "0", "-xkb", "-", "-"]), text);
    assert!(output.status.success(), "xkbcomp: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}
