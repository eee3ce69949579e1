//! `[tap-hold]`.

use super::{Key, Reader, Value, entries};
use crate::config::tap_hold::{KeyName, TapHoldEntry};

const TAP_HOLD_LIMIT: usize = 256;

impl Reader<'_, '_> {
    pub(super) fn tap_hold(&mut self, value: &Value<'_>) -> Option<Vec<TapHoldEntry>> {
        let all = self.table(value).map(entries)?;
        let all = self.at_most(TAP_HOLD_LIMIT, "dual-role keys", value.span(), &all);
        Some(all.iter().filter_map(|(key, roles)| self.dual_role_key(key, roles)).collect())
    }

    fn dual_role_key(&mut self, key: &Key<'_>, roles: &Value<'_>) -> Option<TapHoldEntry> {
        let expected = r#"two roles, as in `{ tap = "ESC", hold = "LCTL" }`"#;
        let table = self.require(roles.get_ref().as_table(), roles, expected)?;
        self.only_keys(table, &["tap", "hold", "eager"]);
        let is_eager = self.flag(table, "eager");
        let (tap, hold) = self.require(table.get("tap").zip(table.get("hold")), roles, expected)?;
        let (tap, hold) = (self.key_name(tap), self.key_name(hold));
        let key =
            KeyName { text: key.get_ref().to_string(), location: self.file.location(key.span()) };
        Some(TapHoldEntry { key, tap: tap?, hold: hold?, is_eager })
    }

    fn key_name(&mut self, value: &Value<'_>) -> Option<KeyName> {
        let text = self.string(value)?.to_owned();
        Some(KeyName { text, location: self.file.location(value.span()) })
    }
}
