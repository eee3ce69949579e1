//! Locking keys, radio groups and overlays: which key goes logically down, and when it comes up.

use super::actions::Ending;
use super::keys::KeyFlags;
use super::{Audibility, BellName, Event, Machine, Time};
use crate::keymap::{BehaviorKind, Keycode, Overlay, RadioGroup};

/// A key that is down under an overlay, kept so that its release goes where its press went.
#[derive(Clone, Copy, Debug)]
pub(super) struct Overlaid {
    physical: Keycode,
    logical: Keycode,
}

impl Machine {
    #[inline]
    pub(super) fn behavior(&self, keycode: Keycode) -> BehaviorKind {
        let behavior = self.keymap.key(keycode).map(|key| key.behavior());
        behavior.filter(|behavior| !behavior.permanent).unwrap_or_default().kind
    }

    #[inline]
    pub(super) fn behave_press(&mut self, time: Time, keycode: Keycode, out: &mut Vec<Event>) {
        if self.settings.click_volume > 0 {
            self.ring_named_bell(BellName::KeyClick, Audibility::Forced, out);
        }
        let acts = self.without_action.take_if(|key| *key == keycode).is_none();
        let (logical, toggles) = match self.behavior(keycode) {
            BehaviorKind::Lock => (keycode, Some(true)),
            BehaviorKind::RadioGroup { group, allow_none } => {
                if let Some(other) = self.member_down(group).filter(|&other| other != keycode) {
                    self.let_up(time, other, Ending::Released, out);
                }
                (keycode, Some(allow_none))
            }
            BehaviorKind::Overlay1(_) | BehaviorKind::Overlay2(_) | BehaviorKind::Overlays => {
                (self.overlay_key(keycode).unwrap_or(keycode), None)
            }
            _ => (keycode, None),
        };
        if let Some(toggles) = toggles {
            if self.keys.set(keycode, KeyFlags::STAYS, true) {
                self.press(time, keycode, acts, out);
            } else if toggles {
                self.let_up(time, keycode, Ending::Released, out);
            }
            return;
        }
        if logical != keycode {
            self.overlaid.push(Overlaid { physical: keycode, logical });
        }
        if let Some(sent) = self.press(time, logical, acts, out) {
            self.start_repeat(time, keycode, sent);
        }
    }

    /// What a key stands for in the last of its overlays that is enabled.
    fn overlay_key(&self, keycode: Keycode) -> Option<Keycode> {
        let key = self.keymap.key(keycode)?;
        let enabled = Overlay::all().filter(|it| self.controls.contains(it.control()));
        enabled.rev().find_map(|overlay| key.overlay(overlay))
    }

    #[inline]
    pub(super) fn behave_release(
        &mut self,
        time: Time,
        keycode: Keycode,
        ending: Ending,
        out: &mut Vec<Event>,
    ) {
        self.stop_repeat(keycode);
        let overlaid = self.overlaid.iter().position(|key| key.physical == keycode);
        let logical = overlaid.map_or(keycode, |index| self.overlaid.remove(index).logical);
        if self.keys.has(logical, KeyFlags::STAYS) {
            // The pointer must not run on with no finger on the keyboard.
            self.stop_motion(logical);
        } else {
            self.release(time, logical, ending, out);
        }
    }

    fn let_up(&mut self, time: Time, keycode: Keycode, ending: Ending, out: &mut Vec<Event>) {
        self.keys.set(keycode, KeyFlags::STAYS, false);
        self.release(time, keycode, ending, out);
    }

    fn member_down(&self, wanted: RadioGroup) -> Option<Keycode> {
        self.keys.with(KeyFlags::STAYS).find(|&keycode| {
            matches!(self.behavior(keycode), BehaviorKind::RadioGroup { group, .. } if group == wanted)
        })
    }

    /// Lets up the keys that stay down and, in a new keymap, have no way to come up.
    pub(super) fn release_stranded_keys(&mut self, time: Time, out: &mut Vec<Event>) {
        loop {
            let stranded =
                self.keys.with(KeyFlags::STAYS).find(|&keycode| match self.behavior(keycode) {
                    BehaviorKind::Lock => false,
                    BehaviorKind::RadioGroup { group, .. } => {
                        self.member_down(group) != Some(keycode)
                    }
                    _ => true,
                });
            let Some(keycode) = stranded else { return };
            self.let_up(time, keycode, Ending::Cancelled, out);
        }
    }
}
