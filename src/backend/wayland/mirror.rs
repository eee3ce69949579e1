//! Keeps Smithay's own keyboard in step, so that `modifier_state()` and `led_state_changed` stay true.
//!
//! Smithay has no way to be told a whole state. So its keymap has no actions, but for one spare key
//! whose release makes Smithay read the state again after we have written it. This is the only file
//! that leans on how Smithay and libxkbcommon work inside.

use std::cell::{Cell, RefCell};

use smallvec::smallvec;
use smithay::backend::input::KeyState;
use smithay::input::keyboard::{Error, KeyboardHandle, KeyboardTarget, XkbConfig};
use smithay::input::{Seat, SeatHandler};
use smithay::utils::SERIAL_COUNTER;

use super::receiver::rate_and_delay;
use crate::keymap::{
    Action, Explicit, GroupAction, GroupDraft, KeyRecord, Keycode, Keymap, LevelDraft, TypeOrigin,
};
use crate::keysym::Keysym;
use crate::machine::{Direction, Masks};
use crate::seat::{ClientKeymap, RepeatInfo};
use crate::serialize::Format;

/// evdev's `KEY_RESERVED`, which no device sends.
const SPARE_KEY: Keycode = Keycode::new(8);

pub(super) struct Mirror<D: SeatHandler> {
    handle: KeyboardHandle<D>,
    keymap: RefCell<Option<ClientKeymap>>,
    masks: Cell<Option<Masks>>,
    /// The focus and the grab have not heard of the present state.
    has_changed: Cell<bool>,
}

impl<D: SeatHandler + 'static> Mirror<D> {
    pub(super) fn new(seat: &mut Seat<D>) -> Result<Self, Error> {
        // Every name is given, so that no `XKB_DEFAULT_*` variable can make this fail.
        let options = Some(String::new());
        let names =
            XkbConfig { rules: "evdev", model: "pc105", layout: "us", variant: "", options };
        Ok(Self {
            handle: seat.add_keyboard(names, 0, 0)?,
            keymap: RefCell::new(None),
            masks: Cell::new(None),
            has_changed: Cell::new(false),
        })
    }

    pub(super) fn handle(&self) -> &KeyboardHandle<D> {
        &self.handle
    }

    pub(super) fn set_keymap(&self, state: &mut D, keymap: ClientKeymap) {
        if self.keymap.replace(Some(keymap.clone())).as_ref() == Some(&keymap) {
            return;
        }
        let text = without_actions(keymap.keymap()).to_text(Format::Client);
        if let Err(error) = self.handle.set_keymap_from_string(state, text) {
            tracing::warn!("Smithay's `modifier_state()` may go wrong: {error}");
        }
        self.masks.set(None);
    }

    pub(super) fn set_repeat(&self, repeat: Option<RepeatInfo>) {
        let (rate, delay) = rate_and_delay(repeat);
        self.handle.change_repeat_info(rate, delay);
    }

    /// `masks` counts layouts in the whole keymap.
    pub(super) fn set_state(&self, state: &mut D, masks: Masks) {
        if self.masks.replace(Some(masks)) == Some(masks) {
            return;
        }
        let group = self.keymap.borrow().as_ref().and_then(|keymap| keymap.group_of(masks.group));
        let [base, latched, locked] =
            [masks.base, masks.latched, masks.locked].map(|it| it.bits().into());
        self.handle.input_intercept(state, SPARE_KEY, KeyState::Pressed, |_, _, key| {
            let Ok(xkb) = key.xkb().lock() else { return };
            #[allow(unsafe_code)]
            // SAFETY: the second reference to the state is dropped on this thread, under the lock.
            let mut xkb_state = unsafe { xkb.state() }.clone();
            // The release takes the base group back from 1 to 0, which Smithay sees as a change.
            xkb_state.update_mask(
                base,
                latched,
                locked,
                1,
                0,
                group.unwrap_or_default().index() as u32,
            );
        });
        self.handle.input_intercept(state, SPARE_KEY, KeyState::Released, |_, _, _| ());
        self.has_changed.set(true);
    }

    /// Keeps `pressed_keys()` true.
    pub(super) fn note_key(&self, state: &mut D, keycode: Keycode, direction: Direction) {
        if keycode != SPARE_KEY {
            self.handle.input_intercept(state, keycode, key_state(direction), |_, _, _| ());
        }
    }

    /// Whether the state has changed since the last call. The caller then passes it on.
    pub(super) fn take_change(&self) -> bool {
        self.has_changed.take()
    }

    /// Passes a change that came with no key on to the compositor's own focus type.
    pub(super) fn tell_focus(&self, state: &mut D, seat: &Seat<D>) {
        if self.take_change()
            && let Some(focus) = self.handle.current_focus()
        {
            focus.modifiers(
                seat,
                state,
                self.handle.modifier_state(),
                SERIAL_COUNTER.next_serial(),
            );
        }
    }
}

fn without_actions(keymap: &Keymap) -> Keymap {
    let mut description = keymap.to_description();
    for interpretation in &mut description.interpretations {
        interpretation.actions.clear();
    }
    for position in 0..description.keys.len() {
        let mut groups = description.key_groups(position);
        groups
            .iter_mut()
            .flat_map(|group| &mut group.levels)
            .for_each(|level| level.actions.clear());
        description.set_key_groups(position, &groups);
    }
    let spare = description.key_position(SPARE_KEY).unwrap_or_else(|position| {
        description.keys.insert(position, KeyRecord::new("KLM8".into(), SPARE_KEY));
        position
    });
    let level = LevelDraft {
        keysyms: smallvec![Keysym::VoidSymbol],
        actions: smallvec![Action::SetGroup(GroupAction::default())],
    };
    if let Some(first_type) = description.types.first() {
        let levels = vec![level; first_type.level_count.into()];
        let group =
            GroupDraft { type_origin: TypeOrigin::Explicit, levels, ..GroupDraft::default() };
        description.set_key_groups(spare, &[group]);
        description.keys[spare].explicit |= Explicit::INTERPRET;
    }
    Keymap::from_description(description)
}

pub(super) fn key_state(direction: Direction) -> KeyState {
    match direction {
        Direction::Down => KeyState::Pressed,
        Direction::Up => KeyState::Released,
    }
}

pub(super) fn direction(key_state: KeyState) -> Direction {
    match key_state {
        KeyState::Pressed => Direction::Down,
        KeyState::Released => Direction::Up,
    }
}
