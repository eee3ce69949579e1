//! What libxkbcommon 1.5 can hold of a keymap.

use super::long_names;
use crate::diagnostic::{Code, Diagnostic};
use crate::keymap::{
    Action, Group, GroupAction, GroupChange, Keycode, Keymap, ModSpec, ModsAction, VirtualMod,
    VirtualModifier, VirtualMods,
};

/// It keeps a table up to the greatest keycode, in every client.
const GREATEST_KEYCODE: Keycode = Keycode::new(0xfff);
/// Its scanner reads no longer word.
const LONGEST_NAME: usize = 1000;

/// Gives a clone of nearly every keymap.
pub(super) fn reduce(keymap: &Keymap) -> (Keymap, Vec<Diagnostic>) {
    let mut keymap = keymap.clone();
    let mut omissions = Vec::new();
    let mut omit =
        |message: String| omissions.push(Diagnostic::warning(Code::NotForClients, message));
    let description = keymap.description();
    if keymap.group_count().max(description.group_names.len()) > Group::CLIENT_LIMIT {
        if keymap.group_count() > Group::CLIENT_LIMIT {
            omit(format!(
                "clients get four of the {} layouts at a time, and this text has the first four",
                keymap.group_count()
            ));
        }
        keymap = keymap.with_layouts(
            &Group::first_n(Group::CLIENT_LIMIT.min(keymap.group_count())).collect::<Vec<_>>(),
        );
    }
    if *keymap.keycode_range().end() > GREATEST_KEYCODE {
        let lost: Vec<_> = keymap
            .keys()
            .filter(|key| key.keycode() > GREATEST_KEYCODE && key.group_count() > 0)
            .collect();
        if let Some(first) = lost.first() {
            let greatest = GREATEST_KEYCODE.raw();
            omit(format!(
                "clients get no keycode above {greatest}, which leaves out {} keys, from `<{}>` on",
                lost.len(),
                first.name()
            ));
        }
        keymap = without_high_keycodes(&keymap);
    }
    if long_names::exist(keymap.description(), LONGEST_NAME) {
        omit(format!(
            "clients get short names in place of those with more than {LONGEST_NAME} bytes"
        ));
        let mut description = keymap.to_description();
        long_names::shorten(&mut description, LONGEST_NAME);
        keymap = Keymap::from_description(description);
    }
    (keymap, omissions)
}

fn without_high_keycodes(keymap: &Keymap) -> Keymap {
    let mut description = keymap.to_description();
    description.virtual_mods.iter_mut().for_each(|modifier| modifier.declared = modifier.bound);
    description.keys.retain(|key| key.keycode <= GREATEST_KEYCODE);
    description.aliases.retain(|alias| alias.key <= GREATEST_KEYCODE);
    let (least, greatest) = description.declared_range;
    description.declared_range =
        (least.filter(|&it| it <= GREATEST_KEYCODE), greatest.filter(|&it| it <= GREATEST_KEYCODE));
    Keymap::from_description(description)
}

/// The one of a level's actions that a client can run, without the flags that older ones refuse.
///
/// Input methods and nested compositors feed keys to a state of their own, so they need these.
pub(super) fn action(actions: &[Action], declared: &[VirtualModifier]) -> Option<Action> {
    let has_high_bits =
        |it: &VirtualMod| declared.get(it.index()).is_some_and(|it| it.high_bits != 0);
    let mods = |action: ModsAction| ModsAction {
        mods: ModSpec::new(
            action.mods.resolved,
            action
                .mods
                .virtual_mods
                .iter()
                .filter(has_high_bits)
                .fold(VirtualMods::NONE, |set, it| set | it.into()),
        ),
        use_modifier_map: false,
        latch_on_press: false,
        unlock_on_press: false,
        ..action
    };
    let group = |action: GroupAction| {
        let is_in_range = match action.group {
            GroupChange::Absolute(group) => group.index() < Group::CLIENT_LIMIT,
            GroupChange::Relative(step) => {
                (1..=Group::CLIENT_LIMIT).contains(&step.unsigned_abs().into())
            }
        };
        is_in_range.then_some(GroupAction { lock_on_release: false, ..action })
    };
    actions.iter().find_map(|action| match *action {
        Action::SetMods(action) => Some(Action::SetMods(mods(action))),
        Action::LatchMods(action) => Some(Action::LatchMods(mods(action))),
        Action::LockMods(action) => Some(Action::LockMods(mods(action))),
        Action::SetGroup(action) => group(action).map(Action::SetGroup),
        Action::LatchGroup(action) => group(action).map(Action::LatchGroup),
        Action::LockGroup(action) => group(action).map(Action::LockGroup),
        _ => None,
    })
}
