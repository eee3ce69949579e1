//! The kinds of value that the parameters of actions take.

use crate::compile::section::scope::{Scope, numbered};
use crate::compile::session::Parsed;
use crate::compile::syntax::{Field, Parser, Sign, Word};
use crate::diagnostic::Code;
use crate::keymap::{
    Adjustment, Affect, Controls, Group, GroupChange, IsoLockTargets, Keycode, ModSpec, Valuator,
    ValuatorAction, ValuatorChange,
};

type Read<T> = fn(&mut T, &mut Value<'_, '_, '_>) -> Parsed<()>;

/// A parameter of the actions whose fields are a `T`.
pub(crate) struct Parameter<T> {
    /// The usual spelling first.
    names: &'static [&'static str],
    read: Read<T>,
}

impl<T> Parameter<T> {
    pub(super) const fn new(names: &'static [&'static str], read: Read<T>) -> Self {
        Self { names, read }
    }
}

/// What follows the name of a parameter.
pub(super) struct Value<'p, 't, 'a> {
    pub(super) parser: &'p mut Parser<'t, 'a>,
    pub(super) scope: &'p Scope,
    pub(super) field: Field<'t>,
}

impl<'t, 'a> Value<'_, 't, 'a> {
    /// Reads it into the fields of `action`, by whichever of `parameters` has its name.
    pub(super) fn assign<T>(
        &mut self,
        action: &str,
        fields: &mut T,
        parameters: &[Parameter<T>],
    ) -> Parsed<()> {
        match parameters.iter().find(|it| it.names.iter().any(|name| self.field.name.is(name))) {
            Some(parameter) => (parameter.read)(fields, self),
            None => {
                let known: Vec<_> = parameters.iter().map(|it| it.names[0]).collect();
                self.parser.skip_field(self.field, &format!("`{action}`"), &known)
            }
        }
    }

    pub(super) fn after_equals(&mut self) -> Parsed<&mut Parser<'t, 'a>> {
        self.parser.equals(self.field)
    }

    pub(super) fn flag(&mut self) -> Parsed<bool> {
        self.parser.flag(self.field)
    }

    pub(super) fn byte(&mut self) -> Parsed<u8> {
        self.after_equals()?.integer(0..=u8::MAX, "a byte")
    }

    /// The modifiers, and whether they are those of the key's modifier map.
    pub(super) fn action_mods(&mut self) -> Parsed<(ModSpec, bool)> {
        if self.after_equals()?.eat_keyword(&["modMapMods", "useModMapMods"]) {
            Ok((ModSpec::NONE, true))
        } else {
            Ok((self.scope.mods(self.parser)?, false))
        }
    }

    /// A modifier that two parameters name goes to the later one.
    pub(super) fn mods_taken_from(&mut self, other: &mut ModSpec) -> Parsed<ModSpec> {
        let mods = self.scope.mods(self.after_equals()?)?;
        *other = ModSpec::from_mask(other.mask() & !mods.mask());
        Ok(mods)
    }

    pub(super) fn group_change(&mut self) -> Parsed<GroupChange> {
        const MOST: i8 = Group::LIMIT as i8;
        let (scope, parser) = (self.scope, self.after_equals()?);
        match parser.sign() {
            Sign::Absent => scope.group(parser).map(GroupChange::Absolute),
            Sign::Present => parser
                .named_integer(-MOST..=MOST, "a change of group", |name| scope.group_number(name))
                .map(GroupChange::Relative),
        }
    }

    pub(super) fn adjustment(&mut self, most: i16, what: &str) -> Parsed<Adjustment> {
        adjustment(self.after_equals()?, most, what)
    }

    /// `None` is the default button.
    pub(super) fn button(&mut self) -> Parsed<Option<u8>> {
        let button = self.after_equals()?.named_integer(0..=u8::MAX, "a button", button_number)?;
        Ok(Some(button).filter(|&button| button > 0))
    }

    pub(super) fn affect(&mut self) -> Parsed<Affect> {
        let names = [
            ("lock", Affect::Lock),
            ("unlock", Affect::Unlock),
            ("both", Affect::Both),
            ("neither", Affect::Neither),
        ];
        self.after_equals()?.choice(&names, "a value of `affect`")
    }

    pub(super) fn controls(&mut self) -> Parsed<Controls> {
        controls(self.after_equals()?)
    }

    pub(super) fn iso_lock_targets(&mut self) -> Parsed<IsoLockTargets> {
        let names = [
            ("mods", IsoLockTargets::MODS),
            ("modifiers", IsoLockTargets::MODS),
            ("group", IsoLockTargets::GROUP),
            ("groups", IsoLockTargets::GROUP),
            ("ptr", IsoLockTargets::POINTER),
            ("pointer", IsoLockTargets::POINTER),
            ("pointers", IsoLockTargets::POINTER),
            ("ctrls", IsoLockTargets::CONTROLS),
            ("controls", IsoLockTargets::CONTROLS),
            ("all", IsoLockTargets::all()),
            ("none", IsoLockTargets::empty()),
        ];
        let names = names.map(|(name, targets)| (name, targets.bits().into()));
        let mask = self.after_equals()?.mask_of(&names, "a kind of action")?;
        Ok(IsoLockTargets::from_bits_truncate(mask as u8))
    }

    /// Whether the press is among them, and whether the release is.
    pub(super) fn key_events(&mut self) -> Parsed<(bool, bool)> {
        let names = [
            ("press", 1),
            ("keyPress", 1),
            ("release", 2),
            ("keyRelease", 2),
            ("all", 3),
            ("none", 0),
        ];
        let events = self.after_equals()?.mask_of(&names, "a key event")?;
        Ok((events & 1 != 0, events & 2 != 0))
    }

    /// `None` for `auto`, and for a key that the keymap lacks.
    pub(super) fn key(&mut self) -> Parsed<Option<Keycode>> {
        let (scope, parser) = (self.scope, self.after_equals()?);
        let name = if parser.eat_keyword(&["auto"]) { None } else { Some(parser.key_name()?) };
        let position = name.and_then(|name| scope.key_names.find(parser, name, &scope.description));
        Ok(position.map(|position| scope.description.keys[position.index()].keycode))
    }

    /// Takes the `[2]` that chooses one of an action's two changes.
    pub(super) fn valuator_of<'v>(
        &mut self,
        action: &'v mut ValuatorAction,
    ) -> Parsed<&'v mut Valuator> {
        let number =
            self.parser.optional_index(|it| it.integer(1..=2_u8, "the number of a change"))?;
        Ok(&mut action.valuators[usize::from(number.unwrap_or(1)) - 1])
    }

    pub(super) fn valuator_change(&mut self) -> Parsed<ValuatorChange> {
        let names = [
            ("ignore", ValuatorChange::Ignore),
            ("min", ValuatorChange::Min),
            ("center", ValuatorChange::Center),
            ("max", ValuatorChange::Max),
        ];
        let parser = self.after_equals()?;
        if parser.peek().is_ascii_alphabetic() {
            parser.choice(&names, "a change of an axis")
        } else {
            adjustment(parser, u8::MAX.into(), "a value").map(ValuatorChange::Adjust)
        }
    }

    /// Reads `data = "text"` or `data[0] = 0x12`.
    pub(super) fn data(&mut self, bytes: &mut [u8]) -> Parsed<()> {
        let last = bytes.len() as u8 - 1;
        if let Some(index) =
            self.parser.optional_index(|it| it.integer(0..=last, "an index into `data`"))?
        {
            return self.byte().map(|byte| bytes[usize::from(index)] = byte);
        }
        let parser = self.after_equals()?;
        let start = parser.position();
        let text = parser.string()?;
        if text.len() > bytes.len() {
            let message = format!("`data` holds at most {} bytes, not {}", bytes.len(), text.len());
            return Err(parser.fail(parser.span_from(start), Code::InvalidValue, message));
        }
        bytes.fill(0);
        bytes[..text.len()].copy_from_slice(text.as_bytes());
        Ok(())
    }
}

fn adjustment(parser: &mut Parser<'_, '_>, most: i16, what: &str) -> Parsed<Adjustment> {
    match parser.sign() {
        Sign::Absent => {
            parser.named_integer(0..=most, what, button_number).map(Adjustment::Absolute)
        }
        Sign::Present => {
            parser.named_integer(-most - 1..=most, what, button_number).map(Adjustment::Relative)
        }
    }
}

fn button_number(name: Word<'_>) -> Option<i64> {
    numbered(name, "button").or_else(|| name.is("default").then_some(0))
}

pub(crate) fn controls(parser: &mut Parser<'_, '_>) -> Parsed<Controls> {
    let mask = parser.mask(|parser, name| match Controls::named(name.text) {
        Some(control) => Ok(control.bits()),
        None if name.is("all") => Ok(Controls::EXTENDED.bits()),
        None if name.is("none") => Ok(0),
        None => {
            Err(parser.not_a(name, "a control", &Controls::EXTENDED.names().collect::<Vec<_>>()))
        }
    });
    mask.map(|mask| Controls::from_bits_retain(mask) & Controls::EXTENDED)
}
