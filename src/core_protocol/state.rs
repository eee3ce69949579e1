//! The state field of core events, for clients with and without XKB.

use bitflags::bitflags;

use crate::keymap::{Group, Keymap, Mods};

const GROUP_SHIFT: u16 = 13;
const GROUP_BITS: u16 = 0b11 << GROUP_SHIFT;
const MODS_BITS: u16 = 0xff;
const SECOND_GROUP: Group = Group::new(1).expect("below the limit");

/// The `state` field of a core event: modifiers in bits 0 to 7, pointer buttons in bits 8 to 12,
/// and for XKB clients the group in bits 13 and 14.
///
/// ```
/// use keyloom::Mods;
/// use keyloom::core_protocol::{StateField, XkbState};
///
/// // xev prints `state 0x2104` for Ctrl and the first button, in the second layout.
/// let state = XkbState::from(StateField(0x2104));
/// assert_eq!((state.mods, state.group.index()), (Mods::CONTROL, 1));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[doc(alias = "XkbBuildCoreState", alias = "XkbGroupForCoreState")]
pub struct StateField(pub u16);

impl StateField {
    /// The field as `receiver` gets it when `sender` passes it to `SendEvent`.
    ///
    /// A sender writes core states unless it has set [`ClientFlags::SEND_EVENT_USES_XKB_STATE`].
    /// The button bits are kept.
    #[must_use]
    #[doc(alias = "XSendEvent")]
    pub fn sent(self, sender: Client, receiver: Client, keymap: &Keymap) -> Self {
        let written = XkbState::from(self);
        let converted = match (sender.has(ClientFlags::SEND_EVENT_USES_XKB_STATE), receiver) {
            (false, Client::Xkb(_)) => Self::from(XkbState::from_compat(written.mods, keymap)),
            (true, Client::Core) => Self::from(written.compat(keymap)),
            _ => return self,
        };
        Self(self.0 & !(MODS_BITS | GROUP_BITS) | converted.0)
    }
}

impl From<Mods> for StateField {
    fn from(mods: Mods) -> Self {
        Self(mods.bits().into())
    }
}

/// The field has room for four groups, and later ones count as the fourth.
impl From<XkbState> for StateField {
    fn from(state: XkbState) -> Self {
        let group = state.group.index().min(Group::CLIENT_LIMIT - 1) as u16;
        Self(u16::from(state.mods.bits()) | group << GROUP_SHIFT)
    }
}

/// Modifiers and a group: the XKB form of the effective, the lookup or the grab state.
///
/// ```
/// use keyloom::core_protocol::{StateField, XkbState};
/// use keyloom::{Group, Mods};
///
/// let state = XkbState::new(Mods::SHIFT, Group::new(1).expect("below the limit"));
/// assert_eq!(StateField::from(state), StateField(0x2001));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct XkbState {
    /// The modifiers.
    pub mods: Mods,
    /// The group.
    pub group: Group,
}

impl XkbState {
    /// The state with these modifiers and this group.
    pub const fn new(mods: Mods, group: Group) -> Self {
        Self { mods, group }
    }

    /// The compatibility form, in which the group compatibility map has put modifiers in place of
    /// the group.
    #[inline]
    pub fn compat(self, keymap: &Keymap) -> Mods {
        self.mods | keymap.group_compat(self.group).resolved
    }

    /// The best guess at the state that a compatibility state stands for: any modifier of the
    /// second group means that group.
    pub fn from_compat(mods: Mods, keymap: &Keymap) -> Self {
        let of_second = keymap.group_compat(SECOND_GROUP).resolved;
        let group = if mods.intersects(of_second) { SECOND_GROUP } else { Group::FIRST };
        Self::new(mods - of_second, group)
    }
}

impl From<StateField> for XkbState {
    fn from(StateField(bits): StateField) -> Self {
        let group = Group::new(((bits & GROUP_BITS) >> GROUP_SHIFT).into()).unwrap_or_default();
        Self::new(Mods::from_bits_retain((bits & MODS_BITS) as u8), group)
    }
}

bitflags! {
    /// The per-client flags that concern the state, with the bits of `XkbPerClientFlags`.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    #[doc(alias = "XkbSetPerClientControls")]
    pub struct ClientFlags: u32 {
        /// Passive grabs name an XKB state, and events under a grab carry one.
        const GRABS_USE_XKB_STATE = 1 << 1;
        /// Key events under a keyboard grab carry the lookup state, not the grab state.
        const LOOKUP_STATE_WHEN_GRABBED = 1 << 3;
        /// Events that the client passes to `SendEvent` carry an XKB state.
        const SEND_EVENT_USES_XKB_STATE = 1 << 4;
    }
}

/// What the server knows of an X client.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Client {
    /// It has not called `XkbUseExtension`.
    Core,
    /// It uses XKB, with these flags.
    Xkb(ClientFlags),
}

impl Client {
    fn has(self, flag: ClientFlags) -> bool {
        matches!(self, Self::Xkb(flags) if flags.contains(flag))
    }
}

/// The kind of event that reports a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Occasion {
    /// A key press or release while the keyboard is not grabbed.
    Key,
    /// A key press or release while the keyboard is grabbed.
    GrabbedKey,
    /// A key or button event that starts or ends a passive grab.
    PassiveGrab,
    /// Any other event with a state: buttons, motion and crossings.
    Pointer,
}

/// The two states that a keyboard reports.
///
/// ```
/// use keyloom::core_protocol::{Client, ClientFlags, KeyboardStates, Occasion, XkbState};
/// use keyloom::{Group, Keymap, Mods, Names};
///
/// let keymap = Keymap::from_names(&Names::new().layout("us,ru"))?;
/// let russian = XkbState::new(Mods::SHIFT, Group::new(1).expect("below the limit"));
/// let states = KeyboardStates { lookup: russian, grab: russian };
/// let field = |client| states.reported_to(client, Occasion::Key, &keymap).0;
/// assert_eq!(field(Client::Xkb(ClientFlags::empty())), 0x2001);
/// assert_eq!(field(Client::Core), 0x0081);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[doc(alias = "XkbStateRec")]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct KeyboardStates {
    /// For looking keysyms up: the effective state without the internal modifiers.
    pub lookup: XkbState,
    /// For grabs: the lookup state without the locks that grabs ignore.
    pub grab: XkbState,
}

impl KeyboardStates {
    /// The state field that `client` gets on this occasion, without the pointer buttons.
    pub fn reported_to(self, client: Client, occasion: Occasion, keymap: &Keymap) -> StateField {
        let state = match occasion {
            Occasion::Key => self.lookup,
            Occasion::GrabbedKey if client.has(ClientFlags::LOOKUP_STATE_WHEN_GRABBED) => {
                self.lookup
            }
            Occasion::GrabbedKey | Occasion::PassiveGrab | Occasion::Pointer => self.grab,
        };
        let in_xkb_form = match occasion {
            Occasion::Key | Occasion::Pointer => client != Client::Core,
            Occasion::GrabbedKey | Occasion::PassiveGrab => {
                client.has(ClientFlags::GRABS_USE_XKB_STATE)
            }
        };
        if in_xkb_form { state.into() } else { state.compat(keymap).into() }
    }
}

/// The `modifiers` of a `GrabKey` or `GrabButton` request.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum GrabModifiers {
    /// `AnyModifier`.
    #[doc(alias = "AnyModifier")]
    Any,
    /// This state and no other.
    Exactly(StateField),
}

/// The state that a passive grab waits for.
///
/// ```
/// use keyloom::core_protocol::{Client, GrabModifiers, KeyboardStates, PassiveGrab, XkbState};
/// use keyloom::{Group, Keymap, Mods, Names};
///
/// let keymap = Keymap::from_names(&Names::new().layout("us,ru"))?;
/// let grab = PassiveGrab::new(Client::Core, GrabModifiers::Exactly(Mods::CONTROL.into()));
/// let matches = Group::first_n(2).map(|group| {
///     let state = XkbState::new(Mods::CONTROL, group);
///     grab.matches(KeyboardStates { lookup: state, grab: state }, &keymap)
/// });
/// // To a client without XKB, the second group is one more modifier.
/// assert!(matches.eq([true, false]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[doc(alias = "XGrabKey", alias = "XGrabButton")]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PassiveGrab {
    modifiers: GrabModifiers,
    owner: Client,
}

impl PassiveGrab {
    /// A grab by `owner`, whose flags at this moment decide for good which form of state it names.
    pub fn new(owner: Client, modifiers: GrabModifiers) -> Self {
        Self { modifiers, owner }
    }

    /// Whether a press of the grabbed key or button in these states starts the grab.
    pub fn matches(self, states: KeyboardStates, keymap: &Keymap) -> bool {
        match self.modifiers {
            GrabModifiers::Any => true,
            GrabModifiers::Exactly(wanted) => {
                states.reported_to(self.owner, Occasion::PassiveGrab, keymap) == wanted
            }
        }
    }
}
