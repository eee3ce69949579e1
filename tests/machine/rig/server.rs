//! The keyboard of a fresh Xvfb, driven through XTEST.

use std::io::Write;
use std::process::Stdio;
use std::time::Duration;

use keyloom::keymap::{Controls, GroupRange};
use keyloom::machine::{Direction, Machine};
use keyloom::{Keycode, Keymap, Mods};
use test_support::Xvfb;
use x11rb::connection::{Connection, RequestConnection};
use x11rb::protocol::Event;
use x11rb::protocol::xkb::{self, ConnectionExt as _, Control, EventType};
use x11rb::protocol::xproto::{self, ConnectionExt as _, EventMask, ModMask};
use x11rb::protocol::xtest::ConnectionExt as _;
use x11rb::rust_connection::RustConnection;

use super::{Observation, Output, Source, Step};

const CORE_KEYBOARD: xkb::DeviceSpec = 0x100;
const SCREEN_MIDDLE: i16 = 1000;
/// Steps are sent in batches, since a round trip for each is slow on a busy machine.
const BATCH: usize = 500;

pub struct Server {
    connection: RustConnection,
    keymap: Keymap,
    pointer: (i16, i16),
    /// `XkbGetState` leaves these out, so they come from events: lookup, grab, compatibility grab.
    notified: [Mods; 3],
    _xvfb: Xvfb,
}

impl Server {
    /// A server with this keymap and the controls of `machine`, but no key repeat.
    pub fn like(source: &Source, machine: &Machine) -> Self {
        let xvfb = Xvfb::start_with(&["-screen", "0", "2000x2000x8"]);
        let (connection, _) = RustConnection::connect(Some(xvfb.display())).unwrap();
        connection.xkb_use_extension(1, 0).unwrap().reply().unwrap();
        // The first key makes the core keyboard copy the XTEST keyboard's keymap.
        for kind in [xproto::KEY_PRESS_EVENT, xproto::KEY_RELEASE_EVENT] {
            connection.xtest_fake_input(kind, 38, 0, 0, 0, 0, 0).unwrap().check().unwrap();
        }
        load(&xvfb, source);

        let root = connection.setup().roots[0].root;
        connection.warp_pointer(0u32, root, 0, 0, 0, 0, SCREEN_MIDDLE, SCREEN_MIDDLE).unwrap();
        let input = EventMask::KEY_PRESS
            | EventMask::KEY_RELEASE
            | EventMask::BUTTON_PRESS
            | EventMask::BUTTON_RELEASE
            | EventMask::POINTER_MOTION;
        let attributes = xproto::ChangeWindowAttributesAux::new().event_mask(input);
        connection.change_window_attributes(root, &attributes).unwrap();
        let events =
            EventType::STATE_NOTIFY | EventType::ACTION_MESSAGE | EventType::ACCESS_X_NOTIFY;
        let no_map = xkb::MapPart::default();
        let details = xkb::SelectEventsAux::new();
        connection
            .xkb_select_events(CORE_KEYBOARD, 0u16.into(), events, no_map, no_map, &details)
            .unwrap();
        let server = Self {
            connection,
            keymap: machine.keymap().clone(),
            pointer: (SCREEN_MIDDLE, SCREEN_MIDDLE),
            notified: Default::default(),
            _xvfb: xvfb,
        };
        // With neither of these two, the server skips the code that watches for two keys.
        let controls = (machine.controls() - Controls::REPEAT_KEYS) | Controls::MOUSE_KEYS_ACCEL;
        server.set_controls(machine, controls);
        server
    }

    /// Enables `controls`, with the parameters of `machine`.
    pub fn set_controls(&self, machine: &Machine, controls: Controls) {
        let (settings, keymap) = (machine.settings(), machine.keymap());
        let millis = |time: Duration| time.as_millis() as u16;
        let mask = |mods: Mods| ModMask::from(u16::from(mods.bits()));
        let timeout = (settings.accessx_timeout_controls_on, settings.accessx_timeout_controls_off);
        // From `RepeatKeys` to `AccessXTimeout`.
        let with_parameters = Control::from(0xffu32);
        let request = xkb::SetControlsRequest {
            device_spec: CORE_KEYBOARD,
            affect_internal_real_mods: mask(Mods::all()),
            internal_real_mods: mask(settings.internal_modifiers.resolve(keymap)),
            affect_ignore_lock_real_mods: mask(Mods::all()),
            ignore_lock_real_mods: mask(settings.ignore_lock_modifiers.resolve(keymap)),
            mouse_keys_dflt_btn: settings.mouse_keys_button,
            groups_wrap: match settings.group_range {
                GroupRange::Wrap => 0,
                GroupRange::Clamp => 0x40,
                GroupRange::Redirect(group) => 0x80 | (group.index() as u8) << 4,
            },
            access_x_options: machine.accessx_options().bits().into(),
            affect_enabled_controls: Controls::all().bits().into(),
            enabled_controls: controls.bits().into(),
            change_controls: with_parameters
                | Control::GROUPS_WRAP
                | Control::INTERNAL_MODS
                | Control::IGNORE_LOCK_MODS
                | Control::CONTROLS_ENABLED,
            repeat_delay: millis(settings.repeat_delay),
            repeat_interval: millis(settings.repeat_interval),
            slow_keys_delay: millis(settings.slow_keys_delay),
            debounce_delay: millis(settings.bounce_keys_delay),
            mouse_keys_delay: millis(settings.mouse_keys_delay),
            mouse_keys_interval: millis(settings.mouse_keys_interval),
            mouse_keys_time_to_max: settings.mouse_keys_steps_to_max,
            mouse_keys_max_speed: settings.mouse_keys_max_speed,
            mouse_keys_curve: settings.mouse_keys_curve,
            access_x_timeout: settings.accessx_timeout_delay.as_secs() as u16,
            access_x_timeout_mask: (timeout.0 | timeout.1).bits().into(),
            access_x_timeout_values: timeout.0.bits().into(),
            affect_internal_virtual_mods: Default::default(),
            internal_virtual_mods: Default::default(),
            affect_ignore_lock_virtual_mods: Default::default(),
            ignore_lock_virtual_mods: Default::default(),
            access_x_timeout_options_mask: Default::default(),
            access_x_timeout_options_values: Default::default(),
            per_key_repeat: std::borrow::Cow::Owned([0; 32]),
        };
        self.connection.send_trait_request_without_reply(request).unwrap().check().unwrap();
    }

    /// What follows each step. Waits take real time.
    pub fn run(&mut self, steps: &[Step]) -> Vec<Observation> {
        steps.chunks(BATCH).flat_map(|batch| self.run_batch(batch)).collect()
    }

    fn run_batch(&mut self, steps: &[Step]) -> Vec<Observation> {
        let connection = &self.connection;
        let ask = |&step| {
            self.send(step);
            let state = connection.xkb_get_state(CORE_KEYBOARD).unwrap();
            let indicators = connection.xkb_get_indicator_state(CORE_KEYBOARD).unwrap();
            (state, indicators, connection.xkb_get_controls(CORE_KEYBOARD).unwrap())
        };
        let cookies: Vec<_> = steps.iter().map(ask).collect();
        let mut observed = Vec::new();
        for (state, indicators, controls) in cookies {
            let (sequence, state) = (state.sequence_number(), state.reply().unwrap());
            let [locked_group, group] =
                [state.locked_group, state.group].map(|it| u8::from(it).into());
            let controls =
                Controls::from_bits_truncate(controls.reply().unwrap().enabled_controls.into());
            let observation = Observation {
                outputs: Vec::new(),
                mods: [state.base_mods, state.latched_mods, state.locked_mods].map(mods),
                groups: [state.base_group, state.latched_group, locked_group, group],
                derived: [mods(state.compat_state); 4],
                indicators: indicators.reply().unwrap().state,
                controls: Observation::shown_controls(controls),
            };
            observed.push((sequence, observation));
        }
        let events: Vec<_> =
            std::iter::from_fn(|| connection.poll_for_event_with_sequence().unwrap()).collect();
        let mut events = events.into_iter().peekable();
        for (index, (asked_at, observation)) in observed.iter_mut().enumerate() {
            // A timer's event may come after the last question.
            let is_last = index + 1 == steps.len();
            while let Some((event, _)) = events.next_if(|it| is_last || it.1 < *asked_at) {
                let output = self.output(event);
                observation
                    .outputs
                    .extend(output.filter(|_| !matches!(steps[index], Step::Button(..))));
            }
            let [lookup, grab, compat_grab] = self.notified;
            observation.derived = [lookup, grab, observation.derived[2], compat_grab];
        }
        observed.into_iter().map(|(_, observation)| observation).collect()
    }

    fn send(&self, step: Step) {
        let (press, detail, direction) = match step {
            Step::Key(keycode, direction) => {
                (xproto::KEY_PRESS_EVENT, keycode.raw() as u8, direction)
            }
            Step::Button(button, direction) => (xproto::BUTTON_PRESS_EVENT, button, direction),
            Step::Wait(duration) => {
                self.connection.get_input_focus().unwrap().reply().unwrap();
                return std::thread::sleep(duration);
            }
        };
        let kind = press + u8::from(direction == Direction::Up);
        self.connection.xtest_fake_input(kind, detail, 0, 0, 0, 0, 0).unwrap();
    }

    fn output(&mut self, event: Event) -> Option<Output> {
        let key = |event: xproto::KeyPressEvent, direction| {
            let state = u16::from(event.state);
            let (mods, group) = (Mods::from_bits_retain(state as u8), usize::from(state >> 13));
            Output::Key { keycode: Keycode::from(event.detail), direction, mods, group }
        };
        let button = |number, direction| Output::signed(direction, format_args!("button{number}"));
        Some(match event {
            Event::KeyPress(event) => key(event, Direction::Down),
            Event::KeyRelease(event) => key(event, Direction::Up),
            Event::ButtonPress(event) => button(event.detail, Direction::Down),
            Event::ButtonRelease(event) => button(event.detail, Direction::Up),
            Event::MotionNotify(event) => {
                let (x, y) = std::mem::replace(&mut self.pointer, (event.root_x, event.root_y));
                Output::Other(format!("move:{:+},{:+}", event.root_x - x, event.root_y - y))
            }
            Event::XkbActionMessage(event) => {
                let direction = if event.press { Direction::Down } else { Direction::Up };
                Output::message(direction, &event.message[..6])
            }
            Event::XkbAccessXNotify(event) => {
                let kinds = [
                    "SKPress",
                    "SKAccept",
                    "SKReject",
                    "SKRelease",
                    "BKAccept",
                    "BKReject",
                    "AXKWarning",
                ];
                let key = self.keymap.key(event.keycode.into()).map_or("?", |key| key.name());
                Output::Other(format!("{}:{key}", kinds[usize::from(u16::from(event.detailt))]))
            }
            Event::XkbStateNotify(event) => {
                self.notified =
                    [event.lookup_mods, event.grab_mods, event.compat_grab_mods].map(mods);
                return None;
            }
            Event::Error(error) => panic!("{error:?}"),
            _ => return None,
        })
    }
}

fn mods(mask: ModMask) -> Mods {
    Mods::from_bits_retain(u16::from(mask) as u8)
}

fn load(xvfb: &Xvfb, source: &Source) {
    let status = match source {
        Source::Names { layout, options } => xvfb
            .client("setxkbmap", "x11-xkb-utils")
            .args(["-rules", "evdev", "-model", "pc105", "-layout", layout, "-option", options])
            .status(),
        Source::Text(text) => {
            let mut xkbcomp = xvfb.client("xkbcomp", "x11-xkb-utils");
            let mut child = xkbcomp
                .args(["-w0", "-", xvfb.display()])
                .stdin(Stdio::piped())
                .stdout(Stdio::null())
                .spawn()
                .unwrap();
            child.stdin.take().expect("piped above").write_all(text.as_bytes()).unwrap();
            child.wait()
        }
    };
    assert!(status.unwrap().success(), "the server did not load {source:?}");
}
