//! The lock of the session.

use smithay::reexports::wayland_protocols::ext::session_lock::v1::server::ext_session_lock_v1::ExtSessionLockV1;
use smithay::utils::{Logical, Size};
use smithay::wayland::session_lock::LockSurface;
use wayland_server::Resource;
use wayland_server::protocol::wl_surface::WlSurface;

/// A lock outlives its client: if that dies, the session stays locked until another takes over.
#[derive(Default)]
pub struct Lock {
    /// `None` for the lock of a key script.
    pub owner: Option<ExtSessionLockV1>,
    pub screen: Option<LockSurface>,
}

impl Lock {
    pub fn has_live_owner(&self) -> bool {
        self.owner.as_ref().is_some_and(Resource::is_alive)
    }

    pub fn surface(&self) -> Option<&WlSurface> {
        self.screen.as_ref().filter(|screen| screen.alive()).map(LockSurface::wl_surface)
    }

    pub fn configure(&self, size: Size<i32, Logical>) {
        if let Some(screen) = self.screen.as_ref().filter(|screen| screen.alive()) {
            let size = (size.w.unsigned_abs(), size.h.unsigned_abs()).into();
            screen.with_pending_state(|state| state.size = Some(size));
            screen.send_configure();
        }
    }
}
