//! Locking the session, which the shell and the seat must do at the same moment.

use smithay::utils::Point;

use crate::parts::lock::Lock;
use crate::parts::report::announce;
use crate::state::Demo;

impl Demo {
    /// When this returns, the monitor shows no window that the lock hides.
    pub fn set_lock(&mut self, lock: Option<Lock>) {
        let is_locked = lock.is_some();
        let was_locked = std::mem::replace(&mut self.lock, lock).is_some();
        if is_locked != was_locked {
            announce(if is_locked { "session locked" } else { "session unlocked" });
        }
        // This silences bindings, input methods and screen readers.
        self.update_seat(|seat| seat.set_session_locked(is_locked));
        self.end_popup_grab();
        self.end_pointer_grab();
        self.refresh_focus();
        self.move_pointer_by(Point::default());
        self.redraw_everything();
        self.draw_frame();
    }

    /// `@lock` and `@unlock`, which leave the lock of a client alone.
    pub(super) fn lock_by_script(&mut self, locks: bool) {
        if self.lock.as_ref().is_none_or(|lock| lock.owner.is_none()) {
            self.set_lock(locks.then(Lock::default));
        }
    }
}
