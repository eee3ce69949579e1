//! What the compositor's thread and the bridge's thread tell each other.

use std::io;
use std::os::fd::OwnedFd;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use calloop::ping::Ping;
use rustix::net::Shutdown;

use crate::core_protocol::StableKeymap;
use crate::keymap::{Group, Keymap, Mods};
use crate::machine::Indicators;
use crate::seat::RepeatInfo;

/// What X clients are to see.
#[derive(Clone, Debug)]
pub(super) struct ServerConfig {
    /// As it was when the server was last sent a keymap.
    pub(super) keymap: Arc<StableKeymap>,
    pub(super) indicators: Indicators,
    pub(super) repeats: bool,
}

impl PartialEq for ServerConfig {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.keymap, &other.keymap)
            && (self.indicators, self.repeats) == (other.indicators, other.repeats)
    }
}

pub(super) enum Report {
    Connected,
    Ready,
    /// What X clients have made of the server's keymap, with its actions, or that it is ours again.
    ClientKeymap(Option<Keymap>),
    Adopt(Adopted),
    Locks(LockChange),
    Repeat(RepeatInfo),
    Lost(io::Error),
}

/// The seat's keymap after what X clients have done.
pub(super) struct Adopted {
    pub(super) keymap: Keymap,
    /// The layout that they have asked for.
    pub(super) layout: Option<Group>,
}

/// What a client has locked or unlocked.
#[derive(Clone, Copy, Debug)]
pub(super) struct LockChange {
    pub(super) changed_mods: Mods,
    pub(super) has_changed_group: bool,
    /// What is now locked in the server.
    pub(super) mods: Mods,
    pub(super) group: Group,
}

/// Only the latest configuration is kept, so nothing piles up behind a server that hangs.
#[derive(Default)]
pub(super) struct Shared(Mutex<Contents>);

#[derive(Default)]
pub(super) struct Contents {
    pub(super) wanted: Option<ServerConfig>,
    /// The connection to the server, to end a wait for a reply from outside.
    pub(super) socket: Option<OwnedFd>,
    pub(super) is_closed: bool,
}

impl Shared {
    /// Nobody holds this across I/O.
    pub(super) fn lock(&self) -> MutexGuard<'_, Contents> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The compositor's end. The bridge's thread ends with it.
pub(super) struct Sender {
    pub(super) shared: Arc<Shared>,
    pub(super) ping: Ping,
}

impl Sender {
    /// Returns whether the bridge's thread still listens.
    pub(super) fn send(&self, wanted: Option<ServerConfig>) -> bool {
        let mut contents = self.shared.lock();
        if wanted.is_some() && contents.wanted != wanted {
            contents.wanted = wanted;
            self.ping.ping();
        }
        !contents.is_closed
    }
}

impl Drop for Sender {
    fn drop(&mut self) {
        let mut contents = self.shared.lock();
        contents.is_closed = true;
        if let Some(socket) = contents.socket.take() {
            let _ = rustix::net::shutdown(socket, Shutdown::Both);
        }
        self.ping.ping();
    }
}
