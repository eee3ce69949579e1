//! The one list of actions for reading: a new action needs a line here, and its parameters.

use super::parameters::{
    button, controls, group, iso_lock, message, mods, motion, pointer_default, private, redirect,
    screen, valuator,
};
use super::values::Value;
use crate::compile::session::Parsed;
use crate::compile::syntax::Word;
use crate::keymap::{Action, Adjustment, IsoLockAction, Mods};

/// Each line has a variant of [`Action`] with its blank fields and its parameters, if it has any,
/// and then its spellings, the usual one first.
macro_rules! kinds {
    ($($variant:ident $(($blank:expr) $parameters:tt)? = $name:literal $(| $synonym:literal)*;)+) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub(crate) enum ActionKind {
            $($variant,)+
        }

        impl ActionKind {
            pub(super) fn names() -> impl Iterator<Item = &'static str> {
                [$($name),+].into_iter()
            }

            pub(crate) fn named(name: Word<'_>) -> Option<Self> {
                $(if name.is($name) $(|| name.is($synonym))* {
                    return Some(Self::$variant);
                })+
                None
            }

            /// The action with no parameter given.
            pub(super) fn blank(self) -> Action {
                match self {
                    $(Self::$variant => Action::$variant $(($blank))?,)+
                }
            }

            /// Reads one parameter into an action of this kind.
            pub(super) fn assign(self, action: &mut Action, value: &mut Value<'_, '_, '_>) -> Parsed<()> {
                match action {
                    $($(Action::$variant(fields) => value.assign($name, fields, &$parameters),)?)+
                    _ => value.assign(Self::names().nth(self as usize).unwrap_or_default(), action, &[]),
                }
            }
        }
    };
}

fn blank<T: Default>() -> T {
    T::default()
}

kinds! {
    SetMods(blank()) [mods::MODIFIERS, mods::CLEAR_LOCKS, mods::UNLOCK_ON_PRESS] = "SetMods";
    LatchMods(blank()) [
        mods::MODIFIERS,
        mods::CLEAR_LOCKS,
        mods::LATCH_TO_LOCK,
        mods::LATCH_ON_PRESS,
        mods::UNLOCK_ON_PRESS
    ] = "LatchMods";
    LockMods(blank()) [mods::MODIFIERS, mods::AFFECT, mods::UNLOCK_ON_PRESS] = "LockMods";
    SetGroup(blank()) [group::GROUP, group::CLEAR_LOCKS] = "SetGroup";
    LatchGroup(blank()) [group::GROUP, group::CLEAR_LOCKS, group::LATCH_TO_LOCK] = "LatchGroup";
    LockGroup(blank()) [group::GROUP, group::LOCK_ON_RELEASE] = "LockGroup";
    MovePointer(blank()) [motion::X, motion::Y, motion::ACCELERATE] = "MovePtr" | "MovePointer";
    PointerButton(blank()) [button::BUTTON, button::COUNT] = "PtrBtn" | "PointerButton";
    LockPointerButton(blank()) [button::BUTTON, button::COUNT, button::AFFECT]
        = "LockPtrBtn" | "LockPtrButton" | "LockPointerBtn" | "LockPointerButton";
    SetPointerDefault(Adjustment::Relative(1)) [pointer_default::BUTTON, pointer_default::AFFECT]
        = "SetPtrDflt" | "SetPointerDefault";
    IsoLock(IsoLockAction { mods: Mods::LOCK.into(), ..blank() })
        [iso_lock::MODIFIERS, iso_lock::GROUP, iso_lock::AFFECT] = "ISOLock";
    SwitchScreen(blank()) [screen::SCREEN, screen::SAME_SERVER] = "SwitchScreen";
    SetControls(blank()) [controls::CONTROLS] = "SetControls";
    LockControls(blank()) [controls::CONTROLS, controls::AFFECT] = "LockControls";
    Message(blank()) [message::REPORT, message::DATA, message::GENERATE_KEY_EVENT]
        = "ActionMessage" | "MessageAction" | "Message";
    RedirectKey(blank()) [redirect::KEY, redirect::MODIFIERS, redirect::CLEAR_MODIFIERS]
        = "RedirectKey" | "Redirect";
    DeviceButton(blank()) [button::DEVICE, button::BUTTON, button::COUNT]
        = "DeviceBtn" | "DeviceButton" | "DevBtn" | "DevButton";
    LockDeviceButton(blank()) [button::DEVICE, button::BUTTON, button::COUNT, button::AFFECT]
        = "LockDeviceBtn" | "LockDeviceButton" | "LockDevBtn" | "LockDevButton";
    DeviceValuator(blank()) [valuator::DEVICE, valuator::INDEX, valuator::VALUE, valuator::SCALE]
        = "DeviceValuator" | "DeviceVal" | "DevValuator" | "DevVal";
    Private(blank()) [private::TYPE, private::DATA] = "Private";
    Terminate = "Terminate" | "TerminateServer";
    Void = "VoidAction";
    None = "NoAction";
}
