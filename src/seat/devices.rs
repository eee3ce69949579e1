//! Physical keyboards, and the rules that give some of them a keymap or settings of their own.

use std::num::NonZeroU64;

use rustc_hash::FxHashMap;

use super::{Ending, Seat, TapHold, USUAL_KEYS_DOWN};
use crate::keymap::{Keycode, Keymap};
use crate::settings::Settings;

/// Names a device of one [`Seat`]. It is never given to another device.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DeviceId(NonZeroU64);

/// What a [`DeviceRule`] can tell a device by.
///
/// ```
/// # use keyloom::machine::{Direction, Time};
/// # use keyloom::{Keycode, Keymap, Names};
/// use keyloom::seat::DeviceInfo;
///
/// # let keymap = Keymap::from_names(&Names::new())?;
/// # let mut seat: keyloom::seat::Seat = keyloom::seat::Seat::new(keymap, &Default::default());
/// let id = seat.add_device(DeviceInfo::new("Logitech K120").usb_id(0x046d, 0xc31c));
/// assert!(seat.devices().any(|(other, info)| other == id && info.name == "Logitech K120"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct DeviceInfo {
    /// The name that the kernel gives it.
    pub name: String,
    /// Its vendor and its product.
    pub usb_id: Option<(u16, u16)>,
}

impl DeviceInfo {
    /// A device with this name.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), usb_id: None }
    }

    /// Sets its vendor and its product.
    #[must_use]
    pub fn usb_id(self, vendor: u16, product: u16) -> Self {
        Self { usb_id: Some((vendor, product)), ..self }
    }
}

/// A keymap or settings for the devices that meet every condition, whenever they are plugged in.
///
/// ```
/// use keyloom::machine::Direction;
/// use keyloom::seat::{DeviceInfo, DeviceRule, Seat};
/// use keyloom::{Keycode, Keymap, Names};
///
/// let mut seat: Seat = Seat::new(Keymap::from_names(&Names::new())?, &Default::default());
/// let brazilian = Keymap::from_names(&Names::new().layout("br"))?;
/// seat.set_device_rules([DeviceRule::new().usb_id(0x046d, 0xc31c).keymap(brazilian)]);
///
/// let keyboard = seat.add_device(DeviceInfo::new("Logitech K120").usb_id(0x046d, 0xc31c));
/// seat.key(keyboard, seat.now(), Keycode::new(47), Direction::Down);
/// assert_eq!(seat.layout_name(), Some("Portuguese (Brazil)"));
/// # Ok::<(), keyloom::compile::CompileError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct DeviceRule {
    name: Option<String>,
    usb_id: Option<(u16, u16)>,
    device: Option<DeviceId>,
    pub(super) keymap: Option<Keymap>,
    pub(super) settings: Option<Settings>,
    pub(super) tap_hold: Option<Vec<TapHold>>,
}

impl DeviceRule {
    /// A rule that every device meets, and that changes nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Only for devices with exactly this name.
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Only for devices of this vendor and product.
    #[must_use]
    pub fn usb_id(self, vendor: u16, product: u16) -> Self {
        Self { usb_id: Some((vendor, product)), ..self }
    }

    /// Only for this device, until it is removed. This tells two keyboards of one model apart.
    #[must_use]
    pub fn device(self, device: DeviceId) -> Self {
        Self { device: Some(device), ..self }
    }

    /// Gives them this keymap in place of the seat's.
    ///
    /// Keymaps with the same layouts switch layout together. Others each keep their own layout.
    #[must_use]
    pub fn keymap(self, keymap: Keymap) -> Self {
        Self { keymap: Some(keymap), ..self }
    }

    /// Gives them these settings in place of the seat's.
    ///
    /// `num_lock`, `locked_modifiers` and `per_window_layout` stay those of the seat.
    #[must_use]
    pub fn settings(self, settings: Settings) -> Self {
        Self { settings: Some(settings), ..self }
    }

    /// Gives them these dual-role keys in place of the seat's.
    #[must_use]
    pub fn tap_hold(self, keys: impl IntoIterator<Item = TapHold>) -> Self {
        Self { tap_hold: Some(keys.into_iter().collect()), ..self }
    }

    pub(super) fn matches(&self, id: DeviceId, info: &DeviceInfo) -> bool {
        self.name.as_ref().is_none_or(|name| *name == info.name)
            && self.usb_id.is_none_or(|usb_id| Some(usb_id) == info.usb_id)
            && self.device.is_none_or(|device| device == id)
    }
}

#[derive(Debug)]
pub(super) struct Device {
    pub(super) info: DeviceInfo,
    /// Its index in [`Profiles`](super::Profiles).
    pub(super) profile: usize,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct HeldKey {
    pub(super) device: DeviceId,
    pub(super) physical: Keycode,
    /// What it stands for, which is another key only for a [`TapHold`].
    pub(super) keycode: Keycode,
}

#[derive(Debug)]
pub(super) struct Devices {
    pub(super) by_id: FxHashMap<DeviceId, Device>,
    /// The keys that are down, in the order of their presses.
    pub(super) held: Vec<HeldKey>,
    /// The device whose keymap and settings are in use.
    pub(super) last_used: Option<DeviceId>,
    pub(super) last_pressed: Option<DeviceId>,
    next_id: u64,
}

impl Devices {
    pub(super) fn new() -> Self {
        let held = Vec::with_capacity(USUAL_KEYS_DOWN);
        Self { by_id: FxHashMap::default(), held, last_used: None, last_pressed: None, next_id: 0 }
    }

    #[inline]
    pub(super) fn is_held(&self, keycode: Keycode) -> bool {
        self.held.iter().any(|held| held.keycode == keycode)
    }

    #[inline]
    pub(super) fn remove_held(&mut self, index: usize) -> HeldKey {
        // As a rule it is the last, and `remove` would call `memmove` even then.
        if index + 1 == self.held.len() {
            self.held.swap_remove(index)
        } else {
            self.held.remove(index)
        }
    }

    #[inline]
    pub(super) fn index_of_held(&self, device: DeviceId, physical: Keycode) -> Option<usize> {
        self.held.iter().position(|held| (held.physical, held.device) == (physical, device))
    }
}

impl<A: Clone> Seat<A> {
    /// Adds a physical keyboard. Its owner should show [`Self::leds`] on it at once.
    pub fn add_device(&mut self, info: DeviceInfo) -> DeviceId {
        let id = DeviceId(NonZeroU64::MIN.saturating_add(self.devices.next_id));
        self.devices.next_id += 1;
        let profile = self.profiles.of_device(id, &info);
        self.devices.by_id.insert(id, Device { info, profile });
        id
    }

    /// Removes a keyboard, after [`Self::release_keys`]. Locks and the layout stay.
    pub fn remove_device(&mut self, device: DeviceId) {
        self.release_keys(device);
        self.devices.by_id.remove(&device);
        self.devices.last_used.take_if(|last| *last == device);
    }

    /// The keyboards, in no particular order.
    pub fn devices(&self) -> impl Iterator<Item = (DeviceId, &DeviceInfo)> {
        self.devices.by_id.iter().map(|(&id, device)| (id, &device.info))
    }

    /// Lets go of the keys of a device whose releases will never come.
    ///
    /// Clients get the releases. Nothing latches, locks or switches, and no binding that waits for a
    /// release or a tap fires. A dual-role key whose choice is open is neither of its roles.
    pub fn release_keys(&mut self, device: DeviceId) {
        while let Some(index) = self.devices.held.iter().rposition(|held| held.device == device) {
            let HeldKey { keycode, .. } = self.devices.held.remove(index);
            if !self.devices.is_held(keycode) {
                self.bindings.forget_taps();
                self.machine.cancel_key(self.now, keycode, &mut self.reports);
                self.settle(Ending::Lost);
            }
        }
        self.retain_waiting_keys(|input| input.device != device);
    }

    /// Lets go of every key, physical or virtual, and ignores those that follow. It is for a switch
    /// of VT, for sleep, and for a nested compositor whose window loses the focus.
    pub fn suspend(&mut self) {
        self.is_suspended = true;
        self.retain_waiting_keys(|_| false);
        self.bindings.interrupt();
        self.release_virtual_keyboards();
        self.devices.held.clear();
        self.machine.release_all(self.now, &mut self.reports);
        self.settle(Ending::Lost);
    }

    /// Takes keys again, and repeats [`Event::Leds`](super::Event::Leds), which others may have changed.
    pub fn resume(&mut self) {
        self.is_suspended = false;
        self.output.forget_leds();
        self.settled_controls = None;
        self.settle(Ending::Released);
    }

    /// Whether the seat is between [`Self::suspend`] and [`Self::resume`].
    pub fn is_suspended(&self) -> bool {
        self.is_suspended
    }
}
