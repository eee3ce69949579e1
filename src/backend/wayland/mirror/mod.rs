//! Keeps Smithay's own keyboard in step with the seat, and notices what the compositor does to it.
//!
//! Smithay has no way to be told a whole state. So its keymap has no actions, but for one spare key
//! whose release makes Smithay read the state again after we have written it. This is the only
//! module that leans on how Smithay and libxkbcommon work inside.

mod keymap;
mod xkb;

use smithay::backend::input::KeyState;
use smithay::input::SeatHandler;
use smithay::input::keyboard::xkb::{KEYMAP_FORMAT_TEXT_V1, Keymap as XkbKeymap};
use smithay::input::keyboard::{KeyboardHandle, SerializedMods};

use self::keymap::Form;
pub(super) use self::keymap::SPARE_KEY;
use self::xkb::Locked;
use super::view::View;
use crate::keymap::{Group, Mods};
use crate::machine::Masks;
use crate::seat::{ClientKeymap, Leds};

/// What the compositor has changed through Smithay.
#[derive(Debug)]
pub(super) struct Request {
    pub(super) keymap_text: Option<String>,
    pub(super) lock: Mods,
    pub(super) unlock: Mods,
    /// Counted in the whole keymap.
    pub(super) layout: Option<Group>,
}

/// A keymap as libxkbcommon has compiled it.
#[derive(Clone)]
struct Compiled {
    source: ClientKeymap,
    form: Form,
    keymap: XkbKeymap,
}

pub(super) struct Mirror<D: SeatHandler> {
    handle: KeyboardHandle<D>,
    /// The keymap that Smithay knows of, and sends to the objects that it serves.
    installed: Option<ClientKeymap>,
    /// It and those that can stand in for it: those of the devices, and one more.
    compiled: Vec<Compiled>,
    /// The keymap in which Smithay reads keys.
    active: Option<Compiled>,
    /// The keymaps of the devices, if some have yet to be compiled.
    pending: Option<Vec<ClientKeymap>>,
    /// The last state that was written, unless Smithay has lost it.
    masks: Option<Masks>,
    /// What Smithay made of it.
    serialized: SerializedMods,
}

impl<D: SeatHandler + 'static> Mirror<D> {
    pub(super) fn new(handle: KeyboardHandle<D>) -> Self {
        Self {
            handle,
            installed: None,
            compiled: Vec::new(),
            active: None,
            pending: None,
            masks: None,
            serialized: SerializedMods::default(),
        }
    }

    pub(super) fn masks(&self) -> Option<Masks> {
        self.masks
    }

    /// Whether Smithay's own clients have `keymap`.
    pub(super) fn has_keymap(&self, keymap: &ClientKeymap) -> bool {
        self.installed.as_ref() == Some(keymap)
    }

    /// Gives Smithay a keymap, which it sends to its clients. Returns whether it is a new one.
    pub(super) fn install(&mut self, state: &mut D, keymap: &ClientKeymap) -> bool {
        if self.has_keymap(keymap) {
            return false;
        }
        self.set_keymap(state, keymap, Form::Whole);
        self.installed = Some(keymap.clone());
        self.compiled = self.active.iter().cloned().collect();
        true
    }

    /// Notes the keymaps of the physical devices, the seat's own first. Returns whether there is work
    /// for [`Self::load`]. Until then, Smithay has no keys of a new one.
    pub(super) fn expect(&mut self, keymaps: Vec<ClientKeymap>) -> bool {
        self.compiled.retain(|it| it.form == Form::Whole && keymaps.contains(&it.source));
        let is_loaded =
            self.compiled.len() == keymaps.len() && self.installed.as_ref() == keymaps.first();
        self.pending = (!is_loaded).then_some(keymaps);
        !is_loaded
    }

    /// Compiles all the keymaps of the devices, so that no change of device has to.
    pub(super) fn load(&mut self, state: &mut D) {
        let Some(keymaps) = self.pending.take() else { return };
        if let Some(own) = keymaps.first() {
            self.install(state, own);
        }
        for keymap in &keymaps {
            self.compile(state, keymap, Form::Whole);
        }
    }

    /// Has Smithay read keys in `view`, and tells none of its clients.
    ///
    /// `leds` are those to keep if the keymap is a virtual keyboard's.
    pub(super) fn show(&mut self, state: &mut D, view: &View, leds: Leds) {
        let is = |it: &Compiled, form| it.source == view.keymap && it.form == form;
        let form = match self.pending {
            _ if self.compiled.iter().any(|it| is(it, Form::Whole)) => Form::Whole,
            Some(_) => Form::WithoutKeys,
            None => Form::WithFixedLeds(leds),
        };
        if self.active.as_ref().is_none_or(|active| !is(active, form)) {
            self.activate(state, view, form);
        }
        if self.masks.replace(view.masks) != Some(view.masks) {
            // The release takes the base group back from 1 to 0, which Smithay sees as a change.
            self.handle.input_intercept(state, SPARE_KEY, KeyState::Pressed, |_, _, key| {
                Locked::new(key.xkb()).set_masks(view.masks, 1);
            });
            self.handle.input_intercept(state, SPARE_KEY, KeyState::Released, |_, modifiers, _| {
                self.serialized = modifiers.serialized;
            });
        }
    }

    /// Whether [`Self::take_request`] has a change of state to report.
    pub(super) fn has_request(&self) -> bool {
        self.handle.modifier_state().serialized != self.serialized
    }

    pub(super) fn take_request(&mut self, state: &mut D) -> Option<Request> {
        let active = self.active.as_ref().map(|active| active.keymap.get_raw_ptr());
        let (layout, keymap_text) = self.with_xkb(state, |xkb| {
            let is_replaced = active.is_some_and(|ours| ours != xkb.keymap().get_raw_ptr());
            (xkb.layout(), is_replaced.then(|| xkb.keymap().get_as_string(KEYMAP_FORMAT_TEXT_V1)))
        });
        let is = self.handle.modifier_state().serialized;
        let mut was = std::mem::replace(&mut self.serialized, is);
        // `set_modifier_state` also resets libxkbcommon's layout, without meaning to.
        if is == was && layout == is.layout_effective && keymap_text.is_none() {
            return None;
        }
        self.masks = None;
        if keymap_text.is_some() {
            (self.installed, self.active, was) = (None, None, SerializedMods::default());
            self.compiled.clear();
        }
        let group = Group::new(is.layout_effective as usize);
        let layout = match &self.active {
            _ if is.layout_effective == was.layout_effective => None,
            Some(active) => group.and_then(|it| active.source.layouts().get(it.index()).copied()),
            None => group,
        };
        let mods = |mask: u32| Mods::from_bits_retain(mask as u8);
        // `set_modifier_state` gives a locked Shift back as a held one.
        let unlock = mods(was.locked & !is.locked & !is.depressed);
        Some(Request { keymap_text, lock: mods(is.locked & !was.locked), unlock, layout })
    }

    fn activate(&mut self, state: &mut D, view: &View, form: Form) {
        let compiled = self.compile(state, &view.keymap, form).filter(|compiled| {
            self.with_xkb(state, |xkb| {
                let is_replaced = xkb.replace_keymap(&compiled.keymap);
                // At once, so that no LED blinks.
                xkb.set_masks(view.masks, 0);
                is_replaced
            })
        });
        match compiled {
            Some(compiled) => (self.active, self.masks) = (Some(compiled), None),
            None => self.set_keymap(state, &view.keymap, form),
        }
    }

    /// A keymap that can stand in for the installed one.
    fn compile(&mut self, state: &mut D, source: &ClientKeymap, form: Form) -> Option<Compiled> {
        if let Some(known) = self.compiled.iter().find(|it| it.source == *source && it.form == form)
        {
            return Some(known.clone());
        }
        let mut text = keymap::text(source.keymap(), form, Some(self.installed.as_ref()?.keymap()));
        let keymap = self.with_xkb(state, |xkb| xkb.compile(std::mem::take(&mut text)))?;
        self.compiled.retain(|compiled| compiled.form == Form::Whole);
        self.compiled.push(Compiled { source: source.clone(), form, keymap });
        self.compiled.last().cloned()
    }

    fn set_keymap(&mut self, state: &mut D, source: &ClientKeymap, form: Form) {
        let text = keymap::text(source.keymap(), form, None);
        if let Err(error) = self.handle.set_keymap_from_string(state, text) {
            tracing::warn!("Smithay keeps its keymap, so it may misread keys: {error}");
        }
        let keymap = self.with_xkb(state, |xkb| xkb.keymap().clone());
        self.active = Some(Compiled { source: source.clone(), form, keymap });
        (self.masks, self.serialized) = (None, self.handle.modifier_state().serialized);
    }

    fn with_xkb<R>(&self, state: &mut D, mut access: impl FnMut(&mut Locked<'_>) -> R) -> R {
        self.handle.with_xkb_state(state, |context| access(&mut Locked::new(context.xkb())))
    }
}
