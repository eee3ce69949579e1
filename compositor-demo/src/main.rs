//! `keyloom-demo`: a small compositor that embeds keyloom.
//!
//! Everything that concerns keyloom is in the `keyboard` module. The rest is plain Smithay.

mod backend;
mod focus;
mod keyboard;
mod libinput;
mod options;
mod pointer;
mod process;
mod protocols;
mod run;
mod screen;
mod socket;
mod state;
mod windows;
mod xwayland;

fn main() -> std::process::ExitCode {
    run::main()
}
