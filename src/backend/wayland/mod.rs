//! The keyboard of a Smithay seat, on Smithay 0.7 or its development branch, unmodified.
//!
//! It needs the feature `wayland`. A compositor takes it in by steps, and stops where it likes.
//! [The guide](crate::embedding) walks through them.
//!
//! | Step | Start at | What changes |
//! |---|---|---|
//! | 1 | [`InputStage`] | Keys pass keyloom's seat on their way to the compositor's own filter. |
//! | 2 | [`Keyboard`], [`VirtualKeyboardManager`] | keyloom also serves `wl_keyboard` and virtual keyboards. |
//! | 3 | `backend::xwayland` | Xwayland gets what it does not take from Wayland. |
//!
//! keyloom is the only authority on the keyboard's state. Smithay keeps the focus and the grabs, and
//! its `modifier_state()` stays true. What is set through Smithay is a request to the seat:
//!
//! ```
//! use keyloom::backend::wayland::InputStage;
//! use keyloom::{Keymap, Names};
#![doc = include_str!("hidden_state.txt")]
//! # struct State { seats: SeatState<Self> }
//! # impl SeatHandler for State {
//! #     type KeyboardFocus = WlSurface; type PointerFocus = WlSurface; type TouchFocus = WlSurface;
//! #     fn seat_state(&mut self) -> &mut SeatState<Self> { &mut self.seats }
//! # }
//! # smithay::delegate_seat!(State);
//! # let mut state = State { seats };
//!
//! let keymap = Keymap::from_names(&Names::new().layout("us,ru"))?;
//! let keys = keyloom::seat::Seat::new(keymap, &Default::default());
//! let stage: InputStage<State> = InputStage::new(&mut seat, &display_handle, &loop_handle, keys, |_, _| ())?;
//! event_loop.dispatch(std::time::Duration::ZERO, &mut state)?;
//!
//! stage.handle().with_xkb_state(&mut state, |mut xkb| xkb.cycle_next_layout());
//! event_loop.dispatch(std::time::Duration::ZERO, &mut state)?;
//! stage.with_seat(|seat| assert_eq!(seat.layout_name(), Some("Russian")));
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
