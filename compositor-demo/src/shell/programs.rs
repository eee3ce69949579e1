//! The clients that the demo starts.

use std::ffi::{OsStr, OsString};
use std::process::{Command, Stdio};

use anyhow::{Context, Result};
use tracing::warn;

use crate::state::Demo;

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
            Some(xwayland) => command.env("DISPLAY", xwayland.name()),
            None => command.env_remove("DISPLAY"),
        };
        // One that is inherited would type into the desktop outside.
        match &self.libei_socket {
            Some(path) => command.env("LIBEI_SOCKET", path),
            None => command.env_remove("LIBEI_SOCKET"),
        };
        command
    }
}
