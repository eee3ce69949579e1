//! `zwp_virtual_keyboard_v1`. Smithay's own module would send its keys past our objects.

mod dispatch;
mod keyboard;
mod keymaps;
mod manager;
mod quota;
mod read;

pub use keyboard::VirtualKeyboardData;
pub use manager::{ManagerData, VirtualKeyboardManager};
