//! The `keyloom` program as its users run it, and the parts of the library that it is made of.

mod bindings;
mod check;
mod commands;
mod compose;
mod config;
mod contract;
mod diagnostics;
mod display;
mod draw;
mod encodings;
mod fixture;
mod geometry;
mod limits;
mod list;
mod simulate;
mod system;
