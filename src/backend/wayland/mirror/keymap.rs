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

/// The text of `keymap` with actions that do nothing, since the seat has run them.
pub(super) fn text(keymap: &Keymap) -> String {
    Keymap::from_description(without_actions(keymap)).to_text(Format::Client)
}

/// The same for a keymap that stands in for `installed`, whose indicator numbers Smithay keeps.
///
/// With `fixed_leds`, the LEDs are those in every state.
pub(super) fn stand_in_text(
    keymap: &Keymap,
    installed: &Keymap,
    fixed_leds: Option<Leds>,
) -> String {
    let mut description = without_actions(keymap);
    description.indicators = installed.indicators().to_vec();
    for indicator in &mut description.indicators {
        let led = LEDS.iter().find(|(name, _)| *name == indicator.name());
        indicator.map = match (led, fixed_leds) {
            (Some((_, led)), Some(lit)) if lit.contains(*led) => IndicatorMap {
                which_groups: StateComponents::EFFECTIVE,
                groups: Groups::from_bits(u32::MAX),
                ..IndicatorMap::default()
            },
            (Some((name, _)), None) => {
                keymap.indicator_named(name).map(|own| *own.map()).unwrap_or_default()
            }
            _ => IndicatorMap::default(),
        };
    }
    Keymap::from_description(description).to_text(Format::Client)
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
    add_spare_action(&mut description);
    description
}

fn sets_state(action: &Action) -> bool {
    use Action::{LatchGroup, LatchMods, LockGroup, LockMods, SetGroup, SetMods};
    matches!(
        action,
        SetMods(_) | LatchMods(_) | LockMods(_) | SetGroup(_) | LatchGroup(_) | LockGroup(_)
    )
}

fn add_spare_action(description: &mut Description) {
    let position = description.key_position(SPARE_KEY).unwrap_or_else(|position| {
        description.keys.insert(position, KeyRecord::new("KLM8".into(), SPARE_KEY));
        position
    });
    let mut groups = description.key_groups(position);
    if let ([], Some(first_type)) = (&groups[..], description.types.first()) {
        let level = LevelDraft { keysyms: smallvec![Keysym::VoidSymbol], ..LevelDraft::default() };
        let levels = vec![level; first_type.level_count.into()];
        groups.push(GroupDraft { type_origin: TypeOrigin::Explicit, levels, ..Default::default() });
    }
    // A relative step of 0 would be left out of the text, as doing nothing.
    let action = GroupAction { group: GroupChange::Absolute(Group::FIRST), ..Default::default() };
    for level in groups.iter_mut().flat_map(|group| &mut group.levels) {
        level.actions = smallvec![Action::SetGroup(action)];
    }
    description.set_key_groups(position, &groups);
    description.keys[position].explicit |= Explicit::INTERPRET;
}
