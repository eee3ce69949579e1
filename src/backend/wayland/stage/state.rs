//! What an input stage knows, in two parts that are borrowed apart.

use rustc_hash::FxHashMap;
use smithay::backend::input::InputEvent;
use smithay::input::SeatHandler;
use smithay::reexports::wayland_server::backend::ObjectId;
use smithay::utils::Serial;
use smithay::wayland::input_method::InputMethodKeyboardGrab;

use super::backend::StageInput;
use super::devices::Devices;
use crate::backend::wayland::mirror::Mirror;
use crate::backend::wayland::wl_keyboard::{InputMethod, KeyboardServer};
use crate::keymap::Keycode;
use crate::machine::{Masks, Time};
use crate::seat::{Event, Seat, WindowId};

/// Gets each event of the seat, for as long as it returns true.
pub(super) type Observer<D, A> = Box<dyn FnMut(&mut D, &Event<A>) -> bool>;

/// What the compositor may reach from any of its callbacks. So it is never borrowed during a call
/// into the compositor or into Smithay's keyboard.
pub(crate) struct State<D, A> {
    pub(crate) seat: Seat<A>,
    pub(crate) server: KeyboardServer,
    /// Whether keyloom serves `wl_keyboard`, and not Smithay.
    pub(crate) serves_clients: bool,
    /// The keys that have been delivered and are down, but for those of an input method.
    pub(crate) down: Vec<Keycode>,
    /// The seat's configuration that files, clients and the mirror have caught up with.
    pub(super) generation: Option<u64>,
    pub(super) devices: Devices,
    /// The living surfaces that have had the focus, and those that they belong to.
    pub(super) windows: FxHashMap<ObjectId, WindowId>,
    pub(super) window_count: u64,
    pub(super) observers: Vec<Observer<D, A>>,
    /// Each is called before the event loop sleeps, for as long as it returns true.
    pub(super) sleep_hooks: Vec<Box<dyn FnMut() -> bool>>,
}

/// What only a delivery uses. It stays borrowed throughout, which is how a call from one of the
/// compositor's callbacks knows to leave its events to the delivery that is under way.
pub(super) struct Delivery<D: SeatHandler> {
    pub(super) sink: Sink<D>,
    pub(super) mirror: Mirror<D>,
    /// When to have the mirror load new keymaps, unless a key comes first.
    pub(super) load_at: Option<Time>,
    /// The state that Smithay's focus has heard of.
    pub(super) told: Option<Masks>,
    pub(super) grab: Grab,
    /// An input method's grab, for as long as the session is locked.
    pub(super) suspended_grab: Option<SuspendedGrab>,
}

type InputFunction<D> = dyn FnMut(&mut D, InputEvent<StageInput>);

/// Where keys go when they have been through the seat.
pub(crate) enum Sink<D> {
    /// To the compositor's input function, which has a filter.
    Compositor(Box<InputFunction<D>>),
    /// Straight on to Smithay's grab.
    Smithay,
}

/// Who has Smithay's keyboard, and since when.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Grab {
    None,
    InputMethod(Serial),
    Compositor(Serial),
}

pub(super) struct SuspendedGrab {
    pub(super) grab: InputMethodKeyboardGrab,
    pub(super) serial: Serial,
    pub(super) input_method: Option<InputMethod>,
}
