use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use crate::{Running, program};

/// A private X server, the oracle for state and for the core mapping.
#[derive(Debug)]
pub struct Xvfb {
    display: String,
    _server: Running,
}

impl Xvfb {
    /// Starts a server on a free display and waits until it takes clients.
    pub fn start() -> Self {
        Self::start_with(&[])
    }

    /// The same, with further arguments for the server.
    pub fn start_with(arguments: &[&str]) -> Self {
        let mut server = Running::spawn(
            program("Xvfb", "xvfb")
                .args(["-noreset", "-displayfd", "1", "-nolisten", "tcp"])
                .args(arguments)
                .stdout(Stdio::piped())
                .stderr(Stdio::null()),
        );
        let mut number = String::new();
        let output = server.stdout.as_mut().expect("piped above");
        BufReader::new(output).read_line(&mut number).expect("Xvfb reports its display");
        assert!(!number.trim().is_empty(), "Xvfb ended before it was ready");
        Self { display: format!(":{}", number.trim()), _server: server }
    }

    /// The value for `DISPLAY`.
    pub fn display(&self) -> &str {
        &self.display
    }

    /// A command for an X client of this server.
    pub fn client(&self, name: &str, package: &str) -> Command {
        let mut command = program(name, package);
        command.env("DISPLAY", &self.display);
        command
    }
}
