//! Reaching a server, and finding its keyboards.

use std::io;
use std::os::fd::{AsFd, OwnedFd};

use x11rb::connection::RequestConnection;
use x11rb::errors::ReplyError;
use x11rb::protocol::xkb::{self, ConnectionExt as _, DeviceSpec};
use x11rb::reexports::x11rb_protocol::parse_display::{ConnectAddress, parse_display};
use x11rb::reexports::x11rb_protocol::xauth::{Family, get_auth};
use x11rb::rust_connection::{DefaultStream, RustConnection};

use super::Error;

/// The device number that stands for the core keyboard.
#[doc(alias = "XkbUseCoreKbd", alias = "xkb_x11_get_core_keyboard_device_id")]
pub const CORE_KEYBOARD: u16 = 0x100;

/// The TCP port of display 0.
const FIRST_PORT: u16 = 6000;

/// A connection before its handshake, which may already have to be ended from outside.
pub(crate) struct Socket {
    stream: DefaultStream,
    peer: (Family, Vec<u8>),
    display_number: u16,
}

impl Socket {
    /// Unlike Xlib, it tries no TCP port for a display that names no host.
    pub(crate) fn open(display: &str) -> Result<Self, Error> {
        if display.starts_with('/') {
            let number = display.rsplit_once("/X").and_then(|(_, number)| number.parse().ok());
            return Self::at(&ConnectAddress::Socket(display.into()), number.unwrap_or(0));
        }
        let plain = display.strip_prefix("unix").filter(|rest| rest.starts_with(':'));
        let parsed = parse_display(plain.or(Some(display))).map_err(|_| Error::BadDisplayName)?;
        let address = match parsed.host.as_str() {
            "" => ConnectAddress::Socket(format!("/tmp/.X11-unix/X{}", parsed.display)),
            host => {
                let port = FIRST_PORT.checked_add(parsed.display).ok_or(Error::BadDisplayName)?;
                ConnectAddress::Hostname(host, port)
            }
        };
        Self::at(&address, parsed.display)
    }

    fn at(address: &ConnectAddress<'_>, display_number: u16) -> Result<Self, Error> {
        let (stream, peer) = DefaultStream::connect(address)?;
        Ok(Self { stream, peer, display_number })
    }

    /// A second descriptor. Shutting it down ends any wait for the server.
    pub(crate) fn handle(&self) -> io::Result<OwnedFd> {
        self.stream.as_fd().try_clone_to_owned()
    }

    pub(crate) fn handshake(self) -> Result<RustConnection, Error> {
        let cookie = get_auth(self.peer.0, &self.peer.1, self.display_number);
        let (name, data) = cookie.ok().flatten().unwrap_or_default();
        Ok(RustConnection::connect_to_stream_with_auth_info(self.stream, 0, name, data)?)
    }
}

pub(crate) fn use_xkb(connection: &impl RequestConnection) -> Result<(), Error> {
    connection.xkb_use_extension(1, 0)?.reply()?.supported.then_some(()).ok_or(Error::NoXkb)
}

/// The keyboards behind the core keyboard, which has the keymap of whichever was used last.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Keyboards {
    /// The one that `wl_keyboard` feeds. It comes with the seat's keyboard capability.
    pub(crate) wayland: Option<DeviceSpec>,
    /// The one that xdotool types on.
    pub(crate) xtest: Option<DeviceSpec>,
}

impl Keyboards {
    /// XKB has no list of devices, so each number is asked for its name.
    pub(crate) fn find(connection: &impl RequestConnection) -> Result<Self, Error> {
        let (class, id) = (xkb::LedClass::DFLT_XI_CLASS, xkb::ID::DFLT_XI_ID);
        let ask =
            |device| connection.xkb_get_device_info(device, 0u16.into(), false, 0, 0, class, id);
        let mut keyboards = Self::default();
        for cookie in (2..CORE_KEYBOARD).map(ask).collect::<Result<Vec<_>, _>>()? {
            let info = match cookie.reply() {
                Err(ReplyError::X11Error(_)) => continue,
                info => info?,
            };
            if info.name.starts_with(b"xwayland-keyboard") {
                keyboards.wayland.get_or_insert(info.device_id.into());
            } else if info.name.ends_with(b"XTEST keyboard") {
                keyboards.xtest.get_or_insert(info.device_id.into());
            }
        }
        Ok(keyboards)
    }
}
