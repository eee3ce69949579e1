//! The programs that the demo has started.

use std::os::unix::process::ExitStatusExt;
use std::process::{Child, ExitCode, ExitStatus};
use std::time::{Duration, Instant};
use std::{fs, thread};

use rustix::process::{Pid, Signal, WaitOptions, kill_process, waitpid};

const LONGEST_WAIT_FOR_A_CHILD: Duration = Duration::from_secs(2);

/// The clients that the demo started and must wait for.
#[derive(Default)]
pub struct Children {
    /// `COMMAND`, with which the demo exits.
    pub command: Option<Child>,
    pub others: Vec<Child>,
}

impl Children {
    /// Waits for those that have ended. If `COMMAND` is one, this gives its status.
    pub fn reap(&mut self) -> Option<ExitCode> {
        self.others.retain_mut(|child| matches!(child.try_wait(), Ok(None)));
        let status = self.command.as_mut()?.try_wait().ok()??;
        self.command = None;
        Some(exit_code(status))
    }
}

impl Drop for Children {
    fn drop(&mut self) {
        for child in self.command.iter().chain(&self.others) {
            let _ = kill_process(Pid::from_child(child), Signal::TERM);
        }
    }
}

/// The status as a shell gives it: the exit code, or 128 plus the signal.
fn exit_code(status: ExitStatus) -> ExitCode {
    let code = status.code().or(status.signal().map(|signal| 128 + signal));
    code.and_then(|code| u8::try_from(code).ok()).map_or(ExitCode::FAILURE, ExitCode::from)
}

/// A child of which Smithay keeps the handle, so that it has to be found by its name.
#[derive(Clone, Copy)]
pub struct NamedChild {
    pid: Pid,
    name: &'static str,
}

impl NamedChild {
    pub fn find(name: &'static str) -> Option<Self> {
        let pids = fs::read_dir("/proc")
            .ok()?
            .filter_map(|entry| Pid::from_raw(entry.ok()?.file_name().to_str()?.parse().ok()?));
        pids.map(|pid| Self { pid, name }).find(|child| child.state().is_some_and(|it| it != 'Z'))
    }

    /// Its state in `/proc`, for as long as the id is that of our child with that name.
    fn state(self) -> Option<char> {
        // 123 (Xwayland) S 45 ...
        let stat = fs::read_to_string(format!("/proc/{}/stat", self.pid.as_raw_pid())).ok()?;
        let (_, rest) = stat.split_once(&format!(" ({}) ", self.name))?;
        let is_ours = rest.split(' ').nth(1)?.parse() == Ok(std::process::id());
        rest.chars().next().filter(|_| is_ours)
    }

    /// Whether a signal or a debugger has stopped it.
    pub fn is_stopped(self) -> bool {
        matches!(self.state(), Some('T' | 't'))
    }

    pub fn signal(self, signal: Signal) {
        if self.state().is_some() {
            let _ = kill_process(self.pid, signal);
        }
    }

    /// Ends it, and waits for it.
    pub fn end(self) {
        self.signal(Signal::TERM);
        self.signal(Signal::CONT);
        let deadline = Instant::now() + LONGEST_WAIT_FOR_A_CHILD;
        while matches!(waitpid(Some(self.pid), WaitOptions::NOHANG), Ok(None)) {
            if Instant::now() > deadline {
                self.signal(Signal::KILL);
            }
            thread::sleep(Duration::from_millis(2));
        }
    }
}
