//! What libxkbcommon-x11 and Xlib read in a server's keymap.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::{fs, process};

use keyloom::core_protocol::CoreMapping;
use keyloom::serialize::Format;
use keyloom::{Group, Keycode, Keymap, Keysym, Mods};
use test_support::program;

use crate::server::Server;

static PROGRAM: LazyLock<PathBuf> = LazyLock::new(|| {
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("x11-probe");
    // Another run of the tests may be using the target.
    let draft = target.with_extension(process::id().to_string());
    let mut compiler = program("cc", "gcc");
    compiler.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/core_protocol/probe.c"));
    compiler.args(["-O", "-lX11", "-lxcb", "-lxkbcommon", "-lxkbcommon-x11", "-o"]).arg(&draft);
    let is_built = compiler.status().unwrap().success();
    assert!(is_built, "install the packages `libx11-dev` and `libxkbcommon-x11-dev`");
    fs::rename(draft, &target).unwrap();
    target
});

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Library {
    LibxkbcommonX11,
    Xlib,
}

/// A keysym before Caps Lock is applied to it, and the modifiers that are set and consumed.
pub type Reading = (Keysym, Mods);

pub struct Probe {
    output: Vec<u8>,
    group_count: usize,
}

impl Probe {
    /// With `whole_keyboard`, `XkbGetKeyboard` must work too.
    pub fn of(server: &Server, group_count: usize, whole_keyboard: bool) -> Result<Self, String> {
        let group_count = group_count.clamp(1, Group::CLIENT_LIMIT);
        let mut command = Command::new(&*PROGRAM);
        command.arg(group_count.to_string()).env("DISPLAY", server.display());
        command.envs(whole_keyboard.then_some(("PROBE_WHOLE_KEYBOARD", "1")));
        let output = command.output().unwrap();
        match output.status.success() {
            true => Ok(Self { output: output.stdout, group_count }),
            false => Err(String::from_utf8_lossy(&output.stderr).into()),
        }
    }

    pub fn read(&self, library: Library, keycode: Keycode, mods: Mods, group: Group) -> Reading {
        let row = (group.index() * 256 + usize::from(mods.bits())) * 248;
        let start = (row + keycode.raw() as usize - 8) * 16 + library as usize * 8;
        let word = |at: usize| u32::from_ne_bytes(self.output[at..at + 4].try_into().unwrap());
        let (keysym, consumed) = (word(start), word(start + 4) as u8);
        unless_empty((Keysym::new(keysym), Mods::from_bits_retain(consumed)))
    }

    /// The first key and state in which `library` reads something else than `keymap` has.
    pub fn difference(&self, library: Library, keymap: &Keymap) -> Option<String> {
        for group in Group::first_n(self.group_count) {
            for mods in (0..=u8::MAX).map(Mods::from_bits_retain) {
                for keycode in (8..256).map(Keycode::new) {
                    let theirs = self.read(library, keycode, mods, group);
                    let ours = reading(keymap, keycode, mods, group);
                    if ours != theirs {
                        let key = format!("{keycode:?} {mods:?} {group:?}");
                        return Some(format!("{key}: {library:?} reads {theirs:?}, not {ours:?}"));
                    }
                }
            }
        }
        None
    }
}

/// How a server that is given our text for Xwayland differs from the core mapping of `keymap`.
///
/// Where xkbcomp would make a key of the same source type something else than it does in Wayland
/// clients, our text must not follow it. Then the keys are compared, in place of the mapping.
pub fn differences_with_our_text(server: &Server, keymap: &Keymap) -> Vec<String> {
    server.load_text(&keymap.to_text(Format::Xwayland));
    let mut lines = server.differences(&CoreMapping::new(keymap));
    if !lines.is_empty() {
        let (probe, compiled) =
            (Probe::of(server, keymap.group_count(), false), keymap.as_in_x11());
        let probe = probe.unwrap();
        if compiled.group_count() != keymap.group_count()
            || probe.difference(Library::Xlib, &compiled).is_some()
        {
            lines = probe.difference(Library::Xlib, keymap).into_iter().collect();
        }
    }
    lines.iter().map(|line| format!("from our text, {line}")).collect()
}

/// X has nothing on a level with several keysyms.
fn reading(keymap: &Keymap, keycode: Keycode, mods: Mods, group: Group) -> Reading {
    match keymap.lookup(keycode, mods, group).map(|it| (it.level_keysyms(), it.consumed())) {
        Some((&[keysym], consumed)) => unless_empty((keysym, consumed & mods)),
        _ => Reading::default(),
    }
}

fn unless_empty(reading: Reading) -> Reading {
    let is_empty = [Keysym::NoSymbol, Keysym::VoidSymbol].contains(&reading.0);
    if is_empty { Reading::default() } else { reading }
}
