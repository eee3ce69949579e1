//! From the merged definitions to the keys of the keymap.

use super::Symbols;
use super::draft::KeyDraft;
use super::group::GroupDraft;
use super::radio_groups::RadioGroups;
use super::scope::SymbolsScope;
use crate::compile::limits;
use crate::compile::section::standard_types;
use crate::compile::session::{Parsed, Session};
use crate::diagnostic::{Code, Diagnostic};
use crate::keymap::{
    AutomaticType, BehaviorKind, Explicit, Groups, KeyRecord, TypeIndex, TypeOrigin,
};
use crate::keysym::Keysym;

/// The index of each automatic type, once a key has needed it.
type AutomaticTypes = [Option<TypeIndex>; AutomaticType::ALL.len()];

impl Symbols {
    pub(crate) fn finish(mut self, session: &Session<'_>, scope: &mut SymbolsScope) -> Parsed<()> {
        check_items(session, scope.item_count())?;
        let mut allow_none = self.defaults.allow_none;
        let mut automatic = AutomaticTypes::default();
        let (mut group_count, mut level_count, mut items) = (0, 0, 0);
        for key in &mut self.keys {
            if let Some(BehaviorKind::RadioGroup { group, .. }) =
                key.properties.behavior.map(|behavior| behavior.kind)
                && key.properties.allow_none == Some(true)
            {
                allow_none.insert(group);
            }
            super::xkbcomp::note_departure(key, scope);
            // A group at the end counts only with a level or a type.
            let has_type = key.properties.key_type.is_some();
            let counts = |it: &GroupDraft| {
                (has_type && !it.is_only_in_x11()) || it.width() > 0 || it.key_type.is_some()
            };
            let last = scope.groups[key.groups.range()].iter().rposition(counts);
            key.groups = key.groups.first(last.map_or(0, |last| last + 1));
            for index in key.groups.range() {
                // A layout that leaves a key alone gets what the first layout has there.
                let own = Some(scope.groups[index]).filter(GroupDraft::is_defined);
                let mut group = own.unwrap_or_else(|| scope.groups[key.groups.range().start]);
                let (key_type, _) =
                    *group.key_type.insert(choose_type(session, scope, key, group, &mut automatic));
                scope.groups[index] = group;
                level_count += scope.shared.description.types[key_type.index()].level_count();
                // Defaults and copies share their lists here, but not in the keymap.
                items += group.item_count(&scope.lists);
                check_items(session, items)?;
            }
            group_count += key.groups.len();
        }
        check_items(session, items + level_count)?;

        // Even a keymap with no keys has a type.
        standard_types::first_type(&mut scope.shared);
        scope.shared.description.reserve(group_count, level_count);
        self.keys.iter().for_each(|key| store(key, scope, allow_none));
        scope.shared.description.overlays.sort_unstable_by_key(|(keycode, _)| *keycode);
        self.mappings.finish(&mut scope.shared);
        self.modifier_map.finish(&mut scope.shared.description);
        scope.shared.description.group_names =
            self.group_names.into_iter().map(Option::unwrap_or_default).collect();
        Ok(())
    }
}

#[inline]
fn check_items(session: &Session<'_>, count: usize) -> Parsed<()> {
    session.check_limit(None, count, limits::SYMBOL_ITEMS, "levels, keysyms and actions")
}

#[inline]
fn choose_type(
    session: &Session<'_>,
    scope: &mut SymbolsScope,
    key: &KeyDraft,
    group: GroupDraft,
    known: &mut AutomaticTypes,
) -> (TypeIndex, TypeOrigin) {
    if let Some(named) =
        group.key_type.or(key.properties.key_type.map(|key_type| (key_type, TypeOrigin::Explicit)))
    {
        return named;
    }
    let lists = &scope.lists;
    let first_keysym = |level| {
        let keysyms = &lists.keysyms[lists.level(group.keysyms.unwrap_or_default(), level).range()];
        keysyms.first().copied().unwrap_or(Keysym::NoSymbol)
    };
    let Some(automatic) = AutomaticType::choose(group.width(), first_keysym) else {
        warn_of_no_type(session, key, group);
        return (standard_types::first_type(&mut scope.shared), TypeOrigin::Automatic);
    };
    let key_type = known[automatic as usize].get_or_insert_with(|| {
        standard_types::type_named(session, &mut scope.shared, automatic.name())
            .unwrap_or_else(|| standard_types::first_type(&mut scope.shared))
    });
    (*key_type, TypeOrigin::Automatic)
}

#[cold]
fn warn_of_no_type(session: &Session<'_>, key: &KeyDraft, group: GroupDraft) {
    if !session.is_stock(key.place) {
        session.warn(Some(key.place), || {
            let message = format!("this key has {} levels and names no type, so only the first is kept", group.width());
            Diagnostic::warning(Code::UnknownType, message).noting("types are automatic up to four levels; write `type = \"EIGHT_LEVEL\"`, for example")
        });
    }
}

#[inline]
fn store(key: &KeyDraft, scope: &mut SymbolsScope, allow_none: RadioGroups) {
    let (description, lists) = (&mut scope.shared.description, &scope.lists);
    let (mut has_actions, mut without_actions) = (false, 0);
    for (index, group) in scope.groups[key.groups.range()].iter().enumerate() {
        let (keysyms, actions) =
            (group.keysyms.unwrap_or_default(), group.actions.unwrap_or_default());
        let levels = (0..group.width()).map(|level| {
            (
                &lists.keysyms[lists.level(keysyms, level).range()],
                &lists.actions[lists.level(actions, level).range()],
            )
        });
        let (key_type, origin) = group.key_type.unwrap_or_default();
        description.push_group(key.position.index(), key_type, origin, levels);
        has_actions |= group.actions.is_some();
        without_actions |= u32::from(group.actions.is_none()) << index;
    }
    let record = &mut description.keys[key.position.index()];
    if has_actions {
        record.explicit |= Explicit::INTERPRET;
        record.interpreted_groups = Groups::from_bits(without_actions);
    }
    store_properties(key, record);
    if key.properties.behavior.is_some() {
        super::behavior::store(&key.properties, key.position.index(), scope, allow_none);
    }
}

#[inline]
fn store_properties(key: &KeyDraft, record: &mut KeyRecord) {
    let properties = key.properties;
    record.explicit.set(Explicit::VIRTUAL_MODS, properties.virtual_mods.is_some());
    record.explicit.set(Explicit::AUTO_REPEAT, properties.repeats.flatten().is_some());
    record.explicit.set(Explicit::BEHAVIOR, properties.behavior.is_some());
    record.virtual_mods = properties.virtual_mods.unwrap_or_default();
    record.repeats = properties.repeats.flatten().unwrap_or_default();
    record.group_range = properties.group_range.unwrap_or_default();
}
