//! The TOML format.

use std::ops::Range;
use std::sync::LazyLock;

use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

use super::file::File;
use super::profile::KEYMAP_FIELDS;
use super::{BindingEntry, Config, Device, Profile, Source};
use crate::compile::Context;
use crate::diagnostic::{Code, Diagnostic, closest};
use crate::seat::{Binding, Trigger};
use crate::settings::{Setting, Settings};

const DEVICE_LIMIT: usize = 64;
const XMODMAP_LIMIT: usize = 16;
const FOLDER_LIMIT: usize = 64;
const BINDING_LIMIT: usize = 4096;

const TOP_LEVEL_KEYS: &[&str] = &["include", "include-defaults", "system", "device", "bindings"];
const DEVICE_KEYS: &[&str] = &["name", "id"];
const SEAT_SETTINGS: &[&str] = &["num-lock", "locked-modifiers", "per-window-layout"];
const BINDING_KEYS: &[&str] =
    &["action", "on", "repeat", "pass", "despite-inhibitors", "when-locked"];
const TRIGGERS: [(&str, Trigger); 3] =
    [("press", Trigger::Press), ("release", Trigger::Release), ("tap", Trigger::Tap)];

type Key<'a> = Spanned<DeString<'a>>;
type Value<'a> = Spanned<DeValue<'a>>;

pub(super) fn read(file: &mut File<'_>) -> Config {
    match DeTable::parse(file.text) {
        Ok(document) => Reader { file }.config(document.get_ref()),
        Err(error) => {
            file.syntax_error(error.span().unwrap_or_default(), error.message());
            Config::default()
        }
    }
}

/// The entries in the order of the file.
fn entries<'t, 'a>(table: &'t DeTable<'a>) -> Vec<(&'t Key<'a>, &'t Value<'a>)> {
    let mut entries: Vec<_> = table.iter().collect();
    entries.sort_by_key(|(key, _)| key.span().start);
    entries
}

fn profile_keys() -> impl Iterator<Item = &'static str> {
    static SETTINGS: LazyLock<Vec<String>> =
        LazyLock::new(|| Settings::descriptions().iter().map(Setting::name).collect());
    KEYMAP_FIELDS
        .into_iter()
        .chain(["keymap", "xmodmap"])
        .chain(SETTINGS.iter().map(String::as_str))
}

/// Each method reports what is wrong with its part, and then gives `None`.
struct Reader<'f, 'a> {
    file: &'f mut File<'a>,
}

impl Reader<'_, '_> {
    fn config(&mut self, document: &DeTable<'_>) -> Config {
        let mut config =
            Config { profile: self.profile(document, TOP_LEVEL_KEYS), ..Config::default() };
        config.system = self.flag(document, "system");
        if let Some(value) = document.get("include") {
            let folders = self.strings(value).unwrap_or_default();
            let folders = self.at_most(FOLDER_LIMIT, "folders", value.span(), &folders);
            config.search_path = Some(folders.iter().map(|it| self.file.resolve(it)).collect());
        }
        if self.flag(document, "include-defaults") {
            config.search_path.get_or_insert_default().extend(Context::default_search_path());
        }
        if let Some(value) = document.get("device") {
            let sections = self.at_most(DEVICE_LIMIT, "devices", value.span(), one_or_many(value));
            config.devices = sections.iter().filter_map(|section| self.device(section)).collect();
        }
        if let Some(value) = document.get("bindings") {
            let all = self.table(value).map(entries).unwrap_or_default();
            let all = self.at_most(BINDING_LIMIT, "bindings", value.span(), &all);
            config.bindings =
                all.iter().filter_map(|(key, value)| self.binding(key, value)).collect();
        }
        config
    }

    /// Reads every entry but those of `other_keys`.
    fn profile(&mut self, table: &DeTable<'_>, other_keys: &[&'static str]) -> Profile {
        let mut profile = Profile::default();
        for (key, value) in entries(table) {
            let name = key.get_ref().as_ref();
            if other_keys.contains(&name) || self.file.is_hopeless() {
                continue;
            }
            if profile_keys().any(|known| known == name) {
                self.assign(&mut profile, name, value);
            } else {
                self.unknown_key(key, value, profile_keys().chain(other_keys.iter().copied()));
            }
        }
        if let Some(keymap) = table.get("keymap") {
            self.file.check_whole_keymap(&profile, keymap.span());
        }
        profile
    }

    fn assign(&mut self, profile: &mut Profile, name: &str, value: &Value<'_>) -> Option<()> {
        match name {
            "keymap" => profile.keymap = Some(self.source(value)?),
            "xmodmap" => {
                let files = self.at_most(XMODMAP_LIMIT, "files", value.span(), one_or_many(value));
                profile.xmodmap = Some(files.iter().filter_map(|file| self.source(file)).collect());
            }
            "layout" | "variant" | "options" => {
                profile.set_field(name, self.strings(value)?.join(","))
            }
            _ if KEYMAP_FIELDS.contains(&name) => profile.set_field(name, self.string(value)?),
            _ => {
                let parts = one_or_many(value).iter().map(|part| self.scalar(part));
                let text = parts.collect::<Option<Vec<_>>>()?.join(",");
                profile
                    .set(name, &text)
                    .map_err(|error| self.file.report(value.span(), error.into()))
                    .ok()?;
            }
        }
        Some(())
    }

    fn device(&mut self, section: &Value<'_>) -> Option<Device> {
        let table = self.table(section)?;
        if !DEVICE_KEYS.iter().any(|key| table.contains_key(*key)) {
            let message = "a `[[device]]` needs a `name`, an `id`, or both";
            self.file.error(section.span(), Code::InvalidValue, message);
        }
        for (key, _) in
            table.iter().filter(|(key, _)| SEAT_SETTINGS.contains(&key.get_ref().as_ref()))
        {
            let message = format!("`{key}` is for the whole seat, not for one device");
            self.file.error(key.span(), Code::InvalidValue, message);
        }
        Some(Device {
            name: table.get("name").and_then(|name| self.string(name)).map(str::to_owned),
            usb_id: table.get("id").and_then(|id| self.usb_id(id)),
            profile: self.profile(table, DEVICE_KEYS),
        })
    }

    fn usb_id(&mut self, value: &Value<'_>) -> Option<(u16, u16)> {
        let number = |digits| u16::from_str_radix(digits, 16).ok();
        let id = self.string(value)?.trim().split_once(':');
        let id = id.and_then(|(vendor, product)| number(vendor).zip(number(product)));
        self.require(id, value, "a vendor and a product as `lsusb` shows them, like \"046d:c31c\"")
    }

    fn binding(&mut self, key: &Key<'_>, value: &Value<'_>) -> Option<BindingEntry> {
        let chord = key.get_ref().as_ref();
        let binding = chord.parse::<Binding>().map_err(|mut error| {
            if profile_keys().any(|known| known == chord) {
                error = error.noting(format!("`{chord}` belongs above the first `[…]` line"));
            }
            self.file.report(key.span(), error);
        });
        let mut binding = binding.ok()?;
        let mut action = value;
        if let DeValue::Table(table) = value.get_ref() {
            binding = self.with_details(binding, table);
            action = self.require(table.get("action"), value, "an `action`")?;
        }
        let location = self.file.location(action.span());
        Some(BindingEntry { binding, action: self.string(action)?.to_owned(), location })
    }

    fn with_details(&mut self, mut binding: Binding, table: &DeTable<'_>) -> Binding {
        for (key, value) in entries(table) {
            match key.get_ref().as_ref() {
                "on" => binding = binding.on(self.trigger(value).unwrap_or(Trigger::Press)),
                "repeat" if self.flag(table, "repeat") => binding = binding.repeating(),
                "pass" if self.flag(table, "pass") => binding = binding.passing(),
                "despite-inhibitors" if self.flag(table, "despite-inhibitors") => {
                    binding = binding.despite_inhibitors();
                }
                "when-locked" if self.flag(table, "when-locked") => binding = binding.when_locked(),
                name if BINDING_KEYS.contains(&name) => {}
                _ => self.unknown_key(key, value, BINDING_KEYS.iter().copied()),
            }
        }
        binding
    }

    fn trigger(&mut self, value: &Value<'_>) -> Option<Trigger> {
        let name = self.string(value)?;
        let trigger = TRIGGERS.iter().find(|(known, _)| *known == name).map(|entry| entry.1);
        self.require(trigger, value, r#""press", "release" or "tap""#)
    }

    fn source(&mut self, value: &Value<'_>) -> Option<Source> {
        self.string(value).map(|path| Source::File(self.file.resolve(path)))
    }

    fn flag(&mut self, table: &DeTable<'_>, key: &str) -> bool {
        let read =
            |value: &Value<'_>| self.require(value.get_ref().as_bool(), value, "true or false");
        table.get(key).and_then(read).unwrap_or(false)
    }

    fn table<'v, 'a>(&mut self, value: &'v Value<'a>) -> Option<&'v DeTable<'a>> {
        self.require(value.get_ref().as_table(), value, "a table")
    }

    fn string<'v>(&mut self, value: &'v Value<'_>) -> Option<&'v str> {
        self.require(value.get_ref().as_str(), value, "a string")
    }

    fn strings<'v>(&mut self, value: &'v Value<'_>) -> Option<Vec<&'v str>> {
        one_or_many(value).iter().map(|item| self.string(item)).collect()
    }

    /// The value as `--set` would spell it.
    fn scalar(&mut self, value: &Value<'_>) -> Option<String> {
        let text = match value.get_ref() {
            DeValue::String(text) => Some(text.to_string()),
            DeValue::Boolean(flag) => Some(flag.to_string()),
            DeValue::Float(number) => Some(number.as_str().to_owned()),
            DeValue::Integer(number) => Some(
                i128::from_str_radix(number.as_str(), number.radix())
                    .map_or_else(|_| number.to_string(), |number| number.to_string()),
            ),
            _ => None,
        };
        self.require(text, value, "a string, a number, true or false")
    }

    fn require<T>(&mut self, found: Option<T>, value: &Value<'_>, expected: &str) -> Option<T> {
        if found.is_none() {
            self.file.error(value.span(), Code::InvalidValue, format!("expected {expected}"));
        }
        found
    }

    fn at_most<'v, T>(
        &mut self,
        limit: usize,
        what: &str,
        span: Range<usize>,
        all: &'v [T],
    ) -> &'v [T] {
        if all.len() <= limit {
            return all;
        }
        self.file.error(span, Code::LimitExceeded, format!("more than {limit} {what}"));
        &[]
    }

    fn unknown_key(
        &mut self,
        key: &Key<'_>,
        value: &Value<'_>,
        known: impl Iterator<Item = &'static str>,
    ) {
        let name = key.get_ref().as_ref();
        let mut error = Diagnostic::error(Code::UnknownField, format!("unknown key `{name}`"))
            .suggesting(closest(name, known));
        if TOP_LEVEL_KEYS.contains(&name) {
            error = error.noting(format!("`{name}` belongs above the first `[…]` line"));
        } else if value.get_ref().is_table() && error.suggestion.is_none() {
            error = error.noting("names and settings stand at the top level, under no `[…]` line");
        }
        self.file.report(key.span(), error);
    }
}

/// The items of an array, or else the value alone.
fn one_or_many<'v, 'a>(value: &'v Value<'a>) -> &'v [Value<'a>] {
    value.get_ref().as_array().map_or(std::slice::from_ref(value), |items| items)
}
