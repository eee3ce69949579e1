//! The values that a setting can take, and their text.

use std::ops::RangeInclusive;
use std::time::Duration;

use bitflags::Flags;

use super::{AccessXOptions, Modifiers, ShortcutLayout, Value};
use crate::keymap::{Controls, Group, GroupRange};

/// The values of `T` that a setting takes.
pub(super) trait Domain<T> {
    /// The value that `text` stands for, if it is in the domain.
    fn parse(&self, text: &str) -> Option<T>;

    fn show(&self, value: T) -> Value;

    /// The domain in words, to follow "expected".
    fn expected(&self) -> String;

    /// The value in the domain that is closest to `value`.
    fn nearest(&self, value: T) -> T {
        value
    }
}

pub(super) struct Switch;

impl Domain<bool> for Switch {
    fn parse(&self, text: &str) -> Option<bool> {
        match text.to_ascii_lowercase().as_str() {
            "true" | "on" | "yes" | "1" => Some(true),
            "false" | "off" | "no" | "0" => Some(false),
            _ => None,
        }
    }

    fn show(&self, value: bool) -> Value {
        Value::Switch(value)
    }

    fn expected(&self) -> String {
        "true or false".into()
    }
}

pub(super) struct SwitchOrAuto;

impl Domain<Option<bool>> for SwitchOrAuto {
    fn parse(&self, text: &str) -> Option<Option<bool>> {
        if text.eq_ignore_ascii_case("auto") { Some(None) } else { Switch.parse(text).map(Some) }
    }

    fn show(&self, value: Option<bool>) -> Value {
        value.map_or(Value::Word("auto"), Value::Switch)
    }

    fn expected(&self) -> String {
        "true, false or auto".into()
    }
}

pub(super) struct Number(pub(super) RangeInclusive<i64>);

impl<T: Copy + Into<i64> + TryFrom<i64>> Domain<T> for Number {
    fn parse(&self, text: &str) -> Option<T> {
        text.parse().ok().filter(|number| self.0.contains(number))?.try_into().ok()
    }

    fn show(&self, value: T) -> Value {
        Value::Number(value.into())
    }

    fn expected(&self) -> String {
        format!("a whole number from {} to {}", self.0.start(), self.0.end())
    }

    fn nearest(&self, value: T) -> T {
        value.into().clamp(*self.0.start(), *self.0.end()).try_into().unwrap_or(value)
    }
}

pub(super) struct Milliseconds(pub(super) RangeInclusive<u64>);

impl Domain<Duration> for Milliseconds {
    fn parse(&self, text: &str) -> Option<Duration> {
        let count = text.strip_suffix("ms").unwrap_or(text).trim_end().parse().ok()?;
        self.0.contains(&count).then(|| Duration::from_millis(count))
    }

    fn show(&self, value: Duration) -> Value {
        Value::Number(value.as_millis().try_into().unwrap_or(i64::MAX))
    }

    fn expected(&self) -> String {
        format!("milliseconds from {} to {}", self.0.start(), self.0.end())
    }

    fn nearest(&self, value: Duration) -> Duration {
        value.clamp(Duration::from_millis(*self.0.start()), Duration::from_millis(*self.0.end()))
    }
}

/// Users count layouts from 1.
fn parse_layout(number: &str) -> Option<Group> {
    Group::new(number.parse::<usize>().ok()?.checked_sub(1)?)
}

fn show_layout(layout: Group) -> Value {
    Value::Number(layout.index() as i64 + 1)
}

pub(super) struct LayoutOrAuto;

impl Domain<Option<Group>> for LayoutOrAuto {
    fn parse(&self, text: &str) -> Option<Option<Group>> {
        if text.eq_ignore_ascii_case("auto") { Some(None) } else { parse_layout(text).map(Some) }
    }

    fn show(&self, value: Option<Group>) -> Value {
        value.map_or(Value::Word("auto"), show_layout)
    }

    fn expected(&self) -> String {
        format!("auto, or a layout from 1 to {}", Group::LIMIT)
    }
}

pub(super) struct ShortcutRule;

impl Domain<ShortcutLayout> for ShortcutRule {
    fn parse(&self, text: &str) -> Option<ShortcutLayout> {
        match text.to_ascii_lowercase().as_str() {
            "none" => Some(ShortcutLayout::None),
            "auto" => Some(ShortcutLayout::Auto),
            number => parse_layout(number).map(ShortcutLayout::Layout),
        }
    }

    fn show(&self, value: ShortcutLayout) -> Value {
        match value {
            ShortcutLayout::None => Value::Word("none"),
            ShortcutLayout::Auto => Value::Word("auto"),
            ShortcutLayout::Layout(layout) => show_layout(layout),
        }
    }

    fn expected(&self) -> String {
        format!("none, {}", LayoutOrAuto.expected())
    }
}

pub(super) struct GroupRule;

impl Domain<GroupRange> for GroupRule {
    fn parse(&self, text: &str) -> Option<GroupRange> {
        match text.to_ascii_lowercase().as_str() {
            "wrap" => Some(GroupRange::Wrap),
            "clamp" => Some(GroupRange::Clamp),
            number => parse_layout(number).map(GroupRange::Redirect),
        }
    }

    fn show(&self, value: GroupRange) -> Value {
        match value {
            GroupRange::Wrap => Value::Word("wrap"),
            GroupRange::Clamp => Value::Word("clamp"),
            GroupRange::Redirect(group) => show_layout(group),
        }
    }

    fn expected(&self) -> String {
        format!("wrap, clamp, or the layout to go to, from 1 to {}", Group::LIMIT)
    }
}

/// Any set of these names. Case, hyphens and underscores in a name do not matter.
pub(super) struct NameSet<T: 'static> {
    names: &'static [(&'static str, T)],
    synonyms: &'static [(&'static str, T)],
}

impl NameSet<Modifiers> {
    pub(super) const MODIFIERS: Self =
        Self { names: &Modifiers::NAMES, synonyms: &[("Ctrl", Modifiers::CONTROL)] };
}

impl NameSet<Controls> {
    pub(super) const CONTROLS: Self =
        Self { names: &Controls::NAMES, synonyms: &[("Repeat", Controls::REPEAT_KEYS)] };
}

impl NameSet<AccessXOptions> {
    pub(super) const OPTIONS: Self = Self { names: &AccessXOptions::NAMES, synonyms: &[] };
    pub(super) const BELLS: Self =
        Self { names: Self::OPTIONS.names.split_at(AccessXOptions::BELL_COUNT).0, synonyms: &[] };
}

impl<T: Flags + Copy> NameSet<T> {
    fn everything(&self) -> T {
        self.names.iter().fold(T::empty(), |set, (_, member)| set.union(*member))
    }

    fn member(&self, written: &str) -> Option<T> {
        let fold = |name: &str| name.replace(['-', '_'], "").to_ascii_lowercase();
        let written = fold(written);
        let general = [("none", T::empty()), ("all", self.everything())];
        let mut known = self.names.iter().chain(self.synonyms).chain(&general);
        known.find(|(name, _)| fold(name) == written).map(|(_, member)| *member)
    }
}

impl<T: Flags + Copy> Domain<T> for NameSet<T> {
    fn parse(&self, text: &str) -> Option<T> {
        let mut names = text.split(['+', ',', ' ']).filter(|name| !name.is_empty());
        names.try_fold(T::empty(), |set, name| Some(set.union(self.member(name)?)))
    }

    fn show(&self, value: T) -> Value {
        let members = self.names.iter().filter(|(_, member)| value.contains(*member));
        Value::Names(members.map(|(name, _)| *name).collect())
    }

    fn expected(&self) -> String {
        let names: Vec<_> = self.names.iter().map(|(name, _)| *name).collect();
        format!("none, all, or any of {}, joined by `+`", names.join(", "))
    }

    fn nearest(&self, value: T) -> T {
        value.intersection(self.everything())
    }
}
