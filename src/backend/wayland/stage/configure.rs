//! What a compositor sets on Smithay's keyboard, or in place of that.

use std::time::Duration;

use smithay::input::SeatHandler;
use smithay::input::keyboard::XkbConfig;

use super::handle::InputStage;
use super::state::{Delivery, State};
use crate::backend::wayland::convert::now;
use crate::backend::wayland::mirror::Request;
use crate::compile::CompileError;
use crate::keymap::Keymap;

/// Smithay's copy of a keymap takes longer to compile than all the rest of a reload, and only a key
/// needs it. So clients get theirs first, and a burst of changes costs one copy.
const LOAD_DELAY: Duration = Duration::from_millis(50);

impl<D: SeatHandler + 'static, A: Clone + 'static> InputStage<D, A> {
    /// In place of Smithay's method, with keyloom's compiler. Locks and the layout stay.
    ///
    /// After an error, so does the keymap.
    pub fn set_xkb_config(&self, state: &mut D, config: XkbConfig<'_>) -> Result<(), CompileError> {
        let keymap = Keymap::from_names(&config.into())?;
        self.update(state, |seat| seat.set_keymap(keymap));
        Ok(())
    }

    /// The same for the text of a whole keymap.
    pub fn set_keymap_from_string(&self, state: &mut D, text: String) -> Result<(), CompileError> {
        let keymap = Keymap::from_text(&text)?;
        self.update(state, |seat| seat.set_keymap(keymap));
        Ok(())
    }

    /// In place of Smithay's method: `rate` repeats a second, or none for 0, after `delay` milliseconds.
    pub fn change_repeat_info(&self, rate: i32, delay: i32) {
        self.with_seat(|seat| {
            let mut settings = *seat.settings();
            settings.repeat_keys = rate > 0;
            settings.repeat_delay = Duration::from_millis(delay.max(1).unsigned_abs().into());
            if rate > 0 {
                settings.repeat_interval = Duration::from_secs(1) / rate.unsigned_abs();
            }
            seat.set_settings(&settings);
        });
    }

    /// Takes over what the compositor has changed through Smithay.
    pub(super) fn adopt(&self, delivery: &mut Delivery<D>, state: &mut D) {
        let Some(Request { keymap_text, lock, unlock, layout }) =
            delivery.mirror.take_request(state)
        else {
            return;
        };
        delivery.told = None;
        let State { seat, generation, .. } = &mut *self.state();
        if let Some(text) = keymap_text {
            *generation = None;
            match Keymap::from_text(&text) {
                Ok(keymap) => seat.set_keymap(keymap),
                Err(error) => {
                    tracing::warn!("the keymap that Smithay was given is refused: {error}")
                }
            }
        }
        if !(lock | unlock).is_empty() {
            seat.with_machine(|machine, _, out| machine.lock_mods(lock | unlock, lock, out));
        }
        if let Some(layout) = layout {
            seat.set_layout(layout);
        }
    }

    /// Has files and the mirror follow a new configuration. Returns whether there is one.
    pub(super) fn follow_configuration(&self, delivery: &mut Delivery<D>) -> bool {
        let own = &mut *self.state();
        let generation = Some(own.seat.generation());
        if std::mem::replace(&mut own.generation, generation) == generation {
            return false;
        }
        tracing::debug!("the seat is configured with {:?}", own.seat.keymap());
        if own.serves_clients {
            own.server.prepare_files(own.seat.client_keymaps());
            own.server.configure_x_servers(&own.seat);
            let has_work = delivery.mirror.expect(own.seat.client_keymaps().cloned().collect());
            // Smithay can be asked for the keysyms of keys that are down.
            let delay = if own.down.is_empty() { LOAD_DELAY } else { Duration::ZERO };
            delivery.load_at = has_work.then(|| now() + delay);
        }
        true
    }

    /// Has libxkbcommon compile the keymaps that Smithay is to read keys in.
    pub(super) fn load_mirror(&self, delivery: &mut Delivery<D>, state: &mut D) {
        if delivery.load_at.take().is_some() {
            delivery.mirror.load(state);
            delivery.told = None;
            self.state().server.look_for_unused_files();
        }
    }

    /// From now on, clients get their events from keyloom and not from Smithay.
    pub(in crate::backend::wayland) fn serve_clients(&self) {
        let own = &mut *self.state();
        (own.serves_clients, own.generation) = (true, None);
    }
}
