//! The keymap itself, and the choice of a keycode and a state for each key.

use super::layouts::Layouts;
use super::mode_switch;
use super::search::{KeysymRequest, Modifiers};
use super::spare_keys::SpareKeys;
use crate::core_protocol::XkbState;
use crate::core_protocol::keycodes::row_index;
use crate::keymap::{Group, Keycode, Keymap, Mods};
use crate::keysym::{self, Keysym};

/// How many keys of a virtual keyboard are searched for keysyms that may follow a new one.
const LOOK_AHEAD: usize = 512;

/// A keymap for an X server that only ever grows, so that a slow client reads no key wrongly.
///
/// An X11 client fetches a changed keymap when it gets to the notification, and then looks up even
/// older keys in it. So the server cannot be given each keyboard's keymap in turn, as a Wayland
/// client is. It keeps this one, and each key is sent with a keycode and a state that have the
/// right keysym here.
///
/// - A keysym that the keymap has is sent on the key that has it, and the keymap stays as it is.
/// - The layouts of [`Self::add_layouts`] keep their keycodes. They take the groups that are free,
///   and then share a group with another layout, on levels that Mod3 chooses.
/// - Any other keysym is put on a key that has none. Only when those are full is the keysym that
///   has gone unused for longest replaced.
///
/// ```
/// use keyloom::core_protocol::{StableKeymap, XkbState};
/// use keyloom::{Keycode, Keymap, Keysym, Mods, Names};
///
/// let us = Keymap::from_names(&Names::new().layout("us"))?;
/// let wtype = Keymap::from_text(
///     "xkb_keymap { xkb_keycodes { <K1> = 9; <K2> = 10; };
///                   xkb_symbols { key <K1> { [ H ] }; key <K2> { [ eacute ] }; }; };",
/// )?;
/// let mut server = StableKeymap::new(&us);
/// let first = server.keymap().clone();
///
/// let (keycode, state) = server.key(&wtype, Keycode::new(9), XkbState::default()).unwrap();
/// assert_eq!((keycode, state.mods), (Keycode::new(43), Mods::SHIFT));
/// assert!(server.keymap().ptr_eq(&first));
///
/// // The server needs the new keymap before this key.
/// let (keycode, state) = server.key(&wtype, Keycode::new(10), XkbState::default()).unwrap();
/// assert_eq!(server.keymap().keysym(keycode, state.mods, state.group), Keysym::eacute);
/// # Ok::<(), keyloom::compile::CompileError>(())
/// ```
#[derive(Clone, Debug)]
pub struct StableKeymap {
    keymap: Keymap,
    layouts: Layouts,
    spare_keys: SpareKeys,
    modifiers: Modifiers,
}

impl StableKeymap {
    /// At first, keys read as in `base`, or in its first four layouts.
    pub fn new(base: &Keymap) -> Self {
        let modifiers = Modifiers::of(base);
        let layouts = Layouts::new(base, modifiers.upper_levels);
        let keymap = layouts.base().clone();
        let spare_keys = SpareKeys::new(&keymap, &modifiers);
        let mut stable = Self { keymap, layouts, spare_keys, modifiers };
        stable.rebuild();
        stable
    }

    /// The keymap that the server must have. [`Keymap::ptr_eq`] tells whether it has changed.
    pub fn keymap(&self) -> &Keymap {
        &self.keymap
    }

    /// The keymap that it started from: the one given to [`Self::new`], or its first four layouts.
    pub fn base(&self) -> &Keymap {
        self.layouts.base()
    }

    /// The keymap that was given to [`Self::new`].
    pub fn source(&self) -> &Keymap {
        self.layouts.source()
    }

    /// Makes room for the layouts of a real keyboard, as far as there is any. The same keymap can
    /// be given again at no cost.
    pub fn add_layouts(&mut self, keymap: &Keymap) {
        if self.layouts.add(keymap) {
            let has_keysyms = |keycode| keymap.key(keycode).is_some_and(|it| it.group_count() > 0);
            self.spare_keys.unreserve(has_keysyms);
            self.rebuild();
        }
    }

    /// The state that chooses a layout of the source, or of a keymap that was added.
    pub fn layout_state(&self, keymap: &Keymap, layout: Group) -> Option<XkbState> {
        let slot = self.layouts.slot(keymap, layout)?;
        let mods = if slot.is_upper { self.modifiers.upper_levels } else { Mods::empty() };
        Some(XkbState::new(mods, slot.group))
    }

    /// Whether a key holds the keysyms of other keyboards, in place of its own.
    pub fn is_spare(&self, keycode: Keycode) -> bool {
        self.spare_keys.is_in_use(keycode)
    }

    /// The keycode and the state to send for a key that is to be read in `keymap` under `state`.
    /// The server must have [`Self::keymap`] first. A key with no keysym may give `None`.
    ///
    /// Clients read the same keysym, with the same Control, Alt and Super. There is one exception.
    /// Toolkits find the shortcut for a letter that is not Latin in the other groups of its key, so
    /// where those cannot be kept, the Latin letter itself is sent.
    pub fn key(
        &mut self,
        keymap: &Keymap,
        keycode: Keycode,
        state: XkbState,
    ) -> Option<(Keycode, XkbState)> {
        let mut request = KeysymRequest::of(keymap, keycode, state, &self.modifiers);
        let slot = self.layouts.slot(keymap, state.group).filter(|_| row_index(keycode).is_some());
        let keeps_groups = slot.is_some_and(|slot| self.layouts.keeps_shortcuts(slot));
        if !keeps_groups && let Some(latin) = self.latin_state(keymap, keycode, state) {
            return self.key(keymap, keycode, latin);
        }
        request.group = slot.map_or(Group::FIRST, |slot| slot.group);
        if request.keysym == Keysym::NoSymbol {
            // Games still want the key, but it must not gain a keysym while a client has it queued.
            self.spare_keys.unreserve(|spare| slot.is_some() && spare == keycode);
            let state = XkbState::new(state.mods, request.group);
            let is_empty = self.keymap.keysym(keycode, state.mods, state.group) == request.keysym;
            return (slot.is_some() && is_empty && !self.is_spare(keycode))
                .then_some((keycode, state));
        }
        if let Some(found) = self.find(&request) {
            self.spare_keys.unreserve(|spare| spare == found.0);
            return Some(found);
        }
        if let Some(found) = self.spare_keys.take(&request) {
            return Some(found);
        }
        let group = self.spare_keys.put(&request)?;
        // Xwayland runs xkbcomp for each keymap, so the keysyms that may follow come along.
        for key in keymap.keys().filter(|_| slot.is_none()).take(LOOK_AHEAD) {
            let next = KeysymRequest::of(keymap, key.keycode(), state, &self.modifiers);
            let is_missing = next.keysym != Keysym::NoSymbol && self.find(&next).is_none();
            if is_missing && !self.spare_keys.put_if_free(&next, group) {
                break;
            }
        }
        self.rebuild();
        self.spare_keys.take(&request)
    }

    fn find(&self, request: &KeysymRequest) -> Option<(Keycode, XkbState)> {
        let upper = self.layouts.upper_levels_in_use();
        request.find(&self.keymap, upper, |keycode| !self.spare_keys.is_in_use(keycode))
    }

    /// The state in which a key gives its Latin letter, if it is a shortcut in another script.
    fn latin_state(&self, keymap: &Keymap, keycode: Keycode, state: XkbState) -> Option<XkbState> {
        const LAST_LATIN: char = '\u{24f}';
        let character = |group| keysym::to_char(keymap.keysym(keycode, state.mods, group));
        if state.mods & self.modifiers.shortcuts == Mods::empty()
            || character(state.group)? <= LAST_LATIN
        {
            return None;
        }
        let mut groups = Group::first_n(keymap.group_count());
        let group = groups.find(|&group| character(group).is_some_and(|it| it.is_ascii()))?;
        Some(XkbState::new(state.mods, group))
    }

    fn rebuild(&mut self) {
        let mut description = self.base().to_description();
        self.layouts.write(&mut description);
        if self.layouts.group_count() > 1 {
            mode_switch::add(&mut description);
        }
        let spare_type = self.spare_keys.write(&mut description);
        let mut description = description.compacted();
        // The server refuses a client's keymap that lacks the index of a type that is now in use.
        description.put_used_types_first(spare_type);
        self.keymap = Keymap::from_description(description);
    }
}
