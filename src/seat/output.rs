//! The stream of events, and what it has told clients so far.

use std::collections::VecDeque;

use super::{
    ClientKeymap, Event, KeyEvent, Leds, RepeatInfo, USUAL_EVENTS, USUAL_KEYS_DOWN,
    VirtualKeyboardId,
};
use crate::keymap::Keycode;
use crate::machine::{Direction, Masks};

/// A press that clients got, and that still lacks its release.
#[derive(Clone, Copy)]
pub(super) struct SentPress {
    pub(super) key: KeyEvent,
    /// It is no modifier key.
    pub(super) is_typed: bool,
}

pub(super) struct Output<A> {
    pub(super) events: VecDeque<Event<A>>,
    keymap: ClientKeymap,
    masks: Masks,
    /// The state of the active physical keymap that `keymap` and `masks` stand for, if that is known.
    pub(super) physical_masks: Option<Masks>,
    repeat: Option<Option<RepeatInfo>>,
    leds: Option<Leds>,
    presses: Vec<SentPress>,
}

impl<A> Output<A> {
    pub(super) fn new(keymap: ClientKeymap, masks: Masks) -> Self {
        let mut events = VecDeque::with_capacity(USUAL_EVENTS);
        events.extend([Event::Keymap(keymap.clone()), Event::Modifiers(masks)]);
        let presses = Vec::with_capacity(USUAL_KEYS_DOWN);
        Self { events, keymap, masks, physical_masks: None, repeat: None, leds: None, presses }
    }

    #[cfg(feature = "wayland")]
    pub(super) fn view(&self) -> (&ClientKeymap, Masks) {
        (&self.keymap, self.masks)
    }

    /// With the room checked first, the event is written straight into the queue. Otherwise it is put
    /// together on the stack and copied, which takes a fifth of a key's time.
    #[inline(always)]
    pub(super) fn push(&mut self, event: impl Fn() -> Event<A>) {
        if self.events.len() == self.events.capacity() {
            return self.grow_and_push(event());
        }
        self.events.push_back(event());
    }

    #[cold]
    #[inline(never)]
    fn grow_and_push(&mut self, event: Event<A>) {
        self.events.push_back(event);
    }

    /// Has clients read what follows in this keymap and state.
    #[inline]
    pub(super) fn show(&mut self, (keymap, masks): (&ClientKeymap, Masks)) {
        self.physical_masks = None;
        let is_new = *keymap != self.keymap;
        if is_new {
            self.keymap = keymap.clone();
            self.events.push_back(Event::Keymap(keymap.clone()));
        }
        if is_new || masks != self.masks {
            self.masks = masks;
            self.push(|| Event::Modifiers(masks));
        }
    }

    /// Shows the modifiers of `masks`, and leaves the keymap and the group.
    pub(super) fn show_modifiers(&mut self, masks: Masks) {
        self.show((&self.keymap.clone(), Masks { group: self.masks.group, ..masks }));
    }

    pub(super) fn show_repeat(&mut self, repeat: Option<RepeatInfo>) {
        if self.repeat.replace(repeat) != Some(repeat) {
            self.events.push_back(Event::RepeatInfo(repeat));
        }
    }

    pub(super) fn show_leds(&mut self, leds: Leds) {
        if self.leds.replace(leds) != Some(leds) {
            self.events.push_back(Event::Leds(leds));
        }
    }

    pub(super) fn forget_leds(&mut self) {
        self.leds = None;
    }

    /// Gives clients a press. If another keyboard holds that keycode, its key comes up first.
    #[inline(always)]
    pub(super) fn press(&mut self, key: KeyEvent, is_typed: bool) {
        if let Some(index) = self.presses.iter().position(|other| other.key.keycode == key.keycode)
        {
            let other = self.presses.swap_remove(index).key;
            let release = KeyEvent { time: key.time, direction: Direction::Up, ..other };
            self.events.push_back(Event::Key(release));
        }
        self.presses.push(SentPress { key, is_typed });
        self.push(|| Event::Key(key));
    }

    /// The press of a key that comes up, if clients got it. They must then be given the release.
    #[inline]
    pub(super) fn take_press(
        &mut self,
        keyboard: Option<VirtualKeyboardId>,
        keycode: Keycode,
    ) -> Option<SentPress> {
        let is_key =
            |it: &SentPress| (it.key.keycode, it.key.virtual_keyboard) == (keycode, keyboard);
        let index = self.presses.iter().position(is_key)?;
        Some(self.presses.swap_remove(index))
    }
}
