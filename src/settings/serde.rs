//! Settings as a map from names to values. Reading goes through [`Settings::set`] and its checks.

use std::fmt;

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Setting, Settings, Value};

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Switch(on) => on.serialize(serializer),
            Self::Number(number) => number.serialize(serializer),
            Self::Word(word) => word.serialize(serializer),
            Self::Names(names) => names.serialize(serializer),
        }
    }
}

impl Serialize for Settings {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let entry = |setting: &Setting| (setting.name(), setting.value(self));
        serializer.collect_map(Self::descriptions().iter().map(entry))
    }
}

/// Missing settings keep their defaults. The format must describe itself, as TOML and JSON do.
impl<'de> Deserialize<'de> for Settings {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Table)
    }
}

struct Table;

impl<'de> Visitor<'de> for Table {
    type Value = Settings;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a table of settings")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Settings, A::Error> {
        let mut settings = Settings::default();
        while let Some(name) = map.next_key::<String>()? {
            map.next_value_seed(Assignment { settings: &mut settings, name: &name })?;
        }
        Ok(settings)
    }
}

/// Sets one setting while its value is being read, so that the format can say where an error is.
struct Assignment<'a> {
    settings: &'a mut Settings,
    name: &'a str,
}

impl<'de> DeserializeSeed<'de> for Assignment<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Assignment<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match Setting::named(self.name) {
            Some(setting) => formatter.write_str(&setting.expected()),
            None => write!(formatter, "a setting, which `{}` is not", self.name),
        }
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<(), E> {
        self.settings.set(self.name, text).map_err(E::custom)
    }

    fn visit_bool<E: de::Error>(self, on: bool) -> Result<(), E> {
        self.visit_str(&on.to_string())
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<(), E> {
        self.visit_str(&number.to_string())
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<(), E> {
        self.visit_str(&number.to_string())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, names: A) -> Result<(), A::Error> {
        let names = Vec::<String>::deserialize(de::value::SeqAccessDeserializer::new(names))?;
        self.visit_str(&names.join("+"))
    }
}
