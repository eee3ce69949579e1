//! The `keyloom` program: compiles, checks, tries out and draws keymaps.

mod check;
mod compose;
mod draw;
mod failure;
mod how_to_type;
mod keymap;
mod list;
mod output;
mod settings;
mod simulate;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use clap_complete::Shell;

use failure::Outcome;
use output::Output;

/// Compiles, checks, tries out and draws XKB keymaps.
#[derive(Parser)]
#[command(name = "keyloom", version, propagate_version = true)]
#[command(after_help = "The exit status is 0 on success, 1 for bad input, and 2 for a wrong call.")]
enum Command {
    /// Print a keymap as text
    Compile(keymap::Compile),
    /// Print the five component expressions that the rules give
    Resolve(keymap::Resolve),
    /// Explain the mistakes in a layout, a rules file, a keymap or a configuration
    Check(check::Check),
    /// Print the mapping that X11 clients without XKB get
    Core(keymap::Core),
    /// Show what each word of a key script does
    Simulate(simulate::Simulate),
    /// List the models, layouts, variants and options
    List(list::List),
    /// Show the keys, group and modifiers for each character of a text
    HowToType(how_to_type::HowToType),
    /// Draw the keyboard with its symbols, as SVG
    Draw(draw::Draw),
    /// List the settings, with their values and ranges
    Settings(settings::ListSettings),
    /// Print a script that completes keyloom's commands and flags
    Completions {
        /// The shell that the script is for
        shell: Shell,
    },
}

impl Command {
    fn run(self, out: &mut Output) -> Outcome {
        match self {
            Self::Compile(command) => command.run(out),
            Self::Resolve(command) => command.run(out),
            Self::Check(command) => command.run(out),
            Self::Core(command) => command.run(out),
            Self::Simulate(command) => command.run(out),
            Self::List(command) => command.run(out),
            Self::HowToType(command) => command.run(out),
            Self::Draw(command) => command.run(out),
            Self::Settings(command) => command.run(out),
            Self::Completions { shell } => {
                // The generator panics if it cannot write, as to a closed pipe.
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Self::command(), "keyloom", &mut script);
                Ok(out.write_all(&script)?)
            }
        }
    }
}

fn main() -> ExitCode {
    let command = Command::parse();
    let mut out = output::standard();
    let outcome = command.run(&mut out);
    // What was printed before a failure comes before the message about it.
    let flushed = out.flush().map_err(Into::into);
    outcome.and(flushed).map_or_else(failure::Failure::report, |()| ExitCode::SUCCESS)
}
