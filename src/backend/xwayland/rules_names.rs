//! The property `_XKB_RULES_NAMES`, in which X clients look for the names of the keymap.

use x11rb::protocol::xproto::{AtomEnum, ConnectionExt as _, PropMode};
use x11rb::wrapper::ConnectionExt as _;

use super::Result;
use super::server::Server;
use crate::keymap::Names;

const PROPERTY: &str = "_XKB_RULES_NAMES";
/// How much of the property is read, in units of four bytes.
const LENGTH_LIMIT: u32 = 1024;

impl Server {
    /// A keymap that came from text has no layout to name. It still has rules and a model, without
    /// which `setxkbmap` would load keycodes that are not evdev's.
    pub(super) fn set_rules_names(&self, names: Option<&Names>) -> Result<()> {
        let nameless = Names::new().rules("evdev").model("pc105");
        let Names { rules, model, layout, variant, options } = names.unwrap_or(&nameless);
        let fields = [rules, model, layout, variant, options];
        let value =
            fields.map(|name| format!("{}\0", name.as_deref().unwrap_or_default())).concat();
        let property = self.atom(PROPERTY)?;
        self.connection.change_property8(
            PropMode::REPLACE,
            self.root,
            property,
            AtomEnum::STRING,
            value.as_bytes(),
        )?;
        Ok(())
    }

    /// The names, unless they lack a layout.
    pub(super) fn rules_names(&self) -> Result<Option<Names>> {
        let property = self.atom(PROPERTY)?;
        let reply = self.connection.get_property(
            false,
            self.root,
            property,
            AtomEnum::STRING,
            0,
            LENGTH_LIMIT,
        )?;
        let value = reply.reply()?.value;
        let mut fields = value.split(|&byte| byte == 0).map(String::from_utf8_lossy);
        let [rules, model, layout, variant, options] =
            std::array::from_fn(|_| fields.next().unwrap_or_default());
        let names = Names::new().rules(rules).model(model).variant(variant).options(options);
        Ok((!layout.is_empty()).then(|| names.layout(layout)))
    }
}
