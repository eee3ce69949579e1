//! The path of a physical key: devices, the machine, bindings, clients.

use super::binding::Recipient;
use super::devices::HeldKey;
use super::tap_hold::Input;
use super::{DeviceId, Ending, Event, KeyEvent, RepeatInfo, Seat};
use crate::keymap::{Controls, Keycode};
use crate::machine::{self, Direction, Masks, Time};

impl<A: Clone> Seat<A> {
    /// Presses or releases a key of a device.
    ///
    /// A key that several devices hold goes down with the first and comes up with the last. A press
    /// of a key that the device holds, and a release of one that it does not, are ignored.
    #[doc(alias("xkb_state_update_key", "KeyboardHandle::input"))]
    pub fn key(&mut self, device: DeviceId, time: Time, keycode: Keycode, direction: Direction) {
        self.advance(time);
        if self.profiles.have_tap_hold {
            return self.queue_key(Input { device, time: self.now, keycode, direction });
        }
        match direction {
            Direction::Down => self.press(device, keycode, keycode),
            Direction::Up => self.release(device, keycode),
        }
    }

    /// Notes a real click, which uses up latched modifiers and is the end of any tap or sequence.
    ///
    /// Buttons are numbered as in X11: 1 is left, 2 middle and 3 right.
    pub fn pointer_button(&mut self, time: Time, button: u8, direction: Direction) {
        self.advance(time);
        if direction == Direction::Down {
            self.run_waiting_keys(true);
            self.bindings.interrupt();
        }
        self.machine.pointer_button(self.now, button, direction, &mut self.reports);
        self.settle(Ending::Released);
    }

    /// Notes a turn of a wheel or a scroll on a touchpad, which counts as a click does.
    pub fn pointer_scroll(&mut self, time: Time) {
        self.advance(time);
        self.run_waiting_keys(true);
        self.bindings.interrupt();
        self.machine.pointer_scroll(self.now, &mut self.reports);
        self.settle(Ending::Released);
    }

    /// `physical` goes down, and stands for `keycode` until it comes up.
    #[inline]
    pub(super) fn press(&mut self, device: DeviceId, physical: Keycode, keycode: Keycode) {
        let is_in_use = self.devices.last_used == Some(device);
        if self.is_suspended
            || !(is_in_use || self.devices.by_id.contains_key(&device))
            || self.devices.index_of_held(device, physical).is_some()
        {
            return;
        }
        let is_down = self.devices.is_held(keycode);
        self.devices.held.push(HeldKey { device, physical, keycode });
        if is_down {
            return;
        }
        self.devices.last_pressed = Some(device);
        if is_in_use && self.machine.try_plain_key(keycode, Direction::Down) {
            self.pass_press(self.now, keycode, self.machine.masks());
        } else {
            self.press_with_effects(device, keycode);
        }
    }

    /// A press that may change the profile or the machine's state.
    #[inline(never)]
    fn press_with_effects(&mut self, device: DeviceId, keycode: Keycode) {
        let profile = self.devices.by_id.get(&device).map_or(0, |device| device.profile);
        if profile == self.profiles.active || self.needs_own_profile(profile, keycode) {
            self.devices.last_used = Some(device);
            self.activate(profile);
        }

        let press = self.profiles.press(&self.machine, keycode, self.machine.masks());
        let lookup = self.bindings.look_up(&press);
        if self.bindings.stops_action(&press, &lookup) || self.monitors_stop_action(keycode) {
            self.machine.press_without_action(self.now, keycode, &mut self.reports);
        } else {
            self.machine.key(self.now, keycode, Direction::Down, &mut self.reports);
        }
        // The machine has kept the key to itself, as it does a mouse key. It is still another key.
        let is_key = |report: &machine::Event| matches!(report, machine::Event::Key(_));
        let filters = Controls::SLOW_KEYS | Controls::BOUNCE_KEYS;
        if !self.reports.iter().any(is_key) && !self.machine.controls().intersects(filters) {
            self.bindings.interrupt();
        }
        self.settle(Ending::Released);
    }

    #[inline]
    pub(super) fn release(&mut self, device: DeviceId, physical: Keycode) {
        let Some(index) = self.devices.index_of_held(device, physical) else { return };
        let HeldKey { keycode, .. } = self.devices.remove_held(index);
        if self.devices.is_held(keycode) {
            return;
        }
        if self.machine.try_plain_key(keycode, Direction::Up) {
            self.pass_release(self.now, keycode, self.machine.masks(), Ending::Released);
            if !self.virtual_keyboards.are_shown() {
                self.show_physical(self.machine.masks(), self.last_typed);
            }
        } else {
            self.machine.key(self.now, keycode, Direction::Up, &mut self.reports);
            self.settle(Ending::Released);
        }
    }

    /// Passes on what the machine has reported, and then the state that it is left in.
    #[inline(never)]
    pub(super) fn settle(&mut self, ending: Ending) {
        // Passing a key on may add to the reports.
        let mut next = 0;
        while let Some(report) = self.reports.get(next) {
            next += 1;
            match *report {
                machine::Event::Key(machine::KeyEvent { time, keycode, direction, masks }) => {
                    match direction {
                        Direction::Down => self.pass_press(time, keycode, masks),
                        Direction::Up => self.pass_release(time, keycode, masks, ending),
                    }
                }
                other => self.output.push(|| Event::Machine(other)),
            }
        }
        self.reports.clear();

        let masks = self.machine.masks();
        let before = std::mem::replace(&mut self.settled_masks, masks);
        if masks.group != before.group {
            self.virtual_keyboards.hide();
        }
        if !self.virtual_keyboards.are_shown() {
            self.show_physical(masks, self.last_typed);
        } else if masks != before {
            // Letting go of the chord that started `wtype` must not take its keymap away.
            self.output.show_modifiers(masks);
        }
        let controls = Some((self.machine.controls(), self.machine.indicators()));
        if std::mem::replace(&mut self.settled_controls, controls) != controls {
            let repeat = self.repeat_info();
            self.bindings.set_repeat(repeat);
            self.output.show_repeat(repeat);
            self.output.show_leds(self.leds());
        }
    }

    /// How keys repeat on the device that was used last, or `None` if they do not.
    #[doc(alias = "XkbGetAutoRepeatRate")]
    pub fn repeat_info(&self) -> Option<RepeatInfo> {
        let settings = self.machine.settings();
        let repeat =
            RepeatInfo { delay: settings.repeat_delay, interval: settings.repeat_interval };
        self.machine.controls().contains(Controls::REPEAT_KEYS).then_some(repeat)
    }

    #[inline(always)]
    fn pass_press(&mut self, time: Time, keycode: Keycode, masks: Masks) {
        let direction = Direction::Down;
        if self.has_monitors() {
            let key = KeyEvent::read(self.machine.keymap(), time, keycode, direction, masks, None);
            if self.monitors_take(KeyEvent { device: self.devices.last_pressed, ..key }) {
                return;
            }
        }
        let press = self.profiles.press(&self.machine, keycode, masks);
        let lookup = self.bindings.look_up(&press);
        let key = KeyEvent {
            time,
            keycode,
            direction,
            keysym: lookup.facts.keysym,
            mods: masks.effective(),
            layout: masks.group,
            device: self.devices.last_pressed,
            virtual_keyboard: None,
        };
        let recipient = self.bindings.press(&press, &lookup, &key, &mut self.output.events);
        if recipient == Recipient::Client {
            self.virtual_keyboards.hide();
            let is_typed = !lookup.facts.is_modifier();
            self.last_typed = if is_typed { Some(keycode) } else { self.last_typed };
            self.show_physical(masks, self.last_typed);
            self.output.press(key, is_typed);
        }
    }

    #[inline(always)]
    fn pass_release(&mut self, time: Time, keycode: Keycode, masks: Masks, ending: Ending) {
        let press = self.output.take_press(None, keycode);
        let (mods, layout) = (masks.effective(), masks.group);
        let keysym = match press {
            Some(press) if (press.key.mods, press.key.layout) == (mods, layout) => press.key.keysym,
            _ => self.machine.keymap().keysym(keycode, mods, layout),
        };
        let (device, direction) = (press.and_then(|press| press.key.device), Direction::Up);
        let key = KeyEvent {
            time,
            keycode,
            direction,
            keysym,
            mods,
            layout,
            device,
            virtual_keyboard: None,
        };
        self.release_for_monitors(&key);
        self.last_typed.take_if(|typed| *typed == keycode);
        if let Some(press) = press {
            if !self.virtual_keyboards.are_shown() {
                let typed = if press.is_typed { Some(keycode) } else { self.last_typed };
                self.show_physical(masks, typed);
            }
            self.output.push(|| Event::Key(key));
        }
        let after = self.machine.masks();
        let latched = (after.latched - masks.latched) | (after.locked - masks.locked);
        let has_latched = || !latched.is_empty();
        if self.bindings.release(&key, ending, has_latched, &mut self.output.events) {
            // A tap that has fired its binding is not also the start of a chord.
            self.machine.use_up_mods(masks.base, &mut self.reports);
        }
    }

    /// Gives clients the physical keymap, and the state in which they are to read `typed`.
    #[inline(always)]
    fn show_physical(&mut self, masks: Masks, typed: Option<Keycode>) {
        let masks = self.profiles.translate(typed, masks);
        if self.output.physical_masks != Some(masks) {
            self.change_physical_view(masks);
        }
    }

    #[inline(never)]
    fn change_physical_view(&mut self, masks: Masks) {
        self.output.show(self.profiles.active_keymap_mut().select(masks));
        self.output.physical_masks = Some(masks);
    }
}
