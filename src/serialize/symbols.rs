//! The `xkb_symbols` section.

use super::writer::Writer;
use super::{Format, client};
use crate::keymap::{
    AutomaticType, Behavior, BehaviorKind, Explicit, Group, GroupRange, Key, KeyGroup, KeyLevel,
    Level, ModSpec, Mods, Overlay,
};
use crate::keysym::Keysym;

/// The fields of one key, with commas between them.
struct Fields<'w, 'k> {
    writer: &'w mut Writer<'k>,
    separator: &'static str,
}

impl<'k> Fields<'_, 'k> {
    #[inline]
    fn start(&mut self, text: &str) -> &mut Writer<'k> {
        self.writer.text(std::mem::replace(&mut self.separator, ", ")).text(text)
    }

    fn start_for_group(&mut self, name: &str, index: usize) -> &mut Writer<'k> {
        self.start(name).text("[").number(index + 1).text("]=")
    }
}

impl Writer<'_> {
    pub(super) fn symbols_section(&mut self) {
        let keymap = self.keymap;
        self.open_section("xkb_symbols", &keymap.section_names().symbols);
        self.virtual_mods();
        for group in Group::first_n(keymap.description().group_names.len()) {
            if let Some(name) = keymap.group_name(group) {
                self.text("\tname[")
                    .number(group.index() + 1)
                    .text("] = ")
                    .string(name)
                    .text(";\n");
            }
        }
        for key in keymap.keys() {
            let has_properties =
                !key.explicit_in_text().is_empty() || key.group_range() != GroupRange::Wrap;
            if key.group_count() > 0 || (has_properties && self.format != Format::Client) {
                self.key(key);
            }
        }
        self.modifier_map();
        self.text("};\n");
    }

    #[inline]
    fn key(&mut self, key: Key<'_>) {
        let format = self.format;
        let mut fields =
            Fields { writer: self.text("\tkey <").text(key.name()).text("> { "), separator: "" };
        fields.types(key, format);
        for group in key.groups() {
            let write_level = |writer: &mut Self, level: KeyLevel<'_>| {
                writer.level(level.keysyms(), "NoSymbol", Self::keysym)
            };
            let levels = fields.writer.levels_of(group);
            fields.start("[").joined(", ", levels, write_level).text("]");
        }
        if format == Format::Client {
            fields.outcome(key)
        } else {
            fields.explicit_components(key)
        }
        match key.group_range() {
            GroupRange::Wrap => {}
            GroupRange::Clamp => _ = fields.start("groupsClamp"),
            // Other readers refuse a group that they cannot hold, and a missing one means the first.
            GroupRange::Redirect(group)
                if format != Format::Full && group.index() >= Group::CLIENT_LIMIT =>
            {
                _ = fields.start("groupsRedirect=1")
            }
            GroupRange::Redirect(group) => {
                _ = fields.start("groupsRedirect=").number(group.index() + 1)
            }
        }
        self.text(" };\n");
    }
}

impl Fields<'_, '_> {
    #[inline]
    fn types(&mut self, key: Key<'_>, format: Format) {
        let Some(first) = key.groups().next() else { return };
        let has_one_named_type =
            key.groups().all(|it| it.type_index() == first.type_index() && self.names_type(it));
        // xkbcomp makes one of equal groups, unless they get their types in different ways.
        if format == Format::Xwayland
            && has_equal_groups(key)
            && (has_one_named_type || !key.groups().any(|it| self.names_type(it)))
        {
            self.start_for_group("type", 0).string(first.key_type().name());
        }
        if has_one_named_type {
            self.start("type=").string(first.key_type().name());
            return;
        }
        for (index, group) in key.groups().enumerate() {
            if self.names_type(group) {
                self.start_for_group("type", index).string(group.key_type().name());
            } else if format == Format::Full && needs_automatic_type(key, index, group) {
                self.start_for_group("automaticType", index).string(group.key_type().name());
            }
        }
    }

    #[inline]
    fn names_type(&self, group: KeyGroup<'_>) -> bool {
        let is_whole = self.writer.widths[group.type_index().index()] == group.levels().len();
        match self.writer.format {
            Format::Client => !(is_whole && is_type_obvious(group)),
            Format::Xwayland => group.has_explicit_type() || !(is_whole && is_type_obvious(group)),
            Format::Full => group.has_explicit_type(),
        }
    }

    /// What the source and the interpretations have made of a key, as far as a client can use it.
    #[inline]
    fn outcome(&mut self, key: Key<'_>) {
        let (mut has_actions, declared) = (false, self.writer.keymap.virtual_mods());
        for (index, group) in key.groups().enumerate() {
            if group.levels().any(|level| client::action(level.actions(), declared).is_some()) {
                has_actions = true;
                let levels = self.writer.levels_of(group);
                self.start_for_group("actions", index)
                    .text("[")
                    .joined(", ", levels, |writer, level| {
                        writer
                            .action(client::action(level.actions(), declared).unwrap_or_default());
                    })
                    .text("]");
            }
        }
        if !key.virtual_mods().is_empty() {
            self.virtual_mods(key);
        }
        let repeats = key.repeats_in_clients();
        let starts_with_keysym =
            key.all_levels().next().is_some_and(|level| level.keysym() != Keysym::NoSymbol);
        if has_actions || !repeats || !starts_with_keysym {
            self.repeat(repeats);
        }
    }

    fn explicit_components(&mut self, key: Key<'_>) {
        let mut explicit = key.explicit();
        // In X, explicit actions in one group keep the interpretations from the whole key.
        let is_whole_key =
            self.writer.format == Format::Xwayland && explicit.contains(Explicit::INTERPRET);
        if is_whole_key {
            explicit.set(
                Explicit::VIRTUAL_MODS,
                explicit.contains(Explicit::VIRTUAL_MODS) || !key.virtual_mods().is_empty(),
            );
            explicit.set(
                Explicit::AUTO_REPEAT,
                explicit.contains(Explicit::AUTO_REPEAT) || key.repeats(),
            );
        }
        for (index, group) in key
            .groups()
            .enumerate()
            .filter(|(index, _)| is_whole_key || has_explicit_actions(key, *index))
        {
            let levels = self.writer.levels_of(group);
            self.start_for_group("actions", index)
                .text("[")
                .joined(", ", levels, |writer, level| {
                    writer.level(level.actions(), "NoAction()", Writer::action);
                })
                .text("]");
        }
        if explicit.contains(Explicit::VIRTUAL_MODS) {
            self.virtual_mods(key);
        }
        if explicit.contains(Explicit::AUTO_REPEAT) {
            self.repeat(key.repeats());
        }
        if explicit.contains(Explicit::BEHAVIOR) {
            self.behavior(key);
        }
    }

    fn virtual_mods(&mut self, key: Key<'_>) {
        self.start("virtualMods=").mods(ModSpec::new(Mods::empty(), key.virtual_mods()));
    }

    fn repeat(&mut self, repeats: bool) {
        self.start(if repeats { "repeat=yes" } else { "repeat=no" });
    }

    fn behavior(&mut self, key: Key<'_>) {
        let Behavior { kind, permanent } = key.behavior();
        let name = |plain, when_permanent| if permanent { when_permanent } else { plain };
        match kind {
            BehaviorKind::Default => _ = self.start("locks=no"),
            BehaviorKind::Lock => _ = self.start(name("locks=yes", "locks=permanent")),
            BehaviorKind::RadioGroup { group, allow_none } => {
                // xkbcomp wants the flag before the group.
                if allow_none {
                    self.start("allowNone");
                }
                self.start(name("radioGroup=", "permanentRadioGroup=")).number(group.index() + 1);
            }
            BehaviorKind::Overlay1(_) | BehaviorKind::Overlay2(_) | BehaviorKind::Overlays => {
                for (overlay, target) in
                    Overlay::all().filter_map(|it| Some((it, key.overlay(it)?)))
                {
                    let field = self.start(name("overlay", "permanentOverlay"));
                    field.number(overlay.index() + 1).text("=").key_with_code(target);
                }
            }
        }
    }
}

fn has_equal_groups(key: Key<'_>) -> bool {
    let are_equal = |(one, next): (KeyGroup<'_>, KeyGroup<'_>)| {
        one.type_index() == next.type_index()
            && one.levels().map(KeyLevel::keysyms).eq(next.levels().map(KeyLevel::keysyms))
    };
    key.group_count() > 1 && key.groups().zip(key.groups().skip(1)).all(are_equal)
}

fn has_explicit_actions(key: Key<'_>, index: usize) -> bool {
    Group::new(index).is_some_and(|group| key.has_explicit_actions(group))
}

/// Whether the lists alone would give the group another type, or drop it as an empty last one.
fn needs_automatic_type(key: Key<'_>, index: usize, group: KeyGroup<'_>) -> bool {
    let is_empty = group.levels().all(|it| it.keysyms().is_empty() && it.actions().is_empty());
    (is_empty && index + 1 == key.group_count())
        || !has_automatic_type(group, has_explicit_actions(key, index))
}

/// Whether keyloom would choose this type from the keysyms, and the actions if the text has them.
fn has_automatic_type(group: KeyGroup<'_>, has_actions: bool) -> bool {
    let first_keysym = |index| {
        let level = Level::new(index).and_then(|level| group.level(level));
        level.and_then(|level| level.keysyms().first().copied()).unwrap_or(Keysym::NoSymbol)
    };
    let is_used = |level: KeyLevel<'_>| {
        !level.keysyms().is_empty() || (has_actions && !level.actions().is_empty())
    };
    let width = group.levels().rposition(is_used).map_or(0, |last| last + 1);
    AutomaticType::choose(width, first_keysym)
        .is_some_and(|automatic| automatic.name() == group.key_type().name())
}

/// Whether every reader would. They differ on the case of letters, and on empty levels.
#[inline]
fn is_type_obvious(group: KeyGroup<'_>) -> bool {
    let is_ascii = |level: KeyLevel<'_>| (0x20..0x7f).contains(&level.keysym().raw());
    match group.levels().len() {
        1 => {
            group.key_type().name() == AutomaticType::OneLevel.name()
                && group.levels().all(|level| !level.keysyms().is_empty())
        }
        2 => group.levels().all(is_ascii) && has_automatic_type(group, false),
        _ => false,
    }
}
