//! `keyloom-demo` from end to end: real libinput, real Xwayland and real clients.

mod accessibility;
mod actions;
mod adoption;
mod bindings;
mod drift;
mod faults;
#[doc(hidden)]
pub mod fixture;
mod keymap_file;
mod layouts;
mod locks;
mod main_path;
mod nested;
mod privacy;
mod program;
mod reload;
mod stuck_keys;
mod virtual_keyboards;
mod xwayland;
