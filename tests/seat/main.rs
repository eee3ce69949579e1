//! The seat and key scripts. libxkbcommon stands in for the client that reads the keys.

mod accessibility;
mod binding_match;
mod binding_triggers;
mod cost;
mod devices;
mod layouts;
mod locks;
mod properties;
mod rig;
mod scripts;
mod session_lock;
mod virtual_keyboards;
