//! The keymap that Smithay is given.

use smallvec::smallvec;

use crate::keymap::{
    Action, Description, Explicit, Group, GroupAction, GroupChange, GroupDraft, Groups,
    IndicatorMap, KeyRecord, Keycode, Keymap, LevelDraft, ModsAction, StateComponents, TypeOrigin,
};
use crate::keysym::Keysym;
use crate::seat::Leds;
use crate::serialize::Format;

/// evdev's `KEY_RESERVED`, which no device sends.
pub(crate) const SPARE_KEY: Keycode = Keycode::new(8);

/// The indicators that Smithay watches.
const LEDS: [(&str, Leds); 3] = [
    ("Num Lock", Leds::NUM_LOCK),
    ("Caps Lock", Leds::CAPS_LOCK),
    ("Scroll Lock", Leds::SCROLL_LOCK),
];

/// How much of a keymap Smithay is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Whole,
    /// For a virtual keyboard, whose locks must not show on the LEDs.
    WithFixedLeds(Leds),
    /// Only the layouts and the LEDs, which libxkbcommon compiles in no time.
    WithoutKeys,
}

/// The text of `keymap` with actions that do nothing, since the seat has run them.
///
/// If it is to stand in for `installed`, it gets that one's indicator numbers, which Smithay keeps.
pub(super) fn text(keymap: &Keymap, form: Form, installed: Option<&Keymap>) -> String {
    let mut description =
        if form == Form::WithoutKeys { without_keys(keymap) } else { without_actions(keymap) };
    add_spare_action(&mut description, keymap.group_count());
    if let Some(installed) = installed {
        description.indicators = installed.indicators().to_vec();
        for indicator in &mut description.indicators {
            let map = led_map(keymap, form, indicator.name()).unwrap_or_default();
            // The two may number their virtual modifiers differently.
            indicator.map = IndicatorMap { mods: map.mods.resolved.into(), ..map };
        }
    }
    Keymap::from_description(description).to_text(Format::Client)
}

fn led_map(keymap: &Keymap, form: Form, name: &str) -> Option<IndicatorMap> {
    let (_, led) = LEDS.iter().find(|(known, _)| *known == name)?;
    let Form::WithFixedLeds(lit) = form else { return Some(*keymap.indicator_named(name)?.map()) };
    lit.contains(*led).then(|| IndicatorMap {
        which_groups: StateComponents::EFFECTIVE,
        groups: Groups::from_bits(u32::MAX),
        ..IndicatorMap::default()
    })
}

fn without_keys(keymap: &Keymap) -> Description {
    let (whole, mut description) = (keymap.description(), Description::default());
    description.types.extend(whole.types.first().cloned());
    description.group_names.clone_from(&whole.group_names);
    description.indicators.clone_from(&whole.indicators);
    description.virtual_mods.clone_from(&whole.virtual_mods);
    description.virtual_mods.iter_mut().for_each(|modifier| modifier.declared = modifier.bound);
    description
}

fn without_actions(keymap: &Keymap) -> Description {
    let mut description = keymap.to_description();
    for position in 0..description.keys.len() {
        let mut groups = description.key_groups(position);
        let mut levels = groups.iter_mut().flat_map(|group| &mut group.levels).peekable();
        let mut has_changed = false;
        while let Some(level) = levels.find(|level| !level.actions.is_empty()) {
            // An Xwayland that Smithay serves gets this keymap, and ends a latch at any other key.
            let sets_state = level.actions.iter().any(sets_state);
            level.actions.clear();
            level.actions.extend(sets_state.then_some(Action::SetMods(ModsAction::default())));
            has_changed = true;
        }
        if has_changed {
            description.set_key_groups(position, &groups);
        }
    }
    description
}

fn sets_state(action: &Action) -> bool {
    use Action::{LatchGroup, LatchMods, LockGroup, LockMods, SetGroup, SetMods};
    matches!(
        action,
        SetMods(_) | LatchMods(_) | LockMods(_) | SetGroup(_) | LatchGroup(_) | LockGroup(_)
    )
}

fn add_spare_action(description: &mut Description, group_count: usize) {
    let position = description.key_position(SPARE_KEY).unwrap_or_else(|position| {
        description.keys.insert(position, KeyRecord::new("KLM8".into(), SPARE_KEY));
        position
    });
    let mut groups = description.key_groups(position);
    if let ([], Some(first_type)) = (&groups[..], description.types.first()) {
        let level = LevelDraft { keysyms: smallvec![Keysym::VoidSymbol], ..LevelDraft::default() };
        let levels = vec![level; first_type.level_count.into()];
        let group = GroupDraft { type_origin: TypeOrigin::Explicit, levels, ..Default::default() };
        // It may be the only key, and a keymap has as many layouts as its widest key.
        groups = vec![group; group_count.max(1)];
    }
    // A relative step of 0 would be left out of the text, as doing nothing.
    let action = GroupAction { group: GroupChange::Absolute(Group::FIRST), ..Default::default() };
    for level in groups.iter_mut().flat_map(|group| &mut group.levels) {
        level.actions = smallvec![Action::SetGroup(action)];
    }
    description.set_key_groups(position, &groups);
    description.keys[position].explicit |= Explicit::INTERPRET;
}
