//! The handle that a compositor holds.

use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};
use std::{fmt, io};

use calloop::LoopHandle;
use smithay::input::Seat as SmithaySeat;
use smithay::input::keyboard::KeyboardHandle;
use smithay::reexports::wayland_server::DisplayHandle;
use smithay::wayland::keyboard_shortcuts_inhibit::KeyboardShortcutsInhibitorSeat;

use super::KeyboardHandler;
use super::clients::Clients;
use super::input::Devices;
use super::mirror::Mirror;
use super::pump::{self, Pump};
use super::windows::Windows;
use crate::seat::Seat;

/// Why a [`Keyboard`] could not be made.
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

/// The keyboard of one Smithay seat. A clone is another handle to it, and the last one ends it.
pub struct Keyboard<D: KeyboardHandler>(pub(super) Rc<Shared<D>>);

/// No cell stays borrowed during a call into Smithay's keyboard or into the compositor.
pub(super) struct Shared<D: KeyboardHandler> {
    pub(super) display: DisplayHandle,
    pub(super) smithay_seat: SmithaySeat<D>,
    pub(super) mirror: Mirror<D>,
    pub(super) seat: RefCell<Seat<D::Action>>,
    pub(super) clients: RefCell<Clients>,
    pub(super) devices: RefCell<Devices>,
    pub(super) windows: RefCell<Windows>,
    /// The configuration that files, clients and the mirror have caught up with.
    pub(super) generation: Cell<Option<u64>>,
    pub(super) is_delivering: Cell<bool>,
    /// Clients were told something outside a delivery, which watchers have yet to see.
    pub(super) has_news: Cell<bool>,
    #[cfg(feature = "xwayland")]
    pub(super) watchers: RefCell<Vec<super::xwayland::Watcher<D>>>,
}

/// How a Smithay seat finds its keyboard.
pub(crate) struct WeakKeyboard<D: KeyboardHandler>(Weak<Shared<D>>);

impl<D: KeyboardHandler> WeakKeyboard<D> {
    pub(crate) fn upgrade(&self) -> Option<Keyboard<D>> {
        self.0.upgrade().map(Keyboard)
    }
}

impl<D: KeyboardHandler> Keyboard<D> {
    /// Gives `smithay_seat` a keyboard that `seat` drives, in place of `Seat::add_keyboard`.
    ///
    /// Its timers run on `event_loop`.
    pub fn new(
        smithay_seat: &mut SmithaySeat<D>,
        display: &DisplayHandle,
        event_loop: &LoopHandle<'_, D>,
        seat: Seat<D::Action>,
    ) -> Result<Self, Error> {
        let keyboard = Self(Rc::new(Shared {
            display: display.clone(),
            mirror: Mirror::new(smithay_seat)?,
            smithay_seat: smithay_seat.clone(),
            clients: RefCell::new(Clients::new(seat.view().into(), seat.repeat_info())),
            seat: RefCell::new(seat),
            devices: RefCell::default(),
            windows: RefCell::default(),
            generation: Cell::new(None),
            is_delivering: Cell::new(false),
            has_news: Cell::new(false),
            #[cfg(feature = "xwayland")]
            watchers: RefCell::default(),
        }));
        let weak = || keyboard.downgrade();
        event_loop
            .insert_source(Pump::new(weak())?, |keyboard, _, state| keyboard.wake(state))
            .map_err(|error| io::Error::from(error.error))?;
        *smithay_seat.user_data().get_or_insert(|| RefCell::new(weak())).borrow_mut() = weak();
        Ok(keyboard)
    }

    pub(crate) fn downgrade(&self) -> WeakKeyboard<D> {
        WeakKeyboard(Rc::downgrade(&self.0))
    }

    /// The keyboard that was made for a Smithay seat.
    pub fn of(smithay_seat: &SmithaySeat<D>) -> Option<Self> {
        smithay_seat.user_data().get::<RefCell<WeakKeyboard<D>>>()?.borrow().upgrade()
    }

    /// Smithay's keyboard, for `set_focus`, grabs and `modifier_state`.
    ///
    /// Its `input` and the methods that set a keymap or a state have no effect on clients.
    pub fn handle(&self) -> KeyboardHandle<D> {
        self.0.mirror.handle().clone()
    }

    /// Reads or changes the seat. What follows from that is delivered before the event loop sleeps.
    ///
    /// This is safe anywhere, even in `focus_changed` or a grab. `access` must not use the keyboard.
    pub fn with_seat<R>(&self, access: impl FnOnce(&mut Seat<D::Action>) -> R) -> R {
        self.with_seat_as_it_is(|seat| {
            seat.advance(pump::now());
            access(seat)
        })
    }

    /// [`Self::with_seat`], with the events delivered before it returns.
    ///
    /// Like Smithay's `input`, this must not be called from `focus_changed` or from a grab.
    pub fn update<R>(&self, state: &mut D, change: impl FnOnce(&mut Seat<D::Action>) -> R) -> R {
        let result = self.with_seat(change);
        self.deliver(state);
        result
    }

    /// For input that has a time of its own, which the clock must not run past.
    pub(super) fn with_seat_as_it_is<R>(
        &self,
        access: impl FnOnce(&mut Seat<D::Action>) -> R,
    ) -> R {
        let inhibitor = self.0.clients.borrow().focused_surface().and_then(|surface| {
            self.0.smithay_seat.keyboard_shortcuts_inhibitor_for_surface(surface)
        });
        let mut seat = self.0.seat.borrow_mut();
        seat.set_inhibited_by_client(inhibitor.is_some_and(|inhibitor| inhibitor.is_active()));
        access(&mut seat)
    }
}

impl<D: KeyboardHandler> Clone for Keyboard<D> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<D: KeyboardHandler> PartialEq for Keyboard<D> {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl<D: KeyboardHandler> Eq for Keyboard<D> {}

impl<D: KeyboardHandler> fmt::Debug for Keyboard<D> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.0.smithay_seat.name();
        formatter.debug_struct("Keyboard").field("seat", &name).finish_non_exhaustive()
    }
}
