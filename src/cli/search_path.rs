//! `--include` and `--include-defaults`, whose order matters.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, ValueHint, value_parser};

use crate::compile::Context;

const INCLUDE: &str = "include";
const INCLUDE_DEFAULTS: &str = "include-defaults";

/// The folders that the flags name, unless there are no such flags.
#[derive(Clone, Debug, Default)]
pub(super) struct SearchPathArgs {
    pub(super) given: Vec<PathBuf>,
    /// How many of `given` come before the default folders, if those are wanted.
    defaults_after: Option<usize>,
}

impl SearchPathArgs {
    pub(super) fn folders(&self) -> Option<Vec<PathBuf>> {
        let mut folders = self.given.clone();
        match self.defaults_after {
            Some(count) => drop(folders.splice(count..count, Context::default_search_path())),
            None if folders.is_empty() => return None,
            None => {}
        }
        Some(folders)
    }
}

impl FromArgMatches for SearchPathArgs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = matches.get_many(INCLUDE).into_iter().flatten().cloned().collect();
        let defaults =
            matches.index_of(INCLUDE_DEFAULTS).filter(|_| matches.get_flag(INCLUDE_DEFAULTS));
        let includes = matches.indices_of(INCLUDE).into_iter().flatten();
        let defaults_after = defaults.map(|at| includes.filter(|&index| index < at).count());
        Ok(Self { given, defaults_after })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        let update = Self::from_arg_matches(matches)?;
        if !update.given.is_empty() || update.defaults_after.is_some() {
            *self = update;
        }
        Ok(())
    }
}

impl Args for SearchPathArgs {
    fn augment_args(command: Command) -> Command {
        let include = Arg::new(INCLUDE)
            .long(INCLUDE)
            .value_name("DIR")
            .value_parser(value_parser!(PathBuf))
            .value_hint(ValueHint::DirPath)
            .action(ArgAction::Append)
            .help("Look for XKB files here instead of in the default folders (repeatable)");
        let defaults = Arg::new(INCLUDE_DEFAULTS)
            .long(INCLUDE_DEFAULTS)
            .action(ArgAction::SetTrue)
            .help("Look in the default folders too, at this place among the --include flags");
        command.arg(include).arg(defaults)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}
