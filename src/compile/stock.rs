//! Telling a whole layout database from a user's own files, to keep stock layouts quiet.

use super::session::{Place, Session};

/// Whether `place` is in a whole database, whose harmless oddities no user can act on.
pub(super) fn is_stock(session: &Session<'_>, place: Place) -> bool {
    let folder = session.source(place.frame).folder();
    folder.is_some_and(|folder| session.files.is_whole_database(folder))
}
