//! The state machine, against the specification and against the X server.

mod cases;
mod differential;
mod rig;
mod timed;
