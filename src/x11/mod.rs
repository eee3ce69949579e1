//! The keymap of a running X server, with its actions, behaviours, compatibility map and indicators.
//!
//! ```
//! use keyloom::keymap::Action;
//! use keyloom::{Group, Keysym, Mods};
//!
//! # let server = test_support::Xvfb::start();
//! # let display = server.display();
//! let keymap = keyloom::x11::read_keymap(display)?;
//! let caps = keymap.key_named("CAPS").expect("a PC keyboard has it").keycode();
//! let lookup = keymap.lookup(caps, Mods::empty(), Group::FIRST).expect("it has symbols");
//! assert_eq!(lookup.keysym(), Keysym::Caps_Lock);
//! assert!(matches!(lookup.actions(), [Action::LockMods(_)]));
//! # Ok::<(), keyloom::x11::Error>(())
//! ```

pub(crate) mod action;
pub(crate) mod compat;
pub(crate) mod connect;
mod error;
mod keys;
mod names;
pub(crate) mod snapshot;
mod types;

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::Duration;

pub use connect::CORE_KEYBOARD;
pub use error::Error;
use rustix::net::Shutdown;
use x11rb::connection::RequestConnection;
use x11rb::protocol::xkb::DeviceSpec;

use self::connect::{Keyboards, Socket};
use self::snapshot::Snapshot;
use crate::core_protocol;
use crate::keymap::{Description, Keycode, Keymap};
use crate::serialize::XWAYLAND_COMPAT_NAME;

const TIME_LIMIT: Duration = Duration::from_secs(5);

/// Connects to a display such as `:0`, and reads the keymap of its core keyboard.
///
/// It waits up to five seconds for the server's answers, so it is not for an event loop. An
/// Xwayland under keyloom runs no actions for the seat's keys. Its keymap comes with the modifier
/// and group actions that the bridge has given to its XTEST keyboard.
#[doc(alias = "XkbGetKeyboard", alias = "XkbGetMap")]
pub fn read_keymap(display: &str) -> Result<Keymap, Error> {
    let socket = Socket::open(display)?;
    let handle = socket.handle()?;
    let (done, finished) = channel::<()>();
    let watchdog = thread::Builder::new().spawn(move || {
        let is_late = finished.recv_timeout(TIME_LIMIT) == Err(RecvTimeoutError::Timeout);
        is_late && rustix::net::shutdown(&handle, Shutdown::Both).is_ok()
    })?;
    let keymap = socket.handshake().and_then(|connection| {
        let keymap = read_device_keymap(&connection, CORE_KEYBOARD)?;
        if keymap.section_names().compat != XWAYLAND_COMPAT_NAME {
            return Ok(keymap);
        }
        let xtest = Keyboards::find(&connection)?.xtest.unwrap_or(CORE_KEYBOARD);
        let with_actions = read_device_keymap(&connection, xtest)?;
        Ok(if with_actions.section_names() == keymap.section_names() {
            with_actions
        } else {
            keymap
        })
    });
    drop(done);
    let is_late = watchdog.join().unwrap_or(false);
    keymap.map_err(|error| if is_late { Error::TimedOut } else { error })
}

/// Reads the keymap of one keyboard over a connection of `x11rb` 0.13, on which it turns XKB on.
///
/// `device` is [`CORE_KEYBOARD`], or a number that `xinput list` prints.
#[doc(alias = "xkb_x11_keymap_new_from_device")]
pub fn read_device_keymap(
    connection: &impl RequestConnection,
    device: DeviceSpec,
) -> Result<Keymap, Error> {
    connect::use_xkb(connection)?;
    let snapshot = Snapshot::read(connection, device)?;
    Ok(to_keymap(&snapshot, &names::Atoms::of(connection, &snapshot)?))
}

#[cfg(feature = "xwayland")]
impl Snapshot {
    /// The server is asked for the text of the names.
    pub(crate) fn to_keymap(&self, connection: &impl RequestConnection) -> Result<Keymap, Error> {
        Ok(to_keymap(self, &names::Atoms::of(connection, self)?))
    }
}

fn to_keymap(snapshot: &Snapshot, atoms: &names::Atoms) -> Keymap {
    let mut description = Description::default();
    let [least, greatest] = [snapshot.map.min_key_code, snapshot.map.max_key_code];
    description.declared_range =
        (Some(Keycode::new(least.into())), Some(Keycode::new(greatest.into())));
    names::read(snapshot, atoms, &mut description);
    types::read(snapshot, atoms, &mut description);
    keys::read(snapshot, &mut description);
    compat::read(snapshot, atoms, &mut description);
    core_protocol::keymap_with_overrides(description)
}
