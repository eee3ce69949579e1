//! The editor's work on the compatibility map: changing it, and applying it to keys.

use rustc_hash::FxHashSet;

use super::editor::carried_in_x11;
use super::{Dialect, Editor, RequestError};
use crate::keymap::{
    Action, Explicit, Group, Interpretation, Keycode, Matcher, ModSpec, Mods, VirtualMod,
    VirtualMods,
};

impl Editor {
    /// `XkbApplyCompatMapToKey`: gives a key the actions, virtual modifiers, repeat and behaviour that
    /// the interpretations ask for, as far as its explicit components allow.
    #[doc(alias = "XkbApplyCompatMapToKey")]
    pub fn apply_compat_map_to_key(&mut self, keycode: Keycode) -> Result<(), RequestError> {
        self.interpret(self.known_position(keycode)?);
        self.rebind_virtual_mods();
        Ok(())
    }

    /// [`Self::apply_compat_map_to_key`] for every key that has keysyms.
    pub fn apply_compat_map(&mut self) {
        for position in 0..self.description.keys.len() {
            if !self.description.key_groups(position).is_empty() {
                self.interpret(position);
            }
        }
        self.rebind_virtual_mods();
    }

    /// Replaces the symbol interpretations. Keys keep their actions until the map is applied to them.
    ///
    /// As in keymap text, those with a keysym are tried first, then stricter predicates before looser
    /// ones, then earlier before later.
    #[doc(alias = "XkbSetCompatMap")]
    pub fn set_interpretations(
        &mut self,
        interpretations: impl IntoIterator<Item = Interpretation>,
    ) -> Result<(), RequestError> {
        let mut interpretations: Vec<_> = interpretations.into_iter().collect();
        interpretations.iter().try_for_each(|it| self.check_interpretation(it))?;
        let mut seen = FxHashSet::default();
        interpretations.retain(|it| seen.insert((it.keysym, it.predicate, it.mods)));
        interpretations.sort_by_key(|it| (it.keysym.is_none(), it.predicate));
        self.matcher = Matcher::new(&interpretations);
        self.description.interpretations = interpretations;
        Ok(())
    }

    /// Sets the modifiers that stand for one of the first four groups in the compatibility state.
    pub fn set_group_compat(&mut self, group: Group, mods: ModSpec) -> Result<(), RequestError> {
        self.check_declared(mods.virtual_mods)?;
        let entry = self.description.group_compat.get_mut(group.index());
        *entry.ok_or(RequestError::GroupOutOfRange(group.index()))? = mods;
        Ok(())
    }

    pub(super) fn interpret(&mut self, position: usize) {
        let old_virtual_mods = self.description.keys[position].virtual_mods;
        self.description.interpret_key(position, &self.matcher);
        let groups = self.description.key_groups(position);
        let mut levels = groups.iter().flat_map(|group| &group.levels);
        let key = &mut self.description.keys[position];
        if key.explicit.contains(Explicit::INTERPRET) {
            return;
        }
        // Nothing matches a missing keysym, and the default interpretation repeats. The server also
        // takes the default in place of an interpretation that has no action.
        let takes_default = levels.clone().next().is_none_or(|level| match self.dialect {
            Dialect::Server => level.actions.is_empty(),
            Dialect::Specification => level.keysyms.is_empty(),
        });
        key.repeats |= takes_default && !key.explicit.contains(Explicit::AUTO_REPEAT);
        // The server looks at a key's virtual modifiers only if it has found an action for the key.
        if self.dialect == Dialect::Server && levels.all(|level| level.actions.is_empty()) {
            key.virtual_mods |= old_virtual_mods;
        }
    }

    /// The server leaves a virtual modifier bound as it was while no key has it.
    pub(super) fn rebind_virtual_mods(&mut self) {
        let carried = carried_in_x11(&self.description);
        let mut from_keys = [Mods::empty(); VirtualMod::LIMIT];
        for key in &self.description.keys {
            key.virtual_mods.iter().for_each(|it| from_keys[it.index()] |= key.modifier_map);
        }
        let members = (0..).map_while(VirtualMod::new);
        for (member, modifier) in members.zip(&mut self.description.virtual_mods) {
            match (self.dialect, self.carried.contains(member), carried.contains(member)) {
                (Dialect::Server, true, false) => modifier.declared = modifier.bound,
                (Dialect::Server, false, true) => modifier.declared = Mods::empty(),
                _ => {}
            }
            modifier.bound = modifier.declared | from_keys[member.index()];
        }
        self.carried = carried;
    }

    fn check_interpretation(&self, interpretation: &Interpretation) -> Result<(), RequestError> {
        interpretation.actions.iter().try_for_each(|action| self.check_action(*action))?;
        self.check_declared(interpretation.virtual_mod.map_or(VirtualMods::NONE, Into::into))
    }

    fn check_action(&self, action: Action) -> Result<(), RequestError> {
        let named = match action {
            Action::SetMods(it) | Action::LatchMods(it) | Action::LockMods(it) => {
                it.mods.virtual_mods
            }
            Action::IsoLock(it) => it.mods.virtual_mods,
            Action::RedirectKey(it) => {
                it.key.map(|keycode| self.known_position(keycode)).transpose()?;
                it.set.virtual_mods | it.clear.virtual_mods
            }
            _ => VirtualMods::NONE,
        };
        self.check_declared(named)
    }

    fn check_declared(&self, named: VirtualMods) -> Result<(), RequestError> {
        let declared = self.description.virtual_mods.len();
        let undeclared = named.iter().map(VirtualMod::index).find(|&index| index >= declared);
        undeclared.map_or(Ok(()), |index| Err(RequestError::UndeclaredVirtualMod(index)))
    }
}
