//! Changing the keymap, the settings and the rules for devices.

use super::keymaps::Prepared;
use super::profiles::{Profiles, Setup, successor};
use super::{DeviceRule, Ending, Seat};
use crate::keymap::{BehaviorKind, Group, Keycode, Keymap, Mods};
use crate::keysym::{self, Keysym};
use crate::settings::Settings;

/// The upper half of the keysyms of media keys.
const XF86_KEYSYMS: u32 = 0x1008;

impl<A: Clone> Seat<A> {
    /// The keymap of the devices that no rule gives another.
    pub fn keymap(&self) -> &Keymap {
        &self.profiles.setup.keymap
    }

    /// The settings of the devices that no rule gives others.
    pub fn settings(&self) -> &Settings {
        &self.profiles.setup.settings
    }

    /// Replaces the seat's keymap. Clients hear nothing of one that is the same as before.
    ///
    /// Locks stay, and so does the layout, which is found by its name if it has moved. Keys that are
    /// down stay down, and their releases undo what their presses did.
    #[doc(alias("set_xkb_config", "set_keymap_from_string"))]
    pub fn set_keymap(&mut self, keymap: Keymap) {
        self.reconfigure(|setup| setup.keymap = keymap);
    }

    /// Replaces the seat's settings. A control that a key has switched stays, unless its setting changes.
    pub fn set_settings(&mut self, settings: &Settings) {
        self.reconfigure(|setup| setup.settings = *settings);
    }

    /// Replaces the rules for devices, present and future. A device follows the first that it meets.
    pub fn set_device_rules(&mut self, rules: impl IntoIterator<Item = DeviceRule>) {
        self.reconfigure(|setup| setup.rules = rules.into_iter().collect());
    }

    pub(crate) fn reconfigure(&mut self, change: impl FnOnce(&mut Setup)) {
        let mut setup = self.profiles.setup.clone();
        change(&mut setup);
        self.note_layout();
        self.bindings.forget_keys();
        let new = Profiles::new(setup, Some(&self.profiles));
        let old = std::mem::replace(&mut self.profiles, new);
        let new = &mut self.profiles;

        let predecessors = new.predecessors(&old);
        self.layouts.translate(|layouts| {
            let carry = |(prepared, &from): (&Prepared, &usize)| {
                successor(old.prepared[from].keymap(), layouts[from], prepared.keymap())
            };
            new.prepared.iter().zip(&predecessors).map(carry).collect()
        });
        if !new.setup.settings.per_window_layout {
            self.layouts.forget_windows();
        }
        for (&id, device) in &mut self.devices.by_id {
            device.profile = new.of_device(id, &device.info);
        }
        let last_used = self.devices.last_used.and_then(|id| self.devices.by_id.get(&id));
        new.active = last_used.map_or(0, |device| device.profile);

        self.virtual_keyboards.hide_if_idle();
        let keymap = self.profiles.active_keymap().keymap().clone();
        self.machine.set_keymap(self.now, keymap, &mut self.reports);
        self.load_profile(&old.active().settings);
        self.settle(Ending::Lost);
        self.run_waiting_keys(false);
    }

    /// Whether a key of a device with `profile` is a reason to leave the active one.
    ///
    /// A keyboard sends its media keys from a second device, which has another name and so may meet
    /// another rule. A key that types nothing and means the same in both keymaps switches nothing.
    pub(super) fn needs_own_profile(&self, profile: usize, keycode: Keycode) -> bool {
        let (active, own) = (self.profiles.active(), self.profiles.get(profile));
        let masks = self.machine.masks();
        let layout = if own.family == active.family {
            masks.group
        } else {
            self.layouts.of_family(own.family)
        };
        let own_keymap = self.profiles.prepared[own.keymap].keymap();
        let meaning = inert_keysym(own_keymap, keycode, masks.effective(), layout);
        let Some(keysym) = meaning else { return true };
        let is_media_key = keysym == Keysym::NoSymbol || keysym.raw() >> 16 == XF86_KEYSYMS;
        meaning != inert_keysym(self.machine.keymap(), keycode, masks.effective(), masks.group)
            // An arrow repeats at its own keyboard's rate.
            || !(is_media_key || own.settings == active.settings)
    }

    /// Turns to the keymap and the settings of a device that is about to press a key.
    pub(super) fn activate(&mut self, profile: usize) {
        if profile != self.profiles.active {
            self.note_layout();
            let settings = self.profiles.active().settings;
            let before = std::mem::replace(&mut self.profiles.active, profile);
            let keymap = self.profiles.active_keymap().keymap().clone();
            let differences = self.profiles.differences_from(before);
            self.machine.switch_keymap(self.now, keymap, differences, &mut self.reports);
            self.load_profile(&settings);
        }
    }

    /// Has the machine, which has the active keymap, take the settings and the layout too.
    fn load_profile(&mut self, settings_before: &Settings) {
        (self.output.physical_masks, self.settled_controls) = (None, None);
        let settings = &self.profiles.active().settings;
        if settings != settings_before {
            self.machine.set_settings(self.now, settings, &mut self.reports);
        }
        self.recall_layout();
    }
}

/// The keysym of a key that neither types nor acts.
fn inert_keysym(keymap: &Keymap, keycode: Keycode, mods: Mods, layout: Group) -> Option<Keysym> {
    if keymap.key(keycode).is_some_and(|key| key.behavior().kind != BehaviorKind::Default) {
        return None;
    }
    let Some(lookup) = keymap.lookup(keycode, mods, layout) else { return Some(Keysym::NoSymbol) };
    let types = |&keysym: &Keysym| {
        // Dead keys lie among the ISO keysyms.
        keysym::to_char(keysym).is_some()
            || keysym.raw() >> 8 == 0xfe
            || keysym == Keysym::Multi_key
    };
    (lookup.actions().is_empty() && !lookup.level_keysyms().iter().any(types))
        .then(|| lookup.keysym())
}

/// What the Wayland backend needs to have every keymap file ready before a key asks for it.
#[cfg(feature = "wayland")]
impl<A: Clone> Seat<A> {
    /// Changes whenever the keymap, the settings or the rules are set.
    pub(crate) fn generation(&self) -> u64 {
        self.profiles.generation
    }

    /// Every keymap that physical devices can bring about, the seat's own first.
    pub(crate) fn client_keymaps(&self) -> impl Iterator<Item = &super::ClientKeymap> {
        self.profiles.prepared.iter().flat_map(|prepared| prepared.client_keymaps())
    }

    /// The keymap and the state of the physical devices, as clients would be sent them.
    pub(crate) fn physical_view(&self) -> (&super::ClientKeymap, crate::machine::Masks) {
        let masks = self.profiles.translate(self.last_typed, self.machine.masks());
        self.profiles.active_keymap().view(masks)
    }

    /// The keymap and the state after the last event.
    pub(crate) fn view(&self) -> (&super::ClientKeymap, crate::machine::Masks) {
        self.output.view()
    }
}
