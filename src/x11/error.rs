//! Why a keymap cannot be read.

use std::io;

use x11rb::errors::{ConnectError, ConnectionError, ReplyError};

/// Why the keymap of an X server cannot be read.
///
/// ```
/// let error = keyloom::x11::read_keymap("zero").unwrap_err();
/// assert!(matches!(error, keyloom::x11::Error::BadDisplayName));
/// ```
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The name is not that of a display.
    #[error("that is not the name of a display, such as `:0`")]
    BadDisplayName,
    /// No server listens there, it does not admit this client, or the connection has broken.
    #[error("{0}")]
    Connection(#[from] io::Error),
    /// The server does not answer.
    #[error("the server does not answer")]
    TimedOut,
    /// The server lacks the XKB extension.
    #[error("the server has no XKB 1.0")]
    NoXkb,
    /// The server has answered with this X error, as it does for a device that is no keyboard.
    #[error("the server refuses a request, with error {0}")]
    Refused(u8),
}

impl From<ConnectError> for Error {
    fn from(error: ConnectError) -> Self {
        Self::Connection(io::Error::other(error))
    }
}

impl From<ConnectionError> for Error {
    fn from(error: ConnectionError) -> Self {
        match error {
            ConnectionError::UnsupportedExtension => Self::NoXkb,
            ConnectionError::IoError(error) => Self::Connection(error),
            other => Self::Connection(io::Error::other(other)),
        }
    }
}

impl From<ReplyError> for Error {
    fn from(error: ReplyError) -> Self {
        match error {
            ReplyError::ConnectionError(error) => error.into(),
            ReplyError::X11Error(error) => Self::Refused(error.error_code),
        }
    }
}
