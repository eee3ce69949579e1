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
        let mut group_count = 0;
        for key in &self.keys {
            if key.properties.allow_none == Some(true)
                && let Some(BehaviorKind::RadioGroup { group, .. }) =
                    key.properties.behavior.map(|behavior| behavior.kind)
            {
                allow_none.insert(group);
            }
            group_count += key.groups.len();
        }
        scope.shared.description.reserve(group_count, 4 * group_count);
        let (mut automatic, mut items) = (AutomaticTypes::default(), 0);
        for key in &mut self.keys {
            if let Some((keysym, key_type)) = only_keysym(key, scope, &automatic) {
                scope.shared.description.set_only_keysym(key.position.index(), key_type, keysym);
                items += 2;
                continue;
            }
            super::xkbcomp::note_departure(key, scope);
            items += complete_groups(session, key, scope, &mut automatic);
            check_items(session, items)?;
            store(key, scope, allow_none);
        }
        check_items(session, items)?;

        // Even a keymap with no keys has a type.
        standard_types::first_type(&mut scope.shared);
        self.mappings.finish(&mut scope.shared);
        let description = &mut scope.shared.description;
        description.shrink_to_fit();
        description.overlays.sort_unstable_by_key(|(keycode, _)| *keycode);
        self.modifier_map.finish(description);
        description.group_names =
            self.group_names.into_iter().map(Option::unwrap_or_default).collect();
        Ok(())
    }
}

/// Most keys have one keysym and nothing else. Gives it with its type, once that has been chosen.
#[inline(always)]
fn only_keysym(
    key: &KeyDraft,
    scope: &SymbolsScope,
    automatic: &AutomaticTypes,
) -> Option<(Keysym, TypeIndex)> {
    let [GroupDraft { keysyms: Some(levels), actions: None, key_type: None, departure }] =
        &scope.groups[key.groups.range()]
    else {
        return None;
    };
    let [level] = scope.lists.levels[levels.range()] else { return None };
    let [keysym] = scope.lists.keysyms[level.range()] else { return None };
    let key_type = automatic[AutomaticType::OneLevel as usize]?;
    (departure.keysyms.is_none()
        && key.properties.are_none()
        && scope.shared.description.types[key_type.index()].level_count() == 1)
        .then_some((keysym, key_type))
}

/// Fills the gaps among the groups of a key, and gives each its type. Counts the levels, keysyms and
/// actions that this comes to, since defaults and copies share their lists only here.
#[inline]
fn complete_groups(
    session: &Session<'_>,
    key: &mut KeyDraft,
    scope: &mut SymbolsScope,
    automatic: &mut AutomaticTypes,
) -> usize {
    // A group at the end counts only with a level or a type.
    let has_type = key.properties.key_type.is_some();
    let counts = |it: &GroupDraft| {
        (has_type && !it.is_only_in_x11()) || it.width() > 0 || it.key_type.is_some()
    };
    let last = scope.groups[key.groups.range()].iter().rposition(counts);
    key.groups = key.groups.first(last.map_or(0, |last| last + 1));
    let mut items = 0;
    for index in key.groups.range() {
        // A layout that leaves a key alone gets what the first layout has there.
        if !scope.groups[index].is_defined() {
            scope.groups[index] = scope.groups[key.groups.range().start];
        }
        let chosen = choose_type(session, scope, key, scope.groups[index], automatic);
        scope.groups[index].key_type = Some(chosen);
        items += scope.shared.description.types[chosen.0.index()].level_count();
        items += scope.groups[index].item_count(&scope.lists);
    }
    items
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
        let (key_type, origin) = group.key_type.unwrap_or_default();
        let (position, keysyms) = (key.position.index(), group.keysyms.unwrap_or_default());
        if let Some(actions) = group.actions {
            let levels = (0..group.width()).map(|level| {
                (
                    &lists.keysyms[lists.level(keysyms, level).range()],
                    &lists.actions[lists.level(actions, level).range()],
                )
            });
            description.push_group(position, key_type, origin, levels);
        } else {
            let levels = lists.levels[keysyms.range()].iter();
            let levels = levels.map(|level| (&lists.keysyms[level.range()], &[][..]));
            description.push_group(position, key_type, origin, levels);
        }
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
