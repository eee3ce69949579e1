//! The compositor at each step of adoption, its event loop, and a script to drive it.

pub mod client;
pub mod compositor;
pub mod hardware;

use std::os::unix::net::UnixStream;
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

pub use client::{Client, Server};
use compositor::{Action, ClientState, Compositor};
use hardware::{Device, Event, Hardware};
use keyloom::backend::wayland::{InputStage, Keyboard, VirtualKeyboardManager};
use keyloom::seat::Seat;
use keyloom::settings::Settings;
use keyloom::{Keymap, Names};
use smithay::backend::input::InputEvent;
use smithay::input::SeatState;
use smithay::input::keyboard::KeyboardHandle;
use smithay::reexports::calloop::EventLoop;
use smithay::reexports::wayland_server::Display;
use smithay::wayland::compositor::CompositorState;
use smithay::wayland::input_method::InputMethodManagerState;
use smithay::wayland::keyboard_shortcuts_inhibit::KeyboardShortcutsInhibitState;
use xkbcommon::xkb;

const BTN_LEFT: u32 = 0x110;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// The input stage, with Smithay serving `wl_keyboard`.
    Stage,
    /// `Keyboard::from_stage`.
    Served,
    /// `Keyboard::new`, with no filter.
    NoFilter,
}

pub const ALL: &[Step] = &[Step::Stage, Step::Served, Step::NoFilter];
pub const WITH_FILTER: &[Step] = &[Step::Stage, Step::Served];
pub const SERVED: &[Step] = &[Step::Served, Step::NoFilter];

/// Runs `check` at each of `steps`, with a window that has the keyboard.
///
/// `settings` are words such as `sticky-keys=true`.
pub fn at(steps: &[Step], keymap: &Keymap, settings: &str, check: impl Fn(&mut Rig, &mut Client)) {
    let mut parsed = Settings::default();
    for (name, value) in settings.split_whitespace().filter_map(|word| word.split_once('=')) {
        parsed.set(name, value).unwrap();
    }
    for &step in steps {
        println!("at {step:?}");
        let mut rig = Rig::new(step, Seat::new(keymap.clone(), &parsed), |_| ());
        let mut window = Client::with_window(&mut rig);
        // A key that does nothing, so that Smithay's copy of the keymap is loaded.
        rig.type_into(&mut window, "FK09");
        rig.state.seen = Default::default();
        check(&mut rig, &mut window);
    }
}

/// The Menu key switches between them.
pub fn layouts(layouts: &str) -> Keymap {
    Keymap::from_names(&Names::new().layout(layouts).variant("").options("grp:menu_toggle"))
        .unwrap()
}

/// `us`, with further statements in its symbols section.
pub fn us_with(symbols: &str) -> Keymap {
    let text = format!(
        r#"xkb_keymap {{
            xkb_keycodes {{ include "evdev" }};
            xkb_types {{ include "complete" }};
            xkb_compat {{ include "complete" }};
            xkb_symbols {{ include "pc+us" {symbols} }};
        }};"#
    );
    Keymap::from_text(&text).unwrap()
}

/// As libxkbcommon writes it, which is what most virtual keyboards send.
pub fn libxkbcommon_text(layout: &str) -> String {
    let context = xkb::Context::new(xkb::CONTEXT_NO_ENVIRONMENT_NAMES);
    let keymap = xkb::Keymap::new_from_names(&context, "evdev", "pc105", layout, "", None, 0);
    keymap.unwrap().get_as_string(xkb::KEYMAP_FORMAT_TEXT_V1)
}

pub fn keycode(name: &str) -> u32 {
    static US: LazyLock<Keymap> = LazyLock::new(|| layouts("us"));
    US.key_named(name).unwrap_or_else(|| panic!("no key is named {name}")).keycode().raw()
}

/// The presses and releases of the words `+KEY`, `-KEY` and `KEY`.
pub fn presses(script: &str) -> Vec<(&str, bool)> {
    let one_word = |word| match (str::strip_prefix(word, '+'), str::strip_prefix(word, '-')) {
        (Some(name), _) => vec![(name, true)],
        (_, Some(name)) => vec![(name, false)],
        _ => vec![(word, true), (word, false)],
    };
    script.split_whitespace().flat_map(one_word).collect()
}

pub fn play_virtual(keyboard: &client::VirtualKeyboard, script: &str) {
    for (name, is_down) in presses(script) {
        keyboard.key(0, keycode(name) - 8, is_down.into());
    }
}

pub struct Rig {
    pub step: Step,
    pub state: Compositor,
    pub stage: InputStage<Compositor, Action>,
    pub next_client_is_untrusted: bool,
    display: Display<Compositor>,
    event_loop: EventLoop<'static, Compositor>,
}

impl Rig {
    /// `before` is what the compositor does to its Smithay seat before keyloom is there.
    pub fn new(
        step: Step,
        seat: Seat<Action>,
        before: impl FnOnce(&mut smithay::input::Seat<Compositor>),
    ) -> Self {
        let (event_loop, display) = (EventLoop::try_new().unwrap(), Display::new().unwrap());
        let (events, handle, mut seats) = (event_loop.handle(), display.handle(), SeatState::new());
        let mut own = seats.new_wl_seat(&handle, "seat0");
        before(&mut own);
        let stage = match step {
            Step::NoFilter => {
                Keyboard::new(&mut own, &handle, &events, seat).unwrap().stage().clone()
            }
            _ => InputStage::new(&mut own, &handle, &events, seat, Compositor::process_input_event)
                .unwrap(),
        };
        match step {
            Step::Stage => stage.on_event(|state, event| state.note_event(event.clone())),
            Step::Served => drop(Keyboard::from_stage(stage.clone())),
            Step::NoFilter => {}
        }
        InputMethodManagerState::new::<Compositor, _>(&handle, |_| true);
        VirtualKeyboardManager::new::<Compositor>(&handle, |client| {
            client.get_data::<ClientState>().is_some_and(|state| !state.is_untrusted)
        });
        let state = Compositor {
            compositor: CompositorState::new::<Compositor>(&handle),
            inhibitors: KeyboardShortcutsInhibitState::new::<Compositor>(&handle),
            seats,
            seat: own,
            stage: Some(stage.clone()),
            surfaces: Vec::new(),
            seen: Default::default(),
        };
        Self { step, state, stage, next_client_is_untrusted: false, display, event_loop }
    }

    pub fn handle(&self) -> KeyboardHandle<Compositor> {
        self.state.handle()
    }

    pub fn update<R>(&mut self, change: impl FnOnce(&mut Seat<Action>) -> R) -> R {
        self.stage.update(&mut self.state, change)
    }

    /// Plays a script on the main keyboard. `click` and `wheel` are keys too.
    pub fn play(&mut self, script: &str) {
        self.play_on("main", script);
    }

    pub fn play_on(&mut self, device: &str, script: &str) {
        for (name, is_down) in presses(script) {
            let event = |code| Event { device: Device(device.into()), code, is_down };
            self.input(match name {
                "click" => InputEvent::PointerButton { event: event(BTN_LEFT) },
                "wheel" => InputEvent::PointerAxis { event: event(0) },
                key => InputEvent::Keyboard { event: event(keycode(key)) },
            });
        }
    }

    pub fn input(&mut self, event: InputEvent<Hardware>) {
        match Keyboard::of(&self.state.seat).filter(|_| self.step == Step::NoFilter) {
            Some(keyboard) => keyboard.input_event(&mut self.state, &event),
            None => self.state.process_input_event(event),
        }
    }

    /// Plays a script, and returns what `client` has been sent.
    #[track_caller]
    pub fn type_into(&mut self, client: &mut Client, script: &str) -> String {
        self.play(script);
        client.read(self)
    }

    /// What came to the compositor's input function since the last call.
    pub fn filtered(&mut self) -> String {
        std::mem::take(&mut self.state.seen.input).join(" ")
    }

    /// The actions of the seat's bindings that have fired since the last call.
    pub fn fired(&mut self) -> Vec<Action> {
        let action = |(event, _)| match event {
            keyloom::seat::Event::Binding(fired) => Some(fired.action),
            _ => None,
        };
        self.state.seen.events.drain(..).filter_map(action).collect()
    }

    /// Sleeps until the event loop is woken.
    pub fn wait(&mut self) {
        let (start, patience) = (Instant::now(), Duration::from_secs(60));
        self.event_loop.dispatch(patience, &mut self.state).unwrap();
        assert!(start.elapsed() < patience, "nothing has woken the event loop");
    }
}

impl Server for Rig {
    fn connect(&mut self) -> UnixStream {
        let (ours, theirs) = UnixStream::pair().unwrap();
        let is_untrusted = std::mem::take(&mut self.next_client_is_untrusted);
        let data = Arc::new(ClientState { is_untrusted, ..Default::default() });
        let client = self.display.handle().insert_client(ours, data).unwrap();
        // As compositors do, so that a client that is slow for a while stays connected.
        self.display.backend().handle().set_client_max_buffer_size(client.id(), 1 << 20);
        theirs
    }

    fn turn(&mut self) {
        self.display.dispatch_clients(&mut self.state).unwrap();
        self.event_loop.dispatch(Duration::ZERO, &mut self.state).unwrap();
        self.display.flush_clients().unwrap();
    }
}
