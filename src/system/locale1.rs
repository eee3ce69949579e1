//! One question to locale1, written by hand so that `--system` needs no D-Bus library.

use std::io::{self, ErrorKind};
use std::time::{Duration, Instant};

use super::bus::{self, Socket};
use crate::keymap::Names;

/// The service's name on the bus, and that of its interface.
pub(crate) const NAME: &str = "org.freedesktop.locale1";
pub(crate) const PATH: &str = "/org/freedesktop/locale1";
pub(crate) const PROPERTIES: &str = "org.freedesktop.DBus.Properties";

/// The service may have to be started first.
const TIMEOUT: Duration = Duration::from_secs(2);

const METHOD_CALL: u8 = 1;
const METHOD_RETURN: u8 = 2;
const ERROR: u8 = 3;

/// The field of `names` that a property stands for, if it is one of the keyboard's.
pub(crate) fn field<'a>(names: &'a mut Names, property: &str) -> Option<&'a mut Option<String>> {
    match property {
        "X11Model" => Some(&mut names.model),
        "X11Layout" => Some(&mut names.layout),
        "X11Variant" => Some(&mut names.variant),
        "X11Options" => Some(&mut names.options),
        _ => None,
    }
}

pub(super) fn ask() -> io::Result<Names> {
    let deadline = Instant::now() + TIMEOUT;
    let mut socket = Socket::connect(&bus::system_address())?;
    let daemon = "org.freedesktop.DBus";
    socket.write(&call(1, ["/org/freedesktop/DBus", daemon, "Hello", daemon], None))?;
    socket.write(&call(2, [PATH, PROPERTIES, "GetAll", NAME], Some(NAME)))?;
    socket.stream.set_nonblocking(false)?;
    // The bus answers `Hello` before it passes anything on.
    next_reply(&mut socket, deadline)?;
    names_in(&next_reply(&mut socket, deadline)?).ok_or(ErrorKind::InvalidData.into())
}

fn next_reply(socket: &mut Socket, deadline: Instant) -> io::Result<Vec<u8>> {
    loop {
        match socket.next_message()? {
            Some(message) if message[1] == METHOD_RETURN => return Ok(message),
            Some(message) if message[1] == ERROR => {
                return Err(io::Error::other(Body::of(&message).string().unwrap_or_default()));
            }
            Some(_) => {}
            None => {
                let left = deadline.checked_duration_since(Instant::now());
                socket.stream.set_read_timeout(Some(left.ok_or(ErrorKind::TimedOut)?))?;
                socket.read()?;
            }
        }
    }
}

/// A call with this path, interface, member and destination, and with at most a string.
fn call(serial: u32, fields: [&str; 4], argument: Option<&str>) -> Vec<u8> {
    let number = |number: usize| (number as u32).to_le_bytes();
    let string = |text: &str| [&number(text.len()), text.as_bytes(), b"\0"].concat();
    let pad = |bytes: &mut Vec<u8>| bytes.resize(bytes.len().next_multiple_of(8), 0);

    // Each field of a header is a code, a signature and a value.
    let kinds = [b"\x01\x01o\0", b"\x02\x01s\0", b"\x03\x01s\0", b"\x06\x01s\0"];
    let fields = kinds.iter().zip(fields).map(|(kind, text)| [&kind[..], &string(text)].concat());
    let mut header = Vec::new();
    for field in fields.chain(argument.map(|_| b"\x08\x01g\0\x01s\0".to_vec())) {
        pad(&mut header);
        header.extend(field);
    }
    let body = argument.map(string).unwrap_or_default();
    let start = [b'l', METHOD_CALL, 0, 1];
    let mut message =
        [start, number(body.len()), serial.to_le_bytes(), number(header.len())].concat();
    message.extend(header);
    pad(&mut message);
    message.extend(body);
    message
}

/// Reads the answer to `GetAll`, which has the signature `a{sv}`.
fn names_in(message: &[u8]) -> Option<Names> {
    let (mut body, mut names) = (Body::of(message), Names::new());
    body.number()?;
    while body.offset.next_multiple_of(8) < message.len() {
        body.take(8, 0)?;
        let property = body.string()?;
        match (field(&mut names, property), body.signature()?) {
            (Some(name), b"s") => {
                *name = Some(body.string()?.to_owned()).filter(|it| !it.is_empty())
            }
            (Some(_), _) => return None,
            (None, signature) => body.skip(signature)?,
        }
    }
    Some(names)
}

/// Each method gives `None` at the end of the message.
struct Body<'a> {
    message: &'a [u8],
    offset: usize,
}

impl<'a> Body<'a> {
    fn of(message: &'a [u8]) -> Self {
        Self { message, offset: bus::body_range(message).unwrap_or_default().start }
    }

    fn take(&mut self, alignment: usize, length: usize) -> Option<&'a [u8]> {
        let start = self.offset.next_multiple_of(alignment);
        let bytes = self.message.get(start..start.checked_add(length)?)?;
        self.offset = start + length;
        Some(bytes)
    }

    fn number(&mut self) -> Option<usize> {
        self.take(4, 4)?;
        bus::number_at(self.message, self.offset - 4)
    }

    fn text(&mut self, length: usize) -> Option<&'a [u8]> {
        self.take(1, length.checked_add(1)?)?.strip_suffix(b"\0")
    }

    fn string(&mut self) -> Option<&'a str> {
        let length = self.number()?;
        str::from_utf8(self.text(length)?).ok()
    }

    fn signature(&mut self) -> Option<&'a [u8]> {
        let length = self.take(1, 1)?[0];
        self.text(length.into())
    }

    /// Passes over a string, a number or any array.
    fn skip(&mut self, signature: &[u8]) -> Option<()> {
        let alignment = |code: u8| match code {
            b'y' | b'g' | b'v' => 1,
            b'n' | b'q' => 2,
            b'x' | b't' | b'd' | b'(' | b'{' => 8,
            _ => 4,
        };
        match *signature {
            [b's' | b'o'] => self.string().map(drop),
            [b'a', element, ..] => {
                let length = self.number()?;
                self.take(alignment(element), length).map(drop)
            }
            [code] if !b"gv".contains(&code) => {
                self.take(alignment(code), alignment(code)).map(drop)
            }
            _ => None,
        }
    }
}
