//! The bridge to a live Xwayland.
//!
//! Xwayland gets its keymap and its state through `wl_keyboard`, with or without the bridge. The
//! bridge sees to what it does not take from there: indicators, per-key repeat, the keymap of the
//! XTEST keyboard, and the names that `setxkbmap -query` prints. It can also adopt what X clients
//! change, for the whole seat.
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
mod beyond_x11;
mod bridge;
mod client_keymap;
mod events;
mod indicators;
mod repeat;
mod rules_names;
mod server;
mod shared;
mod worker;
mod write;

use crate::compile::Context;

type Result<T, E = Box<dyn std::error::Error + Send + Sync>> = std::result::Result<T, E>;

/// How a bridge behaves. By default, nothing that an X client does reaches the seat.
///
/// ```
/// use keyloom::backend::xwayland::Options;
/// use keyloom::compile::Context;
///
/// // For a server that xwayland-satellite is about to start.
/// let options = Options::new().wait_for_server().adopt_changes(Context::new());
/// assert!(options.adopts_changes());
/// ```
#[derive(Clone, Debug, Default)]
pub struct Options {
    adoption: Option<Context>,
    waits_for_server: bool,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives the whole seat the keymap, the locks, the layout and the repeat rate that X clients set.
    ///
    /// Any X client can then change what Wayland clients read. Names are compiled in `context`.
    #[must_use]
    #[doc(alias = "setxkbmap", alias = "xmodmap", alias = "xkbcomp", alias = "numlockx")]
    pub fn adopt_changes(mut self, context: Context) -> Self {
        self.adoption = Some(context);
        self
    }

    /// Whether [`Self::adopt_changes`] has been called.
    pub fn adopts_changes(&self) -> bool {
        self.adoption.is_some()
    }

    /// Waits until a server listens on the display, where the default is [`Event::Lost`] at once.
    ///
    /// This is for a server that another program starts, and that tells the compositor nothing.
    #[must_use]
    #[doc(alias = "xwayland-satellite")]
    pub fn wait_for_server(mut self) -> Self {
        self.waits_for_server = true;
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
