//! How far the press of each key has got, in one byte for a key.

use bitflags::bitflags;
use smallvec::SmallVec;

use crate::keymap::Keycode;

bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub(super) struct KeyFlags: u8 {
        /// A finger is on it.
        const PHYSICAL = 1 << 0;
        /// Slow keys and bounce keys have let the press through.
        const ACCEPTED = 1 << 1;
        /// Its actions have been applied: it is down in the sense of the protocol.
        const LOGICAL = 1 << 2;
        /// Its actions let it through to clients, as they will its release.
        const FORWARDED = 1 << 3;
        /// Clients were told that it is down, perhaps by another key's `RedirectKey`.
        const REPORTED = 1 << 4;
        /// It stays logically down when the finger leaves it.
        const STAYS = 1 << 5;
        /// Whether it is `PLAIN` has been worked out, which happens at its first press.
        const CLASSIFIED = 1 << 6;
        /// It has no action and no behaviour.
        const PLAIN = 1 << 7;
    }
}

impl KeyFlags {
    /// What the press of an ordinary key sets.
    pub(super) const DOWN: Self = Self::PHYSICAL
        .union(Self::ACCEPTED)
        .union(Self::LOGICAL)
        .union(Self::FORWARDED)
        .union(Self::REPORTED);
    pub(super) const CLASS: Self = Self::CLASSIFIED.union(Self::PLAIN);
}

/// Every evdev key has an entry in the table.
const DENSE: usize = 0x300 + 8;
/// How many entries a search passes over at once.
const RUN: usize = 128;

#[derive(Clone)]
pub(super) struct Keys {
    dense: [KeyFlags; DENSE],
    /// Other keys, for as long as they are down.
    sparse: SmallVec<[(Keycode, KeyFlags); 8]>,
}

impl Keys {
    pub(super) fn new() -> Self {
        Self { dense: [KeyFlags::empty(); DENSE], sparse: SmallVec::new() }
    }

    #[inline]
    pub(super) fn dense_mut(&mut self, keycode: Keycode) -> Option<&mut KeyFlags> {
        self.dense.get_mut(keycode.raw() as usize)
    }

    #[inline]
    pub(super) fn get(&self, keycode: Keycode) -> KeyFlags {
        self.dense.get(keycode.raw() as usize).copied().unwrap_or_else(|| self.get_sparse(keycode))
    }

    #[inline]
    pub(super) fn has(&self, keycode: Keycode, flags: KeyFlags) -> bool {
        self.get(keycode).contains(flags)
    }

    /// Sets or clears `flags`, and tells whether that changed anything.
    #[inline]
    pub(super) fn set(&mut self, keycode: Keycode, flags: KeyFlags, on: bool) -> bool {
        let old = self.get(keycode);
        let new = if on { old | flags } else { old - flags };
        match self.dense_mut(keycode) {
            Some(slot) => *slot = new,
            None => self.set_sparse(keycode, new),
        }
        new != old
    }

    #[cold]
    fn get_sparse(&self, keycode: Keycode) -> KeyFlags {
        self.sparse.iter().find(|entry| entry.0 == keycode).map(|entry| entry.1).unwrap_or_default()
    }

    #[cold]
    fn set_sparse(&mut self, keycode: Keycode, flags: KeyFlags) {
        self.sparse.retain(|entry| entry.0 != keycode);
        if !flags.is_empty() {
            self.sparse.push((keycode, flags));
        }
    }

    /// The keys that have any of `wanted`.
    pub(super) fn with(&self, wanted: KeyFlags) -> impl Iterator<Item = Keycode> {
        // Few keys are down, and one instruction looks at many.
        let has_any = move |flags: &[KeyFlags]| {
            flags.iter().fold(KeyFlags::empty(), |all, &it| all | it).intersects(wanted)
        };
        let runs = (0..).step_by(RUN).zip(self.dense.chunks(RUN)).filter(move |it| has_any(it.1));
        let dense =
            runs.flat_map(|(first, run)| (first..).map(Keycode::new).zip(run.iter().copied()));
        let all = dense.chain(self.sparse.iter().copied());
        all.filter(move |(_, flags)| flags.intersects(wanted)).map(|(keycode, _)| keycode)
    }

    pub(super) fn forget_classes(&mut self) {
        self.dense.iter_mut().for_each(|flags| *flags -= KeyFlags::CLASS);
    }
}
