//! Each sender's socket on the event loop, and its handshake.

use std::cell::RefCell;
use std::io::{self, ErrorKind};
use std::net::Shutdown;
use std::os::unix::net::UnixStream;
use std::rc::{Rc, Weak};

use calloop::generic::Generic;
use calloop::ping::{self, Ping};
use calloop::{Interest, LoopHandle, Mode, PostAction};
use reis::PendingRequestResult;
use reis::eis::Context;
use reis::handshake::EisHandshaker;
use smithay::input::SeatHandler;

use super::sender::{Disconnect, INITIAL_SERIAL, Sender, View};
use crate::backend::wayland::{InputStage, WeakStage};
use crate::seat::DeviceId;

/// How many requests a sender gets before other sources have their turn.
const REQUESTS_PER_TURN: usize = 128;

pub(super) struct Connections<D: SeatHandler + 'static, A: Clone + 'static> {
    stage: WeakStage<D, A>,
    pub(super) event_loop: LoopHandle<'static, D>,
    sockets: RefCell<Vec<Weak<UnixStream>>>,
}

impl<D: SeatHandler + 'static, A: Clone + 'static> Connections<D, A> {
    pub(super) fn new(stage: &InputStage<D, A>, event_loop: &LoopHandle<'static, D>) -> Self {
        Self {
            stage: stage.downgrade(),
            event_loop: event_loop.clone(),
            sockets: RefCell::default(),
        }
    }

    /// The socket and the seat both only wake the connection, which does all its work in one place.
    pub(super) fn add(&self, socket: UnixStream) -> io::Result<()> {
        let (event_loop, (wake, woken)) = (&self.event_loop, ping::make_ping()?);
        let (context, wake) = (Context::new(socket.try_clone()?)?, Rc::new(wake));
        let socket = Rc::new(socket);
        self.sockets.borrow_mut().retain(|socket| socket.strong_count() > 0);
        self.sockets.borrow_mut().push(Rc::downgrade(&socket));

        let for_socket = Rc::downgrade(&wake);
        let source = Generic::new(socket.clone(), Interest::BOTH, Mode::Edge);
        let on_ready = move |_, _: &mut _, _: &mut D| {
            Ok(if wake_up(&for_socket) { PostAction::Continue } else { PostAction::Remove })
        };
        let phase = Phase::Handshake(EisHandshaker::new(&context, INITIAL_SERIAL));
        let mut connection = Some(Connection { context, socket, wake, phase });
        event_loop.insert_source(source, on_ready).map_err(|error| error.error)?;

        let weak_stage = self.stage.clone();
        let on_woken = move |(), (): &mut (), state: &mut D| {
            let stage = weak_stage.upgrade();
            connection.take_if(|it| !stage.is_some_and(|stage| it.serve(&stage, state)));
        };
        event_loop.insert_source(woken, on_woken).map_err(|error| error.error)?;
        Ok(())
    }
}

impl<D: SeatHandler + 'static, A: Clone + 'static> Drop for Connections<D, A> {
    /// Each connection then reads the end of its stream, and lets go of its keys.
    fn drop(&mut self) {
        for socket in self.sockets.get_mut().iter().filter_map(Weak::upgrade) {
            let _ = socket.shutdown(Shutdown::Both);
        }
    }
}

/// It is false once the connection has ended.
fn wake_up(wake: &Weak<Ping>) -> bool {
    wake.upgrade().inspect(|wake| wake.ping()).is_some()
}

/// The seat has no event for the keymap of a device that was not the last to be used.
fn wake_on_change<D: SeatHandler + 'static, A: Clone + 'static>(
    stage: &InputStage<D, A>,
    device: DeviceId,
    wake: Weak<Ping>,
) {
    let (weak_stage, mut last) = (stage.downgrade(), None);
    stage.before_each_sleep(move || {
        let view = weak_stage.upgrade().map(|stage| stage.with_seat(|seat| View::of(seat, device)));
        if view != last {
            last = view;
            wake_up(&wake);
        }
        wake.strong_count() > 0
    });
}

enum Phase {
    Handshake(EisHandshaker),
    Connected(Box<Sender>),
}

struct Connection {
    context: Context,
    socket: Rc<UnixStream>,
    /// The only handle, so that its source ends with the connection.
    wake: Rc<Ping>,
    phase: Phase,
}

impl Connection {
    /// Returns whether the connection goes on.
    fn serve<D: SeatHandler + 'static, A: Clone + 'static>(
        &mut self,
        stage: &InputStage<D, A>,
        state: &mut D,
    ) -> bool {
        let Err(disconnect) = self.turn(stage, state) else { return true };
        if let Phase::Connected(sender) = &mut self.phase {
            sender.end(&disconnect, stage, state);
        }
        false
    }

    fn turn<D: SeatHandler + 'static, A: Clone + 'static>(
        &mut self,
        stage: &InputStage<D, A>,
        state: &mut D,
    ) -> Result<(), Disconnect> {
        for _ in 0..REQUESTS_PER_TURN {
            match (self.context.pending_request(), &mut self.phase) {
                (Some(PendingRequestResult::Request(request)), Phase::Handshake(handshaker)) => {
                    let done = handshaker.handle_request(request).map_err(Disconnect::protocol)?;
                    if let Some(done) = done {
                        let sender = Sender::new(&self.context, done, stage, state)?;
                        wake_on_change(stage, sender.id, Rc::downgrade(&self.wake));
                        self.phase = Phase::Connected(Box::new(sender));
                    }
                }
                (Some(PendingRequestResult::Request(request)), Phase::Connected(sender)) => {
                    sender.request(request, stage, state)?;
                }
                (Some(PendingRequestResult::InvalidObject(id)), Phase::Connected(sender)) => {
                    sender.invalid_object(id)
                }
                (Some(PendingRequestResult::InvalidObject(_)), Phase::Handshake(_)) => {
                    return Err(Disconnect::protocol("the handshake comes first"));
                }
                (Some(PendingRequestResult::ParseError(error)), _) => {
                    return Err(Disconnect::protocol(error));
                }
                (None, phase) => match (self.context.read(), phase) {
                    (Ok(0), Phase::Connected(sender)) => return sender.refresh(stage, state),
                    (Ok(0), Phase::Handshake(_)) => return Ok(()),
                    (Ok(_), _) => {}
                    (Err(error), _) if error.kind() == ErrorKind::Interrupted => {}
                    (Err(_), _) => return Err(Disconnect::ByPeer),
                },
            }
        }
        self.wake.ping();
        Ok(())
    }
}

impl Drop for Connection {
    /// This also wakes the socket's source, which then removes itself.
    fn drop(&mut self) {
        let _ = self.socket.shutdown(Shutdown::Both);
    }
}
