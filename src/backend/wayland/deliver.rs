//! From the seat's events to Smithay, clients, LEDs and the compositor.

use smithay::utils::SERIAL_COUNTER;

use super::mirror::key_state;
use super::receiver::Stroke;
use super::{Keyboard, KeyboardHandler, pump};
use crate::machine::{self, Direction, Time};
use crate::seat::{Event, KeyEvent};

impl<D: KeyboardHandler> Keyboard<D> {
    /// Whether there is work to do at once.
    pub(super) fn prepare_to_sleep(&self) -> bool {
        let shared = &self.0;
        let mut seat = shared.seat.borrow_mut();
        shared.devices.borrow_mut().flush(&mut seat);
        seat.has_events()
            || shared.has_news.get()
            || shared.generation.get() != Some(seat.generation())
            || self.input_method_has_changed()
    }

    pub(super) fn next_deadline(&self) -> Option<Time> {
        let retry = self.0.clients.borrow().retry_at();
        self.0.seat.borrow().next_deadline().into_iter().chain(retry).min()
    }

    /// Runs from the event loop, where the compositor may not know that clients have been written to.
    pub(super) fn wake(&self, state: &mut D) {
        self.update(state, |_| ());
        let _ = self.0.display.clone().flush_clients();
    }

    /// Empties the seat's queue. A call from a handler leaves that to the call that is under way.
    pub(super) fn deliver(&self, state: &mut D) {
        let shared = &self.0;
        if shared.is_delivering.replace(true) {
            return;
        }
        let mut is_reconfigured = false;
        loop {
            is_reconfigured |= self.follow_configuration(state);
            self.follow_input_method();
            let masks = shared.seat.borrow().machine().masks();
            shared.mirror.set_state(state, masks);
            let Some(event) = shared.seat.borrow_mut().next_event() else { break };
            self.pass_on(state, &event);
            state.keyboard_event(self, event);
        }
        shared.mirror.tell_focus(state, &shared.smithay_seat);
        {
            let (seat, mut clients) = (shared.seat.borrow(), shared.clients.borrow_mut());
            clients.catch_up_focus();
            if is_reconfigured || clients.retry_at().is_some_and(|retry| retry <= pump::now()) {
                clients.catch_up_everyone(seat.physical_view().0);
            }
            clients.catch_up_x_servers(seat.physical_view());
            clients.drop_unused_files();
        }
        shared.is_delivering.set(false);
        shared.has_news.set(false);
        #[cfg(feature = "xwayland")]
        self.tell_watchers();
    }

    /// Does all that is slow about a new keymap, so that no key has to. Returns whether there is one.
    fn follow_configuration(&self, state: &mut D) -> bool {
        let shared = &self.0;
        let seat = shared.seat.borrow();
        if shared.generation.replace(Some(seat.generation())) == Some(seat.generation()) {
            return false;
        }
        tracing::debug!("the seat is configured with {:?}", seat.keymap());
        shared.clients.borrow_mut().prepare_files(seat.client_keymaps());
        let own = seat.client_keymaps().next().cloned();
        drop(seat);
        if let Some(own) = own {
            shared.mirror.set_keymap(state, own);
        }
        true
    }

    /// Keymaps and modifiers are only noted, and sent when something depends on them.
    fn pass_on(&self, state: &mut D, event: &Event<D::Action>) {
        use machine::Event::{PointerButton, PointerMotion};
        let clients = || self.0.clients.borrow_mut();
        match event {
            Event::Keymap(keymap) => clients().note_keymap(keymap),
            Event::Modifiers(masks) => clients().note_masks(*masks),
            Event::Key(key) => self.forward(state, key),
            Event::RepeatInfo(repeat) => {
                clients().note_repeat(*repeat);
                self.0.mirror.set_repeat(*repeat);
            }
            Event::Leds(leds) => self.0.devices.borrow_mut().show_leds(*leds),
            Event::Binding(_) | Event::Machine(PointerButton { .. } | PointerMotion { .. }) => {
                clients().catch_up_focus();
            }
            Event::Machine(_) => {}
        }
    }

    /// Sends a key through Smithay's grab, which as a rule gives it to [`Focus`](super::Focus).
    fn forward(&self, state: &mut D, key: &KeyEvent) {
        let (shared, KeyEvent { keycode, direction, .. }) = (&self.0, *key);
        let (serial, time) = (SERIAL_COUNTER.next_serial(), key.time.as_millis() as u32);
        let is_for_input_method = shared.clients.borrow_mut().catch_up_input_method();
        if direction == Direction::Up {
            shared.clients.borrow_mut().down.retain(|&down| down != keycode);
        }
        // Smithay would send an input method the mirror's state, which is not that of every keyboard.
        let with_modifiers = !is_for_input_method && shared.mirror.take_change();
        shared.mirror.note_key(state, keycode, direction);
        let handle = shared.mirror.handle();
        handle.input_forward(state, keycode, key_state(direction), serial, time, with_modifiers);

        let mut clients = shared.clients.borrow_mut();
        match direction {
            // Only now, since a grab may move the focus, and `enter` must not list the key.
            Direction::Down if !is_for_input_method => clients.down.push(keycode),
            Direction::Down => {}
            // Whichever grab has taken the release, a client that got the press needs it.
            Direction::Up => clients.key(Stroke { serial, time, keycode, direction }),
        }
    }
}
