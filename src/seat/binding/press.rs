//! A key that goes down, as bindings see it.

use super::chord::Target;
use super::labels::{Labels, Rank};
use super::modifiers::{Side, SidedMods};
use crate::keymap::{Action, Group, Keycode, Mods};
use crate::keysym::Keysym;
use crate::machine::Masks;
use crate::seat::VirtualKeyboardId;

/// The keyboard that a key is on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::seat) enum Origin {
    /// A real one, by the index of its profile.
    Physical(usize),
    Virtual(VirtualKeyboardId),
}

/// A key that goes down, and the state that it finds.
#[derive(Clone, Copy)]
pub(in crate::seat) struct Press<'a> {
    pub(in crate::seat) labels: &'a Labels,
    pub(in crate::seat) keycode: Keycode,
    pub(in crate::seat) masks: Masks,
    /// The locked modifiers that stand for a key that is held, as those of sticky keys do.
    pub(in crate::seat) sticky_locks: Mods,
    pub(in crate::seat) binding_layout: Option<Group>,
    pub(in crate::seat) origin: Origin,
}

/// What the keymap says of a [`Press`].
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::seat) struct KeyFacts {
    pub(in crate::seat) keysym: Keysym,
    pub(in crate::seat) has_actions: bool,
    /// It leads to another console, or ends the session.
    pub(in crate::seat) leaves_session: bool,
    /// What it sets while it is held.
    pub(super) own_mods: SidedMods,
}

impl KeyFacts {
    #[inline]
    pub(in crate::seat) fn is_modifier(&self) -> bool {
        !self.own_mods.mods.is_empty()
    }
}

impl Press<'_> {
    /// The modifiers that count for a chord.
    #[inline]
    pub(super) fn held(&self) -> Mods {
        let Masks { base, latched, locked, .. } = self.masks;
        (base | latched | (locked & self.sticky_locks)) - self.labels.locks
    }

    /// What a chord may name besides the key's own modifiers: also `Mod2` while Num Lock is on.
    pub(super) fn available(&self) -> Mods {
        self.held() | (self.masks.effective() & self.labels.locks)
    }

    /// The layout in which bindings are read.
    pub(super) fn layout(&self) -> Group {
        let exists = |layout: &Group| layout.index() < self.labels.keymap().group_count();
        self.binding_layout.filter(exists).unwrap_or(self.masks.group)
    }

    pub(super) fn virtual_keyboard(&self) -> Option<VirtualKeyboardId> {
        if let Origin::Virtual(id) = self.origin { Some(id) } else { None }
    }

    pub(super) fn facts(&self) -> KeyFacts {
        let (keymap, layout) = (self.labels.keymap(), self.masks.group);
        let Some(lookup) = keymap.lookup(self.keycode, self.masks.effective(), layout) else {
            return KeyFacts::default();
        };
        let set = |action: &Action| match action {
            Action::SetMods(action) | Action::LatchMods(action) => action.mods.resolved,
            _ => Mods::empty(),
        };
        let leaves =
            |action: &Action| matches!(action, Action::SwitchScreen(_) | Action::Terminate);
        let side = Side::of(keymap.keysym(self.keycode, Mods::empty(), layout));
        KeyFacts {
            keysym: lookup.keysym(),
            has_actions: !lookup.actions().is_empty(),
            leaves_session: lookup.actions().iter().any(leaves),
            own_mods: SidedMods::new(lookup.actions().iter().map(set).collect(), side),
        }
    }

    /// Gives `visit` each key of a chord that the press can stand for, with the modifiers that
    /// choose its level.
    pub(super) fn for_each_target(&self, visit: &mut dyn FnMut(Target, Mods, Rank)) {
        // A virtual keyboard numbers its keys as it likes.
        if self.virtual_keyboard().is_none() {
            visit(Target::Keycode(self.keycode), Mods::empty(), Rank::Keycode);
        }
        if let Some(key) = self.labels.keymap().key(self.keycode) {
            let locked = self.masks.effective() & self.labels.locks;
            self.labels.for_each(key, self.layout(), self.held(), locked, &mut |label| {
                visit(Target::Keysym(label.keysym), label.consumed, label.rank);
            });
        }
    }
}
