//! Follows the system's layout, as `org.freedesktop.locale1` announces it.
//!
//! ```
#![doc = include_str!("../example_stage.txt")]
//! # let _localed = test_support::dbus::Locale1::start(&bus, &[("X11Layout", "de")]);
//! use keyloom::Names;
//! use keyloom::backend::locale1::Locale1;
//!
//! // The options are the user's own, and the rest is the system's.
//! let own = Names::new().options("compose:ralt");
//! Locale1::follow(&stage, &event_loop, own, |error, _state| eprintln!("{error}"));
//!
//! // Once the event loop has run, on a system that is set to `de`:
//! # run_until(&|| stage.with_seat(|seat| seat.layout_name() == Some("German")));
//! assert!(stage.with_seat(|seat| seat.layout_name() == Some("German")));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A compositor that wants the right keymap from its first frame starts with
//! [`system::names`].

mod client;

use std::fmt;

use calloop::LoopHandle;
use smithay::input::SeatHandler;

use super::dbus::Bus;
use super::wayland::InputStage;
use crate::compile::CompileError;
use crate::keymap::{Keymap, Names};
use crate::system;
use client::Client;

/// A watch on the system's layout. It lasts as long as the event loop, or until [`Self::stop`].
///
/// With no bus or no service, the names come from [`system::FILES`]. A bus that goes away changes
/// nothing, and is tried again every two seconds at the most.
///
/// ```
#[doc = include_str!("../example_stage.txt")]
/// # let _localed = test_support::dbus::Locale1::start(&bus, &[("X11Layout", "fr")]);
/// use std::{cell::RefCell, rc::Rc};
///
/// use keyloom::backend::locale1::Locale1;
///
/// let layout = Rc::new(RefCell::new(None));
/// let latest = layout.clone();
/// let watch = Locale1::watch(&event_loop, move |names, _state| *latest.borrow_mut() = names.layout);
///
/// // Once the event loop has run, on a system that is set to `fr`:
/// # run_until(&|| layout.borrow().is_some());
/// assert_eq!(layout.borrow().as_deref(), Some("fr"));
/// watch.stop();
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[doc(alias = "localed", alias = "localectl")]
pub struct Locale1 {
    bus: Bus,
}

impl Locale1 {
    /// Keeps the seat's keymap that of the system's names, except for the names that `own` gives.
    ///
    /// Names that do not compile go to `on_error`, and leave the keymap as it is.
    pub fn follow<D: SeatHandler + 'static, A: Clone + 'static>(
        stage: &InputStage<D, A>,
        event_loop: &LoopHandle<'static, D>,
        own: Names,
        mut on_error: impl FnMut(CompileError, &mut D) + 'static,
    ) -> Self {
        let stage = stage.downgrade();
        Self::watch(event_loop, move |system, state| {
            match (Keymap::from_names(&overlay(own.clone(), system)), stage.upgrade()) {
                (Ok(keymap), Some(stage)) => stage.update(state, |seat| seat.set_keymap(keymap)),
                (Ok(_), None) => {}
                (Err(error), _) => on_error(error, state),
            }
        })
    }

    /// Calls `on_names` with the system's names once they are known, and whenever they change.
    ///
    /// This is for a compositor that compiles its keymaps itself.
    pub fn watch<D: 'static>(
        event_loop: &LoopHandle<'static, D>,
        mut on_names: impl FnMut(Names, &mut D) + 'static,
    ) -> Self {
        let mut client = Client::default();
        let bus = Bus::open(event_loop, system::bus::system_address(), move |event, bus, state| {
            if let Some(names) = client.handle(event, bus).filter(|_| !bus.is_closed()) {
                on_names(names, state);
            }
        });
        Self { bus }
    }

    /// Ends the watch. The keymap stays.
    pub fn stop(self) {
        self.bus.close();
    }
}

impl fmt::Debug for Locale1 {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Locale1").finish_non_exhaustive()
    }
}

/// The system's variant belongs to the system's layout.
fn overlay(own: Names, system: Names) -> Names {
    Names {
        rules: own.rules,
        model: own.model.or(system.model),
        variant: own.variant.or(system.variant.filter(|_| own.layout.is_none())),
        layout: own.layout.or(system.layout),
        options: own.options.or(system.options),
    }
}
