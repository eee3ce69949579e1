//! Smithay's keyboard grabs, which have no hooks and so are watched from outside.

use smithay::input::SeatHandler;
use smithay::wayland::input_method::{InputMethodKeyboardGrab, InputMethodSeat};

use super::handle::InputStage;
use super::state::{Delivery, Grab, SuspendedGrab};
use crate::backend::wayland::wl_keyboard::InputMethod;

/// What there is to do about the grab.
enum Change {
    /// Another has the keyboard now.
    Note(Grab),
    /// The input method has gone without releasing its grab.
    Unset,
    /// The session is locked, and a password must not reach the input method.
    Suspend,
    Resume,
}

impl<D: SeatHandler + 'static, A: Clone + 'static> InputStage<D, A> {
    pub(super) fn grab_has_changed(&self, delivery: &Delivery<D>) -> bool {
        self.next_change(delivery).is_some()
    }

    pub(super) fn follow_grab(&self, delivery: &mut Delivery<D>, state: &mut D) {
        while let Some(change) = self.next_change(delivery) {
            match change {
                Change::Note(grab) => self.note_grab(delivery, grab),
                Change::Unset => self.0.handle.unset_grab(state),
                Change::Suspend => self.suspend_grab(delivery, state),
                Change::Resume => self.resume_grab(delivery, state),
            }
        }
    }

    fn next_change(&self, delivery: &Delivery<D>) -> Option<Change> {
        let grab = self.0.handle.with_grab(|serial, grab| {
            let is_input_method = grab.is::<InputMethodKeyboardGrab>();
            if is_input_method { Grab::InputMethod(serial) } else { Grab::Compositor(serial) }
        });
        let (grab, own) = (grab.unwrap_or(Grab::None), self.state());
        let has_ended = || own.server.input_method.as_ref().is_some_and(InputMethod::has_ended);
        let is_locked = own.seat.is_session_locked();
        match grab {
            _ if grab != delivery.grab => Some(Change::Note(grab)),
            Grab::InputMethod(_) if has_ended() => Some(Change::Unset),
            Grab::InputMethod(_) if is_locked => Some(Change::Suspend),
            // Not while the last keys of the password are on their way.
            Grab::None if delivery.suspended_grab.is_some() && !is_locked => {
                (own.down.is_empty() && !own.seat.has_events()).then_some(Change::Resume)
            }
            _ => None,
        }
    }

    fn note_grab(&self, delivery: &mut Delivery<D>, grab: Grab) {
        let own = &mut *self.state();
        (own.server.input_method, own.server.has_passed_key) = (None, false);
        match grab {
            // The window has not heard what the grab has.
            Grab::None => delivery.told = None,
            Grab::InputMethod(_) => {
                delivery.suspended_grab = None;
                own.server.input_method =
                    InputMethod::with_new_grab(&self.0.display, &self.0.clients);
                if !own.serves_clients {
                    own.server.assume_input_method_keymap();
                }
            }
            Grab::Compositor(_) => {}
        }
        delivery.grab = grab;
    }

    fn suspend_grab(&self, delivery: &mut Delivery<D>, state: &mut D) {
        let mut input_method = self.state().server.input_method.take();
        input_method.iter_mut().for_each(InputMethod::release_all);
        let grab = self.0.handle.with_grab(|serial, grab| {
            Some((serial, grab.downcast_ref::<InputMethodKeyboardGrab>()?.clone()))
        });
        delivery.suspended_grab =
            grab.flatten().map(|(serial, grab)| SuspendedGrab { grab, serial, input_method });
        self.0.handle.unset_grab(state);
    }

    fn resume_grab(&self, delivery: &mut Delivery<D>, state: &mut D) {
        if let Some(SuspendedGrab { grab, serial, input_method }) = delivery.suspended_grab.take()
            && self.0.smithay_seat.input_method().keyboard_grabbed()
        {
            self.0.handle.set_grab(state, grab, serial);
            delivery.grab = Grab::InputMethod(serial);
            self.state().server.input_method = input_method;
        }
    }
}
