//! What the sections of one keymap share, and the values that depend on it.

use std::cell::Cell;

use super::key_names::KeyNames;
use crate::compile::scan::tag;
use crate::compile::session::{Parsed, Place, Reported};
use crate::compile::syntax::{Parser, Plain, Word};
use crate::diagnostic::{Code, Diagnostic, closest};
use crate::keymap::{Description, Group, Groups, ModSpec, Mods, VirtualMod, VirtualModifier};

/// The keymap so far. Each section adds to it what the later ones refer to.
#[derive(Default)]
pub(crate) struct Scope {
    pub(crate) description: Description,
    pub(super) key_names: KeyNames,
    /// The short names of virtual modifiers, each with its bit in a mask.
    virtual_mod_tags: Vec<(u128, u32)>,
    /// What `Last` stands for. It is known only after a first pass.
    last_group: Group,
    pub(crate) names_last_group: Cell<bool>,
    /// For each virtual modifier, the declaration that gave it its value.
    pub(super) mapped_at: [Option<Place>; VirtualMod::LIMIT],
}

impl Scope {
    pub(crate) fn with_last_group(last_group: Group) -> Self {
        Self { last_group, ..Self::default() }
    }

    pub(super) fn declare_virtual_mod(
        &mut self,
        parser: &Parser<'_, '_>,
        name: Word<'_>,
    ) -> Parsed<VirtualMod> {
        let declared = &mut self.description.virtual_mods;
        let index =
            declared.iter().position(|known| known.name == name.text).unwrap_or(declared.len());
        if index == declared.len() {
            let is_reserved = ["none", "all", "modMapMods", "useModMapMods"]
                .iter()
                .any(|reserved| name.is(reserved));
            if is_reserved
                || Mods::named(name.text).is_some()
                || name.text.as_bytes()[0].is_ascii_digit()
            {
                let message = format!("`{}` cannot be the name of a virtual modifier", name.text);
                return Err(parser.fail(name.span(), Code::InvalidValue, message));
            }
            parser.check_limit(
                name.span(),
                name.text.len(),
                crate::compile::limits::NAME_LENGTH,
                "bytes in a name",
            )?;
            parser.check_limit(name.span(), index + 1, VirtualMod::LIMIT, "virtual modifiers")?;
            declared.push(VirtualModifier::new(name.text));
            self.virtual_mod_tags.extend(tag(name.text).map(|tag| (tag, 0x100 << index)));
        }
        self.virtual_mod(parser, name)
    }

    pub(super) fn virtual_mod(
        &self,
        parser: &Parser<'_, '_>,
        name: Word<'_>,
    ) -> Parsed<VirtualMod> {
        let declared = &self.description.virtual_mods;
        let exact = declared.iter().position(|known| known.name == name.text);
        let index = exact.or_else(|| declared.iter().position(|known| name.is(&known.name)));
        index.and_then(VirtualMod::new).ok_or_else(|| self.unknown_modifier(parser, name))
    }

    #[cold]
    fn unknown_modifier(&self, parser: &Parser<'_, '_>, name: Word<'_>) -> Reported {
        let known = Mods::NAMES
            .into_iter()
            .chain(self.description.virtual_mods.iter().map(VirtualModifier::name));
        let suggestion = if name.is("ctrl") { Some("Control") } else { closest(name.text, known) };
        let error = Diagnostic::error(
            Code::UnknownModifier,
            format!("there is no modifier `{}` here", name.text),
        );
        let note = format!(
            "a virtual modifier must be declared first: `virtual_modifiers {};`",
            name.text
        );
        parser.report(name.span(), error.suggesting(suggestion).noting(note))
    }

    /// Reads a set of real and virtual modifiers.
    #[inline]
    pub(super) fn mods(&self, parser: &mut Parser<'_, '_>) -> Parsed<ModSpec> {
        self.mask(parser).map(|mask| self.declared(mask))
    }

    /// The same as bits, of which a number may set some that no modifier has.
    pub(super) fn mask(&self, parser: &mut Parser<'_, '_>) -> Parsed<u32> {
        parser.mask(|parser, name| match real_mods_named(name) {
            Some(real) => Ok(real.bits().into()),
            None => Ok(ModSpec::new(Mods::empty(), self.virtual_mod(parser, name)?.into()).mask()),
        })
    }

    /// Reads names with `+` between them, each in its usual case, and then `close`.
    #[inline(always)]
    pub(super) fn plain_mods(&self, plain: &mut Plain<'_>, close: u8) -> Option<ModSpec> {
        const USUAL: [(Option<u128>, u32); 5] = [
            (tag("Shift"), 1),
            (tag("Lock"), 2),
            (tag("Control"), 4),
            (tag("None"), 0),
            (tag("none"), 0),
        ];
        let mut mask = 0;
        loop {
            let name = plain.tag()?;
            mask |= match USUAL.iter().find(|it| it.0 == Some(name)) {
                Some(real) => real.1,
                None => self.virtual_mod_tags.iter().find(|it| it.0 == name)?.1,
            };
            match plain.next_byte() {
                b'+' => _ = plain.end()?,
                next => return (next == close).then_some(ModSpec::from_mask(mask)),
            }
        }
    }

    /// The modifiers of a mask, without the bits that no modifier has.
    #[inline]
    pub(super) fn declared(&self, mask: u32) -> ModSpec {
        let declared = (1_u64 << (8 + self.description.virtual_mods.len())) - 1;
        ModSpec::from_mask(mask & declared as u32)
    }

    /// Reads a group: `Group2`, `2`, `First` or `Last`.
    pub(super) fn group(&self, parser: &mut Parser<'_, '_>) -> Parsed<Group> {
        if let [digit @ b'1'..=b'9', b']', ..] = parser.rest().as_bytes() {
            parser.advance_to(parser.position() + 1);
            return Ok(Group::new((digit - b'1').into()).unwrap_or_default());
        }
        let number = parser
            .named_integer(1..=Group::LIMIT as u8, "a group", |name| self.group_number(name))?;
        Ok(Group::new(usize::from(number) - 1).unwrap_or_default())
    }

    pub(super) fn group_number(&self, name: Word<'_>) -> Option<i64> {
        if name.is("last") {
            self.names_last_group.set(true);
            return Some(self.last_group.index() as i64 + 1);
        }
        numbered(name, "group").or_else(|| name.is("first").then_some(1))
    }

    /// Reads a set of groups, such as `All-Group1`.
    pub(super) fn groups(&self, parser: &mut Parser<'_, '_>) -> Parsed<Groups> {
        let mask = parser.mask(|parser, name| match self.group_number(name) {
            Some(number @ 1..=32) => Ok(1 << (number - 1)),
            _ => parser.choose(name, &[("none", 0), ("all", u32::MAX)], "a group"),
        });
        mask.map(Groups::from_bits)
    }
}

#[inline]
pub(super) fn real_mods_named(name: Word<'_>) -> Option<Mods> {
    match name.text.len() {
        3 if name.is("all") => Some(Mods::all()),
        4 if name.is("none") => Some(Mods::empty()),
        4 | 5 | 7 => Mods::named(name.text),
        _ => None,
    }
}

/// Reads a set of real modifiers.
pub(super) fn real_mods(parser: &mut Parser<'_, '_>) -> Parsed<Mods> {
    let mask = parser.mask(|parser, name| {
        real_mods_named(name).map(|real| real.bits().into()).ok_or_else(|| {
            let error = Diagnostic::error(
                Code::UnknownModifier,
                format!("`{}` is not a real modifier", name.text),
            );
            let error = error.suggesting(if name.is("ctrl") {
                Some("Control")
            } else {
                closest(name.text, Mods::NAMES)
            });
            parser.report(
                name.span(),
                error.noting(format!("the real modifiers are {}", Mods::NAMES.join(", "))),
            )
        })
    })?;
    Ok(Mods::from_bits_retain(mask as u8))
}

/// The number in a word such as `Level3`.
#[inline(always)]
pub(super) fn numbered(name: Word<'_>, prefix: &str) -> Option<i64> {
    let (start, digits) = name.text.split_at_checked(prefix.len())?;
    match digits.as_bytes() {
        _ if !start.eq_ignore_ascii_case(prefix) => None,
        [digit @ b'0'..=b'9'] => Some((digit - b'0').into()),
        _ => digits.parse().ok(),
    }
}
