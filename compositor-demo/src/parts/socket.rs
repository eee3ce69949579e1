//! The Wayland socket, and the clients that connect to it.

use std::env;
use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::{Context, Result};
use smithay::wayland::compositor::CompositorClientState;
use tempfile::TempDir;
use wayland_server::ListeningSocket;
use wayland_server::backend::ClientData;

/// What the compositor keeps for each client.
#[derive(Default)]
pub struct ClientState {
    pub compositor: CompositorClientState,
}

impl ClientData for ClientState {}

/// Where clients find the compositor.
pub struct Socket {
    /// The value for `WAYLAND_DISPLAY`.
    pub name: OsString,
    /// The value for `XDG_RUNTIME_DIR`.
    pub runtime_dir: PathBuf,
    /// Not in the event loop, which may outlive `main`, so that the socket file is removed.
    pub listener: ListeningSocket,
    _private_dir: Option<TempDir>,
}

impl Socket {
    /// Listens in `XDG_RUNTIME_DIR`, or in a private folder where there is none.
    pub fn bind() -> Result<Self> {
        let usable = |dir: &PathBuf| dir.is_absolute() && dir.is_dir();
        if let Some(runtime_dir) = env::var_os("XDG_RUNTIME_DIR").map(PathBuf::from).filter(usable)
        {
            let listener = ListeningSocket::bind_auto("wayland", 1..256)
                .with_context(|| format!("cannot listen in {}", runtime_dir.display()))?;
            let name = listener.socket_name().context("the socket has no name")?.to_owned();
            return Ok(Self { name, runtime_dir, listener, _private_dir: None });
        }
        let dir = TempDir::with_prefix("keyloom-demo-").context("cannot make a runtime folder")?;
        let path = dir.path().join("wayland-1");
        Ok(Self {
            listener: ListeningSocket::bind_absolute(path.clone())?,
            // An absolute name needs no XDG_RUNTIME_DIR in the client either.
            name: path.into(),
            runtime_dir: dir.path().to_owned(),
            _private_dir: Some(dir),
        })
    }
}
