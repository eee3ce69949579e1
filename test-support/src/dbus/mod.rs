//! A private `dbus-daemon`, programs on it, and a stand-in for locale1.

mod locale1;
mod peer;

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::Stdio;

use rustix::process::Pid;
use tempfile::TempDir;

use crate::{Running, program};
pub use locale1::Locale1;
pub use peer::Peer;

/// It allows everything, and starts no service.
const CONFIG: &str = r#"<busconfig>
  <listen>ADDRESS</listen>
  <policy context="default">
    <allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/>
  </policy>
</busconfig>"#;

/// An address, and the daemon that serves it.
#[derive(Debug)]
pub struct Bus {
    daemon: Option<Running>,
    folder: PathBuf,
    _own_folder: Option<TempDir>,
}

impl Bus {
    /// Starts a daemon, and waits until it takes clients.
    pub fn start() -> Self {
        let mut bus = Self::stopped();
        bus.restart();
        bus
    }

    /// An address at which nothing listens yet.
    pub fn stopped() -> Self {
        let folder = TempDir::with_prefix("keyloom bus,").expect("a temporary folder");
        Self { daemon: None, folder: folder.path().into(), _own_folder: Some(folder) }
    }

    /// Starts the daemon for the [`Self::folder`] of another process's bus.
    pub fn start_in(folder: impl Into<PathBuf>) -> Self {
        let mut bus = Self { daemon: None, folder: folder.into(), _own_folder: None };
        bus.restart();
        bus
    }

    /// Where its socket is.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Ends the daemon.
    pub fn stop(&mut self) {
        self.daemon = None;
    }

    /// Starts another daemon at the same address.
    pub fn restart(&mut self) {
        self.stop();
        let config = self.folder.join("bus.conf");
        fs::write(&config, CONFIG.replace("ADDRESS", &self.address())).expect("a writable folder");
        let mut command = program("dbus-daemon", "dbus-daemon");
        command.args(["--nofork", "--print-address", "--config-file"]).arg(config);
        let mut daemon = Running::spawn(command.stdout(Stdio::piped()).stderr(Stdio::null()));
        let mut address = String::new();
        let output = daemon.stdout.as_mut().expect("piped above");
        BufReader::new(output).read_line(&mut address).expect("the daemon prints its address");
        assert!(!address.is_empty(), "dbus-daemon ended before it was ready");
        self.daemon = Some(daemon);
    }

    /// The value for `DBUS_SESSION_BUS_ADDRESS` or `DBUS_SYSTEM_BUS_ADDRESS`. It has escapes.
    pub fn address(&self) -> String {
        let path = self.socket().display().to_string();
        format!("unix:path={}", path.replace(' ', "%20").replace(',', "%2c"))
    }

    /// The daemon's process.
    pub fn pid(&self) -> Pid {
        Pid::from_child(self.daemon.as_ref().expect("the bus is running"))
    }

    fn socket(&self) -> PathBuf {
        self.folder.join("bus")
    }
}
