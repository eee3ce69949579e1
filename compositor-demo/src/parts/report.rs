//! What the demo says on standard output and standard error.

use std::fmt::Display;
use std::io::{self, Write};

use anyhow::Error;
use keyloom::config::ConfigError;
use tracing::Level;
use tracing_subscriber::filter::{LevelFilter, Targets};
use tracing_subscriber::prelude::*;

/// Prints a line for whoever drives the demo. The desktop outlives a reader that has gone.
pub fn announce(line: impl Display) {
    let _ = io::stdout().write_all(format!("{line}\n").as_bytes());
}

/// Prints an error.
pub fn complain(error: &Error) {
    match error.downcast_ref::<ConfigError>() {
        Some(error) => keyloom::cli::report(error.diagnostics()),
        None => drop(writeln!(io::stderr(), "error: {error:#}")),
    }
}

/// Logs what `RUST_LOG` asks for, such as `keyloom=debug,warn`.
pub fn start_log() {
    // Each orderly end of Xwayland draws a complaint from the last two.
    let quiet = Targets::new()
        .with_default(Level::WARN)
        .with_target("smithay", Level::ERROR)
        .with_target("smithay::utils::x11rb", LevelFilter::OFF)
        .with_target("calloop::loop_logic", Level::ERROR);
    let asked = std::env::var("RUST_LOG").ok().and_then(|text| text.parse().ok());
    let lines = tracing_subscriber::fmt::layer().with_writer(io::stderr).log_internal_errors(false);
    tracing_subscriber::registry().with(lines).with(asked.unwrap_or(quiet)).init();
}
