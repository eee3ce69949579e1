//! The keymaps that clients send, which are mostly the seat's own or ones that they sent before.

use std::collections::VecDeque;

use crate::compile::Context;
use crate::keymap::{Group, Keycode, Keymap, Mods, VirtualModifier};
use crate::keysym::Keysym;
use crate::seat::Seat;

/// An on-screen keyboard goes back and forth between two, and so does an input method.
const RECENT_LIMIT: usize = 4;
/// The bits of a modifier mask that are real modifiers.
const REAL_BITS: u32 = Mods::all().bits().count_ones();

#[derive(Clone)]
pub(super) struct SentKeymap {
    /// As the client wrote it, which gives its modifier masks their meaning.
    pub(super) sent: Keymap,
    /// One of the seat's if that types the same, so that no window needs a new keymap.
    pub(super) in_use: Keymap,
}

impl SentKeymap {
    pub(super) fn as_it_is(keymap: Keymap) -> Self {
        Self { sent: keymap.clone(), in_use: keymap }
    }

    /// The virtual modifiers of `mask` that have the same bit in the keymap in use.
    pub(super) fn virtual_bits(&self, mask: u32) -> u32 {
        if mask >> REAL_BITS == 0 {
            return 0;
        }
        let pairs = self.sent.virtual_mods().iter().zip(self.in_use.virtual_mods());
        let shared = pairs.zip(REAL_BITS..u32::BITS).filter(|((a, b), _)| a.name() == b.name());
        shared.fold(0, |bits, (_, bit)| bits | mask & (1 << bit))
    }
}

#[derive(Default)]
pub(super) struct RecentKeymaps {
    /// The latest first.
    keymaps: VecDeque<(Box<[u8]>, SentKeymap)>,
    /// The configuration of the seat that they were compared with.
    generation: u64,
}

impl RecentKeymaps {
    pub(super) fn find(&mut self, text: &[u8], generation: u64) -> Option<SentKeymap> {
        if std::mem::replace(&mut self.generation, generation) != generation {
            self.keymaps.clear();
        }
        self.keymaps.iter().find(|(known, _)| **known == *text).map(|(_, keymap)| keymap.clone())
    }

    pub(super) fn compile<A: Clone>(
        &mut self,
        text: &[u8],
        seat: &Seat<A>,
    ) -> Result<SentKeymap, String> {
        let compiled = Context::without_files().compile_text("virtual keyboard", text);
        let sent = compiled.map_err(|error| error.to_string())?.keymap;
        let own = seat.client_keymaps().map(|it| it.keymap()).find(|own| types_alike(&sent, own));
        let keymap = SentKeymap { in_use: own.unwrap_or(&sent).clone(), sent };
        self.keymaps.truncate(RECENT_LIMIT - 1);
        self.keymaps.push_front((text.into(), keymap.clone()));
        Ok(keymap)
    }
}

/// Whether a client reads every key of `sent` as it would in `own`.
///
/// What an input method sends back has been through libxkbcommon, which writes another text and
/// leaves out the names of media keys that are newer than it.
fn types_alike(sent: &Keymap, own: &Keymap) -> bool {
    let means_the_same = |modifier: &VirtualModifier| {
        own.mods_named(modifier.name()).is_none_or(|mods| mods == modifier.bound())
    };
    sent.group_count() == own.group_count()
        && sent.virtual_mods().iter().all(means_the_same)
        && sent.keys().chain(own.keys()).all(|key| {
            Group::first_n(own.group_count())
                .all(|it| key_types_alike(sent, own, key.keycode(), it))
        })
}

fn key_types_alike(sent: &Keymap, own: &Keymap, keycode: Keycode, group: Group) -> bool {
    let relevant = |keymap: &Keymap| {
        let group = keymap.lookup(keycode, Mods::empty(), group)?.group();
        Some(keymap.key(keycode)?.group(group)?.key_type().mods.resolved)
    };
    let relevant = relevant(sent).unwrap_or_default() | relevant(own).unwrap_or_default();
    let combinations = (0..=relevant.bits()).filter(|bits| bits & !relevant.bits() == 0);
    combinations.map(Mods::from_bits_retain).all(|mods| {
        let [sent, own] = [sent, own].map(|keymap| {
            let lookup = keymap.lookup(keycode, mods, group)?;
            let is_empty = matches!(lookup.level_keysyms(), [] | [Keysym::VoidSymbol]);
            (!is_empty).then(|| (lookup.level_keysyms(), lookup.consumed()))
        });
        match (sent, own) {
            (None, Some(([only], _))) => is_vendor_keysym(*only),
            _ => sent == own,
        }
    })
}

fn is_vendor_keysym(keysym: Keysym) -> bool {
    keysym.raw() & (1 << 28) != 0
}
