//! What a key does beyond giving keysyms: chapter 6 of the XKB protocol.

use bitflags::bitflags;

use super::{Controls, Group, Keycode, ModSpec, Mods, VirtualModifier};

/// An action on one level of a key.
///
/// ```
/// use keyloom::keymap::Action;
/// use keyloom::{Group, Keycode, Keymap, Mods, Names};
///
/// let keymap = Keymap::from_names(&Names::new().layout("us"))?;
/// let shift = keymap.lookup(Keycode::new(50), Mods::empty(), Group::FIRST).expect("left Shift");
/// assert!(matches!(shift.actions(), [Action::SetMods(it)] if it.mods.resolved == Mods::SHIFT));
/// # Ok::<(), keyloom::compile::CompileError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[doc(alias = "XkbAction")]
pub enum Action {
    /// `NoAction()`.
    #[default]
    None,
    /// `VoidAction()`: does nothing, like `NoAction()`, but overrides other actions in a merge.
    Void,
    /// Sets base modifiers while the key is down.
    SetMods(ModsAction),
    /// Sets modifiers for the next key.
    LatchMods(ModsAction),
    /// Locks or unlocks modifiers.
    LockMods(ModsAction),
    /// Changes the base group while the key is down.
    SetGroup(GroupAction),
    /// Changes the group for the next key.
    LatchGroup(GroupAction),
    /// Changes the locked group.
    LockGroup(GroupAction),
    /// Moves the pointer.
    MovePointer(MoveAction),
    /// Presses or clicks a pointer button.
    PointerButton(ButtonAction),
    /// Holds a pointer button down, or lets it go.
    LockPointerButton(ButtonAction),
    /// Chooses the default pointer button.
    SetPointerDefault(Adjustment),
    /// Turns the actions of keys that are down at the same time into locks.
    IsoLock(IsoLockAction),
    /// Asks to end the session.
    Terminate,
    /// Asks for another screen or virtual terminal.
    SwitchScreen(ScreenAction),
    /// Enables controls while the key is down.
    SetControls(ControlsAction),
    /// Enables or disables controls.
    LockControls(ControlsAction),
    /// Sends a message to whoever listens.
    Message(MessageAction),
    /// Stands for another key, with changed modifiers.
    RedirectKey(RedirectAction),
    /// Presses or clicks a button of another device.
    DeviceButton(ButtonAction),
    /// Holds a button of another device down, or lets it go.
    LockDeviceButton(ButtonAction),
    /// Changes up to two axes of another device.
    DeviceValuator(ValuatorAction),
    /// An action whose meaning is up to the compositor.
    Private(PrivateAction),
}

impl Action {
    /// Works out the real modifiers, for a key that has `modifier_map`.
    pub(crate) fn resolve(&mut self, declared: &[VirtualModifier], modifier_map: Mods) {
        match self {
            Self::SetMods(action) | Self::LatchMods(action) | Self::LockMods(action) => {
                action.mods.resolve(declared);
                if action.use_modifier_map {
                    action.mods.resolved = modifier_map;
                }
            }
            Self::IsoLock(action) => {
                action.mods.resolve(declared);
                if action.use_modifier_map {
                    action.mods.resolved = modifier_map;
                }
            }
            Self::RedirectKey(action) => {
                action.set.resolve(declared);
                action.clear.resolve(declared);
            }
            _ => {}
        }
    }
}

/// Which half of its work a locking action does: the `affect` field.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Affect {
    /// Locks and unlocks.
    #[default]
    Both,
    /// Only locks.
    Lock,
    /// Only unlocks.
    Unlock,
    /// Does neither.
    Neither,
}

impl Affect {
    /// Whether the action may lock.
    pub const fn locks(self) -> bool {
        matches!(self, Self::Both | Self::Lock)
    }

    /// Whether the action may unlock.
    pub const fn unlocks(self) -> bool {
        matches!(self, Self::Both | Self::Unlock)
    }
}

/// A new value, or a change to the present one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Adjustment {
    /// Written without a sign.
    Absolute(i16),
    /// Written with a sign.
    Relative(i16),
}

impl Default for Adjustment {
    fn default() -> Self {
        Self::Relative(0)
    }
}

/// A new group, or a change to the present one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GroupChange {
    /// Written without a sign.
    Absolute(Group),
    /// Written with a sign.
    Relative(i8),
}

impl Default for GroupChange {
    fn default() -> Self {
        Self::Relative(0)
    }
}

/// The fields of `SetMods`, `LatchMods` and `LockMods`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ModsAction {
    /// The modifiers. On a key, `resolved` already takes `use_modifier_map` into account.
    pub mods: ModSpec,
    /// `modifiers = modMapMods`: the modifiers are those of the key's modifier map.
    pub use_modifier_map: bool,
    /// `SetMods` and `LatchMods`: a tap unlocks the modifiers.
    pub clear_locks: bool,
    /// `LatchMods`: a tap locks modifiers that are already latched.
    pub latch_to_lock: bool,
    /// `LatchMods`: the latch happens on press.
    pub latch_on_press: bool,
    /// The unlock happens on press.
    pub unlock_on_press: bool,
    /// `LockMods`: whether it locks and unlocks.
    pub affect: Affect,
}

/// The fields of `SetGroup`, `LatchGroup` and `LockGroup`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct GroupAction {
    /// The group.
    pub group: GroupChange,
    /// `SetGroup` and `LatchGroup`: a tap resets the locked group.
    pub clear_locks: bool,
    /// `LatchGroup`: a tap locks a group that is already latched.
    pub latch_to_lock: bool,
    /// `LockGroup`: acts on release, unless another key was pressed meanwhile.
    pub lock_on_release: bool,
}

/// The fields of `MovePointer`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MoveAction {
    /// The horizontal position or step.
    pub x: Adjustment,
    /// The vertical position or step.
    pub y: Adjustment,
    /// Whether the `MouseKeysAccel` control applies.
    pub accelerate: bool,
}

impl Default for MoveAction {
    fn default() -> Self {
        Self { x: Adjustment::default(), y: Adjustment::default(), accelerate: true }
    }
}

/// The fields of the pointer-button and device-button actions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ButtonAction {
    /// The button, numbered from 1 as in X11, or `None` for the default button.
    pub button: Option<u8>,
    /// How many clicks the press gives. With 0, the button follows the key.
    pub count: u8,
    /// The locking actions: whether they press and release.
    pub affect: Affect,
    /// The device actions: the X11 number of the device.
    pub device: u8,
}

bitflags! {
    /// The kinds of action that `ISOLock` turns into locks.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct IsoLockTargets: u8 {
        /// `SetMods` and `LatchMods`.
        const MODS = 1 << 0;
        /// `SetGroup` and `LatchGroup`.
        const GROUP = 1 << 1;
        /// `PointerButton`.
        const POINTER = 1 << 2;
        /// `SetControls`.
        const CONTROLS = 1 << 3;
    }
}

impl Default for IsoLockTargets {
    fn default() -> Self {
        Self::all()
    }
}

/// The fields of `ISOLock`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct IsoLockAction {
    /// The modifiers that it sets and locks by itself, unless it has a `group`.
    pub mods: ModSpec,
    /// As in [`ModsAction`].
    pub use_modifier_map: bool,
    /// The group that it sets and locks by itself, in place of `mods`.
    pub group: Option<GroupChange>,
    /// The actions of other keys that it changes.
    pub targets: IsoLockTargets,
}

/// The fields of `SwitchScreen`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ScreenAction {
    /// The screen or virtual terminal.
    pub screen: Adjustment,
    /// True for a screen of this server, false for a virtual terminal.
    pub same_server: bool,
}

impl Default for ScreenAction {
    fn default() -> Self {
        Self { screen: Adjustment::default(), same_server: true }
    }
}

/// The fields of `SetControls` and `LockControls`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ControlsAction {
    /// The controls.
    pub controls: Controls,
    /// `LockControls`: whether it enables and disables.
    pub affect: Affect,
}

/// The fields of `ActionMessage`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct MessageAction {
    /// The press sends the message.
    pub on_press: bool,
    /// The release sends the message.
    pub on_release: bool,
    /// Clients get the key too.
    pub generate_key_event: bool,
    /// The message, padded with zeros.
    pub data: [u8; 6],
}

/// The fields of `RedirectKey`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct RedirectAction {
    /// The key that clients get, or `None` for the action's own key.
    pub key: Option<Keycode>,
    /// Modifiers that clients see as set.
    pub set: ModSpec,
    /// Modifiers that clients see as clear.
    pub clear: ModSpec,
}

/// The fields of `DeviceValuator`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ValuatorAction {
    /// The X11 number of the device.
    pub device: u8,
    /// The two changes.
    pub valuators: [Valuator; 2],
}

/// A change to one axis of a device.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Valuator {
    /// The number of the axis.
    pub index: u8,
    /// What happens to it.
    pub change: ValuatorChange,
    /// The value is multiplied by two to this power, from 0 to 7.
    pub scale: u8,
}

/// What `DeviceValuator` does to an axis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ValuatorChange {
    /// Nothing.
    #[default]
    Ignore,
    /// Sets it to its least value.
    Min,
    /// Centres it.
    Center,
    /// Sets it to its greatest value.
    Max,
    /// Sets it or moves it.
    Adjust(Adjustment),
}

/// The fields of `Private`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PrivateAction {
    /// The `type` field.
    pub kind: u8,
    /// The data, padded with zeros.
    pub data: [u8; 7],
}
