//! Cuts a keymap down to what Xwayland can hold, and makes its actions do nothing.
//!
//! Whatever xkbcomp refuses would make Xwayland fall back to `us` without a word, and whatever
//! libxkbcommon-x11 refuses would leave Qt and kitty with no keymap at all.

mod actions;
mod keys;
mod names;
mod types;
mod virtual_mods;

use crate::diagnostic::{Code, Diagnostic};
use crate::keymap::{Group, Keymap};

/// The name of the compatibility section, by which the bridge knows a keymap of ours in the server.
pub(crate) const COMPAT_NAME: &str = "keyloom";
/// `XkbGetKeyboard` fails on a keymap with no geometry, and xkbcomp on a geometry with no shape.
pub(super) const GEOMETRY: &str = "xkb_geometry \"keyloom\" {
\twidth = 470;
\theight = 180;
\tshape \"NORM\" { { [18, 18] } };
};
";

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

#[cfg(feature = "xwayland")]
impl Keymap {
    /// What its text for Xwayland says.
    pub(crate) fn as_sent_to_xwayland(&self) -> Self {
        reduce(self).0
    }
}

pub(super) fn reduce(keymap: &Keymap) -> (Keymap, Vec<Diagnostic>) {
    let mut omissions = Omissions::default();
    if keymap.group_count() > Group::CLIENT_LIMIT {
        omissions.note(format!(
            "this text has four of the {} layouts, and X11 clients get the others once they are used",
            keymap.group_count()
        ));
    }
    let mut description = keymap.as_in_xwayland().to_description();
    description.section_names.compat = COMPAT_NAME.into();
    keys::fit_keycodes(&mut description, &mut omissions);
    keys::fit_names(&mut description, &mut omissions);
    keys::fit_levels(&mut description, &mut omissions);
    keys::fit_group_ranges(&mut description);
    actions::disarm(&mut description);
    types::fit(&mut description, &mut omissions);
    virtual_mods::fit(&mut description, &mut omissions);
    keys::ensure_symbols(&mut description);
    names::fit(&mut description, &mut omissions);
    (Keymap::from_description(description), omissions.0)
}
