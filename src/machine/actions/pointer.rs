//! Mouse keys, and the buttons of other devices.

use smallvec::SmallVec;

use super::{Held, OnRelease};
use crate::keymap::{Adjustment, Affect, ButtonAction, Controls, Keycode, MoveAction};
use crate::machine::time::Timer;
use crate::machine::{Direction, Event, Machine, Parameters, Time};
use crate::settings::Settings;

/// The default button is one of the five that the core protocol knows.
const DEFAULT_BUTTONS: i32 = 5;

/// A button of the pointer, or of the device with a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::machine) struct Button {
    device: Option<u8>,
    number: u8,
}

impl Button {
    pub(super) fn of_device(action: ButtonAction) -> Self {
        Self { device: Some(action.device), number: action.button.unwrap_or_default() }
    }

    pub(in crate::machine) fn is_of_pointer(self) -> bool {
        self.device.is_none()
    }

    fn event(self, direction: Direction) -> Event {
        match self.device {
            Some(device) => Event::DeviceButton { device, button: self.number, direction },
            None => Event::PointerButton { button: self.number, direction },
        }
    }
}

/// What keeps a button down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Holder {
    Finger,
    Key,
    Lock,
}

#[derive(Clone, Copy, Debug)]
struct Motion {
    keycode: Keycode,
    action: MoveAction,
    steps: u16,
}

#[derive(Clone, Debug, Default)]
pub(in crate::machine) struct Pointer {
    pub(in crate::machine) default_button: u8,
    down: SmallVec<[(Button, Holder); 16]>,
    motion: Option<Motion>,
}

impl Pointer {
    #[inline]
    pub(in crate::machine) fn button_mask(&self) -> u8 {
        let buttons = self.down.iter().map(|entry| entry.0);
        let shown =
            buttons.filter(|button| button.is_of_pointer() && (1..=8).contains(&button.number));
        shown.fold(0, |mask, button| mask | 1 << (button.number - 1))
    }

    pub(super) fn button_of(&self, action: ButtonAction) -> Button {
        let number = action.button.filter(|&number| number > 0).unwrap_or(self.default_button);
        Button { device: None, number }
    }

    fn holder(&mut self, button: Button) -> Option<&mut Holder> {
        self.down.iter_mut().find(|entry| entry.0 == button).map(|entry| &mut entry.1)
    }

    pub(super) fn lock_if_down(&mut self, button: Button) {
        if let Some(holder) = self.holder(button) {
            *holder = Holder::Lock;
        }
    }
}

impl Machine {
    /// Takes note of a real pointer button, numbered as in X11.
    ///
    /// A click uses up the latches, when it ends, and keeps a modifier that is down from latching.
    /// It also frees the button if mouse keys hold it.
    pub fn pointer_button(
        &mut self,
        time: Time,
        button: u8,
        direction: Direction,
        out: &mut Vec<Event>,
    ) {
        self.advance(time, out);
        self.note_activity(time);
        let button = Button { device: None, number: button };
        self.pointer.down.retain(|entry| entry.0 != button);
        match direction {
            Direction::Down => {
                self.pointer.down.push((button, Holder::Finger));
                self.latest.interrupt();
                self.interrupt_gestures();
            }
            Direction::Up => self.next.clear_latches(),
        }
        self.settle(out);
    }

    /// Takes note of a turn of a real wheel, which does to latches what a whole click does.
    pub fn pointer_scroll(&mut self, time: Time, out: &mut Vec<Event>) {
        self.advance(time, out);
        self.note_activity(time);
        self.latest.interrupt();
        self.interrupt_gestures();
        self.next.clear_latches();
        self.settle(out);
    }

    pub(super) fn press_button(
        &mut self,
        button: Button,
        clicks: u8,
        held: &mut Held,
        out: &mut Vec<Event>,
    ) {
        if self.pointer.holder(button).is_some() {
            return;
        }
        for _ in 0..clicks {
            self.emit(button.event(Direction::Down), out);
            self.emit(button.event(Direction::Up), out);
        }
        if clicks == 0 {
            self.pointer.down.push((button, Holder::Key));
            held.on_release = OnRelease::ReleaseButton(button);
            self.emit(button.event(Direction::Down), out);
        }
    }

    pub(super) fn press_lock_button(
        &mut self,
        button: Button,
        affect: Affect,
        held: &mut Held,
        out: &mut Vec<Event>,
    ) {
        match self.pointer.holder(button).copied() {
            None if affect.locks() => {
                self.pointer.down.push((button, Holder::Lock));
                self.emit(button.event(Direction::Down), out);
            }
            Some(Holder::Key) if affect.locks() => self.pointer.lock_if_down(button),
            _ if affect.unlocks() => held.on_release = OnRelease::UnlockButton(button),
            _ => {}
        }
    }

    pub(super) fn release_button(&mut self, button: Button, out: &mut Vec<Event>) {
        self.let_buttons_up(|entry| entry == (button, Holder::Key), out);
    }

    pub(in crate::machine) fn unlock_buttons(
        &mut self,
        wanted: impl Fn(Button) -> bool,
        out: &mut Vec<Event>,
    ) {
        self.let_buttons_up(|(button, holder)| holder == Holder::Lock && wanted(button), out);
    }

    fn let_buttons_up(&mut self, wanted: impl Fn((Button, Holder)) -> bool, out: &mut Vec<Event>) {
        while let Some(index) = self.pointer.down.iter().position(|&entry| wanted(entry)) {
            let (button, _) = self.pointer.down.remove(index);
            if button.is_of_pointer() {
                self.next.clear_latches();
            }
            self.emit(button.event(Direction::Up), out);
        }
    }

    pub(super) fn change_default_button(&mut self, change: Adjustment, out: &mut Vec<Event>) {
        let wanted = match change {
            Adjustment::Absolute(button) => i32::from(button),
            Adjustment::Relative(step) => i32::from(self.pointer.default_button) + i32::from(step),
        };
        let button = (wanted - 1).rem_euclid(DEFAULT_BUTTONS) as u8 + 1;
        if std::mem::replace(&mut self.pointer.default_button, button) != button {
            self.report_controls(Controls::empty(), Parameters::DEFAULT_BUTTON, out);
        }
    }

    pub(super) fn press_move(
        &mut self,
        time: Time,
        action: MoveAction,
        held: &mut Held,
        out: &mut Vec<Event>,
    ) {
        self.emit(Event::PointerMotion { x: action.x, y: action.y }, out);
        if action.accelerate && self.controls.contains(Controls::MOUSE_KEYS_ACCEL) {
            self.pointer.motion = Some(Motion { keycode: held.keycode, action, steps: 0 });
            held.on_release = OnRelease::StopMotion;
            self.timers.start(Timer::Motion, time + self.settings.mouse_keys_delay);
        }
    }

    pub(in crate::machine) fn stop_motion(&mut self, keycode: Keycode) {
        if self.pointer.motion.take_if(|motion| motion.keycode == keycode).is_some() {
            self.timers.stop(Timer::Motion);
        }
    }

    pub(in crate::machine) fn step_pointer(&mut self, due: Time, now: Time, out: &mut Vec<Event>) {
        let Some(motion) = &mut self.pointer.motion else { return };
        motion.steps = motion.steps.saturating_add(1);
        let speed = speed_at(motion.steps, &self.settings);
        let [x, y] = [motion.action.x, motion.action.y].map(|axis| accelerated(axis, speed));
        self.emit(Event::PointerMotion { x, y }, out);
        self.timers.repeat(Timer::Motion, due, self.settings.mouse_keys_interval, now);
    }
}

/// The curve of the protocol: `max_speed × (step / steps_to_max) ^ (1 + curve / 1000)`.
fn speed_at(step: u16, settings: &Settings) -> f64 {
    let progress = (f64::from(step) / f64::from(settings.mouse_keys_steps_to_max)).min(1.0);
    let exponent = 1.0 + f64::from(settings.mouse_keys_curve) / 1000.0;
    f64::from(settings.mouse_keys_max_speed) * progress.powf(exponent)
}

/// Rounds away from zero, so that the slowest step still moves.
fn accelerated(axis: Adjustment, speed: f64) -> Adjustment {
    // A whole number that rounding errors have pushed up must not gain a pixel.
    const JUST_BELOW_ONE: f64 = 1.0 - 1e-12;
    match axis {
        Adjustment::Relative(step) => {
            let distance = (f64::from(step).abs() * speed * JUST_BELOW_ONE).ceil();
            Adjustment::Relative(distance.copysign(step.into()) as i16)
        }
        position @ Adjustment::Absolute(_) => position,
    }
}
