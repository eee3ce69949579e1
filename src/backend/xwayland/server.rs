//! The connection to the X server.

use std::cell::Cell;

use x11rb::connection::Connection;
use x11rb::cookie::VoidCookie;
use x11rb::errors::ReplyError;
use x11rb::protocol::ErrorKind;
use x11rb::protocol::xfixes::{ClientDisconnectFlags, ConnectionExt as _};
use x11rb::protocol::xkb::DeviceSpec;
use x11rb::protocol::xproto::{Atom, ConnectionExt as _, Window};
use x11rb::rust_connection::RustConnection;

use super::Result;
use crate::x11::CORE_KEYBOARD;
use crate::x11::connect::{Keyboards, use_xkb};

pub(super) struct Server {
    pub(super) connection: RustConnection,
    pub(super) root: Window,
    pub(super) keyboards: Keyboards,
    /// The error for a write, until it has been looked at.
    pub(super) refusal: Cell<Option<ErrorKind>>,
}

impl Server {
    pub(super) fn new(connection: RustConnection) -> Result<Self> {
        let root = connection.setup().roots.first().ok_or("the server has no screen")?.root;
        use_xkb(&connection)?;
        // An Xwayland that is started on demand must not be kept alive by this client.
        if connection.xfixes_query_version(6, 0)?.reply()?.major_version >= 6 {
            connection.xfixes_set_client_disconnect_mode(ClientDisconnectFlags::TERMINATE)?;
        }
        Ok(Self { connection, root, keyboards: Keyboards::default(), refusal: Cell::new(None) })
    }

    pub(super) fn devices(&self) -> impl Iterator<Item = DeviceSpec> + use<> {
        [Some(CORE_KEYBOARD), self.keyboards.wayland, self.keyboards.xtest].into_iter().flatten()
    }

    pub(super) fn atom(&self, name: &str) -> Result<Atom> {
        Ok(self.connection.intern_atom(false, name.as_bytes())?.reply()?.atom)
    }

    /// Says whether the server has carried out a write. The bridge goes on if it has not.
    pub(super) fn check(&self, request: VoidCookie<'_, RustConnection>) -> Result<bool> {
        match request.check() {
            Ok(()) => Ok(true),
            Err(ReplyError::X11Error(error)) => {
                tracing::debug!("Xwayland has refused a request: {error:?}");
                self.refusal.set(Some(error.error_kind));
                Ok(false)
            }
            Err(error) => Err(error.into()),
        }
    }
}
