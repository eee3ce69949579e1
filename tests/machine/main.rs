//! The state machine, against the specification and against the X server.

mod cases;
mod differential;
mod events;
mod indicators;
mod properties;
mod rig;
mod settings;
mod timed;
