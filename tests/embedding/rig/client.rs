//! A client that reads its keys with libxkbcommon.

use std::fs::File;
use std::io::Write;
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::fs::FileExt;
use std::os::unix::net::UnixStream;

use wayland_client::protocol::{
    wl_callback, wl_compositor, wl_keyboard, wl_registry, wl_seat, wl_surface,
};
use wayland_client::{Connection, Dispatch, EventQueue, Proxy, QueueHandle, WEnum};
use wayland_protocols::wp::keyboard_shortcuts_inhibit::zv1::client::{
    zwp_keyboard_shortcuts_inhibit_manager_v1 as inhibit_manager,
    zwp_keyboard_shortcuts_inhibitor_v1 as inhibitor,
};
use wayland_protocols_misc::zwp_input_method_v2::client::{
    zwp_input_method_keyboard_grab_v2 as grab, zwp_input_method_manager_v2 as method_manager,
    zwp_input_method_v2 as method,
};
use wayland_protocols_misc::zwp_virtual_keyboard_v1::client::{
    zwp_virtual_keyboard_manager_v1 as virtual_manager, zwp_virtual_keyboard_v1 as virtual_keyboard,
};
use xkbcommon::xkb;

pub type VirtualKeyboard = virtual_keyboard::ZwpVirtualKeyboardV1;

/// A compositor that runs only when it is told to.
pub trait Server {
    fn connect(&mut self) -> UnixStream;
    /// One round of its event loop.
    fn turn(&mut self);
}

/// What a client has been sent.
#[derive(Default)]
pub struct Seen {
    /// Such as `+a`, `-a`, `enter[50]` and `leave`.
    words: Vec<String>,
    pub keymaps: Vec<(File, String)>,
    /// Depressed, latched, locked and the group.
    pub modifiers: [u32; 4],
    pub repeat: Option<(i32, i32)>,
    globals: Vec<(u32, String)>,
    state: Option<xkb::State>,
    is_done: bool,
}

pub struct Client {
    pub seen: Seen,
    pub seat: wl_seat::WlSeat,
    pub handle: QueueHandle<Seen>,
    connection: Connection,
    queue: EventQueue<Seen>,
    registry: wl_registry::WlRegistry,
}

impl Client {
    /// With neither a keyboard nor a surface.
    pub fn connect(server: &mut impl Server, seat_version: u32) -> Self {
        let connection = Connection::from_socket(server.connect()).unwrap();
        let (mut queue, mut seen) = (connection.new_event_queue(), Seen::default());
        let handle = queue.handle();
        let registry = connection.display().get_registry(&handle, ());
        roundtrip(&connection, &mut queue, &mut seen, server).unwrap();
        let seat = registry.bind(seen.global("wl_seat").unwrap(), seat_version, &handle, ());
        Self { seen, seat, handle, connection, queue, registry }
    }

    /// With a keyboard, and a surface that the compositor gives the focus.
    pub fn with_window(server: &mut impl Server) -> Self {
        let mut client = Self::connect(server, 7);
        client.seat.get_keyboard(&client.handle, ());
        client.open_window(server);
        client.read(server);
        client
    }

    pub fn open_window(&mut self, server: &mut impl Server) -> wl_surface::WlSurface {
        let surface = self.bind::<wl_compositor::WlCompositor>().create_surface(&self.handle, ());
        surface.commit();
        self.sync(server).unwrap();
        surface
    }

    pub fn sees_virtual_keyboards(&self) -> bool {
        self.seen.global("zwp_virtual_keyboard_manager_v1").is_some()
    }

    pub fn virtual_keyboard(&self, keymap: &str) -> VirtualKeyboard {
        let manager = self.bind::<virtual_manager::ZwpVirtualKeyboardManagerV1>();
        let keyboard = manager.create_virtual_keyboard(&self.seat, &self.handle, ());
        send_keymap(&keyboard, keymap);
        keyboard
    }

    pub fn input_method(&self) -> method::ZwpInputMethodV2 {
        let manager = self.bind::<method_manager::ZwpInputMethodManagerV2>();
        manager.get_input_method(&self.seat, &self.handle, ())
    }

    pub fn inhibit(&self, surface: &wl_surface::WlSurface) -> impl Sized + use<> {
        let manager = self.bind::<inhibit_manager::ZwpKeyboardShortcutsInhibitManagerV1>();
        manager.inhibit_shortcuts(surface, &self.seat, &self.handle, ())
    }

    fn bind<I: Proxy + 'static>(&self) -> I
    where
        Seen: Dispatch<I, ()>,
    {
        self.registry.bind(self.seen.global(I::interface().name).unwrap(), 1, &self.handle, ())
    }

    /// Has the compositor handle the requests so far, and reads nothing.
    pub fn send(&self, server: &mut impl Server) {
        let _ = self.connection.flush();
        server.turn();
    }

    /// The error is why the compositor has ended the client.
    pub fn sync(&mut self, server: &mut impl Server) -> Result<(), String> {
        roundtrip(&self.connection, &mut self.queue, &mut self.seen, server)
    }

    /// The words for what was sent since the last call.
    #[track_caller]
    pub fn read(&mut self, server: &mut impl Server) -> String {
        self.sync(server).unwrap();
        std::mem::take(&mut self.seen.words).join(" ")
    }
}

pub fn send_keymap(keyboard: &VirtualKeyboard, text: &str) {
    let mut file = tempfile::tempfile().unwrap();
    write!(file, "{text}\0").unwrap();
    keyboard.keymap(xkb::KEYMAP_FORMAT_TEXT_V1, file.as_fd(), text.len() as u32 + 1);
}

/// Twice, since the compositor may go on after it has answered.
fn roundtrip(
    connection: &Connection,
    queue: &mut EventQueue<Seen>,
    seen: &mut Seen,
    server: &mut impl Server,
) -> Result<(), String> {
    for _ in 0..2 {
        seen.is_done = false;
        connection.display().sync(&queue.handle(), ());
        let mut turns = 0..10_000;
        while !seen.is_done {
            turns.next().ok_or("the compositor does not answer")?;
            let _ = connection.flush();
            server.turn();
            let _ = queue.prepare_read().map(|guard| guard.read());
            if let Some(error) = connection.backend().last_error() {
                return Err(error.to_string());
            }
            queue.dispatch_pending(seen).map_err(|error| error.to_string())?;
        }
    }
    Ok(())
}

impl Seen {
    pub fn keymap_text(&self) -> &str {
        &self.keymaps.last().unwrap().1
    }

    fn global(&self, interface: &str) -> Option<u32> {
        self.globals.iter().find(|(_, other)| other == interface).map(|(name, _)| *name)
    }

    fn keymap(&mut self, file: OwnedFd, size: u32) {
        let (file, mut bytes) = (File::from(file), vec![0; size as usize]);
        file.read_exact_at(&mut bytes, 0).unwrap();
        let text = String::from_utf8(bytes).unwrap().trim_end_matches('\0').to_owned();
        if self.keymaps.last().is_none_or(|(_, last)| *last != text) {
            self.state = Some(xkb::State::new(&compile(&text)));
        }
        self.keymaps.push((file, text));
        self.set_modifiers([0; 4]);
    }

    fn key(&mut self, evdev_code: u32, state: WEnum<wl_keyboard::KeyState>) {
        let keysym = self.state.as_ref().unwrap().key_get_one_sym((evdev_code + 8).into());
        let sign = if state == WEnum::Value(wl_keyboard::KeyState::Pressed) { '+' } else { '-' };
        self.words.push(format!("{sign}{}", xkb::keysym_get_name(keysym)));
    }

    fn set_modifiers(&mut self, modifiers: [u32; 4]) {
        let [depressed, latched, locked, group] = modifiers;
        self.state.as_mut().unwrap().update_mask(depressed, latched, locked, 0, 0, group);
        self.modifiers = modifiers;
    }
}

pub fn compile(text: &str) -> xkb::Keymap {
    let context = xkb::Context::new(xkb::CONTEXT_NO_DEFAULT_INCLUDES);
    xkb::Keymap::new_from_string(&context, text.into(), xkb::KEYMAP_FORMAT_TEXT_V1, 0).unwrap()
}

/// Implements `Dispatch` from the arms of a match on the events of each interface.
macro_rules! on_events {
    ($seen:ident; $($interface:ty { $($arms:tt)* })*) => {$(
        impl Dispatch<$interface, ()> for Seen {
            #[allow(unused_variables, clippy::single_match, clippy::match_single_binding)]
            fn event(
                $seen: &mut Self,
                _: &$interface,
                event: <$interface as Proxy>::Event,
                _: &(),
                _: &Connection,
                _: &QueueHandle<Self>,
            ) {
                match event {
                    $($arms)*
                    _ => {}
                }
            }
        }
    )*};
}

on_events! { seen;
    wl_registry::WlRegistry {
        wl_registry::Event::Global { name, interface, .. } => seen.globals.push((name, interface)),
    }
    wl_callback::WlCallback { wl_callback::Event::Done { .. } => seen.is_done = true, }
    wl_keyboard::WlKeyboard {
        wl_keyboard::Event::Keymap { fd, size, .. } => seen.keymap(fd, size),
        wl_keyboard::Event::Key { key, state, .. } => seen.key(key, state),
        wl_keyboard::Event::Modifiers { mods_depressed, mods_latched, mods_locked, group, .. } => {
            seen.set_modifiers([mods_depressed, mods_latched, mods_locked, group]);
        }
        wl_keyboard::Event::RepeatInfo { rate, delay } => seen.repeat = Some((rate, delay)),
        wl_keyboard::Event::Enter { keys, .. } => {
            let keys: Vec<_> = keys.as_chunks().0.iter().map(|&it| u32::from_ne_bytes(it) + 8).collect();
            seen.words.push(format!("enter{keys:?}"));
        }
        wl_keyboard::Event::Leave { .. } => seen.words.push("leave".into()),
    }
    grab::ZwpInputMethodKeyboardGrabV2 {
        grab::Event::Keymap { fd, size, .. } => seen.keymap(fd, size),
        grab::Event::Key { key, state, .. } => seen.key(key, state),
        grab::Event::Modifiers { mods_depressed, mods_latched, mods_locked, group, .. } => {
            seen.set_modifiers([mods_depressed, mods_latched, mods_locked, group]);
        }
    }
    wl_compositor::WlCompositor {}
    wl_seat::WlSeat {}
    wl_surface::WlSurface {}
    inhibit_manager::ZwpKeyboardShortcutsInhibitManagerV1 {}
    inhibitor::ZwpKeyboardShortcutsInhibitorV1 {}
    method_manager::ZwpInputMethodManagerV2 {}
    method::ZwpInputMethodV2 {}
    virtual_manager::ZwpVirtualKeyboardManagerV1 {}
    VirtualKeyboard {}
}
