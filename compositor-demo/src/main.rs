//! `keyloom-demo`: a small compositor that embeds keyloom.
//!
//! Everything that concerns keyloom is in `keyboard`. The rest is plain Smithay. Each module uses
//! only those above it, so this is also the order to read them in:
//!
//! | Module | What it holds |
//! |---|---|
//! | `options` | The command line |
//! | `parts` | What knows nothing of the compositor: windows, the screen, the socket, child processes |
//! | `state` | `Demo`, which is made of the parts |
//! | `shell` | Frames, the tiling, the keyboard focus and the pointer |
//! | `keyboard` | keyloom |
//! | `protocols` | What Wayland clients ask for |
//! | `xwayland` | What X11 clients ask for |
//! | `backend` | The monitor and the input devices, or the desktop that stands in for them |
//! | `run` | Start-up and the event loop |

mod backend;
mod keyboard;
mod options;
mod parts;
mod protocols;
mod run;
mod shell;
mod state;
mod xwayland;

fn main() -> std::process::ExitCode {
    run::main()
}
