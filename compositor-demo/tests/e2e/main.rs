//! `keyloom-demo` from end to end: real libinput, real Xwayland and real clients.

mod accessibility;
mod actions;
mod bindings;
mod faults;
#[doc(hidden)]
pub mod fixture;
mod layouts;
mod locks;
mod main_path;
mod nested;
mod privacy;
mod program;
mod reload;
mod stuck_keys;
mod virtual_keyboards;
