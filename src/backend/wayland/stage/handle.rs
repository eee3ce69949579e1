//! The handle that a compositor holds.

use std::cell::{RefCell, RefMut};
use std::rc::{Rc, Weak};
use std::sync::Arc;
use std::{fmt, io};

use calloop::LoopHandle;
use smithay::backend::input::InputEvent;
use smithay::input::keyboard::{KeyboardHandle, XkbConfig};
use smithay::input::{Seat as SmithaySeat, SeatHandler};
use smithay::reexports::wayland_server::DisplayHandle;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::wayland::keyboard_shortcuts_inhibit::KeyboardShortcutsInhibitorSeat;
use smithay::wayland::seat::WaylandFocus;

use super::backend::StageInput;
use super::devices::Devices;
use super::state::{Delivery, Grab, Sink, State};
use crate::backend::wayland::convert::now;
use crate::backend::wayland::mirror::Mirror;
use crate::backend::wayland::wl_keyboard::{AllClients, KeyboardServer};
use crate::seat::{Event, Seat};

/// Why an [`InputStage`] or a [`Keyboard`](crate::backend::wayland::Keyboard) could not be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Smithay could not make the keyboard that holds the focus and the grabs.
    #[error("Smithay cannot make a keyboard without the layout `us` of xkeyboard-config: {0}")]
    Smithay(#[from] smithay::input::keyboard::Error),
    /// The event loop could not be given a timer.
    #[error("cannot add the keyboard's timer to the event loop: {0}")]
    Timer(#[from] io::Error),
}

/// keyloom in front of a compositor's own input function.
///
/// The compositor offers it each input event. Keys are taken, go through the [`Seat`], and come back
/// as events of [`StageInput`], with Smithay's keyboard in the state to read them in. The
/// compositor's filter, bindings and focus type stay as they are.
///
/// A clone is another handle to it, and the last one ends it. `A` is the action of the seat's own
/// bindings, if it has any.
///
/// ```
/// use keyloom::backend::wayland::InputStage;
/// use keyloom::machine::Direction;
/// use keyloom::seat::{DeviceInfo, Seat};
/// use keyloom::settings::Settings;
/// use keyloom::{Keycode, Keymap, Keysym, Names};
/// use smithay::backend::input::{Event, InputBackend, InputEvent, KeyState, KeyboardKeyEvent};
/// use smithay::input::keyboard::FilterResult;
/// use smithay::utils::SERIAL_COUNTER;
#[doc = include_str!("../hidden_state.txt")]
///
/// struct State {
///     seats: SeatState<Self>,
///     stage: InputStage<Self>,
///     pressed: Vec<Keysym>,
/// }
///
/// impl State {
///     fn process_input_event<B: InputBackend<Device: 'static>>(&mut self, event: InputEvent<B>) {
///         if self.stage.clone().intercept(self, &event) {
///             return;
///         }
///         // From here on, this is a stock compositor.
///         if let InputEvent::Keyboard { event } = event {
///             let (serial, time) = (SERIAL_COUNTER.next_serial(), event.time_msec());
///             let keyboard = self.stage.handle();
///             keyboard.input(self, event.key_code(), event.state(), serial, time, |state, _, key| {
///                 if event.state() == KeyState::Pressed {
///                     state.pressed.push(key.modified_sym());
///                 }
///                 FilterResult::<()>::Forward
///             });
///         }
///     }
/// }
/// # impl SeatHandler for State {
/// #     type KeyboardFocus = WlSurface; type PointerFocus = WlSurface; type TouchFocus = WlSurface;
/// #     fn seat_state(&mut self) -> &mut SeatState<Self> { &mut self.seats }
/// # }
/// # smithay::delegate_seat!(State);
///
/// let mut settings = Settings::default();
/// settings.sticky_keys = true;
/// let keys = Seat::new(Keymap::from_names(&Names::new().layout("us"))?, &settings);
/// let sink = State::process_input_event;
/// let stage = InputStage::new(&mut seat, &display_handle, &loop_handle, keys, sink)?;
/// let mut state = State { seats, stage: stage.clone(), pressed: Vec::new() };
///
/// // With no keyboard at hand, tap Shift and then A on the seat itself.
/// stage.update(&mut state, |seat| {
///     let device = seat.add_device(DeviceInfo::new("AT keyboard"));
///     for keycode in [50, 38].map(Keycode::new) {
///         seat.key(device, seat.now(), keycode, Direction::Down);
///         seat.key(device, seat.now(), keycode, Direction::Up);
///     }
/// });
/// assert_eq!(state.pressed, [Keysym::Shift_L, Keysym::A]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[doc(alias = "KeyboardHandle")]
pub struct InputStage<D: SeatHandler, A = ()>(pub(super) Rc<Shared<D, A>>);

pub(super) struct Shared<D: SeatHandler, A> {
    pub(super) display: DisplayHandle,
    pub(super) clients: Arc<AllClients>,
    pub(super) smithay_seat: SmithaySeat<D>,
    pub(super) handle: KeyboardHandle<D>,
    /// A pointer, so that only making a stage asks for `WaylandFocus`.
    pub(super) focused_surface: fn(&KeyboardHandle<D>) -> Option<WlSurface>,
    pub(super) state: RefCell<State<D, A>>,
    pub(super) delivery: RefCell<Delivery<D>>,
}

/// A handle that does not keep the stage alive.
pub(crate) struct WeakStage<D: SeatHandler, A>(Weak<Shared<D, A>>);

impl<D: SeatHandler, A> WeakStage<D, A> {
    pub(crate) fn upgrade(&self) -> Option<InputStage<D, A>> {
        self.0.upgrade().map(InputStage)
    }
}

impl<D, A> InputStage<D, A>
where
    D: SeatHandler<KeyboardFocus: WaylandFocus> + 'static,
    A: Clone + 'static,
{
    /// Puts `seat` in charge of the keyboard of `smithay_seat`, and adds one if there is none.
    ///
    /// `process_input_event` is the compositor's usual input function. Timers run on `event_loop`.
    /// The keymap and the repeat settings are those of `seat` from then on, while the locks and the
    /// layout that Smithay's keyboard has are kept.
    pub fn new(
        smithay_seat: &mut SmithaySeat<D>,
        display: &DisplayHandle,
        event_loop: &LoopHandle<'_, D>,
        seat: Seat<A>,
        process_input_event: impl FnMut(&mut D, InputEvent<StageInput>) + 'static,
    ) -> Result<Self, Error> {
        let sink = Sink::Compositor(Box::new(process_input_event));
        Self::with_sink(smithay_seat, display, event_loop, seat, sink)
    }

    pub(in crate::backend::wayland) fn with_sink(
        smithay_seat: &mut SmithaySeat<D>,
        display: &DisplayHandle,
        event_loop: &LoopHandle<'_, D>,
        seat: Seat<A>,
        sink: Sink<D>,
    ) -> Result<Self, Error> {
        let handle = match smithay_seat.get_keyboard() {
            Some(handle) => handle,
            None => add_keyboard(smithay_seat)?,
        };
        let state = State {
            server: KeyboardServer::new(display, seat.view().into(), seat.repeat_info()),
            seat,
            serves_clients: false,
            down: Vec::new(),
            generation: None,
            devices: Devices::default(),
            windows: Default::default(),
            window_count: 0,
            observers: Vec::new(),
            sleep_hooks: Vec::new(),
        };
        let delivery = Delivery {
            sink,
            mirror: Mirror::new(handle.clone()),
            load_at: None,
            told: None,
            grab: Grab::None,
            suspended_grab: None,
        };
        let stage = Self(Rc::new(Shared {
            display: display.clone(),
            clients: AllClients::of::<D>(display),
            smithay_seat: smithay_seat.clone(),
            handle,
            focused_surface: |handle| Some(handle.current_focus()?.wl_surface()?.into_owned()),
            state: RefCell::new(state),
            delivery: RefCell::new(delivery),
        }));
        stage.insert_source(event_loop)?;
        let weak = || stage.downgrade();
        *smithay_seat.user_data().get_or_insert(|| RefCell::new(weak())).borrow_mut() = weak();
        Ok(stage)
    }
}

/// Smithay makes a keyboard only from names. These compile quickest, and all are given, so that no
/// `XKB_DEFAULT_*` variable can spoil them.
fn add_keyboard<D>(seat: &mut SmithaySeat<D>) -> Result<KeyboardHandle<D>, Error>
where
    D: SeatHandler + 'static,
{
    let mut add = |rules, model, layout| {
        let options = Some(String::new());
        seat.add_keyboard(XkbConfig { rules, model, layout, variant: "", options }, 0, 0)
    };
    Ok(add("base", "empty", "empty").or_else(|_| add("evdev", "pc105", "us"))?)
}

impl<D: SeatHandler + 'static, A: Clone + 'static> InputStage<D, A> {
    /// The stage that was made for a Smithay seat.
    pub fn of(smithay_seat: &SmithaySeat<D>) -> Option<Self> {
        smithay_seat.user_data().get::<RefCell<WeakStage<D, A>>>()?.borrow().upgrade()
    }

    /// Smithay's keyboard, which has the focus and the grabs, and a copy of the state.
    pub fn handle(&self) -> KeyboardHandle<D> {
        self.0.handle.clone()
    }

    /// Reads or changes the seat. What follows from that is delivered before the event loop sleeps.
    ///
    /// This is safe anywhere, even in `focus_changed` or a grab. `access` must not use the stage.
    pub fn with_seat<R>(&self, access: impl FnOnce(&mut Seat<A>) -> R) -> R {
        let seat = &mut self.state_for_input().seat;
        seat.advance(now());
        access(seat)
    }

    /// [`Self::with_seat`], with the events delivered before it returns.
    ///
    /// Like Smithay's `input`, this must not be called from `focus_changed` or from a grab.
    pub fn update<R>(&self, state: &mut D, change: impl FnOnce(&mut Seat<A>) -> R) -> R {
        self.follow_compositor(state);
        let result = self.with_seat(change);
        self.deliver(state);
        result
    }

    /// Calls `handler` with each event of the seat, after it has been passed on.
    ///
    /// This is how a compositor hears of the seat's own bindings, of bells, and of changes to the
    /// accessibility features. No lock is held, so the handler may move the focus or use the stage.
    pub fn on_event(&self, mut handler: impl FnMut(&mut D, &Event<A>) + 'static) {
        self.observe(move |state, event| {
            handler(state, event);
            true
        });
    }

    /// [`Self::on_event`], for as long as `observer` returns true.
    pub(crate) fn observe(&self, observer: impl FnMut(&mut D, &Event<A>) -> bool + 'static) {
        self.state().observers.push(Box::new(observer));
    }

    /// Calls `hook` each time before the event loop sleeps, for as long as it returns true.
    #[allow(dead_code, reason = "only some features use it")]
    pub(crate) fn before_each_sleep(&self, hook: impl FnMut() -> bool + 'static) {
        self.state().sleep_hooks.push(Box::new(hook));
    }

    pub(crate) fn downgrade(&self) -> WeakStage<D, A> {
        WeakStage(Rc::downgrade(&self.0))
    }

    pub(crate) fn smithay_seat(&self) -> &SmithaySeat<D> {
        &self.0.smithay_seat
    }

    pub(crate) fn state(&self) -> RefMut<'_, State<D, A>> {
        self.0.state.borrow_mut()
    }

    /// The state, with the seat knowing whether the client with the focus inhibits its bindings.
    pub(super) fn state_for_input(&self) -> RefMut<'_, State<D, A>> {
        let mut state = self.state();
        let inhibitor = state.server.focused_surface().and_then(|surface| {
            self.0.smithay_seat.keyboard_shortcuts_inhibitor_for_surface(surface)
        });
        state.seat.set_inhibited_by_client(inhibitor.is_some_and(|it| it.is_active()));
        state
    }
}

impl<D: SeatHandler, A> Clone for InputStage<D, A> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<D: SeatHandler, A> Clone for WeakStage<D, A> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<D: SeatHandler, A> PartialEq for InputStage<D, A> {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl<D: SeatHandler, A> Eq for InputStage<D, A> {}

impl<D: SeatHandler + 'static, A> fmt::Debug for InputStage<D, A> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.0.smithay_seat.name();
        formatter.debug_struct("InputStage").field("seat", &name).finish_non_exhaustive()
    }
}
