//! Showing the state to Smithay's keyboard, and telling whoever has the keyboard of it.

use smithay::backend::input::KeyState;
use smithay::input::SeatHandler;
use smithay::input::keyboard::KeyboardTarget;
use smithay::utils::SERIAL_COUNTER;
use smithay::wayland::compositor::get_role;
use smithay::wayland::shell::xdg::XDG_POPUP_ROLE;

use super::handle::InputStage;
use super::state::{Delivery, Grab};
use crate::backend::wayland::convert::now;
use crate::backend::wayland::mirror::SPARE_KEY;
use crate::backend::wayland::view::View;

impl<D: SeatHandler + 'static, A: Clone + 'static> InputStage<D, A> {
    /// Has Smithay read keys in `view`.
    pub(super) fn show(&self, delivery: &mut Delivery<D>, state: &mut D, view: &View) {
        let (serves_clients, leds) = {
            let own = self.state();
            (own.serves_clients, own.seat.leds())
        };
        if !serves_clients && delivery.mirror.install(state, &view.keymap) {
            delivery.told = None;
        }
        delivery.mirror.show(state, view, leds);
    }

    /// Between keys, `modifier_state()` is that of the physical devices.
    pub(super) fn show_physical(&self, delivery: &mut Delivery<D>, state: &mut D) {
        let view = {
            let own = self.state();
            let physical = own.seat.physical_view();
            // Smithay would send any other keymap to its clients, ahead of the keys before it.
            if own.serves_clients || *physical.0 == own.server.view.keymap {
                physical.into()
            } else {
                own.server.view.clone()
            }
        };
        self.show(delivery, state, &view);
    }

    /// Brings both the focus and Smithay's keyboard up to date.
    pub(super) fn show_seat(&self, delivery: &mut Delivery<D>, state: &mut D) {
        let serves_clients = self.state().serves_clients;
        if serves_clients {
            self.show_physical(delivery, state);
        }
        self.tell_focus(delivery, state);
        if !serves_clients {
            self.show_physical(delivery, state);
        }
    }

    /// Tells the focus, or the grab in front of it, of the keymap and the state as of the last event.
    pub(super) fn tell_focus(&self, delivery: &mut Delivery<D>, state: &mut D) {
        let mut own = self.state();
        own.server.catch_up_input_method();
        // A popup's grab passes every key on. Of any other, that is known only by trying.
        let is_popup = |surface| get_role(surface) == Some(XDG_POPUP_ROLE);
        let is_open = !matches!(delivery.grab, Grab::Compositor(_))
            || own.server.has_passed_key
            || own.server.focused_surface().is_some_and(is_popup);

        if own.serves_clients {
            if is_open {
                own.server.catch_up_focus();
                drop(own);
                self.tell_target(delivery, state);
            }
            return;
        }
        let view = own.server.view.clone();
        drop(own);
        // An input method passes modifiers on by itself, through Smithay's virtual keyboard.
        let is_told = delivery.told == Some(view.masks) && delivery.mirror.has_keymap(&view.keymap);
        if is_told || matches!(delivery.grab, Grab::InputMethod(_)) {
            return;
        }
        self.show(delivery, state, &view);
        if is_open {
            self.tell_target(delivery, state);
        } else {
            // A grab hears of modifiers only with a key.
            delivery.told = Some(view.masks);
            let (serial, time) = (SERIAL_COUNTER.next_serial(), now().as_millis() as u32);
            self.0.handle.input_forward(state, SPARE_KEY, KeyState::Released, serial, time, true);
        }
    }

    /// Gives the compositor's focus type the state of Smithay's keyboard, if it is a new one.
    fn tell_target(&self, delivery: &mut Delivery<D>, state: &mut D) {
        let (handle, masks) = (&self.0.handle, delivery.mirror.masks());
        if std::mem::replace(&mut delivery.told, masks) != masks
            && let Some(focus) = handle.current_focus()
        {
            let serial = SERIAL_COUNTER.next_serial();
            focus.modifiers(&self.0.smithay_seat, state, handle.modifier_state(), serial);
        }
    }
}
