//! What the compositor's thread and the bridge's thread tell each other.

use std::io;
use std::net::Shutdown;
use std::os::unix::net::UnixStream;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use calloop::ping::Ping;

use super::Change;
use crate::machine::Indicators;
use crate::seat::ClientKeymap;

/// What X clients are to see.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Wanted {
    pub(super) keymap: ClientKeymap,
    pub(super) indicators: Indicators,
}

pub(super) enum Report {
    Ready,
    Adopt(Change),
    Lost(io::Error),
}

/// Only the latest wish is kept, so nothing piles up behind a server that hangs.
#[derive(Default)]
pub(super) struct Mailbox(Mutex<Contents>);

#[derive(Default)]
pub(super) struct Contents {
    pub(super) wanted: Option<Wanted>,
    /// The connection to the server, to end a wait for a reply from outside.
    pub(super) socket: Option<UnixStream>,
    pub(super) is_closed: bool,
}

impl Mailbox {
    /// Nobody holds this across I/O.
    pub(super) fn open(&self) -> MutexGuard<'_, Contents> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The compositor's end. The bridge's thread ends with it.
pub(super) struct Sender {
    pub(super) mailbox: Arc<Mailbox>,
    pub(super) bell: Ping,
}

impl Sender {
    /// Returns whether the bridge's thread still listens.
    pub(super) fn send(&self, wanted: Option<Wanted>) -> bool {
        let mut contents = self.mailbox.open();
        if wanted.is_some() && contents.wanted != wanted {
            contents.wanted = wanted;
            self.bell.ping();
        }
        !contents.is_closed
    }
}

impl Drop for Sender {
    fn drop(&mut self) {
        let mut contents = self.mailbox.open();
        contents.is_closed = true;
        if let Some(socket) = contents.socket.take() {
            let _ = socket.shutdown(Shutdown::Both);
        }
        self.bell.ping();
    }
}
