//! The connection to the X server: its keyboards, and its events.

use std::collections::BTreeSet;
use std::os::fd::{AsFd, OwnedFd};

use x11rb::connection::Connection;
use x11rb::errors::ReplyError;
use x11rb::protocol::Event;
use x11rb::protocol::xfixes::{ClientDisconnectFlags, ConnectionExt as _};
use x11rb::protocol::xkb::{self, ConnectionExt as _, DeviceSpec, EventType, MapPart};
use x11rb::protocol::xproto::{Atom, ConnectionExt as _, Window};
use x11rb::rust_connection::RustConnection;

use super::Result;

/// The core keyboard, which takes on the keymap of whichever device was used last.
pub(super) const MASTER: DeviceSpec = 0x100;

pub(super) struct Server {
    pub(super) connection: RustConnection,
    pub(super) root: Window,
    pub(super) devices: Devices,
}

/// The keyboards behind the master.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Devices {
    /// The one that `wl_keyboard` feeds. It comes with the seat's keyboard capability.
    pub(super) wayland: Option<DeviceSpec>,
    /// The one that xdotool types on.
    pub(super) xtest: Option<DeviceSpec>,
}

/// What the events since the last look have said about the Wayland keyboard.
#[derive(Debug, Default)]
pub(super) struct News {
    /// It has a whole new keymap.
    pub(super) reloaded: bool,
    /// An X client has loaded a keymap by name.
    pub(super) loaded_by_name: bool,
    /// An X client has changed some part of its keymap.
    pub(super) edited: bool,
    /// The keys whose keysyms were set since it last had a whole new keymap.
    pub(super) keysyms: BTreeSet<u8>,
    /// The same for modifiers.
    pub(super) modifiers: BTreeSet<u8>,
    /// The indicators of some keyboard may have changed.
    pub(super) indicators: bool,
}

impl News {
    /// The master reports a load by name, and the Wayland keyboard's own report may lag behind.
    pub(super) fn concerns_keymap(&self) -> bool {
        self.reloaded || self.edited || self.loaded_by_name
    }
}

impl Server {
    pub(super) fn connect(display: u32) -> Result<Self> {
        // Without `unix/`, x11rb tries TCP when the socket does not answer.
        let (connection, screen) = x11rb::connect(Some(&format!("unix/:{display}")))?;
        let root = connection.setup().roots.get(screen).ok_or("the server has no screen")?.root;
        Ok(Self { connection, root, devices: Devices::default() })
    }

    pub(super) fn socket(&self) -> std::io::Result<OwnedFd> {
        self.connection.stream().as_fd().try_clone_to_owned()
    }

    pub(super) fn listen(&mut self) -> Result<()> {
        let connection = &self.connection;
        if !connection.xkb_use_extension(1, 0)?.reply()?.supported {
            return Err("the server has no XKB 1.0".into());
        }
        let events = EventType::NEW_KEYBOARD_NOTIFY
            | EventType::MAP_NOTIFY
            | EventType::INDICATOR_STATE_NOTIFY
            | EventType::INDICATOR_MAP_NOTIFY;
        let (parts, details) = (super::snapshot::whole_map(), xkb::SelectEventsAux::new());
        connection.xkb_select_events(MASTER, 0u16.into(), events, parts, parts, &details)?;
        // An Xwayland that is started on demand must not be kept alive by this client.
        if connection.xfixes_query_version(6, 0)?.reply()?.major_version >= 6 {
            connection.xfixes_set_client_disconnect_mode(ClientDisconnectFlags::TERMINATE)?;
        }
        self.find_devices()
    }

    /// XKB has no list of devices, so each number is asked for its name.
    fn find_devices(&mut self) -> Result<()> {
        let (class, id) = (xkb::LedClass::DFLT_XI_CLASS, xkb::ID::DFLT_XI_ID);
        let ask = |device| {
            self.connection.xkb_get_device_info(device, 0u16.into(), false, 0, 0, class, id)
        };
        let mut devices = Devices::default();
        for cookie in (2..MASTER).map(ask).collect::<Result<Vec<_>, _>>()? {
            let info = match cookie.reply() {
                Err(ReplyError::X11Error(_)) => continue,
                info => info?,
            };
            if info.name.starts_with(b"xwayland-keyboard") {
                devices.wayland.get_or_insert(info.device_id.into());
            } else if info.name.ends_with(b"XTEST keyboard") {
                devices.xtest.get_or_insert(info.device_id.into());
            }
        }
        self.devices = devices;
        Ok(())
    }

    pub(super) fn keyboards(&self) -> impl Iterator<Item = DeviceSpec> + use<> {
        [Some(MASTER), self.devices.wayland, self.devices.xtest].into_iter().flatten()
    }

    pub(super) fn atom(&self, name: &str) -> Result<Atom> {
        Ok(self.connection.intern_atom(false, name.as_bytes())?.reply()?.atom)
    }

    /// Adds the events that have arrived to `news`, and says whether one concerned the keymap.
    pub(super) fn read_events(&mut self, news: &mut News) -> Result<bool> {
        let mut concerns_keymap = false;
        while let Some(event) = self.connection.poll_for_event()? {
            match event {
                Event::XkbNewKeyboardNotify(event) => {
                    if self.devices.wayland.is_none() {
                        self.find_devices()?;
                    }
                    news.indicators = true;
                    news.loaded_by_name |= event.request_minor == xkb::GET_KBD_BY_NAME_REQUEST;
                    if self.devices.wayland == Some(event.device_id.into()) {
                        (news.reloaded, concerns_keymap) = (true, true);
                        news.keysyms.clear();
                        news.modifiers.clear();
                    }
                }
                Event::XkbMapNotify(event)
                    if self.devices.wayland == Some(event.device_id.into()) =>
                {
                    (news.edited, concerns_keymap) = (true, true);
                    let keys = |part, first: u8, count: u8| {
                        (first..=u8::MAX).take(if event.changed.contains(part) {
                            count.into()
                        } else {
                            0
                        })
                    };
                    news.keysyms.extend(keys(
                        MapPart::KEY_SYMS,
                        event.first_key_sym,
                        event.n_key_syms,
                    ));
                    news.modifiers.extend(keys(
                        MapPart::MODIFIER_MAP,
                        event.first_mod_map_key,
                        event.n_mod_map_keys,
                    ));
                }
                Event::XkbIndicatorStateNotify(_) | Event::XkbIndicatorMapNotify(_) => {
                    news.indicators = true
                }
                // A client changed the keymap under a request, and its event starts another round.
                Event::Error(error) => tracing::debug!("Xwayland refused a request: {error:?}"),
                _ => {}
            }
        }
        Ok(concerns_keymap)
    }
}
