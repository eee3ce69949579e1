//! `keyloom-demo` from end to end: real libinput, real Xwayland and real clients.

mod accessibility;
mod actions;
mod adoption;
mod bindings;
mod desktop;
mod drift;
mod examples;
mod faults;
#[doc(hidden)]
pub mod fixture;
mod input_method;
mod keymap_file;
mod layouts;
mod locks;
mod main_path;
mod nested;
mod privacy;
mod program;
mod reload;
mod session_lock;
mod stuck_keys;
mod virtual_keyboards;
mod x11_clients;
mod xwayland;
