//! Remote input: each sender of libei is one more keyboard of the seat.
//!
//! ```
#![doc = include_str!("../example_stage.txt")]
//! # let (folder, own_uid) = (tempfile::tempdir()?, 1000);
//! # let runtime_dir = folder.path();
//! use keyloom::backend::libei::EisServer;
//!
//! // Senders find it through the variable `LIBEI_SOCKET`.
//! let socket = runtime_dir.join("eis-0");
//! let mut server = EisServer::new(&stage, &event_loop);
//! server.listen(&socket, move |peer, _state| peer.uid == own_uid)?;
//! assert!(socket.exists());
//!
//! drop(server);
//! assert!(!socket.exists());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A sender's device has the name `libei: ` and then the name that the sender gives itself, so a
//! [`DeviceRule`](crate::seat::DeviceRule) can give it a keymap or settings of its own.

mod connection;
mod device;
mod listener;
mod sender;

use std::fmt;
use std::io;
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::rc::Rc;

use calloop::LoopHandle;
use smithay::input::SeatHandler;

use super::wayland::InputStage;
use connection::Connections;
use listener::Listener;
pub use listener::Peer;

/// The compositor's end of libei. Dropping it disconnects every sender and removes its sockets.
///
/// A sender is offered a keyboard, and no pointer. Its keys pass the machine, the bindings and the
/// compositor's filter as any others do, and those that are down when it goes are released.
///
/// ```
#[doc = include_str!("../example_stage.txt")]
/// use std::io::Read;
/// use std::os::unix::net::UnixStream;
///
/// use keyloom::backend::libei::EisServer;
///
/// // A portal that has asked the user hands one end to the program.
/// let (ours, mut programs) = UnixStream::pair()?;
/// let server = EisServer::new(&stage, &event_loop);
/// server.add_sender(ours)?;
///
/// // The server opens the handshake, on the object with the id 0.
/// let mut object = [0xff; 8];
/// programs.read_exact(&mut object)?;
/// assert_eq!(u64::from_ne_bytes(object), 0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[doc(alias = "libeis", alias = "EIS", alias = "RemoteDesktop")]
pub struct EisServer<D: SeatHandler + 'static, A: Clone + 'static = ()> {
    connections: Rc<Connections<D, A>>,
    listeners: Vec<Listener>,
}

impl<D: SeatHandler + 'static, A: Clone + 'static> EisServer<D, A> {
    /// A server with no socket and no sender yet.
    pub fn new(stage: &InputStage<D, A>, event_loop: &LoopHandle<'static, D>) -> Self {
        Self { connections: Rc::new(Connections::new(stage, event_loop)), listeners: Vec::new() }
    }

    /// Makes a socket at `path`, and serves the programs that `filter` accepts.
    ///
    /// Such a program can type into any window and fire any binding, so accept only those you trust.
    /// A socket that a dead server has left at `path` is replaced.
    pub fn listen(
        &mut self,
        path: impl AsRef<Path>,
        mut filter: impl FnMut(&Peer, &mut D) -> bool + 'static,
    ) -> io::Result<()> {
        let connections = Rc::downgrade(&self.connections);
        let on_client = move |socket, peer: Peer, state: &mut D| {
            if filter(&peer, state)
                && let Some(Err(error)) = connections.upgrade().map(|all| all.add(socket))
            {
                tracing::warn!("cannot serve a libei sender: {error}");
            }
        };
        let event_loop = &self.connections.event_loop;
        self.listeners.push(Listener::bind(path.as_ref(), event_loop, on_client)?);
        Ok(())
    }

    /// Serves the sender at the other end of `socket`, which a portal's `ConnectToEIS` hands out.
    pub fn add_sender(&self, socket: UnixStream) -> io::Result<()> {
        self.connections.add(socket)
    }
}

impl<D: SeatHandler + 'static, A: Clone + 'static> fmt::Debug for EisServer<D, A> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("EisServer")
            .field("listeners", &self.listeners)
            .finish_non_exhaustive()
    }
}
