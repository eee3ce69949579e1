//! The keyboard monitor through which Orca reads keys: `org.freedesktop.a11y.KeyboardMonitor`.
//!
//! ```
#![doc = include_str!("../example_stage.txt")]
//! # let orca_pid = std::process::id();
//! # let is_ready = std::rc::Rc::new(std::cell::Cell::new(false));
//! # let start_orca = { let is_ready = is_ready.clone(); move |_: &mut State| is_ready.set(true) };
//! use keyloom::backend::screen_reader::{Caller, Event, KeyboardMonitor};
//!
//! let is_trusted = move |caller: &Caller, _: &mut State| caller.pid == Some(orca_pid);
//! KeyboardMonitor::start(&stage, &event_loop, is_trusted, move |event, state| match event {
//!     Event::Ready => start_orca(state),
//!     other => eprintln!("{other:?}"),
//! });
//! # run_until(&|| is_ready.get());
//! # assert!(is_ready.get());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`KeyGrabs`](crate::seat::KeyGrabs) has the rules for which keys a caller hears and takes.

mod callers;
mod interface;
mod service;

use std::cell::RefCell;
use std::ffi::OsString;
use std::fmt;
use std::rc::Rc;

use calloop::LoopHandle;
use smithay::input::SeatHandler;

use super::dbus::Bus;
use super::wayland::InputStage;
use crate::keymap::environment;
use crate::seat;
use callers::Callers;
use service::Service;
pub use service::{Caller, Event};

/// The service on the session bus. It lasts as long as the event loop, or until [`Self::stop`].
///
/// No key waits for the bus or for a caller. A caller that leaves the bus loses its grabs at once.
/// One that stops reading loses them within three seconds, and has them back when it goes on.
///
/// ```
#[doc = include_str!("../example_stage.txt")]
/// use std::{cell::RefCell, rc::Rc};
///
/// use keyloom::backend::screen_reader::{Event, KeyboardMonitor};
///
/// let events = Rc::new(RefCell::new(Vec::new()));
/// let start = || {
///     let events = events.clone();
///     let on_event = move |event, _: &mut State| events.borrow_mut().push(event);
///     KeyboardMonitor::start(&stage, &event_loop, |caller, _| caller.uid == Some(1000), on_event)
/// };
///
/// // A bus has one such service. A second one waits for the name.
/// let first = start();
/// # run_until(&|| events.borrow().len() == 1);
/// let _second = start();
/// # run_until(&|| events.borrow().len() == 2);
/// first.stop();
/// # run_until(&|| events.borrow().len() == 3);
/// assert!(matches!(events.borrow()[..], [Event::Ready, Event::Unavailable(_), Event::Ready]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[doc(alias = "a11y", alias = "Orca", alias = "AT-SPI")]
pub struct KeyboardMonitor {
    bus: Bus,
}

impl KeyboardMonitor {
    /// Serves the callers that `filter` accepts. It is asked once for each connection to the bus.
    ///
    /// Such a caller can read every keystroke outside the lock screen, so accept only those you trust.
    pub fn start<D: SeatHandler + 'static, A: Clone + 'static>(
        stage: &InputStage<D, A>,
        event_loop: &LoopHandle<'static, D>,
        filter: impl FnMut(&Caller, &mut D) -> bool + 'static,
        on_event: impl FnMut(Event, &mut D) + 'static,
    ) -> Self {
        let callers = Rc::new(RefCell::new(Callers::default()));
        let listeners = Rc::downgrade(&callers);
        let mut service =
            Service::new(stage, event_loop, callers, Box::new(filter), Box::new(on_event));
        let bus = Bus::open(event_loop, session_address(), move |event, bus, state| {
            service.handle(event, bus, state);
        });
        let signals = bus.clone();
        stage.observe(move |_, event| {
            if let seat::Event::Monitor(id, key) = event
                && let Some(callers) = listeners.upgrade()
                && let Some(name) = callers.borrow().name_of(*id)
            {
                signals.send(interface::key_event(name, key));
            }
            listeners.strong_count() > 0
        });
        Self { bus }
    }

    /// Leaves the bus, which ends every grab on the next turn of the event loop.
    pub fn stop(self) {
        self.bus.close();
    }
}

impl fmt::Debug for KeyboardMonitor {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("KeyboardMonitor").finish_non_exhaustive()
    }
}

fn session_address() -> OsString {
    let usual = || {
        let folder = environment("XDG_RUNTIME_DIR")?;
        let escaped = folder.as_encoded_bytes().iter().map(|byte| format!("%{byte:02x}"));
        Some(format!("unix:path={}/bus", escaped.collect::<String>()).into())
    };
    environment("DBUS_SESSION_BUS_ADDRESS").or_else(usual).unwrap_or_default()
}
