//! The input stage: the way of every key, from a device through the seat to the compositor.
//!
//! [`state`] is what a stage knows. The other files each add one job to [`InputStage`].

mod backend;
mod configure;
mod deliver;
mod devices;
mod grab;
mod handle;
mod input;
mod modifiers;
mod source;
mod state;
mod windows;

pub use backend::{StageDevice, StageEvent, StageInput};
pub(crate) use handle::WeakStage;
pub use handle::{Error, InputStage};
pub(super) use state::Sink;
