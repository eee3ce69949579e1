//! Dual-role keys by their names, which mean something only once there is a keymap.

use super::ConfigError;
use crate::diagnostic::{Code, Diagnostic, Location};
use crate::keymap::{Keycode, Keymap};
use crate::script::parse_key;
use crate::seat::TapHold;

/// A key as a key script would name it.
#[derive(Clone, Debug)]
pub(super) struct KeyName {
    pub(super) text: String,
    pub(super) location: Location,
}

impl KeyName {
    fn resolve(&self, keymap: &Keymap) -> Result<Keycode, Diagnostic> {
        let found = match self.text.trim() {
            "" => Err(Diagnostic::error(Code::UnknownKey, "the name of the key is empty")),
            name => parse_key(name, keymap),
        };
        found.map_err(|error| {
            let advice = "a key is an XKB name such as `CAPS`, or a keycode such as `#66`";
            Diagnostic { notes: vec![advice.into()], ..error }.at(self.location.clone())
        })
    }
}

#[derive(Clone, Debug)]
pub(super) struct TapHoldEntry {
    pub(super) key: KeyName,
    pub(super) tap: KeyName,
    pub(super) hold: KeyName,
    pub(super) is_eager: bool,
}

pub(super) fn resolve(
    entries: &[TapHoldEntry],
    keymap: &Keymap,
) -> Result<Vec<TapHold>, ConfigError> {
    let (mut keys, mut errors) = (Vec::<TapHold>::new(), Vec::new());
    for entry in entries {
        match [&entry.key, &entry.tap, &entry.hold].map(|name| name.resolve(keymap)) {
            [Ok(key), ..] if keys.iter().any(|earlier| earlier.key == key) => {
                let message = format!("the key `{}` has its roles already", entry.key.text);
                errors.push(
                    Diagnostic::error(Code::Conflict, message).at(entry.key.location.clone()),
                );
            }
            [Ok(key), Ok(tap), Ok(hold)] => {
                keys.push(TapHold { key, tap, hold, is_eager: entry.is_eager });
            }
            names => errors.extend(names.into_iter().filter_map(Result::err)),
        }
    }
    if errors.is_empty() { Ok(keys) } else { Err(ConfigError::new(errors)) }
}
