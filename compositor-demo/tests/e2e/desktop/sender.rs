//! A libei sender that runs inside the test.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::os::unix::net::UnixStream;

use reis::PendingRequestResult;
use reis::ei::handshake::ContextType;
use reis::ei::keyboard::KeyState;
use reis::ei::{self, Event};
use reis::handshake::ei_handshake_blocking;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use xkbcommon::xkb;

use crate::fixture::{Demo, PATIENCE, keycode, strokes};

pub struct Sender {
    context: ei::Context,
    connection: ei::Connection,
    pub seat: Option<ei::Seat>,
    pub device: Option<ei::Device>,
    keyboard: Option<ei::Keyboard>,
    is_resumed: bool,
    pending_sync: Option<ei::Callback>,
    /// Each keymap that it has been given, as libxkbcommon reads it.
    pub keymaps: Vec<xkb::Keymap>,
    /// Each state that it has been told: depressed, latched, locked and group.
    pub states: Vec<[u32; 4]>,
    pub disconnection: Option<String>,
}

impl Sender {
    /// Connects as `test`, and waits for its keyboard.
    pub fn start(demo: &Demo) -> Self {
        Self::start_on(Self::socket(demo))
    }

    pub fn socket(demo: &Demo) -> UnixStream {
        UnixStream::connect(demo.display("LIBEI_SOCKET").expect("--libei")).unwrap()
    }

    pub fn start_on(socket: UnixStream) -> Self {
        let mut sender = Self::connect(socket, ContextType::Sender);
        sender.wait_until(|sender| sender.is_resumed);
        sender.sync();
        sender
    }

    pub fn connect(socket: UnixStream, kind: ContextType) -> Self {
        let context = ei::Context::new(socket).unwrap();
        let connection = ei_handshake_blocking(&context, "test", kind).unwrap().connection;
        let (seat, device, keyboard, is_resumed, keymaps, states, disconnection) =
            Default::default();
        Self {
            context,
            pending_sync: None,
            connection,
            seat,
            device,
            keyboard,
            is_resumed,
            keymaps,
            states,
            disconnection,
        }
    }

    /// Sends the words of a key script, and reads nothing.
    pub fn send(&self, script: &str) {
        strokes(script).for_each(|(name, is_down)| self.key(keycode(name) - 8, is_down));
    }

    pub fn key(&self, evdev_code: u32, is_down: bool) {
        let state = if is_down { KeyState::Press } else { KeyState::Released };
        self.keyboard.as_ref().expect("it has a keyboard").key(evdev_code, state);
        self.device.as_ref().expect("it has a device").frame(0, 0);
        self.flush();
    }

    pub fn flush(&self) {
        while self.context.flush() == Err(rustix::io::Errno::AGAIN) {
            self.poll(PollFlags::OUT);
        }
    }

    /// Waits until the demo has handled every request, and returns the state that it has then told.
    pub fn sync(&mut self) -> [u32; 4] {
        self.pending_sync = Some(self.connection.sync(1));
        self.wait_until(|sender| sender.pending_sync.is_none());
        self.states.last().copied().unwrap_or_default()
    }

    /// The keysym that its latest keymap has on a key, in the first layout.
    pub fn keysym(&self, key: &str) -> String {
        let keymap = self.keymaps.last().expect("it has a keymap");
        xkb::keysym_get_name(keymap.key_get_syms_by_level(keycode(key).into(), 0, 0)[0])
    }

    pub fn wait_for_keymap(&mut self, count: usize) {
        self.wait_until(|sender| sender.keymaps.len() == count && sender.is_resumed);
    }

    #[track_caller]
    pub fn wait_until(&mut self, condition: impl Fn(&Self) -> bool) {
        while !condition(self) {
            self.flush();
            match self.context.pending_event() {
                Some(PendingRequestResult::Request(event)) => self.handle(event),
                Some(other) => panic!("{other:?}"),
                None => {
                    self.poll(PollFlags::IN);
                    self.context.read().expect("the sender is still connected");
                }
            }
        }
        self.flush();
    }

    #[track_caller]
    fn poll(&self, flags: PollFlags) {
        let patience = Timespec::try_from(PATIENCE).expect("a short time");
        assert_eq!(poll(&mut [PollFd::new(&self.context, flags)], Some(&patience)), Ok(1));
    }

    fn handle(&mut self, event: Event) {
        use ei::{connection, device, keyboard, seat};
        match event {
            Event::Callback(..) => self.pending_sync = None,
            Event::Connection(_, connection::Event::Disconnected { explanation, .. }) => {
                self.disconnection = explanation;
            }
            Event::Seat(seat, seat::Event::Capability { mask, interface }) => {
                assert_eq!(interface, "ei_keyboard");
                self.seat.insert(seat).bind(mask);
            }
            Event::Device(_, device::Event::Interface { object }) => {
                self.keyboard = object.downcast()
            }
            Event::Device(device, device::Event::Done) => self.device.insert(device).ready(),
            Event::Device(device, device::Event::Resumed { serial }) => {
                device.start_emulating(serial, 1);
                self.is_resumed = true;
            }
            Event::Device(_, device::Event::Destroyed { .. }) => {
                (self.device, self.is_resumed) = (None, false)
            }
            Event::Keyboard(_, keyboard::Event::Keymap { size, keymap, .. }) => {
                let mut text = vec![0; size as usize];
                File::from(keymap).read_exact_at(&mut text, 0).unwrap();
                assert_eq!(text.pop(), Some(0));
                let (context, text) = (xkb::Context::new(0), String::from_utf8(text).unwrap());
                let keymap =
                    xkb::Keymap::new_from_string(&context, text, xkb::KEYMAP_FORMAT_TEXT_V1, 0);
                self.keymaps.push(keymap.expect("libxkbcommon reads the keymap"));
            }
            Event::Keyboard(
                _,
                keyboard::Event::Modifiers { depressed, latched, locked, group, .. },
            ) => {
                self.states.push([depressed, latched, locked, group]);
            }
            _ => {}
        }
    }
}
