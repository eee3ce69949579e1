//! The keymap flags of `keyloom`, for any program that uses `clap`, and diagnostics for a terminal.
//!
//! ```
//! use clap::Parser;
//! use keyloom::cli::{self, KeymapArgs};
//!
//! #[derive(Parser)]
//! struct Options {
//!     #[command(flatten)]
//!     keymap: KeymapArgs,
//! }
//!
//! let options = Options::parse_from(["compositor", "--layout", "us,de", "--set", "num-lock=true"]);
//! let loaded = options.keymap.load().inspect_err(|error| cli::report(error.diagnostics()))?;
//! cli::report(&loaded.warnings);
//! assert_eq!(loaded.keymap.group_count(), 2);
//! assert!(loaded.settings.num_lock);
//! # Ok::<(), keyloom::config::ConfigError>(())
//! ```

mod args;
mod input;
mod report;
mod search_path;

pub use args::KeymapArgs;
pub use input::read_input;
pub use report::{printable, report};
