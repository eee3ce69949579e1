//! Signals, and the programs that the demo starts.

use std::ffi::{OsStr, OsString};
use std::io::{self, Read};
use std::os::unix::net::UnixStream;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, ExitCode, ExitStatus, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

use anyhow::{Context, Result};
use calloop::generic::Generic;
use calloop::{Interest, LoopHandle, Mode, PostAction};
use rustix::process::{Pid, Signal, WaitOptions, kill_process, waitpid};
use signal_hook::consts::{SIGCHLD, SIGHUP, SIGINT, SIGTERM};
use tracing::warn;

use crate::state::Demo;

const LONGEST_WAIT_FOR_A_CHILD: Duration = Duration::from_secs(2);

/// The clients that the demo started and must wait for.
#[derive(Default)]
pub struct Children {
    /// `COMMAND`, with which the demo exits.
    command: Option<Child>,
    others: Vec<Child>,
}

impl Drop for Children {
    fn drop(&mut self) {
        for child in self.command.iter().chain(&self.others) {
            let _ = kill_process(Pid::from_child(child), Signal::TERM);
        }
    }
}

/// Ends the child with that name, of which Smithay keeps the handle, and waits for it.
pub fn end_child(name: &str) {
    let child_of_ours = |entry: io::Result<fs::DirEntry>| {
        // 123 (Xwayland) S 45 ...
        let stat = fs::read_to_string(entry.ok()?.path().join("stat")).ok()?;
        let (pid, rest) = stat.split_once(&format!(" ({name}) "))?;
        let is_ours = rest.split(' ').nth(1)?.parse() == Ok(std::process::id());
        Pid::from_raw(pid.parse().ok()?).filter(|_| is_ours)
    };
    for pid in fs::read_dir("/proc").into_iter().flatten().filter_map(child_of_ours) {
        let _ = kill_process(pid, Signal::TERM);
        let deadline = Instant::now() + LONGEST_WAIT_FOR_A_CHILD;
        while matches!(waitpid(Some(pid), WaitOptions::NOHANG), Ok(None)) {
            if Instant::now() > deadline {
                let _ = kill_process(pid, Signal::KILL);
            }
            thread::sleep(Duration::from_millis(2));
        }
    }
}

/// Ends the demo cleanly on a signal, and notices when a child ends.
pub fn handle_signals(event_loop: &LoopHandle<'static, Demo>) -> Result<()> {
    on_signals(event_loop, &[SIGTERM, SIGINT, SIGHUP], |demo| demo.quit(ExitCode::SUCCESS))?;
    on_signals(event_loop, &[SIGCHLD], Demo::reap_children)
}

/// Uses handlers, since children would inherit the blocked signals that a signalfd needs.
fn on_signals(
    event_loop: &LoopHandle<'static, Demo>,
    signals: &[i32],
    callback: fn(&mut Demo),
) -> Result<()> {
    let (reader, writer) = UnixStream::pair()?;
    for &signal in signals {
        signal_hook::low_level::pipe::register(signal, writer.try_clone()?)?;
    }
    let source = Generic::new(reader, Interest::READ, Mode::Level);
    event_loop
        .insert_source(source, move |_, reader, demo| {
            if (&**reader).read(&mut [0; 64])? > 0 {
                callback(demo);
            }
            Ok(PostAction::Continue)
        })
        .map_err(|error| error.error)?;
    Ok(())
}

impl Demo {
    /// Starts `COMMAND`.
    pub fn run_command(&mut self, words: &[OsString], stdin: Stdio) -> Result<()> {
        if let [program, arguments @ ..] = words {
            let child = self.client_command(program).args(arguments).stdin(stdin).spawn();
            self.children.command =
                Some(child.with_context(|| format!("cannot run `{}`", program.display()))?);
        }
        Ok(())
    }

    /// Starts a client from a line of shell.
    pub fn spawn(&mut self, line: &str) {
        match self.client_command("sh".as_ref()).args(["-c", line]).stdin(Stdio::null()).spawn() {
            Ok(child) => self.children.others.push(child),
            Err(error) => warn!("cannot run `{line}`: {error}"),
        }
    }

    fn client_command(&self, program: &OsStr) -> Command {
        let mut command = Command::new(program);
        command
            .env("WAYLAND_DISPLAY", &self.socket.name)
            .env("XDG_RUNTIME_DIR", &self.socket.runtime_dir);
        match &self.xwayland {
            Some(xwayland) => command.env("DISPLAY", xwayland.display_name()),
            None => command.env_remove("DISPLAY"),
        };
        command
    }

    fn reap_children(&mut self) {
        self.children.others.retain_mut(|child| matches!(child.try_wait(), Ok(None)));
        if let Some(Ok(Some(status))) = self.children.command.as_mut().map(Child::try_wait) {
            self.children.command = None;
            self.quit(exit_code(status));
        }
    }
}

/// The status as a shell gives it: the exit code, or 128 plus the signal.
fn exit_code(status: ExitStatus) -> ExitCode {
    let code = status.code().or(status.signal().map(|signal| 128 + signal));
    code.and_then(|code| u8::try_from(code).ok()).map_or(ExitCode::FAILURE, ExitCode::from)
}
