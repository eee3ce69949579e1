//! `[bindings]` and `[modes.NAME]`.

use toml::de::{DeTable, DeValue};

use super::{Key, Reader, Value, entries, profile_keys};
use crate::config::{BindingEntry, Config};
use crate::diagnostic::{Code, Diagnostic, closest};
use crate::seat::{Binding, Mode, Trigger};

/// For all modes together.
const BINDING_LIMIT: usize = 4096;
const MODE_LIMIT: usize = 256;

const TRIGGERS: [(&str, Trigger); 3] =
    [("press", Trigger::Press), ("release", Trigger::Release), ("tap", Trigger::Tap)];

type Switch = (&'static str, fn(Binding) -> Binding);

const SWITCHES: [Switch; 5] = [
    ("repeat", Binding::repeating),
    ("pass", Binding::passing),
    ("despite-inhibitors", Binding::despite_inhibitors),
    ("when-locked", Binding::when_locked),
    ("ignore-modifiers", Binding::ignoring_modifiers),
];

impl Reader<'_, '_> {
    pub(super) fn bindings(&mut self, document: &DeTable<'_>, config: &mut Config) {
        let mut tables: Vec<_> =
            document.get("bindings").map(|table| (Mode::DEFAULT, table)).into_iter().collect();
        if let Some(value) = document.get("modes") {
            let all = self.table(value).map(entries).unwrap_or_default();
            for &(name, table) in self.at_most(MODE_LIMIT, "modes", value.span(), &all) {
                tables.extend(self.mode_name(name).map(|mode| (mode, table)));
            }
        }
        let modes: Vec<_> = tables.iter().map(|it| it.0.clone()).chain([Mode::DEFAULT]).collect();
        let mut count = 0;
        for (mode, table) in tables {
            let all = self.table(table).map(entries).unwrap_or_default();
            count += all.len();
            if count > BINDING_LIMIT {
                let message = format!("more than {BINDING_LIMIT} bindings");
                return self.file.error(table.span(), Code::LimitExceeded, message);
            }
            for (key, value) in all {
                let Some(entry) = self.binding(key, value, &mode, &modes) else { continue };
                let is_plain = mode == Mode::DEFAULT && entry.next_mode.is_none();
                if is_plain { &mut config.bindings } else { &mut config.mode_bindings }.push(entry);
            }
        }
    }

    fn mode_name(&mut self, name: &Key<'_>) -> Option<Mode> {
        let mode = Mode::new(name.get_ref());
        if mode == Mode::DEFAULT {
            let message = "the bindings of the mode `default` stand under `[bindings]`";
            self.file.error(name.span(), Code::InvalidValue, message);
            return None;
        }
        Some(mode)
    }

    fn binding(
        &mut self,
        key: &Key<'_>,
        value: &Value<'_>,
        mode: &Mode,
        modes: &[Mode],
    ) -> Option<BindingEntry> {
        let chord = key.get_ref().as_ref();
        let binding = chord.parse::<Binding>().map_err(|mut error| {
            if profile_keys().any(|known| known == chord) {
                error = error.noting(format!("`{chord}` belongs above the first `[…]` line"));
            }
            self.file.report(key.span(), error);
        });
        let (mut binding, mut action, mut next_mode) = (binding.ok()?, Some(value), None);
        if let DeValue::Table(table) = value.get_ref() {
            binding = self.with_details(binding, table);
            (action, next_mode) = (table.get("action"), table.get("mode"));
        }
        let main_part =
            self.require(action.or(next_mode), value, "an `action`, a `mode` or both")?;
        let action = action.map_or(Some(""), |action| self.string(action));
        let next_mode = match next_mode {
            Some(name) => Some(self.known_mode(name, modes)?),
            None => None,
        };
        Some(BindingEntry {
            binding,
            action: action?.to_owned(),
            location: self.file.location(main_part.span()),
            keys_location: self.file.location(key.span()),
            mode: mode.clone(),
            next_mode,
        })
    }

    fn known_mode(&mut self, value: &Value<'_>, modes: &[Mode]) -> Option<Mode> {
        let name = self.string(value)?;
        let found = modes.iter().find(|mode| mode.name() == name);
        if found.is_none() {
            let error = Diagnostic::error(Code::InvalidValue, format!("there is no mode `{name}`"))
                .suggesting(closest(name, modes.iter().map(Mode::name)))
                .noting("a mode is `default`, or has its bindings under `[modes.NAME]`");
            self.file.report(value.span(), error);
        }
        found.cloned()
    }

    fn with_details(&mut self, mut binding: Binding, table: &DeTable<'_>) -> Binding {
        let switches = SWITCHES.map(|(name, _)| name);
        self.only_keys(table, &[&["action", "mode", "on"][..], &switches].concat());
        if let Some(trigger) = table.get("on").and_then(|value| self.trigger(value)) {
            binding = binding.on(trigger);
        }
        for (name, switch_on) in SWITCHES {
            if self.flag(table, name) {
                binding = switch_on(binding);
            }
        }
        binding
    }

    fn trigger(&mut self, value: &Value<'_>) -> Option<Trigger> {
        let name = self.string(value)?;
        let trigger = TRIGGERS.iter().find(|(known, _)| *known == name).map(|entry| entry.1);
        self.require(trigger, value, r#""press", "release" or "tap""#)
    }
}
