//! The server side of `wl_keyboard`. It knows the protocol, and nothing of the compositor.

mod all_clients;
mod client;
mod input_method;
mod keymap_file;
mod resource;
mod server;
mod x_client_keymap;
mod x_keyboard;
mod x_state;
mod xwayland;

pub(super) use all_clients::AllClients;
pub(super) use input_method::InputMethod;
pub(super) use resource::{Key, Modifiers};
pub(super) use server::KeyboardServer;
#[cfg(feature = "xwayland")]
pub(crate) use {x_client_keymap::ModifierKeys, x_keyboard::XKeyboard};
