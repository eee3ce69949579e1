//! A compositor with a filter and a focus type of its own, which writes down what they see.

use std::borrow::Cow;

use keyloom::backend::wayland::{Focus, InputStage, Keyboard, KeyboardHandler};
use keyloom::seat::Event as SeatEvent;
use smithay::backend::input::{
    Axis, Device, Event, InputBackend, InputEvent, KeyState, KeyboardKeyEvent, PointerAxisEvent,
    PointerButtonEvent, PointerMotionEvent,
};
use smithay::input::keyboard::{
    FilterResult, KeyboardHandle, KeyboardTarget, Keysym, KeysymHandle, LedState, ModifiersState,
    xkb,
};
use smithay::input::{Seat, SeatHandler, SeatState};
use smithay::reexports::wayland_server::Client;
use smithay::reexports::wayland_server::backend::ClientData;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::{IsAlive, Logical, Rectangle, SERIAL_COUNTER, Serial};
use smithay::wayland::compositor::{CompositorClientState, CompositorHandler, CompositorState};
use smithay::wayland::input_method::{InputMethodHandler, PopupSurface};
use smithay::wayland::keyboard_shortcuts_inhibit::{
    KeyboardShortcutsInhibitHandler, KeyboardShortcutsInhibitState, KeyboardShortcutsInhibitor,
};
use smithay::wayland::seat::WaylandFocus;

pub type Action = &'static str;

pub struct Compositor {
    pub compositor: CompositorState,
    pub inhibitors: KeyboardShortcutsInhibitState,
    pub seats: SeatState<Self>,
    pub seat: Seat<Self>,
    pub stage: Option<InputStage<Self, Action>>,
    pub surfaces: Vec<WlSurface>,
    pub seen: Seen,
}

#[derive(Default)]
pub struct Seen {
    /// What came to its input function, such as `+A(shift)` or `button 272(ctrl)`.
    pub input: Vec<String>,
    /// The id and the name of the device of the last key.
    pub device: (String, String),
    /// The calls on its focus type.
    pub target: Vec<String>,
    pub leds: Vec<LedState>,
    /// Each with `modifier_state()` at the time.
    pub events: Vec<(SeatEvent<Action>, ModifiersState)>,
    /// The seat's layout at each `focus_changed`.
    pub layouts_at_focus: Vec<usize>,
}

impl Compositor {
    pub fn handle(&self) -> KeyboardHandle<Self> {
        self.seat.get_keyboard().unwrap()
    }

    pub fn focus(&mut self, index: usize) {
        let target = Focus(Target(self.surfaces[index].clone()));
        self.handle().set_focus(self, Some(target), SERIAL_COUNTER.next_serial());
    }

    pub fn process_input_event<B: InputBackend<Device: 'static>>(&mut self, event: InputEvent<B>) {
        if self.stage.clone().is_some_and(|stage| stage.intercept(self, &event)) {
            return;
        }
        let held = names(&self.handle().modifier_state());
        let word = match event {
            InputEvent::Keyboard { event } => {
                self.seen.device = (event.device().id(), event.device().name());
                let (code, state, serial) =
                    (event.key_code(), event.state(), SERIAL_COUNTER.next_serial());
                let filter = |own: &mut Self, held: &_, key: KeysymHandle<'_>| {
                    own.filter(held, key.modified_sym(), state)
                };
                if let Some(Some(then)) = self.handle().input(self, code, state, serial, 0, filter)
                {
                    then(self);
                }
                return;
            }
            InputEvent::PointerMotion { event } => {
                format!("move {} {}", event.delta_x(), event.delta_y())
            }
            InputEvent::PointerButton { event } => {
                format!("{:?} {:?}", event.button().unwrap(), event.state())
            }
            InputEvent::PointerAxis { event } => {
                format!("wheel {}", event.amount_v120(Axis::Vertical).unwrap())
            }
            _ => return,
        };
        self.seen.input.push(word + &held);
    }

    /// Super+Space switches the layout, Super+Tab goes to the first window, F12 is swallowed, and so
    /// is the release of F11.
    fn filter(
        &mut self,
        held: &ModifiersState,
        keysym: Keysym,
        state: KeyState,
    ) -> FilterResult<Option<fn(&mut Self)>> {
        self.seen.input.push(word(keysym, state) + &names(held));
        match (keysym, state) {
            (Keysym::space, KeyState::Pressed) if held.logo => {
                FilterResult::Intercept(Some(|own| {
                    own.handle().with_xkb_state(own, |mut context| context.cycle_next_layout());
                }))
            }
            (Keysym::Tab, KeyState::Pressed) if held.logo => {
                FilterResult::Intercept(Some(|own| own.focus(0)))
            }
            (Keysym::space | Keysym::Tab, _) if held.logo => FilterResult::Intercept(None),
            (Keysym::F12, _) | (Keysym::F11, KeyState::Released) => FilterResult::Intercept(None),
            _ => FilterResult::Forward,
        }
    }

    pub fn note_event(&mut self, event: SeatEvent<Action>) {
        if matches!(&event, SeatEvent::Binding(fired) if fired.action == "first window") {
            self.focus(0);
        }
        self.seen.events.push((event, self.handle().modifier_state()));
    }
}

pub fn word(keysym: Keysym, state: KeyState) -> String {
    format!(
        "{}{}",
        if state == KeyState::Pressed { '+' } else { '-' },
        xkb::keysym_get_name(keysym)
    )
}

/// Such as `(shift)(caps)`.
pub fn names(state: &ModifiersState) -> String {
    let all = [
        (state.shift, "(shift)"),
        (state.ctrl, "(ctrl)"),
        (state.alt, "(alt)"),
        (state.logo, "(logo)"),
        (state.caps_lock, "(caps)"),
        (state.num_lock, "(num)"),
    ];
    all.into_iter().filter_map(|(is_set, name)| is_set.then_some(name)).collect()
}

#[derive(Clone, Debug, PartialEq)]
pub struct Target(WlSurface);

impl IsAlive for Target {
    fn alive(&self) -> bool {
        self.0.alive()
    }
}

impl WaylandFocus for Target {
    fn wl_surface(&self) -> Option<Cow<'_, WlSurface>> {
        Some(Cow::Borrowed(&self.0))
    }
}

type Own = Compositor;

impl KeyboardTarget<Own> for Target {
    fn enter(&self, seat: &Seat<Own>, own: &mut Own, keys: Vec<KeysymHandle<'_>>, serial: Serial) {
        own.seen.target.push("enter".into());
        KeyboardTarget::enter(&self.0, seat, own, keys, serial);
    }

    fn leave(&self, seat: &Seat<Own>, own: &mut Own, serial: Serial) {
        own.seen.target.push("leave".into());
        KeyboardTarget::leave(&self.0, seat, own, serial);
    }

    fn key(
        &self,
        seat: &Seat<Own>,
        own: &mut Own,
        key: KeysymHandle<'_>,
        state: KeyState,
        serial: Serial,
        time: u32,
    ) {
        own.seen.target.push(word(key.modified_sym(), state));
        self.0.key(seat, own, key, state, serial, time);
    }

    fn modifiers(&self, seat: &Seat<Own>, own: &mut Own, held: ModifiersState, serial: Serial) {
        own.seen.target.push(format!("modifiers{}", names(&held)));
        self.0.modifiers(seat, own, held, serial);
    }

    fn replace(
        &self,
        old: Focus<Self>,
        seat: &Seat<Own>,
        own: &mut Own,
        keys: Vec<KeysymHandle<'_>>,
        held: ModifiersState,
        serial: Serial,
    ) {
        own.seen.target.push("replace".into());
        self.0.replace(old, seat, own, keys, held, serial);
    }
}

impl SeatHandler for Compositor {
    type KeyboardFocus = Focus<Target>;
    type PointerFocus = WlSurface;
    type TouchFocus = WlSurface;

    fn seat_state(&mut self) -> &mut SeatState<Self> {
        &mut self.seats
    }

    fn focus_changed(&mut self, _: &Seat<Self>, _: Option<&Focus<Target>>) {
        let layout = self.stage.as_ref().map(|stage| stage.with_seat(|seat| seat.layout().index()));
        self.seen.layouts_at_focus.extend(layout);
    }

    fn led_state_changed(&mut self, _: &Seat<Self>, leds: LedState) {
        self.seen.leds.push(leds);
    }
}

impl KeyboardHandler for Compositor {
    type Action = Action;

    fn keyboard_event(&mut self, _: &Keyboard<Self>, event: SeatEvent<Action>) {
        self.note_event(event);
    }
}

#[derive(Default)]
pub struct ClientState {
    pub compositor: CompositorClientState,
    pub is_untrusted: bool,
}

impl ClientData for ClientState {}

impl CompositorHandler for Compositor {
    fn compositor_state(&mut self) -> &mut CompositorState {
        &mut self.compositor
    }

    fn client_compositor_state<'a>(&self, client: &'a Client) -> &'a CompositorClientState {
        &client.get_data::<ClientState>().unwrap().compositor
    }

    fn commit(&mut self, surface: &WlSurface) {
        self.surfaces.push(surface.clone());
        self.focus(self.surfaces.len() - 1);
    }
}

impl InputMethodHandler for Compositor {
    fn new_popup(&mut self, _: PopupSurface) {}
    fn dismiss_popup(&mut self, _: PopupSurface) {}
    fn popup_repositioned(&mut self, _: PopupSurface) {}

    fn parent_geometry(&self, _: &WlSurface) -> Rectangle<i32, Logical> {
        Rectangle::default()
    }
}

impl KeyboardShortcutsInhibitHandler for Compositor {
    fn keyboard_shortcuts_inhibit_state(&mut self) -> &mut KeyboardShortcutsInhibitState {
        &mut self.inhibitors
    }

    fn new_inhibitor(&mut self, inhibitor: KeyboardShortcutsInhibitor) {
        inhibitor.activate();
    }
}

keyloom::delegate_seat!(Compositor);
smithay::delegate_compositor!(Compositor);
smithay::delegate_input_method_manager!(Compositor);
smithay::delegate_keyboard_shortcuts_inhibit!(Compositor);
