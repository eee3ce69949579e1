//! Keyboards from libinput: hot-plug, keys and LEDs.
//!
//! [`LibinputSource`] reads libinput under calloop, for a program that has no such source yet.
//! [`Keyboards`] passes events to a [`Seat`](crate::seat::Seat), wherever they come from. With the
//! Wayland backend, `Keyboard::libinput_event` and `Keyboard::input_event` take its place.
//!
//! ```no_run
//! use calloop::EventLoop;
//! use keyloom::backend::libinput::{DirectAccess, Keyboards, LibinputSource};
//! use keyloom::seat::{Event, Seat};
//! use keyloom::{Keymap, Names};
//!
//! let mut seat: Seat = Seat::new(Keymap::from_names(&Names::new())?, &Default::default());
//! let mut keyboards = Keyboards::new();
//!
//! let mut event_loop = EventLoop::<Seat>::try_new()?;
//! let source = LibinputSource::udev(DirectAccess, "seat0")?;
//! event_loop.handle().insert_source(source, move |event, _, seat| {
//!     keyboards.handle(seat, &event);
//!     for event in seat.events() {
//!         match event {
//!             Event::Leds(leds) => keyboards.show_leds(leds),
//!             Event::Key(key) => println!("{:?} {:?}", key.keysym, key.direction),
//!             _ => {}
//!         }
//!     }
//! })?;
//! event_loop.run(None, &mut seat, |_| {})?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod clock;
mod keyboards;
mod pointer;
mod queue;
mod source;

pub use keyboards::Keyboards;
#[cfg(feature = "wayland")]
pub(crate) use pointer::PointerAction;
/// The `input` crate, at the version that Smithay has.
pub use smithay::reexports::input;
pub use source::{DirectAccess, LibinputSource};
