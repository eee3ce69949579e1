//! Where the demo shows its windows, and where its input comes from.

mod drm;
mod libinput;
mod tty;
mod wayland;
mod x11;

use anyhow::{Result, bail};

use crate::options::is_set;
use crate::state::Demo;
pub use libinput::start as start_libinput;
pub use tty::start as start_tty;

/// Opens a window on the current desktop.
pub fn start_nested(demo: &mut Demo) -> Result<()> {
    if is_set("WAYLAND_DISPLAY") {
        wayland::start(demo)
    } else if is_set("DISPLAY") {
        x11::start(demo)
    } else {
        bail!("the nested backend needs a desktop, but neither WAYLAND_DISPLAY nor DISPLAY is set")
    }
}
