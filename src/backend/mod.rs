//! All the I/O at run time. Each backend is behind the Cargo feature of its name.

#[cfg(feature = "libinput")]
pub mod libinput;
#[cfg(feature = "wayland")]
pub mod wayland;
#[cfg(feature = "xwayland")]
pub mod xwayland;
