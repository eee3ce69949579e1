use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::Shutdown;
use std::os::unix::net::UnixStream;
use std::sync::mpsc::{Receiver, channel};
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread;
use std::time::Duration;

use zbus::Message;
use zbus::message::{Builder, PrimaryHeader, Type};

use super::Bus;

const PATIENCE: Duration = Duration::from_secs(60);

/// A program on the bus. As in any D-Bus library, a thread reads for it and answers pings.
#[derive(Debug)]
pub struct Peer {
    socket: Arc<Mutex<UnixStream>>,
    replies: Receiver<Message>,
    signals: Receiver<Message>,
    reading: Arc<Mutex<()>>,
}

impl Peer {
    /// A peer that answers every call with nothing.
    pub fn connect(bus: &Bus) -> Self {
        Self::serve(bus, |call| Message::method_return(&call.header()).build(&()).unwrap())
    }

    pub(super) fn serve(bus: &Bus, answer: impl Fn(&Message) -> Message + Send + 'static) -> Self {
        let mut socket = UnixStream::connect(bus.socket()).expect("the bus is running");
        let mut input = BufReader::new(socket.try_clone().expect("a free descriptor"));
        let user = rustix::process::geteuid().as_raw().to_string();
        let user: String = user.bytes().map(|digit| format!("{digit:x}")).collect();
        write!(socket, "\0AUTH EXTERNAL {user}\r\nBEGIN\r\n").expect("the bus is running");
        input.read_line(&mut String::new()).expect("the bus is running");

        let ((to_replies, replies), (to_signals, signals)) = (channel(), channel());
        let peer =
            Self { socket: Arc::new(socket.into()), replies, signals, reading: Arc::default() };
        let (socket, reading) = (peer.socket.clone(), peer.reading.clone());
        thread::spawn(move || {
            while let Ok(message) = read_message(&mut input) {
                drop(reading.lock());
                match message.message_type() {
                    Type::MethodCall => {
                        drop(socket.lock().unwrap().write_all(answer(&message).data()))
                    }
                    Type::Signal => drop(to_signals.send(message)),
                    Type::MethodReturn | Type::Error => drop(to_replies.send(message)),
                }
            }
        });
        peer.call(Self::to_daemon("Hello").build(&())).expect("the bus admits its own user");
        peer
    }

    /// A call to the bus itself.
    pub fn to_daemon(member: &'static str) -> Builder<'static> {
        let daemon = "org.freedesktop.DBus";
        Message::method_call("/org/freedesktop/DBus", member).interface(daemon).destination(daemon)
    }

    /// Takes a well-known name, or queues for it.
    pub fn own(&self, name: &str) {
        self.call(Self::to_daemon("RequestName").build(&(name, 0_u32))).expect("a valid name");
    }

    /// Sends a message, and does not wait.
    pub fn send(&self, message: zbus::Result<Message>) {
        let message = message.expect("a valid message");
        self.socket.lock().unwrap().write_all(message.data()).expect("the bus is running");
    }

    /// Waits for the reply. An error is given by its name.
    pub fn call(&self, call: zbus::Result<Message>) -> Result<Message, String> {
        self.send(call);
        let reply = self.replies.recv_timeout(PATIENCE).expect("a reply");
        let error = reply.header().error_name().map(ToString::to_string);
        error.map_or(Ok(reply), Err)
    }

    /// The signals with this name that have arrived since the last call.
    pub fn take_signals(&self, member: &str) -> Vec<Message> {
        let is_wanted =
            |signal: &Message| signal.header().member().is_some_and(|it| it.as_str() == member);
        self.signals.try_iter().filter(is_wanted).collect()
    }

    /// It reads and answers nothing until the guard is dropped.
    pub fn stop_reading(&self) -> MutexGuard<'_, ()> {
        self.reading.lock().unwrap()
    }
}

impl Drop for Peer {
    fn drop(&mut self) {
        let _ = self.socket.lock().map(|socket| socket.shutdown(Shutdown::Both));
    }
}

fn read_message(input: &mut impl Read) -> io::Result<Message> {
    let mut bytes = vec![0; 16];
    input.read_exact(&mut bytes)?;
    let (_, length) = PrimaryHeader::parse_with_len(&bytes).map_err(io::Error::other)?;
    bytes.resize(length, 0);
    input.read_exact(&mut bytes[16..])?;
    Message::from_parts(bytes, &mut Vec::new()).map_err(io::Error::other)
}
