//! Start-up and the event loop.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::{ExitCode, Stdio};
use std::time::Duration;

use anyhow::{Error, Result};
use calloop::EventLoop;
use clap::Parser;
use keyloom::config::ConfigError;
use tracing::Level;
use tracing_subscriber::filter::{LevelFilter, Targets};
use tracing_subscriber::prelude::*;

use crate::options::{Backend, Input, Options};
use crate::state::Demo;
use crate::xwayland::Xwayland;
use crate::{backend, libinput, process};

/// How often to try again to write to a client whose socket was full.
const FLUSH_INTERVAL: Duration = Duration::from_millis(250);

pub fn main() -> ExitCode {
    let options = Options::parse();
    start_log();
    run(options).unwrap_or_else(|error| {
        complain(&error);
        ExitCode::FAILURE
    })
}

fn run(options: Options) -> Result<ExitCode> {
    let mut event_loop = EventLoop::try_new()?;
    process::handle_signals(&event_loop.handle())?;
    let mut demo = Demo::new(event_loop.handle(), options)?;
    match demo.options.backend {
        Backend::Headless => {}
        Backend::Nested => backend::start_nested(&mut demo)?,
        Backend::Tty => backend::start_tty(&mut demo)?,
    }
    if demo.options.input() == Some(Input::Libinput) {
        libinput::start(&mut demo)?;
    }
    match demo.options.xwayland {
        true => demo.xwayland = Some(Xwayland::start(&demo)?),
        false => demo.become_ready(),
    }
    loop {
        demo.refresh();
        if let Some(code) = demo.exit_code {
            demo.stop_xwayland();
            return Ok(code);
        }
        event_loop.dispatch(FLUSH_INTERVAL, &mut demo)?;
    }
}

impl Demo {
    /// Says that clients can connect, and starts what was waiting for that.
    pub fn become_ready(&mut self) {
        let wayland = self.socket.name.display();
        let x11 = self.xwayland.as_ref().map(|x| format!(" DISPLAY={}", x.display_name()));
        announce(format_args!("ready WAYLAND_DISPLAY={wayland}{}", x11.unwrap_or_default()));
        self.schedule_frame();

        let reads_script = self.options.input() == Some(Input::Script);
        let stdin = if reads_script { Stdio::null() } else { Stdio::inherit() };
        let mut started = self.run_command(&self.options.command.clone(), stdin);
        if reads_script {
            started = started.and_then(|()| self.play_standard_input());
        }
        if let Err(error) = started {
            self.fail(error);
        }
    }
}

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
fn start_log() {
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
