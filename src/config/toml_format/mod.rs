//! The TOML format.

mod bindings;
mod tap_hold;
mod value;

use std::sync::LazyLock;

use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

use super::file::File;
use super::profile::KEYMAP_FIELDS;
use super::{Config, Device, Profile, Source};
use crate::compile::Context;
use crate::diagnostic::Code;
use crate::settings::{Setting, Settings};
use value::one_or_many;

const DEVICE_LIMIT: usize = 64;
const XMODMAP_LIMIT: usize = 16;
const FOLDER_LIMIT: usize = 64;

const TOP_LEVEL_KEYS: &[&str] =
    &["include", "include-defaults", "system", "device", "bindings", "modes"];
const DEVICE_KEYS: &[&str] = &["name", "id"];
const SEAT_SETTINGS: &[&str] = &["num-lock", "locked-modifiers", "per-window-layout"];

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
        .chain(["keymap", "xmodmap", "tap-hold"])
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
        self.bindings(document, &mut config);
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
            "tap-hold" => profile.tap_hold = Some(self.tap_hold(value)?),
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

    fn source(&mut self, value: &Value<'_>) -> Option<Source> {
        self.string(value).map(|path| Source::File(self.file.resolve(path)))
    }
}
