//! From the seat's events to Smithay, the compositor, clients and LEDs.

use smithay::backend::input::InputEvent;
use smithay::input::SeatHandler;
use smithay::utils::SERIAL_COUNTER;

use super::backend::{StageDevice, StageEvent, detail, pointer_event};
use super::handle::InputStage;
use super::state::{Delivery, Sink};
use crate::backend::wayland::convert::{key_state, now, rate_and_delay};
use crate::backend::wayland::mirror::SPARE_KEY;
use crate::backend::wayland::view::View;
use crate::backend::wayland::wl_keyboard::Key;
use crate::keymap::{Action, Keycode};
use crate::machine::{self, Direction, Masks, StateParts, Time};
use crate::seat::{DeviceId, Event, KeyEvent, Seat};

impl<D: SeatHandler + 'static, A: Clone + 'static> InputStage<D, A> {
    /// Catches up with all that the compositor has done, before the seat is given more.
    pub(in crate::backend::wayland) fn follow_compositor(&self, state: &mut D) {
        let Ok(mut delivery) = self.0.delivery.try_borrow_mut() else { return };
        self.follow_smithay(&mut delivery, state);
        if self.state().seat.has_events() {
            self.run(&mut delivery, state);
        }
    }

    /// Empties the seat's queue. A call from a callback leaves that to the call that is under way.
    pub(in crate::backend::wayland) fn deliver(&self, state: &mut D) {
        if let Ok(mut delivery) = self.0.delivery.try_borrow_mut() {
            self.run(&mut delivery, state);
        }
    }

    fn follow_smithay(&self, delivery: &mut Delivery<D>, state: &mut D) {
        self.adopt(delivery, state);
        self.follow_focus(delivery);
        self.follow_grab(delivery, state);
    }

    fn run(&self, delivery: &mut Delivery<D>, state: &mut D) {
        let mut is_reconfigured = false;
        loop {
            is_reconfigured |= self.follow_configuration(delivery);
            let Some(event) = self.state().seat.next_event() else { break };
            self.pass_on(delivery, state, &event);
            self.notify(delivery, state, &event);
            self.follow_smithay(delivery, state);
        }
        if delivery.load_at.is_some_and(|time| time <= now()) {
            self.load_mirror(delivery, state);
        }
        self.show_seat(delivery, state);
        let own = &mut *self.state();
        let needs_retry = own.server.retry_at().is_some_and(|retry| retry <= now());
        if is_reconfigured || needs_retry {
            own.server.catch_up_unfocused(own.seat.physical_view().0);
        }
        own.server.drop_unused_files();
    }

    /// Keymaps and modifiers are only noted, and sent when something depends on them.
    fn pass_on(&self, delivery: &mut Delivery<D>, state: &mut D, event: &Event<A>) {
        use machine::Event::{PointerButton, PointerMotion, SwitchScreen, Terminate};
        match event {
            Event::Keymap(keymap) => self.state().server.note_keymap(keymap),
            Event::Modifiers(masks) => self.state().server.view.masks = *masks,
            Event::Key(key) => self.pass_key(delivery, state, key),
            Event::RepeatInfo(repeat) => {
                self.state().server.note_repeat(*repeat);
                let (rate, delay) = rate_and_delay(*repeat);
                self.0.handle.change_repeat_info(rate, delay);
            }
            Event::Leds(leds) => {
                // The compositor may light them too when Smithay's change, and knows fewer.
                self.show_physical(delivery, state);
                self.state().devices.show_leds(*leds);
            }
            Event::Binding(_) => self.show_seat(delivery, state),
            Event::Machine(event @ (PointerButton { .. } | PointerMotion { .. })) => {
                self.pass_pointer_event(delivery, state, *event);
            }
            Event::Machine(SwitchScreen(screen)) => {
                self.pass_action_key(delivery, state, Action::SwitchScreen(*screen));
            }
            Event::Machine(Terminate) => self.pass_action_key(delivery, state, Action::Terminate),
            _ => {}
        }
    }

    fn notify(&self, delivery: &mut Delivery<D>, state: &mut D, event: &Event<A>) {
        let mut observers = std::mem::take(&mut self.state().observers);
        if !observers.is_empty() && !matches!(event, Event::Key(_)) {
            self.show_physical(delivery, state);
        }
        observers.retain_mut(|observer| observer(state, event));
        let added = &mut self.state().observers;
        observers.append(added);
        *added = observers;
    }

    fn pass_key(&self, delivery: &mut Delivery<D>, state: &mut D, key: &KeyEvent) {
        let KeyEvent { keycode, direction, .. } = *key;
        if keycode == SPARE_KEY {
            return self.state().server.key(Key::now(keycode, direction));
        }
        self.load_mirror(delivery, state);
        self.tell_focus(delivery, state);
        let (view, is_for_input_method) = {
            let own = &mut *self.state();
            own.server.has_passed_key = false;
            own.down.retain(|&down| down != keycode);
            (view_for_filter(&own.seat, &own.server.view, key), own.server.input_method.is_some())
        };
        self.show(delivery, state, &view);
        self.give_key(delivery, state, key.device, key.time, keycode, direction);

        let own = &mut *self.state();
        let input_method = own.server.input_method.as_mut().filter(|_| is_for_input_method);
        match (direction, input_method) {
            (Direction::Down, Some(input_method)) => input_method.held.push(keycode),
            // Only now, since the compositor may move the focus, and `enter` must not list the key.
            (Direction::Down, None) => own.down.push(keycode),
            // Its release must not overtake a press that the input method has yet to return.
            (Direction::Up, Some(input_method)) if input_method.held.contains(&keycode) => {
                input_method.held.retain(|&held| held != keycode);
            }
            // Whichever filter or grab has taken the release, a client that got the press needs it.
            (Direction::Up, _) => own.server.release(keycode),
        }
    }

    fn give_key(
        &self,
        delivery: &mut Delivery<D>,
        state: &mut D,
        device: Option<DeviceId>,
        time: Time,
        keycode: Keycode,
        direction: Direction,
    ) {
        match &mut delivery.sink {
            Sink::Compositor(process_input_event) => {
                let device = self.device(device);
                let event = StageEvent { device, time, detail: detail::Key(keycode, direction) };
                process_input_event(state, InputEvent::Keyboard { event });
            }
            Sink::Smithay => {
                let (handle, key_state) = (&self.0.handle, key_state(direction));
                let (serial, time) = (SERIAL_COUNTER.next_serial(), time.as_millis() as u32);
                // An input method is told of modifiers by us, in the terms of its own keymap.
                let masks = delivery.mirror.masks();
                let has_changed = self.state().server.input_method.is_none()
                    && std::mem::replace(&mut delivery.told, masks) != masks;
                handle.input_intercept(state, keycode, key_state, |_, _, _| ());
                handle.input_forward(state, keycode, key_state, serial, time, has_changed);
            }
        }
    }

    fn pass_pointer_event(&self, delivery: &mut Delivery<D>, state: &mut D, event: machine::Event) {
        self.tell_focus(delivery, state);
        let Sink::Compositor(process_input_event) = &mut delivery.sink else { return };
        let time = self.state().seat.now();
        if let Some(event) = pointer_event(self.device(None), time, event) {
            process_input_event(state, event);
        }
    }

    fn device(&self, id: Option<DeviceId>) -> StageDevice {
        let own = &mut *self.state();
        own.devices.identity(&own.seat, id)
    }

    /// The machine keeps a key such as Ctrl+Alt+F1 to itself, while a compositor's filter looks for
    /// its keysym. So the filter gets a tap of the key that has `action`.
    fn pass_action_key(&self, delivery: &mut Delivery<D>, state: &mut D, action: Action) {
        if matches!(delivery.sink, Sink::Smithay) {
            return;
        }
        let (view, time) = {
            let own = self.state();
            (own.server.view.clone(), own.seat.now())
        };
        let (keymap, masks) = (view.keymap.keymap(), view.masks);
        let has_action = |&keycode: &Keycode| {
            let lookup = keymap.lookup(keycode, masks.effective(), masks.group);
            lookup.is_some_and(|lookup| lookup.actions().contains(&action))
        };
        let Some(keycode) = keymap.keys().map(|key| key.keycode()).find(has_action) else { return };
        self.load_mirror(delivery, state);
        self.tell_focus(delivery, state);
        self.show(delivery, state, &view);
        for direction in [Direction::Down, Direction::Up] {
            self.give_key(delivery, state, None, time, keycode, direction);
        }
        self.state().server.release(keycode);
    }
}

/// The state that a filter expects with a key: as in Smithay, that after the key. But the filter
/// must still see the latch that the key uses up, and the layout that it was pressed in.
fn view_for_filter<A: Clone>(seat: &Seat<A>, before: &View, key: &KeyEvent) -> View {
    let group = before.keymap.group_of(key.layout).unwrap_or(before.masks.group);
    let mut masks = Masks { group, ..before.masks };
    for event in seat.queued_events().take_while(|event| !matches!(event, Event::Key(_))) {
        if let Event::Machine(machine::Event::State(after)) = event {
            if after.changed.contains(StateParts::BASE_MODS) {
                masks.base = after.masks.base;
            }
            masks.latched |= after.masks.latched;
            masks.locked = after.masks.locked;
            break;
        }
    }
    View { keymap: before.keymap.clone(), masks }
}
