//! All the I/O at run time. Each backend is behind the Cargo feature of its name.

#[cfg(any(feature = "locale1", feature = "screen-reader"))]
mod dbus;
#[cfg(feature = "libei")]
pub mod libei;
#[cfg(feature = "libinput")]
pub mod libinput;
#[cfg(feature = "locale1")]
pub mod locale1;
#[cfg(feature = "screen-reader")]
pub mod screen_reader;
#[cfg(feature = "wayland")]
pub mod wayland;
#[cfg(feature = "xwayland")]
pub mod xwayland;
