//! The keyboard that an X server is shown: one [`StableKeymap`], and every key in its terms.

use std::sync::Arc;

use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::Serial;

use super::keymap_file::KeymapFile;
use super::resource::{Key, KeyboardResource};
use super::x_client_keymap::ModifierKeys;
use super::x_state::ServerState;
use crate::backend::wayland::view::View;
use crate::core_protocol::{StableKeymap, XkbState};
use crate::keymap::{Group, Keycode, Keymap, Mods};
use crate::machine::{Direction, Masks};
use crate::seat::{ClientKeymap, Seat};
use crate::serialize::Format;

pub(crate) struct XKeyboard {
    keymap: StableKeymap,
    /// A copy of `keymap` from when `file` was written.
    pub(crate) written: Arc<StableKeymap>,
    pub(super) file: KeymapFile,
    /// The next keymap is sent even if it has the same text, to undo what X clients have done.
    pub(crate) must_resend: bool,
    /// While X clients have put a keymap of their own in the server.
    pub(crate) client_keymap: Option<ModifierKeys>,
    pub(crate) state: ServerState,
    /// What real keyboards can bring about.
    physical: Vec<Keymap>,
    /// The group of the last real keyboard, which virtual ones leave as it is.
    group: Group,
    /// The keys that are down, in the order of their presses.
    held: Vec<HeldKey>,
}

/// What the server is sent for a key.
#[derive(Clone, Copy)]
pub(super) struct Translated {
    keycode: Keycode,
    masks: Masks,
}

struct HeldKey {
    keycode: Keycode,
    /// What it was pressed in. One that was down before `enter` has none.
    view: Option<View>,
    translated: Translated,
}

impl XKeyboard {
    pub(super) fn new<A: Clone>(seat: &Seat<A>) -> Self {
        let keymap = StableKeymap::new(seat.keymap());
        Self {
            written: Arc::new(keymap.clone()),
            file: KeymapFile::new(keymap.keymap(), Format::Xwayland),
            keymap,
            must_resend: false,
            client_keymap: None,
            state: ServerState::default(),
            physical: seat.client_keymaps().map(|it| it.keymap().clone()).collect(),
            group: Group::FIRST,
            held: Vec::new(),
        }
    }

    pub(super) fn configure<A: Clone>(&mut self, seat: &Seat<A>) {
        let mut known = self.physical.iter();
        let is_known = |it: &ClientKeymap| known.next().is_some_and(|own| own.ptr_eq(it.keymap()));
        if !seat.client_keymaps().all(is_known) || known.next().is_some() {
            self.drop_client_keymap();
            let old = std::mem::replace(self, Self::new(seat));
            (self.must_resend, self.state, self.held) = (old.must_resend, old.state, old.held);
        }
    }

    /// Makes room for the layouts of `keymap`, if a real keyboard has it.
    pub(super) fn prepare(&mut self, keymap: &Keymap) {
        if self.is_physical(keymap) {
            self.keymap.add_layouts(keymap);
        }
        if !self.written.keymap().ptr_eq(self.keymap.keymap()) {
            self.written = Arc::new(self.keymap.clone());
            self.file = KeymapFile::new(self.keymap.keymap(), Format::Xwayland);
            self.client_keymap = None;
        }
    }

    /// The layout of `keymap` that is a whole group in the server.
    #[cfg(feature = "xwayland")]
    pub(crate) fn layout_in_group(&self, keymap: &Keymap, group: Group) -> Option<Group> {
        let state = Some(XkbState::new(Mods::empty(), group));
        Group::first_n(keymap.group_count())
            .find(|&it| self.keymap.layout_state(keymap, it) == state)
    }

    fn is_physical(&self, keymap: &Keymap) -> bool {
        self.physical.iter().any(|own| own.ptr_eq(keymap))
    }

    fn drop_client_keymap(&mut self) {
        self.must_resend |= self.client_keymap.take().is_some();
    }

    /// The state to show between keys.
    fn masks(&mut self, keymap: &Keymap, masks: Masks) -> Masks {
        let layout = self.keymap.layout_state(keymap, masks.group);
        self.group = layout.map_or(self.group, |it| it.group);
        let base = masks.base | layout.map_or(Mods::empty(), |it| it.mods);
        let masks = Masks { base, group: self.group, ..masks };
        match &self.client_keymap {
            Some(keys) if layout.is_some() => keys.apply(masks),
            _ => masks,
        }
    }

    /// For a server that lacks the focus.
    pub(super) fn show_locks(
        &mut self,
        (keymap, masks): (&ClientKeymap, Masks),
        resources: &mut [KeyboardResource],
    ) {
        self.client_keymap.iter_mut().for_each(|keys| keys.follow_locks(masks.locked));
        let masks = self.masks(keymap.keymap(), masks);
        self.state.send(only_locks(masks), resources);
    }

    /// For a server that has the focus. A key that is down repeats in the state that it was sent in.
    pub(super) fn show(&mut self, view: &View, resources: &mut [KeyboardResource]) {
        self.client_keymap.iter_mut().for_each(|keys| keys.note_locks(view.masks.locked));
        let last = self.held.last().filter(|key| key.view.as_ref() == Some(view));
        let masks = match last.filter(|_| self.client_keymap.is_none()) {
            Some(key) => key.translated.masks,
            None => self.masks(view.keymap.keymap(), view.masks),
        };
        self.state.send(masks, resources);
    }

    /// The keys of a virtual keyboard are left out, since their keycodes mean nothing to X.
    pub(super) fn enter(
        &mut self,
        (serial, surface, held): (Serial, &WlSurface, &[Keycode]),
        view: &View,
        resources: &mut [KeyboardResource],
    ) {
        if resources.iter().all(KeyboardResource::has_entered) {
            return;
        }
        if !resources.iter().any(KeyboardResource::has_entered) {
            let is_physical = self.is_physical(view.keymap.keymap());
            let own = held.iter().filter(|&&it| is_physical && is_x_keycode(it));
            let as_it_is = |&keycode| HeldKey {
                keycode,
                view: None,
                translated: Translated { keycode, masks: view.masks },
            };
            self.held = own.map(as_it_is).collect();
            for key in &self.held {
                self.client_keymap.iter_mut().for_each(|keys| keys.hold(key.keycode));
            }
        }
        let keycodes: Vec<_> = self.held.iter().map(|key| key.translated.keycode).collect();
        resources.iter_mut().for_each(|resource| resource.enter(serial, surface, &keycodes));
    }

    /// On `leave` an X server lets go of its keys, but keeps the modifiers that it was sent.
    pub(super) fn leave(&mut self, resources: &mut [KeyboardResource]) {
        self.held.clear();
        self.client_keymap.iter_mut().for_each(ModifierKeys::release_all);
        self.state.send(only_locks(self.state.masks()), resources);
    }

    /// The keymap may grow, and must be sent before [`Self::press`].
    pub(super) fn translate(&mut self, view: &View, keycode: Keycode) -> Option<Translated> {
        let (keymap, masks) = (view.keymap.keymap(), view.masks);
        if self.client_keymap.is_some() {
            // An X client's keymap stands in for the seat's own, and for no other keyboard's.
            let layout = self.keymap.layout_state(keymap, masks.group);
            let own_count = self.keymap.base().group_count().max(1);
            if layout.is_some_and(|it| it.mods.is_empty() && it.group.index() < own_count) {
                let masks = self.masks(keymap, masks);
                return is_x_keycode(keycode).then_some(Translated { keycode, masks });
            }
            self.drop_client_keymap();
        }
        let meant = XkbState::new(masks.effective(), masks.group);
        let (keycode, XkbState { mods, group }) = self.keymap.key(keymap, keycode, meant)?;
        let base = (masks.base & mods) | (mods - meant.mods);
        let masks =
            Masks { base, latched: masks.latched & mods, locked: masks.locked & mods, group };
        Some(Translated { keycode, masks })
    }

    pub(super) fn press(
        &mut self,
        view: &View,
        key: Key,
        translated: Translated,
        resources: &mut [KeyboardResource],
    ) {
        let send = |direction, resources: &mut [KeyboardResource]| {
            let key = Key { keycode: translated.keycode, direction, ..key };
            resources.iter_mut().for_each(|resource| resource.key(key));
        };
        // Another keyboard may hold the key that has this keysym.
        if let Some(index) =
            self.held.iter().position(|it| it.translated.keycode == translated.keycode)
        {
            self.held.remove(index);
            send(Direction::Up, resources);
        }
        self.state.send_before_key(translated.masks, resources);
        send(Direction::Down, resources);
        self.held.push(HeldKey { keycode: key.keycode, view: Some(view.clone()), translated });
        if let Some(keys) = &mut self.client_keymap {
            keys.key(translated.keycode, Direction::Down, translated.masks.group);
            self.show(view, resources);
        }
    }

    pub(super) fn release(&mut self, view: &View, key: Key, resources: &mut [KeyboardResource]) {
        let Some(index) = self.held.iter().position(|it| it.keycode == key.keycode) else { return };
        let Translated { keycode, masks } = self.held.remove(index).translated;
        resources.iter_mut().for_each(|resource| resource.key(Key { keycode, ..key }));
        if let Some(keys) = &mut self.client_keymap {
            keys.key(keycode, Direction::Up, masks.group);
        }
        self.show(view, resources);
    }
}

fn is_x_keycode(keycode: Keycode) -> bool {
    keycode.raw() <= u8::MAX.into()
}

fn only_locks(masks: Masks) -> Masks {
    Masks { base: Mods::empty(), latched: Mods::empty(), ..masks }
}
