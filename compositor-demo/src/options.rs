//! The command line.

use std::env;
use std::ffi::OsString;
use std::fs;
use std::path::Path;

use clap::{Parser, ValueEnum};
use keyloom::cli::KeymapArgs;

/// A small Wayland compositor whose keyboard is keyloom.
#[derive(Parser)]
#[command(name = "keyloom-demo", version)]
pub struct Options {
    /// Where windows are shown [default: what fits]
    #[arg(long, value_enum, default_value_t = Backend::detect(), hide_default_value = true)]
    pub backend: Backend,

    /// Where keys come from [default: script when headless, libinput on a tty, the host when nested]
    #[arg(long, value_enum)]
    input: Option<Input>,

    /// Run Xwayland, for X11 clients
    #[arg(long)]
    pub xwayland: bool,

    /// Let xmodmap and setxkbmap, and so any X11 client, change the keymap of the whole seat
    #[arg(long, requires = "xwayland")]
    pub adopt_x11_changes: bool,

    /// Serve the keyboard monitor that Orca uses, on the session bus
    #[arg(long)]
    pub screen_reader: bool,

    /// Accept libei senders, on the socket that the `ready` line names
    #[arg(long)]
    pub libei: bool,

    /// A client to run; the demo exits with it
    #[arg(last = true)]
    pub command: Vec<OsString>,

    #[command(flatten)]
    pub keymap: KeymapArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Backend {
    /// Nowhere
    Headless,
    /// In a window on the current Wayland or X11 desktop
    Nested,
    /// On this console, through DRM
    Tty,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Input {
    /// The devices of udev's seat0
    Libinput,
    /// A key script on standard input
    Script,
}

impl Options {
    /// The source of keys, apart from the host of the nested backend.
    pub fn input(&self) -> Option<Input> {
        self.input.or(match self.backend {
            Backend::Headless => Some(Input::Script),
            Backend::Nested => None,
            Backend::Tty => Some(Input::Libinput),
        })
    }
}

impl Backend {
    fn detect() -> Self {
        if is_set("WAYLAND_DISPLAY") || is_set("DISPLAY") {
            Self::Nested
        } else if is_on_console() && Path::new("/dev/dri").exists() {
            Self::Tty
        } else {
            Self::Headless
        }
    }
}

/// Whether an environment variable has a value.
pub fn is_set(variable: &str) -> bool {
    env::var_os(variable).is_some_and(|value| !value.is_empty())
}

fn is_on_console() -> bool {
    let stdin = fs::read_link("/proc/self/fd/0").unwrap_or_default();
    let number = stdin.to_str().and_then(|path| path.strip_prefix("/dev/tty"));
    is_set("XDG_VTNR") || number.is_some_and(|number| number.parse::<u8>().is_ok())
}
