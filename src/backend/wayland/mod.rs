//! `wl_keyboard` and virtual keyboards, on unmodified Smithay.
//!
//! keyloom serves the `wl_keyboard` objects and is the only authority on the keyboard's state. Smithay
//! keeps the focus and the grabs, and its `modifier_state()` stays true. A compositor
//!
//! 1. wraps its keyboard focus in [`Focus`],
//! 2. implements [`KeyboardHandler`] and calls [`delegate_seat!`](crate::delegate_seat) in place of
//!    Smithay's,
//! 3. makes a [`Keyboard`] in place of `Seat::add_keyboard`, and passes input to it.
//!
//! ```
//! use keyloom::backend::wayland::{Focus, Keyboard, KeyboardHandler};
//! use keyloom::seat::Event;
//! use keyloom::{Keymap, Names};
//! use smithay::input::{SeatHandler, SeatState};
//! use smithay::reexports::calloop::EventLoop;
//! use smithay::reexports::wayland_server::{Display, protocol::wl_surface::WlSurface};
//! # use smithay::wayland::compositor::{CompositorClientState, CompositorHandler, CompositorState};
//! # use smithay::reexports::wayland_server::Client;
//!
//! struct State {
//!     seats: SeatState<Self>,
//! }
//!
//! impl SeatHandler for State {
//!     type KeyboardFocus = Focus<WlSurface>;
//!     type PointerFocus = WlSurface;
//!     type TouchFocus = WlSurface;
//!
//!     fn seat_state(&mut self) -> &mut SeatState<Self> {
//!         &mut self.seats
//!     }
//! }
//!
//! impl KeyboardHandler for State {
//!     type Action = &'static str;
//!
//!     fn keyboard_event(&mut self, _: &Keyboard<Self>, event: Event<&'static str>) {
//!         if let Event::Binding(fired) = event {
//!             println!("run {}", fired.action);
//!         }
//!     }
//! }
//!
//! keyloom::delegate_seat!(State);
//! # impl CompositorHandler for State {
//! #     fn compositor_state(&mut self) -> &mut CompositorState { unimplemented!() }
//! #     fn client_compositor_state<'a>(&self, _: &'a Client) -> &'a CompositorClientState { unimplemented!() }
//! #     fn commit(&mut self, _: &WlSurface) {}
//! # }
//!
//! let (event_loop, display) = (EventLoop::<State>::try_new()?, Display::<State>::new()?);
//! let mut state = State { seats: SeatState::new() };
//! let mut seat = state.seats.new_wl_seat(&display.handle(), "seat0");
//!
//! let mut keys = keyloom::seat::Seat::new(Keymap::from_names(&Names::new())?, &Default::default());
//! keys.bind("Super+Return".parse()?, "foot");
//! let keyboard = Keyboard::new(&mut seat, &display.handle(), &event_loop.handle(), keys)?;
//! // For each event of Smithay's input backend: keyboard.input_event(&mut state, &event);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// Each module imports only from those before it.
mod convert;
mod memfd;
mod view;
mod x_server;

mod mirror;
mod wl_keyboard;

mod stage;

mod focus;
mod keyboard;
mod keyboard_target;
mod virtual_keyboard;

#[doc(hidden)]
pub mod dispatch;

pub use focus::Focus;
pub use keyboard::{Keyboard, KeyboardHandler};
#[allow(unused_imports, reason = "only some features use them")]
pub(crate) use memfd::sealed_file;
#[allow(unused_imports, reason = "only some features use them")]
pub(crate) use stage::WeakStage;
pub use stage::{Error, InputStage, StageDevice, StageEvent, StageInput};
pub use virtual_keyboard::VirtualKeyboardManager;
#[cfg(feature = "xwayland")]
pub(crate) use wl_keyboard::{ModifierKeys, XKeyboard};
