//! Cuts a keymap down to what Xwayland can hold, and makes its actions do nothing.
//!
//! Whatever xkbcomp refuses would make Xwayland fall back to `us` without a word.

mod actions;
mod keys;
mod types;
mod virtual_mods;

use super::long_names;
use crate::diagnostic::{Code, Diagnostic};
use crate::keymap::{Group, Keymap};

/// The name of the compatibility section, by which the bridge knows a keymap of ours in the server.
pub(crate) const COMPAT_NAME: &str = "keyloom";
/// The server reads no longer name from xkbcomp.
const LONGEST_NAME: usize = 99;

#[derive(Default)]
struct Omissions(Vec<Diagnostic>);

impl Omissions {
    fn note(&mut self, message: String) {
        self.0.push(Diagnostic::warning(Code::NotForXwayland, message));
    }

    /// Reports `rule` if there is something that it `affected`, and names the first few.
    fn note_for(&mut self, rule: &str, affected: &[String]) {
        const NAMED: usize = 4;
        if !affected.is_empty() {
            let named = affected[..affected.len().min(NAMED)].join(", ");
            match affected.len().saturating_sub(NAMED) {
                0 => self.note(format!("{rule}: {named}")),
                more => self.note(format!("{rule}: {named} and {more} more")),
            }
        }
    }
}

pub(super) fn reduce(keymap: &Keymap) -> (Keymap, Vec<Diagnostic>) {
    let mut omissions = Omissions::default();
    if keymap.group_count() > Group::CLIENT_LIMIT {
        omissions.note(format!(
            "X11 clients get four of the {} layouts at a time, and this text has the first four",
            keymap.group_count()
        ));
    }
    let mut description = keymap.as_in_x11().to_description();
    description.section_names.compat = COMPAT_NAME.into();
    keys::fit_keycodes(&mut description, &mut omissions);
    keys::fit_names(&mut description, &mut omissions);
    keys::fit_levels(&mut description, &mut omissions);
    actions::disarm(&mut description);
    virtual_mods::fit(&mut description, &mut omissions);
    types::fit(&mut description, &mut omissions);
    keys::ensure_symbols(&mut description);
    if long_names::exist(&description, LONGEST_NAME) {
        omissions.note(format!(
            "X11 clients get short names in place of those with more than {LONGEST_NAME} bytes"
        ));
        long_names::shorten(&mut description, LONGEST_NAME);
    }
    (Keymap::from_description(description), omissions.0)
}
