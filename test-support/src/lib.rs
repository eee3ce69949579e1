//! Real programs and layout databases for keyloom's tests.

mod database;
pub mod dbus;
pub mod libxkbcommon;
mod process;
mod xvfb;

pub use database::{SYSTEM_DATABASE, further_databases};
pub use process::{Running, program};
pub use xvfb::Xvfb;
