//! The parts that the compositor's state is made of. None of them knows that state.

pub mod children;
pub mod layers;
pub mod lock;
pub mod report;
pub mod screen;
pub mod socket;
pub mod target;
pub mod watch;
pub mod windows;
pub mod x_display;
