//! Actions on the wire: appendix D of the XKB protocol.

use crate::keymap::{
    Action, Adjustment, Affect, ButtonAction, Controls, ControlsAction, Description, Group,
    GroupAction, GroupChange, IsoLockAction, IsoLockTargets, Keycode, MessageAction, ModSpec,
    ModsAction, MoveAction, PrivateAction, RedirectAction, ScreenAction, Valuator, ValuatorAction,
    ValuatorChange,
};

/// The type of an action, and seven more bytes, of which the first is as a rule its flags.
pub(crate) type Wire = [u8; 8];

/// `None` for `NoAction`. The key that a `RedirectKey` names is added to `description` if need be.
pub(super) fn decode(wire: Wire, description: &mut Description) -> Option<Action> {
    let [kind, flags, a, b, c, d, e, f] = wire;
    let flag = |bit: u8| flags >> bit & 1 != 0;
    let affect = [Affect::Both, Affect::Unlock, Affect::Lock, Affect::Neither];
    let affect = affect[usize::from(flags & 3)];
    let spec = |real, high, low| {
        description.declared_part(ModSpec::from_mask(u32::from_be_bytes([0, high, low, real])))
    };
    // The server has put the key's own modifiers in place of `modMapMods`.
    let named = |real, high, low| if flag(2) { ModSpec::NONE } else { spec(real, high, low) };
    let mods = ModsAction { mods: named(b, c, d), use_modifier_map: flag(2), ..Default::default() };
    let group = GroupAction { group: group_change(a, flag(2)), ..Default::default() };
    let button = ButtonAction { button: (b != 0).then_some(b), ..Default::default() };
    let controls = Controls::from_bits_truncate(u32::from_be_bytes([a, b, c, d]));
    let controls = ControlsAction { controls, ..Default::default() };
    let (clear_locks, latch_to_lock) = (flag(0), flag(1));
    Some(match kind {
        0x00 => return None,
        0x01 => Action::SetMods(ModsAction { clear_locks, ..mods }),
        0x02 => Action::LatchMods(ModsAction { clear_locks, latch_to_lock, ..mods }),
        0x03 => Action::LockMods(ModsAction { affect, ..mods }),
        0x04 => Action::SetGroup(GroupAction { clear_locks, ..group }),
        0x05 => Action::LatchGroup(GroupAction { clear_locks, latch_to_lock, ..group }),
        0x06 => Action::LockGroup(group),
        0x07 => Action::MovePointer(MoveAction {
            x: adjustment(i16::from_be_bytes([a, b]), flag(1)),
            y: adjustment(i16::from_be_bytes([c, d]), flag(2)),
            accelerate: !flag(0),
        }),
        0x08 => Action::PointerButton(ButtonAction { count: a, ..button }),
        0x09 => Action::LockPointerButton(ButtonAction { affect, ..button }),
        0x0a => Action::SetPointerDefault(adjustment(b.cast_signed().into(), flag(2))),
        0x0b if flag(7) => Action::IsoLock(IsoLockAction {
            group: Some(group_change(c, flag(2))),
            targets: iso_lock_targets(d),
            ..Default::default()
        }),
        0x0b => Action::IsoLock(IsoLockAction {
            mods: named(b, e, f),
            use_modifier_map: flag(2),
            group: None,
            targets: iso_lock_targets(d),
        }),
        0x0c => Action::Terminate,
        0x0d => Action::SwitchScreen(ScreenAction {
            screen: adjustment(a.cast_signed().into(), flag(2)),
            same_server: !flag(0),
        }),
        0x0e => Action::SetControls(controls),
        0x0f => Action::LockControls(ControlsAction { affect, ..controls }),
        0x10 => Action::Message(MessageAction {
            on_press: flag(0),
            on_release: flag(1),
            generate_key_event: flag(2),
            data: [a, b, c, d, e, f],
        }),
        0x11 => {
            let (set, clear) = (spec(a & b, d & f, c & e), spec(a & !b, d & !f, c & !e));
            let key = Keycode::new(flags.into());
            description.key_position_or_new(key);
            Action::RedirectKey(RedirectAction { key: Some(key), set, clear })
        }
        0x12 => Action::DeviceButton(ButtonAction { count: a, device: c, ..button }),
        0x13 => Action::LockDeviceButton(ButtonAction { affect, device: c, ..button }),
        0x14 => Action::DeviceValuator(ValuatorAction {
            device: flags,
            valuators: [valuator([a, b, c]), valuator([d, e, f])],
        }),
        _ => Action::Private(PrivateAction { kind, data: [flags, a, b, c, d, e, f] }),
    })
}

fn adjustment(value: i16, is_absolute: bool) -> Adjustment {
    if is_absolute { Adjustment::Absolute(value) } else { Adjustment::Relative(value) }
}

fn group_change(value: u8, is_absolute: bool) -> GroupChange {
    match is_absolute {
        true => GroupChange::Absolute(Group::new(value.into()).unwrap_or_default()),
        false => GroupChange::Relative(value.cast_signed() % Group::LIMIT as i8),
    }
}

/// The wire has the ones that it does not affect, from bit 6 down.
fn iso_lock_targets(unaffected: u8) -> IsoLockTargets {
    let targets = IsoLockTargets::all().iter().zip([6, 5, 4, 3]);
    targets.filter(|(_, bit)| unaffected >> bit & 1 == 0).map(|(target, _)| target).collect()
}

fn valuator([what, index, value]: [u8; 3]) -> Valuator {
    let change = match what >> 4 & 7 {
        1 => ValuatorChange::Min,
        2 => ValuatorChange::Center,
        3 => ValuatorChange::Max,
        4 => ValuatorChange::Adjust(Adjustment::Relative(value.cast_signed().into())),
        5 => ValuatorChange::Adjust(Adjustment::Absolute(value.into())),
        _ => return Valuator::default(),
    };
    Valuator { index, change, scale: what & 7 }
}

/// A modifier or group action. Virtual modifiers are given as the real ones that they are bound to.
#[cfg(feature = "xwayland")]
pub(crate) fn encode(action: &Action) -> Option<Wire> {
    let flags = |set: [bool; 3]| (0..).zip(set).map(|(bit, is_set)| u8::from(is_set) << bit).sum();
    let of_mods = |kind, it: ModsAction, [first, second]: [bool; 2]| {
        let mods = it.mods.resolved.bits();
        [kind, flags([first, second, it.use_modifier_map]), mods, mods, 0, 0, 0, 0]
    };
    let of_group = |kind, it: GroupAction| {
        let (is_absolute, group) = match it.group {
            GroupChange::Absolute(group) => (true, group.index() as u8),
            GroupChange::Relative(step) => (false, step.cast_unsigned()),
        };
        [kind, flags([it.clear_locks, it.latch_to_lock, is_absolute]), group, 0, 0, 0, 0, 0]
    };
    Some(match *action {
        Action::SetMods(it) => of_mods(0x01, it, [it.clear_locks, false]),
        Action::LatchMods(it) => of_mods(0x02, it, [it.clear_locks, it.latch_to_lock]),
        Action::LockMods(it) => of_mods(0x03, it, [!it.affect.locks(), !it.affect.unlocks()]),
        Action::SetGroup(it) => of_group(0x04, it),
        Action::LatchGroup(it) => of_group(0x05, it),
        Action::LockGroup(it) => of_group(0x06, it),
        _ => return None,
    })
}
