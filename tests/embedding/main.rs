//! The promises of docs/embedding.md, with a compositor and its clients in one thread.

mod dispatch2;
mod filter;
mod grabs;
mod input_method;
mod misbehaving;
mod rig;
mod seat;
mod smithay_state;
mod virtual_keyboards;
