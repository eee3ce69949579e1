//! Compose tables beside libxkbcommon's, and text to key events.

mod files;
mod oracle;
mod typing;

use keyloom::compose::{Context, Loaded};

const LOCALE_FOLDER: &str = "/usr/share/X11/locale";

/// A context that no variable of the test's environment has a say in, but for the user's files.
fn context() -> Context {
    Context::new().locale("en_US.UTF-8").system_folder(LOCALE_FOLDER)
}

#[track_caller]
fn load(text: impl AsRef<[u8]>) -> Loaded {
    context().load_text("test", text.as_ref()).unwrap()
}
