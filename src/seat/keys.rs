//! The path of a physical key: devices, the machine, bindings, clients.

use super::binding::Fate;
use super::{DeviceId, Ending, Event, KeyEvent, RepeatInfo, Seat};
use crate::keymap::{Controls, Keycode};
use crate::machine::{self, Direction, Time};

impl<A: Clone> Seat<A> {
    /// Presses or releases a key of a device.
    ///
    /// A key that several devices hold goes down with the first and comes up with the last. A press
    /// of a key that the device holds, and a release of one that it does not, are ignored.
    pub fn key(&mut self, device: DeviceId, time: Time, keycode: Keycode, direction: Direction) {
        self.advance(time);
        let place = self.devices.held.iter().position(|&held| held == (device, keycode));
        match (direction, place) {
            (Direction::Down, None) if !self.is_suspended => self.press(device, keycode),
            (Direction::Up, Some(place)) => {
                self.devices.held.remove(place);
                if !self.devices.is_held(keycode) {
                    self.machine.key(self.now, keycode, Direction::Up, &mut self.reports);
                    self.settle(Ending::Released);
                }
            }
            _ => {}
        }
    }

    /// Notes a real click, which uses up latched modifiers and is the end of any tap.
    ///
    /// Buttons are numbered as in X11: 1 is left, 2 middle and 3 right.
    pub fn pointer_button(&mut self, time: Time, button: u8, direction: Direction) {
        self.advance(time);
        if direction == Direction::Down {
            self.bindings.interrupt();
        }
        self.machine.pointer_button(self.now, button, direction, &mut self.reports);
        self.settle(Ending::Released);
    }

    /// Notes a turn of a wheel or a scroll on a touchpad, which counts as a click does.
    pub fn pointer_scroll(&mut self, time: Time) {
        self.advance(time);
        self.bindings.interrupt();
        self.machine.pointer_scroll(self.now, &mut self.reports);
        self.settle(Ending::Released);
    }

    fn press(&mut self, device: DeviceId, keycode: Keycode) {
        let Some(profile) = self.devices.by_id.get(&device).map(|it| it.profile) else { return };
        let is_down = self.devices.is_held(keycode);
        self.devices.held.push((device, keycode));
        if is_down {
            return;
        }
        self.devices.last_pressed = Some(device);
        if profile == self.profiles.active || self.needs_own_profile(profile, keycode) {
            self.devices.last_used = Some(device);
            self.activate(profile);
        }

        let (traits, masks) = (&self.profiles.active_keymap().traits, self.machine.masks());
        if self.bindings.stops_action(traits, keycode, masks.effective(), masks.group) {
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

    /// Passes on what the machine has reported, and then the state that it is left in.
    pub(super) fn settle(&mut self, ending: Ending) {
        let mut reports = std::mem::take(&mut self.reports);
        for report in reports.drain(..) {
            match report {
                machine::Event::Key(key) => self.pass_key(key, ending),
                other => self.output.events.push_back(Event::Machine(other)),
            }
        }
        self.reports = reports;

        let masks = self.machine.masks();
        let before = std::mem::replace(&mut self.settled_masks, masks);
        if masks.group != before.group {
            self.virtual_keyboards.step_aside();
        }
        if !self.virtual_keyboards.are_shown() {
            self.output.show(self.profiles.active_keymap_mut().turn_to(masks));
        } else if masks != before {
            // Letting go of the chord that started `wtype` must not take its keymap away.
            self.output.show_modifiers(masks);
        }
        let repeat = self.repeat_info();
        self.bindings.repeat = repeat;
        self.output.show_repeat(repeat);
        self.output.show_leds(self.leds());
    }

    /// How keys repeat on the device that was used last, or `None` if they do not.
    pub fn repeat_info(&self) -> Option<RepeatInfo> {
        let settings = self.machine.settings();
        let repeat =
            RepeatInfo { delay: settings.repeat_delay, interval: settings.repeat_interval };
        self.machine.controls().contains(Controls::REPEAT_KEYS).then_some(repeat)
    }

    fn pass_key(&mut self, key: machine::KeyEvent, ending: Ending) {
        let machine::KeyEvent { time, keycode, direction, masks, .. } = key;
        let prepared = self.profiles.active_keymap_mut();
        let key = KeyEvent::read(prepared.keymap(), time, keycode, direction, masks, None);
        let key = KeyEvent { device: self.devices.last_pressed, ..key };
        match direction {
            Direction::Down => {
                let fate = self.bindings.press(&prepared.traits, key, &mut self.output.events);
                if fate == Fate::Client {
                    self.virtual_keyboards.step_aside();
                    self.output.show(prepared.turn_to(masks));
                    self.output.press(key);
                }
            }
            Direction::Up => {
                if self.output.awaits(&key) && !self.virtual_keyboards.are_shown() {
                    self.output.show(prepared.turn_to(masks));
                }
                self.output.release(key);
                self.bindings.release(key, ending, &mut self.output.events);
            }
        }
    }
}
