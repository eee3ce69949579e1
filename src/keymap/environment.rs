//! The variables that choose keymaps and the folders to read them from.

use std::env;
use std::ffi::OsString;

/// The value of a variable, unless it is empty.
pub(crate) fn environment(variable: &str) -> Option<OsString> {
    env::var_os(variable).filter(|value| !value.is_empty())
}
