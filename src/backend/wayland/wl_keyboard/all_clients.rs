//! The clients of a display.
//!
//! `Handle::with_all_clients` never returns where `wayland-backend` runs on libwayland, as it does in
//! most compositors. So a global that nobody may see notes each client that it is asked about.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use rustc_hash::FxHashMap;
use smithay::reexports::wayland_server::backend::{
    ClientData, ClientId, GlobalHandler, GlobalId, Handle, ObjectData, ObjectId,
};
use smithay::reexports::wayland_server::protocol::wl_seat::WlSeat;
use smithay::reexports::wayland_server::{DisplayHandle, Resource};

/// With its data, which goes when the client does.
type Clients = FxHashMap<ClientId, Weak<dyn ClientData>>;

#[derive(Default)]
pub(crate) struct AllClients(Mutex<Clients>);

impl AllClients {
    pub(crate) fn of<D: 'static>(display: &DisplayHandle) -> Arc<Self> {
        let all = Arc::new(Self::default());
        display.backend_handle().create_global::<D>(WlSeat::interface(), 1, all.clone());
        all
    }

    /// Those that have asked for the globals. Some may have gone.
    pub(super) fn ids(&self) -> Vec<ClientId> {
        self.lock().keys().cloned().collect()
    }

    fn lock(&self) -> MutexGuard<'_, Clients> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<D> GlobalHandler<D> for AllClients {
    fn can_view(&self, client: ClientId, data: &Arc<dyn ClientData>, _: GlobalId) -> bool {
        let mut clients = self.lock();
        clients.retain(|_, data| data.strong_count() > 0);
        clients.insert(client, Arc::downgrade(data));
        false
    }

    fn bind(
        self: Arc<Self>,
        _: &Handle,
        _: &mut D,
        _: ClientId,
        _: GlobalId,
        _: ObjectId,
    ) -> Arc<dyn ObjectData<D>> {
        unreachable!("the backend ends a client that binds a global which it may not see")
    }
}
