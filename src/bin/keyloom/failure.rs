//! The ways in which a command ends early, and their exit statuses.

use std::io::{self, Write};
use std::process::ExitCode;

use keyloom::cli::{self, KeymapArgs};
use keyloom::compile::CompileError;
use keyloom::config::{Config, ConfigError, Loaded};
use keyloom::diagnostic::Diagnostic;

/// Bytes in a keymap or Compose file, as the library allows them.
pub const FILE_LIMIT: usize = 4 << 20;

pub type Outcome<T = ()> = Result<T, Failure>;

pub enum Failure {
    /// Bad input. The diagnostics are those that have not been printed yet.
    Refused(Vec<Diagnostic>),
    /// Bad input that has no place in a file, with a message for each fault.
    Unfit(Vec<String>),
    WrongCall(String),
    Output(io::Error),
}

impl Failure {
    pub fn report(self) -> ExitCode {
        match self {
            Self::Refused(diagnostics) => cli::report(&diagnostics),
            Self::Unfit(messages) => messages.iter().for_each(|message| say("error", message)),
            Self::WrongCall(message) => {
                say("error", &message);
                return ExitCode::from(2);
            }
            Self::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => {
                return ExitCode::SUCCESS;
            }
            Self::Output(error) => say("error", &format!("cannot write the output: {error}")),
        }
        ExitCode::FAILURE
    }
}

/// Unlike `eprintln!`, this does not panic if standard error is closed.
pub fn say(level: &str, message: &str) {
    let _ = writeln!(io::stderr(), "{level}: {}", cli::printable(message));
}

/// The configuration that the flags give. `other_uses` counts other readers of standard input.
pub fn config(flags: &KeymapArgs, other_uses: usize) -> Outcome<Config> {
    if flags.standard_input_uses() + other_uses > 1 {
        return Err(Failure::WrongCall("`-` (standard input) can stand for only one file".into()));
    }
    let config = flags.config()?;
    // Not every command goes on to load it.
    Ok(if config.system { config.with_system_names(keyloom::system::names()) } else { config })
}

/// Compiles the keymaps and prints the warnings.
pub fn load(config: &Config) -> Outcome<Loaded> {
    Ok(config.load().inspect(|loaded| cli::report(&loaded.warnings))?)
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

impl From<ConfigError> for Failure {
    fn from(error: ConfigError) -> Self {
        Self::Refused(error.diagnostics().to_vec())
    }
}

impl From<CompileError> for Failure {
    fn from(error: CompileError) -> Self {
        Self::Refused(error.into_diagnostics())
    }
}
