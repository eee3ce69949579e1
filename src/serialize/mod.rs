//! A keymap as text, for each audience.
//!
//! ```
//! use keyloom::serialize::Format;
//! use keyloom::{Keymap, Names};
//!
//! let keymap = Keymap::from_names(&Names::new().layout("us,de,fr,ru,gr"))?;
//! assert_eq!(Keymap::from_text(&keymap.to_text(Format::Full))?, keymap);
//!
//! // Clients hold four layouts.
//! assert_eq!(Keymap::from_text(&keymap.to_text(Format::Client))?.group_count(), 4);
//! assert_eq!(keymap.omissions(Format::Client).len(), 1);
//! # Ok::<(), keyloom::compile::CompileError>(())
//! ```

mod action;
mod client;
mod compat;
mod keycodes;
mod long_names;
mod modifier_map;
mod symbols;
mod types;
mod writer;
mod xwayland;

use self::writer::Writer;
#[cfg(feature = "x11")]
pub(crate) use self::xwayland::COMPAT_NAME as XWAYLAND_COMPAT_NAME;
use crate::diagnostic::Diagnostic;
use crate::keymap::Keymap;

/// Who is to read a keymap's text.
///
/// ```
/// use keyloom::serialize::Format;
/// use keyloom::{Keymap, Names};
///
/// let keymap = Keymap::from_names(&Names::new().layout("us"))?;
/// assert!(keymap.to_text(Format::Client).len() < keymap.to_text(Format::Full).len());
/// # Ok::<(), keyloom::compile::CompileError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[doc(alias = "xkb_keymap_format")]
pub enum Format {
    /// `wl_keyboard` clients, with libxkbcommon 1.5 or later, or kbvm. It is short, because each
    /// client parses it, and has only what a client can use.
    #[default]
    Client,
    /// Xwayland, which runs a state machine of its own on every key. Its actions do nothing.
    Xwayland,
    /// keyloom, which compiles it back to an equal keymap.
    Full,
}

impl Keymap {
    /// The keymap as text that includes no file. [`Self::omissions`] tells what it leaves out.
    #[doc(alias = "xkb_keymap_get_as_string")]
    pub fn to_text(&self, format: Format) -> String {
        let (keymap, _) = self.reduced_for(format);
        let mut writer = Writer::new(&keymap, format);
        writer.text("xkb_keymap {\n");
        writer.keycodes_section();
        writer.types_section();
        writer.compat_section();
        writer.symbols_section();
        writer.text_if(format == Format::Xwayland, xwayland::GEOMETRY).text("};\n");
        writer.finish()
    }

    /// A warning for each thing that the readers of `format` could use but cannot be given.
    pub fn omissions(&self, format: Format) -> Vec<Diagnostic> {
        self.reduced_for(format).1
    }

    fn reduced_for(&self, format: Format) -> (Self, Vec<Diagnostic>) {
        match format {
            Format::Client => client::reduce(self),
            Format::Xwayland => xwayland::reduce(self),
            Format::Full => (self.clone(), Vec::new()),
        }
    }
}
