//! What the server's events say.

use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xkb::{self, ConnectionExt as _, EventType, MapPart, NameDetail, StatePart};

use super::Result;
use super::server::Server;
use super::shared::LockChange;
use crate::core_protocol::EditedKeys;
use crate::keymap::{Group, Mods};
use crate::x11::CORE_KEYBOARD;
use crate::x11::connect::Keyboards;
use crate::x11::snapshot::{mods, whole_map};

/// x11rb has no such request.
const SET_GEOMETRY_REQUEST: u8 = 20;

/// What has become of the Wayland keyboard since the last look.
#[derive(Debug, Default)]
pub(super) struct Changes {
    /// It has a whole new keymap.
    pub(super) reloaded: bool,
    /// An X client has loaded a keymap by name.
    pub(super) loaded_by_name: bool,
    /// An X client, which may be the bridge, has changed some part of its keymap.
    pub(super) edited: bool,
    /// Since it last had a whole new keymap.
    pub(super) keys: EditedKeys,
    /// The indicators of some keyboard may have changed.
    pub(super) indicators: bool,
    /// An X client has set the repeat rate.
    pub(super) repeat_rate: bool,
    pub(super) locks: Option<LockChange>,
}

impl Changes {
    /// The master reports a load by name, and the Wayland keyboard's own report may lag behind.
    pub(super) fn concern_keymap(&self) -> bool {
        self.reloaded || self.edited || self.loaded_by_name
    }

    pub(super) fn is_empty(&self) -> bool {
        !(self.concern_keymap() || self.indicators || self.repeat_rate || self.locks.is_some())
    }
}

pub(super) struct Listener {
    wants_state: bool,
    /// As of the last event.
    locked_mods: Mods,
}

impl Listener {
    /// With `wants_state`, it also hears of locks and of the repeat rate.
    pub(super) fn new(server: &mut Server, wants_state: bool) -> Result<Self> {
        let mut events = EventType::NEW_KEYBOARD_NOTIFY
            | EventType::MAP_NOTIFY
            | EventType::INDICATOR_STATE_NOTIFY
            | EventType::INDICATOR_MAP_NOTIFY;
        if wants_state {
            events |= EventType::CONTROLS_NOTIFY;
        }
        let (parts, details) = (whole_map(), xkb::SelectEventsAux::new());
        let connection = &server.connection;
        connection.xkb_select_events(CORE_KEYBOARD, 0u16.into(), events, parts, parts, &details)?;
        let mut listener = Self { wants_state, locked_mods: Mods::empty() };
        listener.find_keyboards(server)?;
        Ok(listener)
    }

    fn find_keyboards(&mut self, server: &mut Server) -> Result<()> {
        server.keyboards = Keyboards::find(&server.connection)?;
        let Some(device) = server.keyboards.wayland else { return Ok(()) };
        let locks = StatePart::MODIFIER_LOCK | StatePart::GROUP_LOCK;
        let state = xkb::SelectEventsAuxStateNotify { affect_state: locks, state_details: locks };
        let mut details = xkb::SelectEventsAux::new();
        details.state_notify = self.wants_state.then_some(state);
        let (events, none) = (EventType::NAMES_NOTIFY | EventType::COMPAT_MAP_NOTIFY, 0u16.into());
        server.connection.xkb_select_events(device, 0u16.into(), events, none, none, &details)?;
        self.locked_mods = mods(server.connection.xkb_get_state(device)?.reply()?.locked_mods);
        Ok(())
    }

    /// Adds the events that have arrived to `changes`, and says whether one concerned the keymap.
    pub(super) fn read(&mut self, server: &mut Server, changes: &mut Changes) -> Result<bool> {
        let mut concerns_keymap = false;
        while let Some(event) = server.connection.poll_for_event()? {
            if matches!(event, Event::XkbNewKeyboardNotify(_)) && server.keyboards.wayland.is_none()
            {
                self.find_keyboards(server)?;
                changes.reloaded = true;
            }
            let is_wayland = |device: u8| server.keyboards.wayland == Some(device.into());
            match event {
                Event::XkbNewKeyboardNotify(event) => {
                    changes.indicators = true;
                    changes.loaded_by_name |= event.request_minor == xkb::GET_KBD_BY_NAME_REQUEST;
                    if is_wayland(event.device_id) && event.request_minor != SET_GEOMETRY_REQUEST {
                        (changes.reloaded, concerns_keymap) = (true, true);
                        changes.keys = EditedKeys::default();
                    }
                }
                Event::XkbMapNotify(event) if is_wayland(event.device_id) => {
                    (changes.edited, concerns_keymap) = (true, true);
                    note_keys(&event, &mut changes.keys);
                }
                Event::XkbNamesNotify(event) if event.changed == NameDetail::INDICATOR_NAMES => {}
                Event::XkbNamesNotify(event) if is_wayland(event.device_id) => {
                    (changes.edited, concerns_keymap) = (true, true);
                    // xkbcomp has sent a whole keymap. With other keycodes, that gave no MapNotify.
                    if event.changed.contains(NameDetail::SYMBOLS) {
                        changes.keys.keysyms.extend(0..=u8::MAX);
                        changes.keys.modifiers.extend(0..=u8::MAX);
                    }
                }
                Event::XkbCompatMapNotify(event) if is_wayland(event.device_id) => {
                    (changes.edited, concerns_keymap) = (true, true);
                }
                Event::XkbStateNotify(event) if is_wayland(event.device_id) => {
                    self.note_locks(&event, &mut changes.locks);
                }
                Event::XkbControlsNotify(event) => {
                    changes.repeat_rate |= event.request_minor == xkb::SET_CONTROLS_REQUEST
                        && u32::from(event.changed_controls)
                            & u32::from(xkb::BoolCtrl::REPEAT_KEYS)
                            != 0;
                }
                Event::XkbIndicatorStateNotify(_) | Event::XkbIndicatorMapNotify(_) => {
                    changes.indicators = true;
                }
                Event::Error(error) => tracing::debug!("Xwayland has refused a request: {error:?}"),
                _ => {}
            }
        }
        Ok(concerns_keymap)
    }

    /// The compositor changes the base modifiers whenever it changes a lock, which no client can.
    fn note_locks(&mut self, event: &xkb::StateNotifyEvent, change: &mut Option<LockChange>) {
        let mods = mods(event.locked_mods);
        let changed_mods = std::mem::replace(&mut self.locked_mods, mods) ^ mods;
        if event.changed.contains(StatePart::MODIFIER_BASE) {
            return;
        }
        let earlier = change.take();
        *change = Some(LockChange {
            changed_mods: changed_mods | earlier.map_or(Mods::empty(), |it| it.changed_mods),
            has_changed_group: event.changed.contains(StatePart::GROUP_LOCK)
                || earlier.is_some_and(|it| it.has_changed_group),
            mods,
            group: Group::new(u8::from(event.locked_group).into()).unwrap_or_default(),
        });
    }
}

fn note_keys(event: &xkb::MapNotifyEvent, keys: &mut EditedKeys) {
    let range = |part, first: u8, count: u8| {
        (first..=u8::MAX).take(if event.changed.contains(part) { count.into() } else { 0 })
    };
    keys.keysyms.extend(range(MapPart::KEY_SYMS, event.first_key_sym, event.n_key_syms));
    let (first, count) = (event.first_mod_map_key, event.n_mod_map_keys);
    keys.modifiers.extend(range(MapPart::MODIFIER_MAP, first, count));
}
