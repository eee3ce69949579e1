//! A D-Bus connection on calloop, which is made again whenever it is lost.
//!
//! zbus builds and parses the messages. Its own connection would bring a runtime and a thread.

use std::cell::{Cell, RefCell};
use std::ffi::OsString;
use std::io::{self, ErrorKind};
use std::net::Shutdown;
use std::num::NonZeroU32;
use std::rc::Rc;
use std::time::Duration;

use calloop::generic::Generic;
use calloop::timer::{TimeoutAction, Timer};
use calloop::{Interest, LoopHandle, Mode, PostAction};
use zbus::Message;
use zbus::message::{Builder, Type};

use crate::system::bus::Socket;

/// The name of the bus itself, and of its interface.
pub(super) const DAEMON: &str = "org.freedesktop.DBus";

const SHORTEST_RETRY: Duration = Duration::from_millis(50);
const LONGEST_RETRY: Duration = Duration::from_secs(2);
/// How many bytes may wait for a bus that has stopped reading, before it is given up.
const BACKLOG_LIMIT: usize = 1 << 20;

/// The number of a call, which its reply repeats.
pub(super) type Serial = NonZeroU32;

pub(super) enum Event {
    /// There is a new connection, of which the bus knows nothing yet.
    Connected,
    Message(Message),
    /// The bus has gone, or is not there. It is said once, however many attempts fail.
    Lost(io::Error),
}

type Handler<D> = Rc<RefCell<dyn FnMut(Event, &Bus, &mut D)>>;

#[derive(Clone)]
pub(super) struct Bus(Rc<Shared>);

struct Shared {
    address: OsString,
    connection: RefCell<Option<Connection>>,
    /// How long the last wait was, until the bus has been heard from again.
    retry: Cell<Option<Duration>>,
    is_closed: Cell<bool>,
}

struct Connection {
    socket: Socket,
    unsent: Vec<u8>,
}

impl Bus {
    /// `on_event` runs on `event_loop`, and never inside a method of this type.
    pub(super) fn open<D: 'static>(
        event_loop: &LoopHandle<'static, D>,
        address: OsString,
        on_event: impl FnMut(Event, &Self, &mut D) + 'static,
    ) -> Self {
        let (connection, retry, is_closed) = Default::default();
        let bus = Self(Rc::new(Shared { address, connection, retry, is_closed }));
        bus.connect_after(Duration::ZERO, event_loop, Rc::new(RefCell::new(on_event)));
        bus
    }

    /// Ends the connection for good. The handler hears [`Event::Lost`] if there was one.
    pub(super) fn close(&self) {
        self.0.is_closed.set(true);
        self.0.connection.borrow().iter().for_each(Connection::shut_down);
    }

    pub(super) fn is_closed(&self) -> bool {
        self.0.is_closed.get()
    }

    /// Sends a message, or queues it. Without a connection it is dropped.
    pub(super) fn send(&self, message: zbus::Result<Message>) -> Option<Serial> {
        let (message, mut connection) = (message.ok()?, self.0.connection.borrow_mut());
        let connection = connection.as_mut()?;
        connection.unsent.extend_from_slice(message.data());
        connection.flush();
        Some(message.primary_header().serial_num())
    }

    fn connect_after<D: 'static>(
        &self,
        delay: Duration,
        event_loop: &LoopHandle<'static, D>,
        handler: Handler<D>,
    ) {
        let (bus, weak_loop) = (self.clone(), event_loop.downgrade());
        // A timer needs no descriptor, so this cannot fail.
        let _ = event_loop.insert_source(Timer::from_duration(delay), move |_, (), state| {
            if let Some(event_loop) = weak_loop.upgrade().filter(|_| !bus.is_closed()) {
                match bus.connect(&event_loop, handler.clone()) {
                    Ok(()) => handler.borrow_mut()(Event::Connected, &bus, state),
                    Err(error) => bus.retry(error, &event_loop, &handler, state),
                }
            }
            TimeoutAction::Drop
        });
    }

    fn connect<D: 'static>(
        &self,
        event_loop: &LoopHandle<'static, D>,
        handler: Handler<D>,
    ) -> io::Result<()> {
        let socket = Socket::connect(&self.0.address)?;
        let source = Generic::new(socket.stream.try_clone()?, Interest::BOTH, Mode::Edge);
        let (bus, weak_loop) = (self.clone(), event_loop.downgrade());
        let inserted = event_loop.insert_source(source, move |_, _, state| {
            Ok(match (bus.exchange(&handler, state), weak_loop.upgrade()) {
                // There may be more to read, which waits until other sources have had their turn.
                (Ok(()), _) => PostAction::Reregister,
                (Err(error), _) if error.kind() == ErrorKind::WouldBlock => PostAction::Continue,
                (Err(error), Some(event_loop)) => {
                    bus.retry(error, &event_loop, &handler, state);
                    PostAction::Remove
                }
                (Err(_), None) => PostAction::Remove,
            })
        });
        inserted.map_err(|error| error.error)?;
        self.0.connection.replace(Some(Connection { socket, unsent: Vec::new() }));
        self.send(call_daemon("Hello").build(&()));
        Ok(())
    }

    /// Writes what waits, reads once, and hands on the messages that are then whole.
    fn exchange<D>(&self, handler: &Handler<D>, state: &mut D) -> io::Result<()> {
        self.with_connection(|connection| {
            connection.flush();
            connection.socket.read()
        })?;
        while let Some(bytes) = self.with_connection(|it| it.socket.next_message())? {
            self.0.retry.set(None);
            // The specification has messages of an unknown kind ignored.
            if let Ok(message) = Message::from_parts(bytes, &mut Vec::new()) {
                handler.borrow_mut()(Event::Message(message), self, state);
            }
        }
        Ok(())
    }

    fn with_connection<R>(
        &self,
        act: impl FnOnce(&mut Connection) -> io::Result<R>,
    ) -> io::Result<R> {
        let mut connection = self.0.connection.borrow_mut();
        act(connection.as_mut().filter(|_| !self.is_closed()).ok_or(ErrorKind::NotConnected)?)
    }

    fn retry<D: 'static>(
        &self,
        error: io::Error,
        event_loop: &LoopHandle<'static, D>,
        handler: &Handler<D>,
        state: &mut D,
    ) {
        self.0.connection.take();
        let last = self.0.retry.get();
        let delay = last.map_or(SHORTEST_RETRY, |last| LONGEST_RETRY.min(2 * last));
        self.0.retry.set(Some(delay));
        if last.is_none() {
            handler.borrow_mut()(Event::Lost(error), self, state);
        }
        self.connect_after(delay, event_loop, handler.clone());
    }
}

impl Connection {
    fn flush(&mut self) {
        if self.unsent.is_empty() {
            return;
        }
        match self.socket.write(&self.unsent) {
            Ok(length) => drop(self.unsent.drain(..length)),
            Err(error)
                if error.kind() == ErrorKind::WouldBlock && self.unsent.len() < BACKLOG_LIMIT => {}
            Err(_) => {
                self.unsent.clear();
                self.shut_down();
            }
        }
    }

    /// The source then reads the end of the stream, so every loss takes the same way.
    fn shut_down(&self) {
        let _ = self.socket.stream.shutdown(Shutdown::Both);
    }
}

/// A call to the bus itself.
pub(super) fn call_daemon(member: &'static str) -> Builder<'static> {
    Message::method_call("/org/freedesktop/DBus", member).interface(DAEMON).destination(DAEMON)
}

/// Asks for the signals that meet these further conditions.
pub(super) fn add_match(conditions: &str) -> zbus::Result<Message> {
    call_daemon("AddMatch").build(&format!("type='signal',{conditions}"))
}

/// Whether the bus itself has sent a message. No other peer can use its name.
pub(super) fn is_from_daemon(message: &Message) -> bool {
    message.header().sender().is_some_and(|sender| sender.as_str() == DAEMON)
}

pub(super) fn is_signal(message: &Message, member: &str) -> bool {
    message.message_type() == Type::Signal
        && message.header().member().is_some_and(|own| own.as_str() == member)
}

/// The name and its new owner, which is empty for none, if this is the bus's `NameOwnerChanged`.
pub(super) fn owner_change(message: &Message) -> Option<(String, String)> {
    let body = (is_signal(message, "NameOwnerChanged") && is_from_daemon(message))
        .then(|| message.body())?;
    let (name, _, owner): (String, String, String) = body.deserialize().ok()?;
    Some((name, owner))
}
