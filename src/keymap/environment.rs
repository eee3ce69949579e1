//! The variables that choose keymaps and the folders to read them from.

use std::env;
use std::ffi::OsString;

/// The value of a variable, unless it is empty.
///
/// A set-uid or otherwise privileged process has none, since its user could make it read any file.
pub(crate) fn environment(variable: &str) -> Option<OsString> {
    let is_trusted = !secure_execution::requires_secure_execution();
    env::var_os(variable).filter(|value| is_trusted && !value.is_empty())
}
