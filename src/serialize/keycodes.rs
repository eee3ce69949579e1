//! The `xkb_keycodes` section.

use super::writer::Writer;

impl Writer<'_> {
    pub(super) fn keycodes_section(&mut self) {
        let keymap = self.keymap;
        self.open_section("xkb_keycodes", &keymap.section_names().keycodes);
        let range = keymap.keycode_range();
        self.text("\tminimum = ").number(range.start().raw()).text(";\n");
        self.text("\tmaximum = ").number(range.end().raw()).text(";\n");
        for key in keymap.keys() {
            self.text("\t<").text(key.name()).text("> = ").number(key.keycode().raw()).text(";\n");
        }
        for indicator in keymap.indicators() {
            self.text("\t").text_if(indicator.is_virtual(), "virtual ").text("indicator ");
            self.number(indicator.index().index() + 1)
                .text(" = ")
                .string(indicator.name())
                .text(";\n");
        }
        for (alias, keycode) in keymap.aliases() {
            self.text("\talias <").text(alias).text("> = ").key_with_code(keycode).text(";\n");
        }
        self.text("};\n");
    }
}
