//! The socket of a D-Bus connection: its address, the log-in, and where each message ends.

use std::ffi::{OsStr, OsString};
use std::io::{self, ErrorKind, Read};
use std::ops::Range;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::net::UnixStream;

use rustix::net::{self, AddressFamily, SendFlags, SocketAddrUnix, SocketFlags, SocketType};

use crate::keymap::environment;

/// The bus takes the user from the socket, so the whole log-in can be sent at once.
const LOG_IN: &[u8] = b"\0AUTH EXTERNAL\r\nDATA\r\nBEGIN\r\n";
/// The specification's limit.
const MESSAGE_LIMIT: usize = 1 << 27;
const LINE_LIMIT: usize = 512;
/// The part of a header that every message has, which ends with the length of the other part.
const FIXED_HEADER: usize = 16;

pub(crate) fn system_address() -> OsString {
    let usual = || "unix:path=/run/dbus/system_bus_socket".into();
    environment("DBUS_SYSTEM_BUS_ADDRESS").unwrap_or_else(usual)
}

/// A connection on which messages can be sent at once. Its stream does not block.
pub(crate) struct Socket {
    pub(crate) stream: UnixStream,
    received: Vec<u8>,
    is_admitted: bool,
}

impl Socket {
    /// Connects to the first of these addresses that works. Only Unix sockets are known.
    pub(crate) fn connect(addresses: &OsStr) -> io::Result<Self> {
        let mut failure = io::Error::new(ErrorKind::InvalidInput, "no address of a Unix socket");
        for address in addresses.as_bytes().split(|&byte| byte == b';').filter_map(unix_address) {
            match Self::connect_to(&address) {
                Ok(socket) => return Ok(socket),
                Err(error) => failure = error,
            }
        }
        Err(failure)
    }

    fn connect_to(address: &SocketAddrUnix) -> io::Result<Self> {
        let flags = SocketFlags::CLOEXEC | SocketFlags::NONBLOCK;
        let socket = net::socket_with(AddressFamily::UNIX, SocketType::STREAM, flags, None)?;
        net::connect(&socket, address)?;
        let socket = Self { stream: socket.into(), received: Vec::new(), is_admitted: false };
        socket.write(LOG_IN)?;
        Ok(socket)
    }

    /// Writes what fits, which on a new connection is any short text. It raises no SIGPIPE.
    pub(crate) fn write(&self, bytes: &[u8]) -> io::Result<usize> {
        Ok(rustix::io::retry_on_intr(|| net::send(&self.stream, bytes, SendFlags::NOSIGNAL))?)
    }

    /// Reads once. The end of the connection is an error.
    pub(crate) fn read(&mut self) -> io::Result<()> {
        let mut buffer = [0; 1 << 14];
        match self.stream.read(&mut buffer) {
            Ok(0) => return Err(io::Error::new(ErrorKind::UnexpectedEof, "the bus has gone")),
            Ok(length) => self.received.extend_from_slice(&buffer[..length]),
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
        Ok(())
    }

    /// Takes the oldest message, if the whole of it has been read.
    pub(crate) fn next_message(&mut self) -> io::Result<Option<Vec<u8>>> {
        while !self.is_admitted {
            let end = memchr::memchr(b'\n', &self.received);
            match end.map(|end| self.received.drain(..=end).collect::<Vec<_>>()) {
                Some(line) if line.starts_with(b"DATA") => {}
                Some(line) if line.starts_with(b"OK") => self.is_admitted = true,
                None if self.received.len() < LINE_LIMIT => return Ok(None),
                _ => return Err(io::Error::new(ErrorKind::PermissionDenied, "the bus refuses")),
            }
        }
        let Some(Range { end: length, .. }) = body_range(&self.received) else { return Ok(None) };
        if length > MESSAGE_LIMIT {
            return Err(io::Error::new(ErrorKind::InvalidData, "a message is too long"));
        }
        Ok((length <= self.received.len()).then(|| self.received.drain(..length).collect()))
    }
}

/// Where the body of a message lies, according to its header.
pub(super) fn body_range(message: &[u8]) -> Option<Range<usize>> {
    let fields = number_at(message, FIXED_HEADER - 4)?.min(MESSAGE_LIMIT);
    let start = (FIXED_HEADER + fields).next_multiple_of(8);
    Some(start..start.saturating_add(number_at(message, 4)?))
}

/// A 32-bit number of a message, whose first byte gives the byte order.
pub(super) fn number_at(message: &[u8], offset: usize) -> Option<usize> {
    let bytes = *message.get(offset..)?.first_chunk()?;
    let number = if message[0] == b'B' { u32::from_be_bytes } else { u32::from_le_bytes };
    number(bytes).try_into().ok()
}

/// Reads an address such as `unix:path=/run/bus,guid=…`.
fn unix_address(address: &[u8]) -> Option<SocketAddrUnix> {
    address.strip_prefix(b"unix:")?.split(|&byte| byte == b',').find_map(|pair| {
        match pair.strip_prefix(b"abstract=") {
            Some(name) => SocketAddrUnix::new_abstract_name(&unescape(name)?).ok(),
            None => SocketAddrUnix::new(unescape(pair.strip_prefix(b"path=")?)?).ok(),
        }
    })
}

fn unescape(value: &[u8]) -> Option<Vec<u8>> {
    let mut parts = value.split(|&byte| byte == b'%');
    let mut bytes = parts.next()?.to_vec();
    for part in parts {
        let (digits, rest) = part.split_at_checked(2)?;
        bytes.push(u8::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()?);
        bytes.extend_from_slice(rest);
    }
    Some(bytes)
}
