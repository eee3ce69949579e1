//! Loading the Compose table of `en_US.UTF-8`, from the name of the locale to a state.

use keyloom::compose::{Context, State};
use test_support::libxkbcommon::Library;

use crate::measure::Contender;

pub const LOCALE: &str = "en_US.UTF-8";

/// Both take the user's own file if there is one, so they always read the same.
pub fn load() -> Vec<Contender<'static>> {
    let keyloom = || State::new(Context::new().locale(LOCALE).load().expect("it loads").table);
    let context = Library::newest().context(&[]);
    let libxkbcommon = move || context.compose_table_from_locale(LOCALE).expect("it loads").state();
    vec![Contender::new("keyloom", 1, keyloom), Contender::new("libxkbcommon", 1, libxkbcommon)]
}
