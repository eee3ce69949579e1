//! Telling an X server from other clients.

use std::fs;

use smithay::reexports::wayland_server::{Client, DisplayHandle};

/// As the kernel has them, cut to 15 bytes.
const PROCESS_NAMES: [&[u8]; 2] = [b"Xwayland\n", b"xwayland-satell\n"];

#[cfg(feature = "xwayland")]
pub(super) fn is_smithays(client: &Client) -> bool {
    client.get_data::<smithay::xwayland::XWaylandClientData>().is_some()
}

#[cfg(not(feature = "xwayland"))]
pub(super) fn is_smithays(_: &Client) -> bool {
    false
}

/// A client that takes such a name only gets itself another form of the keymap.
pub(super) fn has_name_of_one(client: &Client, display: &DisplayHandle) -> bool {
    let Ok(credentials) = client.get_credentials(display) else { return false };
    let name = fs::read(format!("/proc/{}/comm", credentials.pid));
    name.is_ok_and(|name| PROCESS_NAMES.contains(&&name[..]))
}
