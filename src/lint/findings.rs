//! The diagnostics of one check.

use crate::compile::limits;
use crate::diagnostic::{Code, Diagnostic, Location, Severity};

/// Says each thing once, however many compiles find it, and no more than a compile would say.
#[derive(Default)]
pub(super) struct Findings {
    list: Vec<Diagnostic>,
    is_cut: bool,
}

impl Findings {
    /// Stops taking warnings from the iterator at the limit, since each costs a search for its line.
    pub(super) fn extend(&mut self, diagnostics: impl IntoIterator<Item = Diagnostic>) {
        for new in diagnostics.into_iter().take(2 * limits::DIAGNOSTICS + 2) {
            let is_same =
                |old: &Diagnostic| old.location == new.location && old.message == new.message;
            if self.list.iter().any(is_same) {
                continue;
            }
            let alike = self.list.iter().filter(|old| old.severity == new.severity);
            if alike.count() < limits::DIAGNOSTICS {
                self.list.push(new);
            } else {
                self.is_cut = true;
            }
        }
    }

    /// Whether something has been said of these bytes.
    pub(super) fn has_any_at(&self, location: &Location) -> bool {
        self.list.iter().any(|said| said.location.as_ref() == Some(location))
    }

    pub(super) fn has_error(&self) -> bool {
        self.list.iter().any(|said| said.severity == Severity::Error)
    }

    pub(super) fn into_list(mut self) -> Vec<Diagnostic> {
        if self.is_cut {
            let message = "too many warnings; the rest is not shown";
            self.list.push(Diagnostic::warning(Code::LimitExceeded, message));
        }
        self.list
    }
}
