//! Why a core request is refused.

use thiserror::Error;

use crate::keymap::Keycode;

/// A request that an X server would answer with an error. It has changed nothing.
///
/// ```
/// use keyloom::core_protocol::{Editor, RequestError};
/// use keyloom::{Keycode, Keymap, Keysym, Names};
///
/// let mut editor = Editor::new(&Keymap::from_names(&Names::new().layout("us"))?);
/// let error = editor.change_key(Keycode::new(300), &[Keysym::a]).unwrap_err();
/// assert_eq!(error, RequestError::KeycodeOutOfRange(Keycode::new(300)));
/// assert!(editor.finish().changes.is_empty());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[doc(alias = "BadValue", alias = "BadLength")]
#[derive(Clone, Copy, Debug, Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum RequestError {
    /// `BadValue`: the keycode is not one of the core protocol's.
    #[error("keycode {} is outside the core protocol's range of 8 to 255", .0.raw())]
    KeycodeOutOfRange(Keycode),
    /// `BadValue`: rows must have 1 to 255 keysyms.
    #[error("a key takes 1 to 255 keysyms, not {0}")]
    KeysymsPerKeycode(usize),
    /// `BadLength`: the keysyms do not fill whole rows.
    #[error("{keysyms} keysyms do not make whole rows of {keysyms_per_keycode}")]
    PartialRow {
        /// How many keysyms were given.
        keysyms: usize,
        /// The width of a row.
        keysyms_per_keycode: usize,
    },
    /// `BadValue`: the X server takes each key only once in a modifier mapping.
    #[error("keycode {} is listed under more than one modifier", .0.raw())]
    KeyListedTwice(Keycode),
    /// `BadValue`: the group compatibility map has four entries.
    #[error("the group compatibility map has no entry for group {}", .0 + 1)]
    GroupOutOfRange(usize),
    /// `BadValue`: the keymap does not declare the virtual modifier at this index.
    #[error("the keymap declares no virtual modifier number {0}")]
    UndeclaredVirtualMod(usize),
    /// `BadValue`: the keymap has no such key.
    #[error("the keymap has no key with keycode {}", .0.raw())]
    UnknownKey(Keycode),
}

impl RequestError {
    /// The number of the X error: 2 for `BadValue` and 16 for `BadLength`.
    pub fn error_code(self) -> u8 {
        match self {
            Self::PartialRow { .. } => 16,
            _ => 2,
        }
    }
}
