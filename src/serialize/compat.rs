//! The `xkb_compat` section.

use super::Format;
use super::writer::Writer;
use crate::keymap::{
    Group, Indicator, IndicatorMap, Interpretation, Mods, Predicate, StateComponents,
};

impl Writer<'_> {
    pub(super) fn compat_section(&mut self) {
        let keymap = self.keymap;
        self.open_section("xkb_compatibility", &keymap.section_names().compat);
        self.virtual_mods();
        // Clients get the outcome of the interpretations on each key.
        let interpretations =
            if self.format == Format::Client { &[] } else { keymap.interpretations() };
        interpretations.iter().for_each(|interpretation| self.interpretation(interpretation));
        if interpretations.is_empty() && self.format != Format::Full {
            // xkbcomp refuses a section with none. This one says what holds anyway.
            self.text("\tinterpret VoidSymbol { repeat = true; };\n");
        }
        for group in Group::first_n(Group::CLIENT_LIMIT)
            .filter(|&group| !keymap.group_compat(group).is_empty())
        {
            self.text("\tgroup ")
                .number(group.index() + 1)
                .text(" = ")
                .mods(keymap.group_compat(group))
                .text(";\n");
        }
        for indicator in keymap
            .indicators()
            .iter()
            .filter(|indicator| *indicator.map() != IndicatorMap::default())
        {
            self.indicator_map(indicator);
        }
        self.text("};\n");
    }

    fn interpretation(&mut self, interpretation: &Interpretation) {
        self.text("\tinterpret ");
        self.level(interpretation.keysym.as_slice(), "Any", Self::keysym);
        let predicate =
            Predicate::NAMES.iter().find(|(_, predicate)| *predicate == interpretation.predicate);
        self.text("+").text(predicate.map_or("", |(name, _)| name)).text("(");
        if interpretation.mods == Mods::all() {
            self.text("all")
        } else {
            self.mods(interpretation.mods.into())
        };
        self.text(") {");
        if let Some(modifier) = interpretation
            .virtual_mod
            .and_then(|member| self.keymap.virtual_mods().get(member.index()))
        {
            self.text(" virtualModifier = ").text(modifier.name()).text(";");
        }
        self.text_if(interpretation.level_one_only, " useModMapMods = level1;");
        self.text_if(interpretation.repeat, " repeat = true;")
            .text_if(interpretation.locking, " locking = true;");
        self.text(" action = ").level(&interpretation.actions, "NoAction()", Self::action);
        self.text("; };\n");
    }

    fn indicator_map(&mut self, indicator: &Indicator) {
        let map = indicator.map();
        self.text("\tindicator ").string(indicator.name()).text(" {");
        self.text(if map.allow_explicit { " allowExplicit;" } else { " !allowExplicit;" });
        self.text_if(map.drives_keyboard, " indicatorDrivesKeyboard;");
        if !map.which_mods.is_empty() {
            self.text(" whichModState = ")
                .components(map.which_mods)
                .text("; modifiers = ")
                .mods(map.mods)
                .text(";");
        }
        if !map.which_groups.is_empty() {
            let readable = if self.format == Format::Full { u32::MAX } else { u8::MAX.into() };
            self.text(" whichGroupState = ").components(map.which_groups);
            self.text("; groups = ").hex(map.groups.bits() & readable).text(";");
        }
        if !map.controls.is_empty() {
            self.text(" controls = ").controls(map.controls).text(";");
        }
        self.text(" };\n");
    }

    fn components(&mut self, components: StateComponents) -> &mut Self {
        self.mask(
            StateComponents::NAMES
                .into_iter()
                .filter(|(_, part)| components.contains(*part))
                .map(|(name, _)| name),
        )
    }
}
