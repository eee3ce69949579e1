//! Loading the Compose table of `en_US.UTF-8`, from the name of the locale to a state.

use std::ffi::OsStr;

use keyloom::compose::{Context, State};
use test_support::libxkbcommon::Library;
use xkbcommon::xkb;

use crate::measure::Contender;

pub const LOCALE: &str = "en_US.UTF-8";

/// Each takes the user's own file if there is one, so they always read the same.
pub fn load() -> Vec<Contender<'static>> {
    let keyloom = || State::new(Context::new().locale(LOCALE).load().expect("it loads").table);
    let context = xkb::Context::new(xkb::CONTEXT_NO_DEFAULT_INCLUDES);
    let system = move || {
        let flags = xkb::compose::COMPILE_NO_FLAGS;
        let table = xkb::compose::Table::new_from_locale(&context, OsStr::new(LOCALE), flags);
        xkb::compose::State::new(&table.expect("it loads"), xkb::compose::STATE_NO_FLAGS)
    };
    let mut contenders =
        vec![Contender::new("keyloom", 1, keyloom), Contender::new("libxkbcommon", 1, system)];
    if let Some(newest) = Library::all().nth(1) {
        let (name, context) = (format!("libxkbcommon {}", newest.version()), newest.context(&[]));
        contenders.push(Contender::new(name.leak(), 1, move || {
            context.compose_table_from_locale(LOCALE).expect("it loads").state()
        }));
    }
    contenders
}
