//! Watches what X clients do to the keymap, until they have come to rest.
//!
//! Only a client's edit gives a `MapNotify`, and only `setxkbmap` loads by name. A keymap from the
//! compositor does neither, so an adopted change does not come back as another.

use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

use x11rb::protocol::xproto::{Atom, ConnectionExt as _};

use super::server::{News, Server};
use super::snapshot::Snapshot;
use super::{Change, Result};
use crate::compile::Context;
use crate::core_protocol::NamedGroup;
use crate::keymap::{Group, Keycode, Mods};
use crate::keysym::Keysym;

/// xdotool puts a borrowed key back well within this time, and xmodmap has sent its last request.
const QUIET_TIME: Duration = Duration::from_millis(400);

/// The name of the type and the keysyms of each group of a key.
type KeyGroups = Vec<(Option<Atom>, Vec<Keysym>)>;

pub(super) struct Adoption {
    context: Context,
    is_loaded_by_name: bool,
    keysyms: Edits<KeyGroups>,
    modifiers: Edits<Mods>,
    deadline: Option<Instant>,
}

/// One property of every key: what it was at rest, and what clients have made of it since.
#[derive(Default)]
struct Edits<T> {
    /// A key is missing if it was edited before it could be read.
    at_rest: BTreeMap<u8, T>,
    edited: BTreeMap<u8, T>,
}

impl<T: Clone + PartialEq> Edits<T> {
    fn note(&mut self, now: BTreeMap<u8, T>, touched: &BTreeSet<u8>, is_reloaded: bool) {
        for (keycode, value) in now {
            match (touched.contains(&keycode), is_reloaded) {
                (true, true) => drop(self.at_rest.remove(&keycode)),
                (false, true) => drop(self.at_rest.insert(keycode, value.clone())),
                (_, false) => {}
            }
            if touched.contains(&keycode) {
                self.edited.insert(keycode, value);
            }
        }
    }

    /// The keys that were not put back.
    fn take(&mut self) -> Vec<(Keycode, T)> {
        let edited = std::mem::take(&mut self.edited).into_iter();
        let changed = edited.filter(|(keycode, value)| {
            self.at_rest.insert(*keycode, value.clone()).as_ref() != Some(value)
        });
        changed.map(|(keycode, value)| (Keycode::new(keycode.into()), value)).collect()
    }
}

impl Adoption {
    pub(super) fn new(context: Context) -> Self {
        let (keysyms, modifiers) = Default::default();
        Self { context, is_loaded_by_name: false, keysyms, modifiers, deadline: None }
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    /// Takes note of the Wayland keyboard after `news`. `is_ours` says who loaded its keymap.
    pub(super) fn observe(&mut self, snapshot: &Snapshot, news: &News, is_ours: bool) {
        if news.loaded_by_name && !is_ours {
            self.is_loaded_by_name = true;
            self.keysyms.edited.clear();
            self.modifiers.edited.clear();
        }
        // The compositor has had the last word, and the names are its own again.
        self.is_loaded_by_name &= !is_ours;
        self.keysyms.note(keysyms(snapshot), &news.keysyms, news.reloaded);
        self.modifiers.note(modifiers(snapshot), &news.modifiers, news.reloaded);
        if news.loaded_by_name || !news.keysyms.is_empty() || !news.modifiers.is_empty() {
            self.deadline = Some(Instant::now() + QUIET_TIME);
        }
    }

    /// The change, once the deadline has passed, if anything is left of it.
    pub(super) fn settle(&mut self, server: &Server, layouts: &[Group]) -> Result<Option<Change>> {
        if self.deadline.take_if(|deadline| *deadline <= Instant::now()).is_none() {
            return Ok(None);
        }
        let (edited, modifiers) = (self.keysyms.take(), self.modifiers.take());
        let mut loaded = None;
        if std::mem::take(&mut self.is_loaded_by_name) {
            let Some(names) = server.rules_names()? else { return Ok(None) };
            match self.context.compile_names(&names) {
                Ok(compiled) => loaded = Some(compiled.log_warnings()),
                Err(error) => {
                    tracing::warn!(
                        "the keymap that an X client has loaded is not adopted: {error}"
                    );
                    return Ok(None);
                }
            }
        }
        let mut keysyms = Vec::new();
        for (keycode, groups) in edited {
            let named = groups.into_iter().map(|(atom, keysyms)| {
                Ok(NamedGroup { type_name: atom_name(server, atom)?, keysyms })
            });
            keysyms.push((keycode, named.collect::<Result<_>>()?));
        }
        let is_empty = loaded.is_none() && keysyms.is_empty() && modifiers.is_empty();
        Ok((!is_empty).then(|| Change { loaded, layouts: layouts.to_vec(), keysyms, modifiers }))
    }
}

fn keysyms(snapshot: &Snapshot) -> BTreeMap<u8, KeyGroups> {
    let keys = snapshot.keys().map(|(keycode, key)| {
        let groups = key.syms.chunks(usize::from(key.width).max(1)).zip(key.kt_index);
        let groups = groups.map(|(row, key_type)| {
            let width = snapshot.types().get(usize::from(key_type)).map_or(0, |it| it.num_levels);
            let keysyms = row.iter().take(width.into()).copied().map(Keysym::new);
            (snapshot.type_name(key_type), keysyms.collect())
        });
        (keycode, groups.collect())
    });
    keys.collect()
}

fn modifiers(snapshot: &Snapshot) -> BTreeMap<u8, Mods> {
    let none = snapshot.keys().map(|(keycode, _)| (keycode, Mods::empty()));
    let listed = snapshot.map.map.modmap_rtrn.iter().flatten();
    none.chain(listed.map(|it| (it.keycode, Mods::from_bits_retain(u16::from(it.mods) as u8))))
        .collect()
}

fn atom_name(server: &Server, atom: Option<Atom>) -> Result<String> {
    let Some(atom) = atom.filter(|&atom| atom != x11rb::NONE) else { return Ok(String::new()) };
    Ok(String::from_utf8_lossy(&server.connection.get_atom_name(atom)?.reply()?.name).into_owned())
}
