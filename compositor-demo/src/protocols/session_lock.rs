//! `ext_session_lock_v1`, for lock screens such as swaylock.

use smithay::reexports::wayland_protocols::ext::session_lock::v1::server::{
    ext_session_lock_manager_v1::ExtSessionLockManagerV1,
    ext_session_lock_surface_v1::ExtSessionLockSurfaceV1,
    ext_session_lock_v1::{Error, ExtSessionLockV1, Request},
};
use smithay::wayland::session_lock::{
    ExtLockSurfaceUserData, LockSurface, SessionLockHandler, SessionLockManagerGlobalData,
    SessionLockManagerState, SessionLockState, SessionLocker,
};
use wayland_server::protocol::wl_output::WlOutput;
use wayland_server::{
    Client, DataInit, Dispatch, DisplayHandle, Resource, delegate_dispatch,
    delegate_global_dispatch,
};

use super::dispatch::on_request;
use crate::parts::lock::Lock;
use crate::state::Demo;

impl SessionLockHandler for Demo {
    fn lock_state(&mut self) -> &mut SessionLockManagerState {
        &mut self.protocols.session_lock
    }

    /// Dropping `locker` refuses it.
    fn lock(&mut self, locker: SessionLocker) {
        if !self.lock.as_ref().is_some_and(Lock::has_live_owner) {
            self.set_lock(Some(Lock {
                owner: Some(locker.ext_session_lock().clone()),
                screen: None,
            }));
            locker.lock();
        }
    }

    fn unlock(&mut self) {
        self.set_lock(None);
    }

    fn new_surface(&mut self, screen: LockSurface, _: WlOutput) {
        self.output.enter(screen.wl_surface());
        if let Some(lock) = &mut self.lock {
            lock.screen = Some(screen);
        }
        self.arrange();
        self.refresh_focus();
    }
}

/// Smithay passes on the requests of a lock that was refused, so any client could unlock the session
/// or put up a screen that gets the password.
impl Dispatch<ExtSessionLockV1, SessionLockState> for Demo {
    fn request(
        demo: &mut Self,
        client: &Client,
        lock: &ExtSessionLockV1,
        request: Request,
        state: &SessionLockState,
        display: &DisplayHandle,
        data_init: &mut DataInit<'_, Self>,
    ) {
        let is_owner = demo.lock.as_ref().is_some_and(|it| it.owner.as_ref() == Some(lock));
        match request {
            _ if is_owner => SessionLockManagerState::request(
                demo, client, lock, request, state, display, data_init,
            ),
            Request::GetLockSurface { id, .. } => drop(data_init.init(id, NeverShown)),
            Request::UnlockAndDestroy => {
                lock.post_error(Error::InvalidUnlock, "this lock was refused");
            }
            _ => {}
        }
    }
}

/// The surface of a lock that was refused.
struct NeverShown;

on_request!(ExtSessionLockSurfaceV1, NeverShown, |_, _, _, _|);
delegate_global_dispatch!(Demo: [ExtSessionLockManagerV1: SessionLockManagerGlobalData] => SessionLockManagerState);
delegate_dispatch!(Demo: [ExtSessionLockManagerV1: ()] => SessionLockManagerState);
delegate_dispatch!(Demo: [ExtSessionLockSurfaceV1: ExtLockSurfaceUserData] => SessionLockManagerState);
