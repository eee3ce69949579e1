//! Key scripts: typing as text, for `keyloom simulate`, demos and tests.
//!
//! Words are separated by white space, and `//` starts a comment.
//!
//! | Word | Meaning |
//! |---|---|
//! | `+LFSH` | Presses a key. A key is an XKB name or alias, or `#50` for an XKB keycode. |
//! | `-LFSH` | Releases it. |
//! | `AC01` | Does both. |
//! | `250ms` | Lets time pass. Nothing else does. |
//! | `@click` | Presses and releases the left button of a mouse. |
//! | `@scroll` | Turns its wheel. |
//! | `@lock`, `@unlock` | Locks or unlocks the session. |
//!
//! ```
//! use keyloom::machine::Direction;
//! use keyloom::script::{self, Player};
//! use keyloom::seat::{Event, Seat};
//! use keyloom::{Keymap, Keysym, Names};
//!
//! let keymap = Keymap::from_names(&Names::new().layout("us"))?;
//! let words = script::parse("example", b"+LFSH AC06 -LFSH 250ms AD08", &keymap).unwrap();
//!
//! let mut seat: Seat = Seat::new(keymap, &Default::default());
//! let player = Player::new(&mut seat);
//! words.iter().for_each(|word| player.play(&mut seat, word));
//!
//! let pressed = seat.events().filter_map(|event| match event {
//!     Event::Key(key) if key.direction == Direction::Down => Some(key.keysym),
//!     _ => None,
//! });
//! assert!(pressed.eq([Keysym::Shift_L, Keysym::H, Keysym::i]));
//! # Ok::<(), keyloom::compile::CompileError>(())
//! ```

mod parse;

#[cfg(feature = "config")]
pub(crate) use parse::parse_key;
pub use parse::{Command, Parser, Word, parse};

use crate::machine::Direction;
use crate::seat::{DeviceId, DeviceInfo, Seat};

const LEFT_BUTTON: u8 = 1;

/// Plays words on one device of a [`Seat`], by that seat's clock.
///
/// ```
/// # use keyloom::machine::{Direction, Time};
/// # use keyloom::{Keycode, Keymap, Names};
/// use keyloom::script::{self, Player};
/// use keyloom::seat::Leds;
///
/// # let keymap = Keymap::from_names(&Names::new())?;
/// # let mut seat: keyloom::seat::Seat = keyloom::seat::Seat::new(keymap, &Default::default());
/// let player = Player::new(&mut seat);
/// for word in script::parse("example", b"CAPS 250ms", seat.keymap()).expect("it is valid") {
///     player.play(&mut seat, &word);
/// }
/// assert_eq!((seat.leds(), seat.now().as_millis()), (Leds::CAPS_LOCK, 250));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Player {
    device: DeviceId,
}

impl Player {
    /// Adds a device with the name `script` to play on.
    pub fn new<A: Clone>(seat: &mut Seat<A>) -> Self {
        Self::on(seat.add_device(DeviceInfo::new("script")))
    }

    /// Plays on a device that the seat already has.
    pub fn on(device: DeviceId) -> Self {
        Self { device }
    }

    /// The device that it plays on.
    pub fn device(&self) -> DeviceId {
        self.device
    }

    /// Does what a word says. A wait takes no real time: it moves the seat's clock on.
    ///
    /// To play by a real clock, look at [`Word::command`] and sit the waits out instead.
    pub fn play<A: Clone>(&self, seat: &mut Seat<A>, word: &Word) {
        let (device, now) = (self.device, seat.now());
        match word.command() {
            Command::Press(keycode) => seat.key(device, now, keycode, Direction::Down),
            Command::Release(keycode) => seat.key(device, now, keycode, Direction::Up),
            Command::Tap(keycode) => {
                seat.key(device, now, keycode, Direction::Down);
                seat.key(device, now, keycode, Direction::Up);
            }
            Command::Click => {
                seat.pointer_button(now, LEFT_BUTTON, Direction::Down);
                seat.pointer_button(now, LEFT_BUTTON, Direction::Up);
            }
            Command::Scroll => seat.pointer_scroll(now),
            Command::Lock => seat.set_session_locked(true),
            Command::Unlock => seat.set_session_locked(false),
            Command::Wait(duration) => {
                let end = now + duration;
                while let Some(deadline) = seat.next_deadline().filter(|&deadline| deadline < end) {
                    seat.advance(deadline);
                }
                seat.advance(end);
            }
        }
    }
}
