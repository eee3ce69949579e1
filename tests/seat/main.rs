//! The seat and key scripts. libxkbcommon stands in for the client that reads the keys.

mod accessibility;
mod binding_layouts;
mod binding_match;
mod binding_modes;
mod binding_queries;
mod binding_triggers;
mod client_shortcuts;
mod cost;
mod devices;
mod layouts;
mod locks;
mod properties;
mod rig;
mod scripts;
mod session_lock;
mod tap_hold;
mod virtual_keyboards;
