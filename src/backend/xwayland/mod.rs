//! The bridge to a live Xwayland.
//!
//! Xwayland gets its keymap and its state through `wl_keyboard`, with or without the bridge. The
//! bridge sees to what it does not take from there: indicators, per-key repeat, the keymap of the
//! XTEST keyboard, and the names that `setxkbmap -query` prints. It can also adopt what `xmodmap`
//! and `setxkbmap` do, for the whole seat.
//!
//! It talks to the server on a thread of its own, so a server that hangs cannot stall the compositor.
//!
//! ```
//! use keyloom::backend::wayland::{Keyboard, KeyboardHandler};
//! use keyloom::backend::xwayland::{Event, Options};
//! use smithay::reexports::calloop::LoopHandle;
//!
//! /// Call this on each `XWaylandEvent::Ready`, once the window manager has started.
//! fn bridge<D: KeyboardHandler>(
//!     keyboard: &Keyboard<D>,
//!     event_loop: &LoopHandle<'static, D>,
//!     display_number: u32,
//! ) -> std::io::Result<()> {
//!     keyboard.bridge_xwayland(event_loop, display_number, Options::new(), |event, _state| {
//!         if let Event::Ready = event {
//!             println!("X11 clients may start");
//!         }
//!     })
//! }
//! ```

mod actions;
mod adopt;
mod bridge;
mod change;
mod indicators;
mod mailbox;
mod rules_names;
mod server;
mod snapshot;
mod worker;

use change::Change;
use mailbox::{Mailbox, Report, Wanted};

use crate::compile::Context;

type Result<T, E = Box<dyn std::error::Error + Send + Sync>> = std::result::Result<T, E>;

/// How a bridge behaves. By default, nothing that an X client does reaches the seat.
#[derive(Clone, Debug, Default)]
pub struct Options {
    adoption: Option<Context>,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes what `xmodmap` and `setxkbmap` do inside Xwayland the keymap of the whole seat.
    ///
    /// Any X client can then change what Wayland clients read. Names are compiled in `context`.
    #[must_use]
    pub fn adopt_changes(mut self, context: Context) -> Self {
        self.adoption = Some(context);
        self
    }
}

/// What a bridge tells the compositor.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event {
    /// The server has the seat's keymap, so the first X client will read the right one.
    Ready,
    /// An X client's change has become the seat's keymap.
    Adopted,
    /// The server has gone, or cannot be reached. This is the last event; make a new bridge for the
    /// next server.
    Lost(std::io::Error),
}
