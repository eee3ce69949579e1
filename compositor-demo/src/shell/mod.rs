//! What the user sees and does, whichever protocol or device is behind it.

mod focus;
mod output;
mod pointer;
mod programs;
mod tiling;

pub use output::new_output;
pub use pointer::{NOTCH, X11Button};
