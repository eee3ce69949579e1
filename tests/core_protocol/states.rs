//! The state field for each kind of client, passive grabs, and `SendEvent`.

use keyloom::core_protocol::{
    Client, ClientFlags, GrabModifiers, KeyboardStates, Occasion, PassiveGrab, StateField, XkbState,
};
use keyloom::{Keymap, Mods};
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xkb::ConnectionExt as _;
use x11rb::protocol::xproto::{self, ConnectionExt as _, EventMask, GrabMode};
use x11rb::protocol::xtest::ConnectionExt as _;
use x11rb::wrapper::ConnectionExt as _;

use crate::server::{CORE_KEYBOARD, Server};
use crate::{group, keymap, text};

const COMPAT: &str = "group 2 = Mod3; group 3 = Mod2; interpret Any { repeat = false; };";
const SYMBOLS: &str = "key <AC01> { [ 1 ], [ 2 ], [ 3 ], [ 4 ] };";
const XKB: Client = Client::Xkb(ClientFlags::empty());
const XKB_GRABS: Client = Client::Xkb(ClientFlags::GRABS_USE_XKB_STATE);

fn four_groups() -> Keymap {
    keymap(COMPAT, SYMBOLS)
}

#[test]
fn the_specifications_table_of_group_compatibility_holds() {
    for (number, mods, for_xkb, for_core) in [
        (1, Mods::SHIFT, 0x0001, 0x01),
        (2, Mods::empty(), 0x2000, 0x20),
        (3, Mods::SHIFT, 0x4001, 0x11),
        (4, Mods::CONTROL, 0x6004, 0x04),
    ] {
        let state = XkbState::new(mods, group(number));
        let states = KeyboardStates { lookup: state, grab: state };
        assert_eq!(states.reported_to(XKB, Occasion::Key, &four_groups()), StateField(for_xkb));
        assert_eq!(
            states.reported_to(Client::Core, Occasion::Key, &four_groups()),
            StateField(for_core)
        );
    }
}

/// Each of the four forms is another number.
const LOOKUP: u16 = 0x4003;
const GRAB: u16 = 0x2001;
const COMPAT_LOOKUP: u16 = 0x13;
const COMPAT_GRAB: u16 = 0x21;

fn distinct_states() -> KeyboardStates {
    KeyboardStates { lookup: StateField(LOOKUP).into(), grab: StateField(GRAB).into() }
}

#[test]
fn a_clients_kind_and_flags_choose_among_the_four_states() {
    let lookup_flag = ClientFlags::LOOKUP_STATE_WHEN_GRABBED;
    for (client, expected) in [
        (Client::Core, [COMPAT_LOOKUP, COMPAT_GRAB, COMPAT_GRAB, COMPAT_GRAB]),
        (XKB, [LOOKUP, COMPAT_GRAB, COMPAT_GRAB, GRAB]),
        (XKB_GRABS, [LOOKUP, GRAB, GRAB, GRAB]),
        (Client::Xkb(lookup_flag), [LOOKUP, COMPAT_LOOKUP, COMPAT_GRAB, GRAB]),
        (Client::Xkb(lookup_flag | ClientFlags::GRABS_USE_XKB_STATE), [LOOKUP, LOOKUP, GRAB, GRAB]),
    ] {
        let occasions =
            [Occasion::Key, Occasion::GrabbedKey, Occasion::PassiveGrab, Occasion::Pointer];
        assert_eq!(
            occasions.map(|it| distinct_states().reported_to(client, it, &four_groups()).0),
            expected,
            "{client:?}"
        );
    }
}

#[test]
fn a_passive_grab_waits_for_the_grab_state_in_its_owners_form() {
    for (owner, wanted) in [(Client::Core, COMPAT_GRAB), (XKB, COMPAT_GRAB), (XKB_GRABS, GRAB)] {
        let matches = |modifiers| {
            PassiveGrab::new(owner, modifiers).matches(distinct_states(), &four_groups())
        };
        assert!(matches(GrabModifiers::Any));
        for state in [LOOKUP, GRAB, COMPAT_LOOKUP, COMPAT_GRAB, 1] {
            assert_eq!(
                matches(GrabModifiers::Exactly(StateField(state))),
                state == wanted,
                "{owner:?} {state:#x}"
            );
        }
    }
}

#[test]
fn send_event_converts_between_the_senders_form_and_the_receivers() {
    let writes_xkb = Client::Xkb(ClientFlags::SEND_EVENT_USES_XKB_STATE);
    let sent = |state, sender, receiver| StateField(state).sent(sender, receiver, &four_groups()).0;
    // Bit 8 is a pointer button.
    assert_eq!(sent(0x0121, Client::Core, XKB), 0x2101);
    assert_eq!(sent(0x0111, XKB, XKB), 0x0111);
    assert_eq!(sent(0x0121, XKB, Client::Core), 0x0121);
    assert_eq!(sent(0x4101, writes_xkb, Client::Core), 0x0111);
    assert_eq!(sent(0x4101, writes_xkb, XKB), 0x4101);
}

/// The state in the key press that a new client of this kind gets, and whether its grab started.
fn press_on(server: &Server, kind: Client, grab: Option<StateField>) -> Option<StateField> {
    let client = server.client();
    let root = client.setup().roots[0].root;
    if let Client::Xkb(flags) = kind {
        client.xkb_use_extension(1, 0).unwrap().reply().unwrap();
        let (flags, none) = (flags.bits().into(), 0_u32.into());
        client
            .xkb_per_client_flags(CORE_KEYBOARD, flags, flags, none, none, none)
            .unwrap()
            .reply()
            .unwrap();
    }
    match grab {
        Some(state) => {
            client.grab_key(false, root, state.0.into(), 38, GrabMode::ASYNC, GrabMode::ASYNC)
        }
        None => client.change_window_attributes(
            root,
            &xproto::ChangeWindowAttributesAux::new().event_mask(EventMask::KEY_PRESS),
        ),
    }
    .unwrap()
    .check()
    .unwrap();
    tap(server);
    client.ungrab_key(38, root, xproto::ModMask::ANY).unwrap();
    client
        .change_window_attributes(
            root,
            &xproto::ChangeWindowAttributesAux::new().event_mask(EventMask::NO_EVENT),
        )
        .unwrap();
    client.sync().unwrap();
    std::iter::from_fn(|| client.poll_for_event().unwrap()).find_map(|event| match event {
        Event::KeyPress(press) => Some(StateField(press.state.into())),
        _ => None,
    })
}

fn tap(server: &Server) {
    for kind in [xproto::KEY_PRESS_EVENT, xproto::KEY_RELEASE_EVENT] {
        server.connection.xtest_fake_input(kind, 38, 0, x11rb::NONE, 0, 0, 0).unwrap();
    }
    server.connection.sync().unwrap();
}

#[test]
fn the_server_reports_the_same_states_and_starts_the_same_grabs() {
    let (server, keymap) = (Server::start(), four_groups());
    tap(&server);
    server.load_text(&text(COMPAT, SYMBOLS));
    for (number, mods) in
        [(1, Mods::SHIFT), (2, Mods::empty()), (3, Mods::LOCK), (4, Mods::CONTROL)]
    {
        let (all, locked) = (0xff_u8.into(), mods.bits().into());
        let lock = server.connection.xkb_latch_lock_state(
            CORE_KEYBOARD,
            all,
            locked,
            true,
            (number as u8 - 1).into(),
            0_u8.into(),
            false,
            0,
        );
        lock.unwrap().check().unwrap();
        // The server starts with IgnoreGroupLock, so a locked group is no part of the grab state.
        let states = KeyboardStates {
            lookup: XkbState::new(mods, group(number)),
            grab: XkbState::new(mods, group(1)),
        };
        for kind in [Client::Core, XKB, XKB_GRABS] {
            assert_eq!(
                press_on(&server, kind, None),
                Some(states.reported_to(kind, Occasion::Key, &keymap)),
                "{kind:?} in {number}"
            );
            for wanted in [mods, mods | Mods::MOD3, mods | Mods::MOD2].map(StateField::from) {
                let starts =
                    PassiveGrab::new(kind, GrabModifiers::Exactly(wanted)).matches(states, &keymap);
                let expected =
                    starts.then(|| states.reported_to(kind, Occasion::PassiveGrab, &keymap));
                assert_eq!(
                    press_on(&server, kind, Some(wanted)),
                    expected,
                    "{kind:?} in {number}, grabbing {wanted:?}"
                );
            }
        }
    }
}
