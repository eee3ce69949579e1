//! An input stage whose keys keyloom itself sends to clients.

use std::cell::RefCell;
use std::fmt;

use calloop::LoopHandle;
use smithay::backend::input::{InputBackend, InputEvent};
use smithay::input::keyboard::KeyboardHandle;
use smithay::input::{Seat as SmithaySeat, SeatHandler};
use smithay::reexports::wayland_server::{Client, DisplayHandle};

use super::focus::WrappedFocus;
use super::stage::{Error, InputStage, Sink, WeakStage};
use super::x_server;
use crate::seat::{Event, Seat};

/// The compositor's side of a [`Keyboard`].
///
/// A compositor that keeps its own bindings needs only `type Action = ();`. [`Keyboard`] has an example.
pub trait KeyboardHandler: SeatHandler<KeyboardFocus: WrappedFocus> + 'static {
    /// What bindings are bound to.
    type Action: Clone;

    /// Gets every event of the seat. No lock is held, so it may move the focus or call `keyboard`.
    ///
    /// keyloom sees to clients and LEDs. What is left to act on is [`Event::Binding`], and what
    /// [`Event::Machine`] asks for: bells and, after [`Keyboard::new`], pointer motion, buttons and
    /// a switch of VT.
    fn keyboard_event(&mut self, keyboard: &Keyboard<Self>, event: Event<Self::Action>) {
        let _ = (keyboard, event);
    }

    /// Whether a client is an X server, which needs its own form of the keymap.
    ///
    /// The default recognises those that Smithay has started, with the feature `xwayland`. Whatever
    /// this says, so is a process that is named `Xwayland` or `xwayland-satellite`.
    fn is_xwayland(&self, client: &Client) -> bool {
        x_server::is_smithays(client)
    }
}

/// The keyboard of one Smithay seat, with keyloom serving `wl_keyboard`.
///
/// It needs [`Focus`](super::Focus), [`KeyboardHandler`], and [`delegate_seat!`](crate::delegate_seat)
/// or [`delegate_dispatch2!`](crate::delegate_dispatch2). It is a handle to its stage, and serves
/// clients for as long as any handle of either kind is left.
///
/// A compositor with a filter makes it with [`Self::from_stage`]. This one leaves its bindings to the seat:
///
/// ```
/// use keyloom::backend::wayland::{Focus, Keyboard, KeyboardHandler};
/// use keyloom::machine::Direction;
/// use keyloom::seat::{DeviceInfo, Event, Seat};
/// use keyloom::{Keycode, Keymap, Names};
#[doc = include_str!("hidden_state.txt")]
///
/// struct State {
///     seats: SeatState<Self>,
///     started: Vec<&'static str>,
/// }
///
/// impl SeatHandler for State {
///     type KeyboardFocus = Focus<WlSurface>;
///     type PointerFocus = WlSurface;
///     type TouchFocus = WlSurface;
///
///     fn seat_state(&mut self) -> &mut SeatState<Self> {
///         &mut self.seats
///     }
/// }
///
/// impl KeyboardHandler for State {
///     type Action = &'static str;
///
///     fn keyboard_event(&mut self, _: &Keyboard<Self>, event: Event<&'static str>) {
///         if let Event::Binding(fired) = event {
///             self.started.push(fired.action);
///         }
///     }
/// }
///
/// keyloom::delegate_seat!(State);
///
/// let mut keys = Seat::new(Keymap::from_names(&Names::new().layout("us"))?, &Default::default());
/// keys.bind("Super+Return".parse()?, "foot");
/// let keyboard = Keyboard::new(&mut seat, &display_handle, &loop_handle, keys)?;
/// let mut state = State { seats, started: Vec::new() };
///
/// // A compositor calls `keyboard.input_event` here. This presses Super and Return on the seat itself.
/// keyboard.update(&mut state, |seat| {
///     let device = seat.add_device(DeviceInfo::new("AT keyboard"));
///     for keycode in [133, 36].map(Keycode::new) {
///         seat.key(device, seat.now(), keycode, Direction::Down);
///     }
/// });
/// assert_eq!(state.started, ["foot"]);
/// assert!(keyboard.handle().modifier_state().logo);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[doc(alias = "wl_keyboard", alias = "add_keyboard")]
pub struct Keyboard<D: KeyboardHandler>(InputStage<D, D::Action>);

/// How a Smithay seat finds its keyboard.
pub(crate) struct WeakKeyboard<D: KeyboardHandler>(WeakStage<D, D::Action>);

impl<D: KeyboardHandler> WeakKeyboard<D> {
    pub(crate) fn upgrade(&self) -> Option<Keyboard<D>> {
        self.0.upgrade().map(Keyboard)
    }
}

impl<D: KeyboardHandler> Keyboard<D> {
    /// Serves the keys that pass `stage` and the compositor's filter to clients.
    ///
    /// Call it before any client connects. A `wl_keyboard` that exists already stays Smithay's.
    pub fn from_stage(stage: InputStage<D, D::Action>) -> Self {
        stage.serve_clients();
        let keyboard = Self(stage);
        let (weak, user_data) = (|| keyboard.downgrade(), keyboard.0.smithay_seat().user_data());
        *user_data.get_or_insert(|| RefCell::new(weak())).borrow_mut() = weak();
        let own = weak();
        keyboard.0.on_event(move |state, event| {
            if let Some(keyboard) = own.upgrade() {
                state.keyboard_event(&keyboard, event.clone());
            }
        });
        keyboard
    }

    /// Gives `smithay_seat` a keyboard that `seat` drives, in place of `Seat::add_keyboard`.
    ///
    /// This is for a compositor with no filter of its own, whose bindings are those of `seat`. Its
    /// timers run on `event_loop`.
    pub fn new(
        smithay_seat: &mut SmithaySeat<D>,
        display: &DisplayHandle,
        event_loop: &LoopHandle<'_, D>,
        seat: Seat<D::Action>,
    ) -> Result<Self, Error> {
        smithay_seat.remove_keyboard();
        InputStage::with_sink(smithay_seat, display, event_loop, seat, Sink::Smithay)
            .map(Self::from_stage)
    }

    /// The keyboard that was made for a Smithay seat.
    pub fn of(smithay_seat: &SmithaySeat<D>) -> Option<Self> {
        smithay_seat.user_data().get::<RefCell<WeakKeyboard<D>>>()?.borrow().upgrade()
    }

    /// The input stage that its keys pass.
    pub fn stage(&self) -> &InputStage<D, D::Action> {
        &self.0
    }

    /// Smithay's keyboard, for `set_focus`, grabs and `modifier_state`.
    ///
    /// The seat takes over the locks, the layout and the keymap that are set through it.
    pub fn handle(&self) -> KeyboardHandle<D> {
        self.0.handle()
    }

    /// [`InputStage::with_seat`].
    pub fn with_seat<R>(&self, access: impl FnOnce(&mut Seat<D::Action>) -> R) -> R {
        self.0.with_seat(access)
    }

    /// [`InputStage::update`].
    pub fn update<R>(&self, state: &mut D, change: impl FnOnce(&mut Seat<D::Action>) -> R) -> R {
        self.0.update(state, change)
    }

    /// Takes an event of any of Smithay's input backends, in place of `KeyboardHandle::input`.
    ///
    /// Pass every event, before or after the compositor's own handling. Keyboards come and go, keys
    /// are typed, libinput's LEDs are lit, and a click uses up sticky modifiers.
    pub fn input_event<B>(&self, state: &mut D, event: &InputEvent<B>)
    where
        B: InputBackend<Device: 'static>,
    {
        let _ = self.0.intercept(state, event);
    }

    /// The same for an event straight from libinput.
    #[cfg(feature = "libinput")]
    pub fn libinput_event(&self, state: &mut D, event: &crate::backend::libinput::input::Event) {
        let _ = self.0.intercept_libinput(state, event);
    }

    pub(crate) fn downgrade(&self) -> WeakKeyboard<D> {
        WeakKeyboard(self.0.downgrade())
    }
}

impl<D: KeyboardHandler> Clone for Keyboard<D> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<D: KeyboardHandler> PartialEq for Keyboard<D> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<D: KeyboardHandler> Eq for Keyboard<D> {}

impl<D: KeyboardHandler> fmt::Debug for Keyboard<D> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.0.smithay_seat().name();
        formatter.debug_struct("Keyboard").field("seat", &name).finish_non_exhaustive()
    }
}
