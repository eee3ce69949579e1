//! Keyboards that programs play, each with a keymap and a state of its own.

use std::num::NonZeroU64;
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::binding::{Origin, Press, Recipient};
use super::keymaps::Prepared;
use super::{ChordMods, Ending, Event, KeyEvent, Seat, USUAL_KEYS_DOWN};
use crate::keymap::{GroupRange, Keycode, Keymap};
use crate::machine::{Direction, Masks, Time};

/// How long clients keep the keymap of a virtual keyboard that has gone. An X11 client looks its
/// keys up in whatever keymap the server has by the time that it reads them.
const LINGER: Duration = Duration::from_secs(2);
const LEVEL_MODS: ChordMods = ChordMods::SHIFT.union(ChordMods::ALT_GR).union(ChordMods::LEVEL5);
/// How many keys one virtual keyboard can hold. Further presses are ignored.
pub(crate) const HELD_LIMIT: usize = 256;

/// Names a virtual keyboard of one [`Seat`]. It is never given to another.
///
/// ```
/// # use keyloom::machine::{Direction, Time};
/// # use keyloom::{Keycode, Keymap, Names};
/// use keyloom::Keysym;
/// use keyloom::seat::Event;
///
/// # let keymap = Keymap::from_names(&Names::new())?;
/// # let mut seat: keyloom::seat::Seat = keyloom::seat::Seat::new(keymap, &Default::default());
/// let on_screen = seat.add_virtual_keyboard(Keymap::from_names(&Names::new().layout("gr"))?);
/// seat.virtual_key(on_screen, Time::ZERO, Keycode::new(38), Direction::Down);
/// let Some(Event::Key(key)) = seat.events().last() else { panic!() };
/// assert_eq!((key.keysym, key.virtual_keyboard), (Keysym::Greek_alpha, Some(on_screen)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VirtualKeyboardId(NonZeroU64);

struct VirtualKeyboard {
    prepared: Prepared,
    masks: Masks,
    held: Vec<Keycode>,
}

impl VirtualKeyboard {
    /// Its state, with a group that the keymap has.
    fn masks(&self) -> Masks {
        let count = self.prepared.keymap().group_count();
        Masks {
            group: GroupRange::Wrap.apply(self.masks.group.index() as i32, count),
            ..self.masks
        }
    }
}

#[derive(Default)]
pub(super) struct VirtualKeyboards {
    by_id: FxHashMap<VirtualKeyboardId, VirtualKeyboard>,
    /// The one whose keymap clients have. It may have gone.
    shown: Option<VirtualKeyboardId>,
    pub(super) lingers_until: Option<Time>,
    next_id: u64,
}

impl VirtualKeyboards {
    #[inline]
    pub(super) fn are_shown(&self) -> bool {
        self.shown.is_some()
    }

    /// Gives the clients back to the physical devices.
    #[inline]
    pub(super) fn hide(&mut self) {
        (self.shown, self.lingers_until) = (None, None);
    }

    /// The same, unless the keyboard that has them is in the middle of a chord.
    pub(super) fn hide_if_idle(&mut self) {
        let is_busy = |keyboard: &VirtualKeyboard| {
            !keyboard.held.is_empty() || !(keyboard.masks.base | keyboard.masks.latched).is_empty()
        };
        if !self.shown.and_then(|id| self.by_id.get(&id)).is_some_and(is_busy) {
            self.hide();
        }
    }
}

impl<A: Clone> Seat<A> {
    /// Adds a keyboard that states its own modifiers, as `zwp_virtual_keyboard_v1` does.
    ///
    /// Its keys fire bindings. They run no actions, so they leave the locks, the layout and the
    /// accessibility features of the physical devices alone.
    pub fn add_virtual_keyboard(&mut self, keymap: Keymap) -> VirtualKeyboardId {
        let keyboards = &mut self.virtual_keyboards;
        let id = VirtualKeyboardId(NonZeroU64::MIN.saturating_add(keyboards.next_id));
        keyboards.next_id += 1;
        let (prepared, held) = (Prepared::new(keymap), Vec::with_capacity(USUAL_KEYS_DOWN));
        keyboards.by_id.insert(id, VirtualKeyboard { prepared, masks: Masks::default(), held });
        id
    }

    /// Replaces the keymap of a virtual keyboard. Clients get it with that keyboard's next event.
    pub fn set_virtual_keymap(&mut self, id: VirtualKeyboardId, keymap: Keymap) {
        let keyboard = self.virtual_keyboards.by_id.get_mut(&id);
        if let Some(keyboard) = keyboard.filter(|keyboard| !keyboard.prepared.is_for(&keymap)) {
            keyboard.prepared = Prepared::new(keymap);
        }
    }

    /// Sets the state in which the keys of a virtual keyboard are read.
    #[doc(alias = "xkb_state_update_mask")]
    pub fn set_virtual_modifiers(&mut self, id: VirtualKeyboardId, masks: Masks) {
        if let Some(keyboard) = self.virtual_keyboards.by_id.get_mut(&id) {
            keyboard.masks = masks;
            if !self.is_suspended {
                self.show_virtual_keyboard(id);
            }
        }
    }

    /// Presses or releases a key of a virtual keyboard.
    pub fn virtual_key(
        &mut self,
        id: VirtualKeyboardId,
        time: Time,
        keycode: Keycode,
        direction: Direction,
    ) {
        self.advance(time);
        match direction {
            Direction::Down if self.is_suspended => {}
            Direction::Down => self.press_virtual_key(id, keycode),
            Direction::Up => self.release_virtual_key(id, keycode, Ending::Released),
        }
    }

    /// Removes a virtual keyboard, and lets go of its keys and modifiers.
    ///
    /// Clients keep its keymap until the next physical key or change of focus, or for two seconds.
    pub fn remove_virtual_keyboard(&mut self, id: VirtualKeyboardId) {
        self.release_virtual_keys(id);
        let keyboards = &mut self.virtual_keyboards;
        if keyboards.by_id.remove(&id).is_some() && keyboards.shown == Some(id) {
            keyboards.lingers_until = Some(self.now + LINGER);
            self.output.show_modifiers(self.machine.masks());
        }
    }

    /// The keymap and the state of a virtual keyboard, as clients would be sent them.
    #[cfg(feature = "wayland")]
    pub(crate) fn virtual_view(
        &self,
        id: VirtualKeyboardId,
        masks: Masks,
    ) -> Option<(&super::ClientKeymap, Masks)> {
        Some(self.virtual_keyboards.by_id.get(&id)?.prepared.view(masks))
    }

    /// Lets go of the keys of every virtual keyboard, and gives clients back to the physical devices.
    pub(super) fn release_virtual_keyboards(&mut self) {
        while let Some((&id, _)) =
            self.virtual_keyboards.by_id.iter().find(|(_, it)| !it.held.is_empty())
        {
            self.release_virtual_keys(id);
        }
        self.virtual_keyboards.hide();
    }

    fn release_virtual_keys(&mut self, id: VirtualKeyboardId) {
        while let Some(&keycode) =
            self.virtual_keyboards.by_id.get(&id).and_then(|it| it.held.last())
        {
            self.release_virtual_key(id, keycode, Ending::Lost);
        }
    }

    fn show_virtual_keyboard(&mut self, id: VirtualKeyboardId) {
        let keyboards = &mut self.virtual_keyboards;
        if let Some(keyboard) = keyboards.by_id.get_mut(&id) {
            (keyboards.shown, keyboards.lingers_until) = (Some(id), None);
            self.output.show(keyboard.prepared.select(keyboard.masks()));
        }
    }

    fn press_virtual_key(&mut self, id: VirtualKeyboardId, keycode: Keycode) {
        let Some(keyboard) = self.virtual_keyboards.by_id.get_mut(&id) else { return };
        if keyboard.held.contains(&keycode) || keyboard.held.len() >= HELD_LIMIT {
            return;
        }
        keyboard.held.push(keycode);
        let (keymap, masks) = (keyboard.prepared.keymap(), keyboard.masks());
        let key = KeyEvent::read(keymap, self.now, keycode, Direction::Down, masks, Some(id));
        if self.has_monitors() && self.monitors_take(key) {
            return;
        }
        let labels = &self.virtual_keyboards.by_id[&id].prepared.labels;
        let press = Press {
            labels,
            keycode,
            masks,
            // It may state a modifier as locked, but only those that choose a level are meant as locks.
            sticky_locks: !labels.real_mods(LEVEL_MODS),
            binding_layout: self.profiles.active().settings.binding_layout,
            origin: Origin::Virtual(id),
        };
        let lookup = self.bindings.look_up(&press);
        let recipient = self.bindings.press(&press, &lookup, &key, &mut self.output.events);
        if recipient == Recipient::Client {
            self.show_virtual_keyboard(id);
            self.output.press(key, !lookup.facts.is_modifier());
        }
    }

    fn release_virtual_key(&mut self, id: VirtualKeyboardId, keycode: Keycode, ending: Ending) {
        let Some(keyboard) = self.virtual_keyboards.by_id.get_mut(&id) else { return };
        let Some(index) = keyboard.held.iter().position(|&held| held == keycode) else { return };
        keyboard.held.remove(index);
        let (keymap, masks) = (keyboard.prepared.keymap(), keyboard.masks());
        let key = KeyEvent::read(keymap, self.now, keycode, Direction::Up, masks, Some(id));
        self.release_for_monitors(&key);
        if self.output.take_press(Some(id), keycode).is_some() {
            self.output.events.push_back(Event::Key(key));
        }
        self.bindings.release(&key, ending, || false, &mut self.output.events);
    }
}
