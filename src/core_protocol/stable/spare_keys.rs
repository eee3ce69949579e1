//! Keys with no keysyms of their own, whose levels hold those of other keyboards.

use super::search::{KeysymRequest, Modifiers};
use crate::core_protocol::XkbState;
use crate::core_protocol::keycodes::core_keycodes;
use crate::keymap::{
    Description, Explicit, Group, GroupDraft, GroupRange, KeyType, Keycode, Keymap, Level,
    LevelDraft, Mods, TypeIndex, TypeOrigin,
};
use crate::keysym::{self, Keysym};

/// How many keys are taken even from a keymap that uses them all. Their own keysyms then move.
const FEWEST_KEYS: usize = 4;
/// The modifiers that choose a level, as clients expect: Shift, AltGr and Num Lock.
const SELECTORS: [Mods; 3] = [Mods::SHIFT, Mods::MOD5, Mods::MOD2];

#[derive(Clone, Debug)]
pub(super) struct SpareKeys {
    /// In the order in which they are filled, so the first level of every key comes first.
    slots: Vec<Slot>,
    /// The modifiers of each level.
    levels: Vec<Mods>,
    /// One bit for each keycode that has a keysym in a slot.
    in_use: [u64; 4],
    /// Counts the keys that were sent from a slot.
    clock: u64,
}

/// One level in one group of a spare key.
#[derive(Clone, Copy, Debug)]
struct Slot {
    keycode: Keycode,
    group: Group,
    level: usize,
    keysym: Keysym,
    /// 0 until a key is sent from it.
    last_use: u64,
}

impl SpareKeys {
    pub(super) fn new(base: &Keymap, modifiers: &Modifiers) -> Self {
        let mut levels = vec![Mods::empty()];
        for selector in SELECTORS.into_iter().filter(|&it| !modifiers.shortcuts.contains(it)) {
            levels.extend(levels.clone().into_iter().map(|mods| mods | selector));
        }
        // xdotool borrows the lowest keycode, and the low ones are likelier to be real keys.
        let mut keycodes: Vec<_> = core_keycodes().skip(1).collect();
        keycodes.retain(|&it| base.key(it).is_none_or(|key| key.modifier_map().is_empty()));
        let is_taken =
            |keycode: &Keycode| base.key(*keycode).is_some_and(|it| it.group_count() > 0);
        keycodes.sort_by_key(|keycode| (is_taken(keycode), std::cmp::Reverse(*keycode)));
        keycodes.truncate(keycodes.partition_point(|it| !is_taken(it)).max(FEWEST_KEYS));
        let mut slots = Vec::new();
        for group in Group::first_n(Group::CLIENT_LIMIT) {
            for level in 0..levels.len() {
                let keysym = Keysym::NoSymbol;
                let slot = |&keycode| Slot { keycode, group, level, keysym, last_use: 0 };
                slots.extend(keycodes.iter().map(slot));
            }
        }
        Self { slots, levels, in_use: [0; 4], clock: 0 }
    }

    pub(super) fn is_in_use(&self, keycode: Keycode) -> bool {
        is_set(self.in_use, keycode)
    }

    /// Leaves keys to their own keyboards, unless they are in use or too few would be left.
    pub(super) fn unreserve(&mut self, is_wanted: impl Fn(Keycode) -> bool) {
        let (in_use, per_key) = (self.in_use, self.levels.len() * Group::CLIENT_LIMIT);
        let stays = |slot: &Slot| !is_wanted(slot.keycode) || is_set(in_use, slot.keycode);
        let first_slots = self.slots.iter().take(self.slots.len() / per_key);
        let count = first_slots.clone().filter(|slot| stays(slot)).count();
        if (FEWEST_KEYS..first_slots.len()).contains(&count) {
            self.slots.retain(stays);
        }
    }

    /// The key and the state for a keysym that has a slot, which is thereby in use.
    pub(super) fn take(&mut self, request: &KeysymRequest) -> Option<(Keycode, XkbState)> {
        let index = self.position(request)?;
        self.clock += 1;
        self.slots[index].last_use = self.clock;
        let Slot { keycode, group, level, keysym, .. } = self.slots[index];
        let mut mods = (request.mods - self.mask()) | self.levels[level];
        if keysym::to_upper(keysym) != keysym {
            mods -= Mods::LOCK;
        }
        Some((keycode, XkbState::new(mods, group)))
    }

    /// Gives a keysym the slot that has gone unused for longest, and returns its group.
    pub(super) fn put(&mut self, request: &KeysymRequest) -> Option<Group> {
        let (index, &Slot { group, .. }) = (self.slots.iter().enumerate())
            .filter(|(_, slot)| self.suits(slot, request))
            .min_by_key(|(_, slot)| (slot.last_use, slot.group, slot.keysym != Keysym::NoSymbol))?;
        self.fill(index, request.keysym);
        // So that no keysym that comes along takes it.
        self.take(request);
        Some(group)
    }

    /// Gives a keysym that may follow an empty slot, up to `last_group`. Says whether it has one.
    pub(super) fn put_if_free(&mut self, request: &KeysymRequest, last_group: Group) -> bool {
        let is_free = |slot: &Slot| {
            slot.keysym == Keysym::NoSymbol && slot.group <= last_group && self.suits(slot, request)
        };
        let index = self.position(request).or_else(|| self.slots.iter().position(is_free));
        index.inspect(|&index| self.fill(index, request.keysym)).is_some()
    }

    /// Returns their type, which is there from the start: libxkbcommon-x11 reads a keymap in several
    /// requests, and Qt drops keys if the types change in between.
    pub(super) fn write(&self, description: &mut Description) -> TypeIndex {
        let level_of = |mods| self.levels.iter().position(|&it| it == mods).and_then(Level::new);
        // Shift stays visible, as in Ctrl+Shift+Tab.
        let choice = |mods| (level_of(mods).unwrap_or_default(), Mods::SHIFT);
        let key_type = KeyType::from_choices("SPARE_KEY", self.mask(), self.levels.len(), choice);
        let empty = GroupDraft {
            key_type: description.import_type(&key_type),
            type_origin: TypeOrigin::Explicit,
            levels: vec![LevelDraft::default(); self.levels.len()],
        };
        for keycode in core_keycodes().filter(|&keycode| self.is_in_use(keycode)) {
            let mut groups = Vec::new();
            let is_filled = |it: &&Slot| it.keycode == keycode && it.keysym != Keysym::NoSymbol;
            for slot in self.slots.iter().filter(is_filled) {
                groups.resize(groups.len().max(slot.group.index() + 1), empty.clone());
                groups[slot.group.index()].levels[slot.level].keysyms.push(slot.keysym);
            }
            let position = description.key_position_or_new(keycode);
            description.set_key_groups(position, &groups);
            let key = &mut description.keys[position];
            (key.repeats, key.group_range) = (true, GroupRange::Wrap);
            key.behavior = Default::default();
            key.explicit = Explicit::AUTO_REPEAT;
        }
        empty.key_type
    }

    fn mask(&self) -> Mods {
        self.levels.iter().copied().collect()
    }

    fn suits(&self, slot: &Slot, request: &KeysymRequest) -> bool {
        !(self.levels[slot.level] ^ request.mods).intersects(request.fixed & Mods::SHIFT)
    }

    fn position(&self, request: &KeysymRequest) -> Option<usize> {
        self.slots.iter().position(|it| it.keysym == request.keysym && self.suits(it, request))
    }

    fn fill(&mut self, index: usize, keysym: Keysym) {
        self.slots[index].keysym = keysym;
        let keycode = self.slots[index].keycode.raw();
        self.in_use[keycode as usize / 64] |= 1 << (keycode % 64);
    }
}

fn is_set(bits: [u64; 4], keycode: Keycode) -> bool {
    bits.get(keycode.raw() as usize / 64).is_some_and(|word| word >> (keycode.raw() % 64) & 1 != 0)
}
