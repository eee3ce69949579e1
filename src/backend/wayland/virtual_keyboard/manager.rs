//! The global, and what it keeps for each client.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;
use smithay::reexports::wayland_protocols_misc::zwp_virtual_keyboard_v1::server::zwp_virtual_keyboard_manager_v1::ZwpVirtualKeyboardManagerV1;
use smithay::reexports::wayland_server::backend::{ClientId, GlobalId};
use smithay::reexports::wayland_server::{Client, DisplayHandle, GlobalDispatch};

use super::keymaps::RecentKeymaps;
use super::quota::Quota;

/// The global through which programs such as `wtype`, on-screen keyboards and input methods type.
///
/// A client's keymap may include no file. A bad one, and a flood of keyboards or keymaps, end the
/// client with a protocol error that gives the reason. It serves the seats that have a
/// [`Keyboard`](crate::backend::wayland::Keyboard).
///
/// ```
/// use keyloom::backend::wayland::VirtualKeyboardManager;
#[doc = include_str!("../hidden_state.txt")]
/// # struct State { seats: SeatState<Self> }
/// # impl SeatHandler for State {
/// #     type KeyboardFocus = keyloom::backend::wayland::Focus<WlSurface>;
/// #     type PointerFocus = WlSurface; type TouchFocus = WlSurface;
/// #     fn seat_state(&mut self) -> &mut SeatState<Self> { &mut self.seats }
/// # }
/// # impl keyloom::backend::wayland::KeyboardHandler for State { type Action = (); }
/// # keyloom::delegate_seat!(State);
///
/// struct ClientState {
///     is_sandboxed: bool,
/// }
/// # impl smithay::reexports::wayland_server::backend::ClientData for ClientState {}
///
/// let manager = VirtualKeyboardManager::new::<State>(&display_handle, |client| {
///     client.get_data::<ClientState>().is_some_and(|it| !it.is_sandboxed)
/// });
/// let global = display_handle.backend_handle().global_info(manager.global())?;
/// assert_eq!(global.interface.name, "zwp_virtual_keyboard_manager_v1");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
#[doc(alias = "VirtualKeyboardManagerState", alias = "zwp_virtual_keyboard_v1")]
pub struct VirtualKeyboardManager {
    global: GlobalId,
}

impl VirtualKeyboardManager {
    /// Offers the protocol to the clients that `filter` accepts.
    ///
    /// Such a client can type into any window and fire any binding, so accept only those you trust.
    pub fn new<D>(
        display: &DisplayHandle,
        filter: impl Fn(&Client) -> bool + Send + Sync + 'static,
    ) -> Self
    where
        D: GlobalDispatch<ZwpVirtualKeyboardManagerV1, ManagerData> + 'static,
    {
        let data = ManagerData { filter: Arc::new(filter), clients: Arc::default() };
        Self { global: display.create_global::<D, _, _>(1, data) }
    }

    /// The global, for removing it.
    pub fn global(&self) -> GlobalId {
        self.global.clone()
    }
}

/// The data of the global, and of each object that is bound to it.
#[derive(Clone)]
pub struct ManagerData {
    filter: Arc<dyn Fn(&Client) -> bool + Send + Sync>,
    pub(super) clients: Arc<Mutex<FxHashMap<ClientId, Arc<Mutex<ClientState>>>>>,
}

impl ManagerData {
    /// Whether the compositor's filter lets `client` see the global.
    pub fn accepts(&self, client: &Client) -> bool {
        (self.filter)(client)
    }
}

/// What all the virtual keyboards of one client share.
#[derive(Default)]
pub(super) struct ClientState {
    pub(super) quota: Quota,
    pub(super) keymaps: RecentKeymaps,
}

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
