//! Single values, each checked for its kind.

use std::ops::Range;

use toml::de::{DeTable, DeValue};

use super::{Key, Reader, TOP_LEVEL_KEYS, Value, entries};
use crate::diagnostic::{Code, Diagnostic, closest};

impl Reader<'_, '_> {
    pub(super) fn flag(&mut self, table: &DeTable<'_>, key: &str) -> bool {
        let read =
            |value: &Value<'_>| self.require(value.get_ref().as_bool(), value, "true or false");
        table.get(key).and_then(read).unwrap_or(false)
    }

    pub(super) fn table<'v, 'a>(&mut self, value: &'v Value<'a>) -> Option<&'v DeTable<'a>> {
        self.require(value.get_ref().as_table(), value, "a table")
    }

    pub(super) fn string<'v>(&mut self, value: &'v Value<'_>) -> Option<&'v str> {
        self.require(value.get_ref().as_str(), value, "a string")
    }

    pub(super) fn strings<'v>(&mut self, value: &'v Value<'_>) -> Option<Vec<&'v str>> {
        one_or_many(value).iter().map(|item| self.string(item)).collect()
    }

    /// The value as `--set` would spell it.
    pub(super) fn scalar(&mut self, value: &Value<'_>) -> Option<String> {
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

    pub(super) fn require<T>(
        &mut self,
        found: Option<T>,
        value: &Value<'_>,
        expected: &str,
    ) -> Option<T> {
        if found.is_none() {
            self.file.error(value.span(), Code::InvalidValue, format!("expected {expected}"));
        }
        found
    }

    pub(super) fn at_most<'v, T>(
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

    /// Reports each key of `table` that is not `known`.
    pub(super) fn only_keys(&mut self, table: &DeTable<'_>, known: &[&'static str]) {
        for (key, value) in entries(table) {
            if !known.contains(&key.get_ref().as_ref()) {
                self.unknown_key(key, value, known.iter().copied());
            }
        }
    }

    pub(super) fn unknown_key(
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
pub(super) fn one_or_many<'v, 'a>(value: &'v Value<'a>) -> &'v [Value<'a>] {
    value.get_ref().as_array().map_or(std::slice::from_ref(value), |items| items)
}
