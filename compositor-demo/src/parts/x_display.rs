//! An X display, and how its window manager keeps from waiting on a server that has stopped.

use std::io::{self, Read, Write};
use std::net::Shutdown;
use std::os::unix::net::UnixStream;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, TryRecvError};
use std::thread;
use std::time::{Duration, Instant};

use calloop::RegistrationToken;
use smithay::xwayland::{X11Surface, X11Wm};
use wayland_server::Client;

use super::children::NamedChild;

/// How long a server that runs may take to answer, before the demo goes on without it.
const LONGEST_WAIT: Duration = Duration::from_secs(2);
/// How often to look whether it still runs.
const POLL_INTERVAL: Duration = Duration::from_millis(5);

/// An X display, which outlives the processes that serve it.
pub struct XDisplay {
    pub number: u32,
    pub server: Option<XServer>,
    /// The manager of the latest server that came up.
    pub manager: Option<X11Wm>,
    /// Mapped windows whose surface is not known yet.
    pub unpaired: Vec<X11Surface>,
}

impl XDisplay {
    /// The value for `DISPLAY`.
    pub fn name(&self) -> String {
        format!(":{}", self.number)
    }
}

pub struct XServer {
    pub client: Client,
    pub source: RegistrationToken,
    pub process: Option<NamedChild>,
    /// The answer to a question that was given up on.
    overdue: Option<Receiver<Option<u32>>>,
}

impl XServer {
    pub fn new(client: Client, source: RegistrationToken) -> Self {
        Self { client, source, process: NamedChild::find("Xwayland"), overdue: None }
    }

    /// The process that owns a window. The round trip also ensures that the server has done all that
    /// it was told, such as to move its focus. A server that is stopped or hangs gives `None`.
    pub fn ask_for_pid(&mut self, window: &X11Surface) -> Option<u32> {
        if self.overdue.as_ref().is_some_and(|it| it.try_recv() == Err(TryRecvError::Empty)) {
            return None;
        }
        let ((sender, answer), window) = (mpsc::channel(), window.clone());
        thread::Builder::new().spawn(move || sender.send(window.get_client_pid().ok())).ok()?;
        let (answer, start) = (self.overdue.insert(answer), Instant::now());
        loop {
            match answer.recv_timeout(POLL_INTERVAL) {
                Err(RecvTimeoutError::Timeout) => {}
                answer => {
                    self.overdue = None;
                    return answer.ok().flatten();
                }
            }
            if start.elapsed() > LONGEST_WAIT || self.process.is_some_and(NamedChild::is_stopped) {
                return None;
            }
        }
    }
}

/// Stands between the window manager and its server, with a queue that has no end. Smithay's writes
/// block, and a few hundred of them fill the socket of a server that does not read.
pub fn queue_requests(server: UnixStream) -> io::Result<UnixStream> {
    let (manager, relay) = UnixStream::pair()?;
    server.set_nonblocking(false)?;
    let (mut from_server, mut to_server) = (server.try_clone()?, server);
    let (mut from_manager, mut to_manager) = (relay.try_clone()?, relay);
    let (queue, requests) = mpsc::channel();
    thread::Builder::new().spawn(move || {
        let mut buffer = [0; 4096];
        while let Ok(length @ 1..) = from_manager.read(&mut buffer)
            && queue.send(buffer[..length].to_vec()).is_ok()
        {}
    })?;
    thread::Builder::new()
        .spawn(move || requests.iter().try_for_each(|bytes| to_server.write_all(&bytes)))?;
    thread::Builder::new().spawn(move || {
        let _ = io::copy(&mut from_server, &mut to_manager);
        to_manager.shutdown(Shutdown::Both)
    })?;
    Ok(manager)
}
