//! Switching controls, and changing their parameters.

use super::time::Timer;
use super::{BellName, ControlsEvent, Event, Machine, Parameters, Time};
use crate::keymap::{Controls, Group, Mods};
use crate::settings::Settings;

/// Who switches a control.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cause {
    Key,
    TimeOut,
    Compositor,
}

impl Machine {
    /// Gives the controls in `affect` the values that they have in `values`.
    #[doc(alias = "XkbChangeEnabledControls")]
    pub fn set_controls(
        &mut self,
        time: Time,
        affect: Controls,
        values: Controls,
        out: &mut Vec<Event>,
    ) {
        let wanted = (self.controls - affect) | (values & affect & Controls::EXTENDED);
        self.switch_controls(time, wanted, Parameters::empty(), Cause::Compositor, out);
        self.settle(out);
    }

    /// Takes new settings. A value out of range counts as the nearest one in range.
    ///
    /// Only what differs from the last settings is applied, so reading a file again does not undo
    /// what the user has since switched from the keyboard.
    #[doc(alias = "XkbSetControls")]
    pub fn set_settings(&mut self, time: Time, settings: &Settings, out: &mut Vec<Event>) {
        let new = settings.clamped();
        let old = std::mem::replace(&mut self.settings, new);
        let parameters = parameters_changed(&old, &new);
        let options = old.accessx_options() ^ new.accessx_options();
        self.options = (self.options - options) | (new.accessx_options() & options);
        if parameters.contains(Parameters::DEFAULT_BUTTON) {
            self.pointer.default_button = new.mouse_keys_button;
        }
        self.resolve_modifier_settings();
        self.next.locked_mods -=
            (old.locked_modifiers - new.locked_modifiers).resolve(&self.keymap);
        self.next.locked_mods |=
            (new.locked_modifiers - old.locked_modifiers).resolve(&self.keymap);
        if new.num_lock != old.num_lock {
            self.num_lock.switch(
                new.num_lock,
                &self.keymap,
                self.state.group,
                &mut self.next.locked_mods,
            );
        }
        let switched = old.controls() ^ new.controls();
        let wanted = (self.controls - switched) | (new.controls() & switched);
        self.switch_controls(time, wanted, parameters, Cause::Compositor, out);
        if parameters.contains(Parameters::ACCESSX_TIMEOUT) {
            self.note_activity(time);
        }
        self.settle(out);
    }

    pub(super) fn resolve_modifier_settings(&mut self) {
        self.internal_mods = self.settings.internal_modifiers.resolve(&self.keymap);
        self.ignore_lock_mods = self.settings.ignore_lock_modifiers.resolve(&self.keymap);
    }

    /// Enables `wanted` and no other control. The caller settles the state.
    pub(super) fn switch_controls(
        &mut self,
        time: Time,
        wanted: Controls,
        parameters: Parameters,
        cause: Cause,
        out: &mut Vec<Event>,
    ) {
        let before = self.controls;
        self.controls = self.settings.with_followers(before, wanted);
        let toggled = before ^ self.controls;
        self.report_controls(toggled, parameters, out);
        self.wind_down(before - self.controls, cause, out);
        if toggled.contains(Controls::ACCESSX_TIMEOUT) {
            self.note_activity(time);
        }
        if cause != Cause::Compositor {
            let bells = [BellName::FeatureOn, BellName::FeatureOff, BellName::FeatureChange];
            self.feedback(BellName::of_change((before ^ wanted).bits(), wanted.bits(), bells), out);
        }
        self.leds.note_controls(toggled);
    }

    pub(super) fn report_controls(
        &self,
        toggled: Controls,
        parameters: Parameters,
        out: &mut Vec<Event>,
    ) {
        if !(toggled.is_empty() && parameters.is_empty()) {
            let event = ControlsEvent { enabled: self.controls, toggled, parameters };
            self.emit(Event::Controls(event), out);
        }
    }

    /// Leaves nothing behind that only a control that is now disabled could end.
    fn wind_down(&mut self, disabled: Controls, cause: Cause, out: &mut Vec<Event>) {
        self.accessx_disabled(disabled);
        if disabled.contains(Controls::REPEAT_KEYS) {
            self.timers.stop(Timer::Repeat);
        }
        if disabled.intersects(Controls::MOUSE_KEYS | Controls::MOUSE_KEYS_ACCEL) {
            self.timers.stop(Timer::Motion);
        }
        if disabled.contains(Controls::MOUSE_KEYS) {
            self.unlock_buttons(|button| button.is_of_pointer(), out);
        }
        if disabled.contains(Controls::STICKY_KEYS) {
            self.unstick_held_keys();
            self.next.clear_latches();
            self.next.locked_mods -= self.sticky_locks;
            // As in the X server, whoever turns it off from the keyboard gets a clean slate.
            if cause == Cause::Key {
                (self.next.locked_mods, self.next.locked_group) = (Mods::empty(), Group::FIRST);
            }
        }
    }
}

fn parameters_changed(old: &Settings, new: &Settings) -> Parameters {
    macro_rules! differing {
        ($($flag:ident: $($field:ident)+;)+) => {{
            let mut changed = Parameters::empty();
            $(changed.set(Parameters::$flag, $(old.$field != new.$field)||+);)+
            changed
        }};
    }
    differing! {
        REPEAT: repeat_delay repeat_interval;
        SLOW_KEYS: slow_keys_delay;
        BOUNCE_KEYS: bounce_keys_delay;
        ACCESSX_OPTIONS: sticky_keys_latch_to_lock sticky_keys_two_keys_off accessx_feedback_bells;
        DEFAULT_BUTTON: mouse_keys_button;
        MOUSE_KEYS_ACCEL: mouse_keys_delay mouse_keys_interval mouse_keys_steps_to_max
            mouse_keys_max_speed mouse_keys_curve;
        ACCESSX_TIMEOUT: accessx_timeout_delay accessx_timeout_controls_on
            accessx_timeout_controls_off accessx_timeout_options_on accessx_timeout_options_off;
        BELL: bell_volume bell_pitch bell_duration click_volume;
        GROUP_RANGE: group_range;
        INTERNAL_MODS: internal_modifiers;
        IGNORE_LOCK_MODS: ignore_lock_modifiers;
    }
}
