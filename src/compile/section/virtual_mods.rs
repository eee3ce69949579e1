//! `virtual_modifiers A, B = Mod3;`, which three kinds of section may hold.
//!
//! A name is declared for the whole keymap at once, but its value merges as other definitions do.

use super::scope::{Scope, real_mods_named};
use crate::compile::merge::Merge;
use crate::compile::session::{Parsed, Place, Session};
use crate::compile::syntax::Parser;
use crate::diagnostic::{Code, Diagnostic};
use crate::keymap::{KeyType, Keymap, ModSpec, Mods, VirtualMod};

struct Mapping {
    modifier: VirtualMod,
    mask: u32,
    /// How it meets the value from an earlier kind of section.
    merge: Merge,
    place: Place,
}

/// The values that a section gives to virtual modifiers.
#[derive(Default)]
pub(super) struct Mappings(Vec<Mapping>);

impl Mappings {
    /// Reads the list after `virtual_modifiers`.
    pub(super) fn read(
        &mut self,
        parser: &mut Parser<'_, '_>,
        scope: &mut Scope,
        merge: Merge,
    ) -> Parsed<()> {
        loop {
            let name = parser.expect_word("the name of a virtual modifier")?;
            let modifier = scope.declare_virtual_mod(parser, name)?;
            if parser.eat(b'=') {
                let mask = parser.mask(|parser, name| match real_mods_named(name) {
                    Some(real) => Ok(real.bits().into()),
                    None => Ok(self.mask_of(scope.virtual_mod(parser, name)?, scope)),
                })?;
                let place = parser.place(parser.span_from(name.start));
                self.add(Mapping { modifier, mask, merge, place });
            }
            if !parser.eat(b',') {
                return Ok(());
            }
        }
    }

    fn mask_of(&self, modifier: VirtualMod, scope: &Scope) -> u32 {
        let earlier = &scope.description.virtual_mods[modifier.index()];
        let own = self.0.iter().find(|it| it.modifier == modifier);
        own.map_or(u32::from(earlier.declared.bits()) | earlier.high_bits, |it| it.mask)
    }

    fn add(&mut self, new: Mapping) {
        match self.0.iter_mut().find(|old| old.modifier == new.modifier) {
            Some(old) if new.merge.overrides() => *old = new,
            Some(_) => {}
            None => self.0.push(new),
        }
    }

    pub(super) fn merge(&mut self, included: Self, merge: Merge) {
        included.0.into_iter().for_each(|mapping| self.add(Mapping { merge, ..mapping }));
    }

    pub(super) fn finish(self, scope: &mut Scope) {
        for Mapping { modifier, mask, merge, place } in self.0 {
            let mapped_at = &mut scope.mapped_at[modifier.index()];
            if merge.overrides() || mapped_at.is_none() {
                *mapped_at = Some(place);
                let modifier = &mut scope.description.virtual_mods[modifier.index()];
                (modifier.declared, modifier.high_bits) =
                    (Mods::from_bits_retain(mask as u8), mask & !0xff);
            }
        }
    }
}

/// Warns of each virtual modifier with a bit above the real ones, which no key can set.
pub(crate) fn warn_of_high_bits(session: &Session<'_>, scope: &Scope, keymap: &Keymap) {
    let modifiers = (0..).map_while(VirtualMod::new).zip(keymap.virtual_mods());
    for (index, modifier) in modifiers.filter(|(_, modifier)| modifier.high_bits != 0) {
        // libxkbcommon writes each unbound one with the bit of its own index.
        let own_bit = ModSpec::new(Mods::empty(), index.into()).mask();
        let names_it = |key_type: &KeyType| key_type.mods().virtual_mods.contains(index);
        let mut in_use = keymap.keys().flat_map(|key| key.groups()).map(|group| group.key_type());
        let is_used = keymap.types().iter().any(names_it) && in_use.any(names_it);
        if modifier.mask() == own_bit && !is_used {
            continue;
        }
        session.warn(scope.mapped_at[index.index()], || {
            let (name, bits) = (modifier.name(), modifier.high_bits);
            let message = format!(
                "keys cannot set `{name}`: its bits {bits:#x} lie above the eight real modifiers"
            );
            let taken = keymap.keys().map(|key| key.modifier_map());
            let taken: Mods =
                taken.chain(keymap.virtual_mods().iter().map(|it| it.bound())).collect();
            let cure = match (!taken).names().find(|name| name.starts_with("Mod")) {
                Some(free) => {
                    format!("`{free}` is free: write `virtual_modifiers {name} = {free};`")
                }
                None => "every real modifier is taken, so it must share one".to_owned(),
            };
            Diagnostic::warning(Code::Ignored, message)
                .noting(cure)
                .noting("clients are given the value, so a virtual keyboard can set it")
        });
    }
}
