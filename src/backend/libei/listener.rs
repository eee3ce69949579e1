//! The socket on which senders connect.

use std::cell::Cell;
use std::fs;
use std::io::{self, ErrorKind};
use std::os::unix::fs::FileTypeExt;
use std::os::unix::net::{UnixDatagram, UnixListener, UnixStream};
use std::path::{self, Path, PathBuf};
use std::rc::Rc;
use std::time::Duration;

use calloop::generic::Generic;
use calloop::timer::{TimeoutAction, Timer};
use calloop::{Interest, LoopHandle, Mode, PostAction, RegistrationToken};
use rustix::net::{self, Shutdown, sockopt};

/// How long to leave a sender waiting when no descriptor is free for it.
const ACCEPT_RETRY: Duration = Duration::from_millis(100);

/// The process that has connected, as the kernel describes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Peer {
    /// Its id.
    pub pid: u32,
    /// Its user.
    pub uid: u32,
    /// Its group.
    pub gid: u32,
}

#[derive(Debug)]
pub(super) struct Listener {
    socket: Rc<UnixListener>,
    path: PathBuf,
}

impl Listener {
    pub(super) fn bind<D: 'static>(
        path: &Path,
        event_loop: &LoopHandle<'static, D>,
        mut on_client: impl FnMut(UnixStream, Peer, &mut D) + 'static,
    ) -> io::Result<Self> {
        if is_abandoned(path) {
            fs::remove_file(path)?;
        }
        let listener =
            Self { path: path::absolute(path)?, socket: Rc::new(UnixListener::bind(path)?) };
        listener.socket.set_nonblocking(true)?;
        let source = Generic::new(listener.socket.try_clone()?, Interest::READ, Mode::Level);
        let (socket, weak_loop) = (Rc::downgrade(&listener.socket), event_loop.downgrade());
        let token = Rc::new(Cell::new(None));
        let own_token = token.clone();
        let inserted = event_loop.insert_source(source, move |_, _, state| {
            let (Some(socket), Some(event_loop)) = (socket.upgrade(), weak_loop.upgrade()) else {
                return Ok(PostAction::Remove);
            };
            match socket.accept() {
                Ok((client, _)) => {
                    if let Some(peer) = peer_of(&client) {
                        on_client(client, peer, state);
                    }
                }
                Err(error) if error.kind() == ErrorKind::WouldBlock => {}
                // The sender still waits, and would spin the loop.
                Err(_) => {
                    own_token.get().into_iter().for_each(|token| enable_later(&event_loop, token));
                    return Ok(PostAction::Disable);
                }
            }
            Ok(PostAction::Continue)
        });
        token.set(Some(inserted.map_err(|error| error.error)?));
        Ok(listener)
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
        // This wakes the source, which then removes itself.
        let _ = net::shutdown(&self.socket, Shutdown::Both);
    }
}

fn enable_later<D: 'static>(event_loop: &LoopHandle<'static, D>, source: RegistrationToken) {
    let weak_loop = event_loop.downgrade();
    let _ = event_loop.insert_source(Timer::from_duration(ACCEPT_RETRY), move |_, (), _| {
        let _ = weak_loop.upgrade().map(|event_loop| event_loop.enable(&source));
        TimeoutAction::Drop
    });
}

/// A datagram cannot reach a live server, which so sees no client, and gets another error from it.
fn is_abandoned(path: &Path) -> bool {
    let attempt = || UnixDatagram::unbound()?.connect(path);
    fs::symlink_metadata(path).is_ok_and(|file| file.file_type().is_socket())
        && attempt().is_err_and(|error| error.kind() == ErrorKind::ConnectionRefused)
}

fn peer_of(client: &UnixStream) -> Option<Peer> {
    let peer = sockopt::socket_peercred(client).ok()?;
    Some(Peer {
        pid: peer.pid.as_raw_pid().cast_unsigned(),
        uid: peer.uid.as_raw(),
        gid: peer.gid.as_raw(),
    })
}
