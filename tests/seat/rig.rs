//! A seat with one keyboard, and a client that checks the order of what it is sent.

use std::collections::BTreeSet;

use keyloom::compile::Context;
use keyloom::machine::{self, Direction, Masks};
use keyloom::script::{self, Player};
use keyloom::seat::{Binding, ClientKeymap, DeviceId, DeviceInfo, Event, Leds, Seat};
use keyloom::serialize::Format;
use keyloom::settings::Settings;
use keyloom::{Keycode, Keymap, Names};
use test_support::SYSTEM_DATABASE;
use xkbcommon::xkb;

/// A keymap from its layouts, and after a space its options.
pub fn keymap(names: &str) -> Keymap {
    let (layouts, options) = names.split_once(' ').unwrap_or((names, ""));
    let names = Names::new().rules("evdev").model("pc105").layout(layouts).options(options);
    Context::with_search_path([SYSTEM_DATABASE]).compile_names(&names).unwrap().keymap
}

/// Settings from words such as `sticky-keys=true`.
pub fn settings(words: &str) -> Settings {
    let mut settings = Settings::default();
    for (name, value) in words.split_whitespace().map(|word| word.split_once('=').unwrap()) {
        settings.set(name, value).unwrap();
    }
    settings
}

/// What came out of the seat in one step.
#[derive(Debug, Default)]
pub struct Trace {
    /// Such as `+Shift_L +A -A -Shift_L`.
    pub keys: String,
    pub text: String,
    /// The actions of bindings, such as `close close`.
    pub fired: String,
    pub modes: Vec<String>,
    pub keymaps: usize,
    pub leds: Vec<Leds>,
    pub bindings: Vec<keyloom::seat::BindingEvent<&'static str>>,
    pub machine: Vec<machine::Event>,
}

#[derive(Default)]
pub struct Client {
    pub keymap: Option<ClientKeymap>,
    pub masks: Masks,
    pub held: BTreeSet<Keycode>,
    /// Each keymap so far, as libxkbcommon has compiled it.
    compiled: Vec<(ClientKeymap, xkb::Keymap)>,
    awaits_modifiers: bool,
}

impl Client {
    fn state(&mut self) -> xkb::State {
        let keymap = self.keymap.clone().expect("a keymap comes first");
        if !self.compiled.iter().any(|known| known.0 == keymap) {
            let context = xkb::Context::new(xkb::CONTEXT_NO_FLAGS);
            let text = keymap.keymap().to_text(Format::Client);
            let compiled =
                xkb::Keymap::new_from_string(&context, text, xkb::KEYMAP_FORMAT_TEXT_V1, 0);
            self.compiled.push((keymap.clone(), compiled.expect("libxkbcommon reads it")));
        }
        let compiled = &self.compiled.iter().find(|known| known.0 == keymap).unwrap().1;
        let mut state = xkb::State::new(compiled);
        let Masks { base, latched, locked, group } = self.masks;
        let [base, latched, locked] = [base, latched, locked].map(|mods| mods.bits().into());
        state.update_mask(base, latched, locked, 0, 0, group.index() as u32);
        state
    }

    /// Panics on an event that the protocol forbids here.
    pub fn check<A>(&mut self, event: &Event<A>) {
        let is_modifiers = matches!(event, Event::Modifiers(_));
        assert!(is_modifiers || !self.awaits_modifiers, "modifiers must follow a keymap");
        self.awaits_modifiers = matches!(event, Event::Keymap(_));
        match event {
            Event::Keymap(keymap) => {
                assert!(keymap.keymap().group_count() <= 4);
                assert_ne!(self.keymap.replace(keymap.clone()).as_ref(), Some(keymap));
            }
            Event::Modifiers(masks) => {
                assert!(masks.group.index() < 4);
                self.masks = *masks;
            }
            Event::Key(key) => match key.direction {
                Direction::Down => assert!(self.held.insert(key.keycode), "a second press"),
                Direction::Up => assert!(self.held.remove(&key.keycode), "a release with no press"),
            },
            _ => {}
        }
    }
}

pub struct Rig {
    pub seat: Seat<&'static str>,
    pub keyboard: DeviceId,
    pub client: Client,
}

impl Rig {
    pub fn new(names: &str) -> Self {
        Self::with(keymap(names), "")
    }

    pub fn with(keymap: Keymap, words: &str) -> Self {
        let mut seat = Seat::new(keymap, &settings(words));
        let keyboard = seat.add_device(DeviceInfo::new("first"));
        let mut rig = Self { seat, keyboard, client: Client::default() };
        assert_eq!(rig.trace().keymaps, 1);
        rig
    }

    /// Binds each chord to its own text.
    pub fn binding(mut self, chords: &[&'static str]) -> Self {
        for chord in chords {
            self.seat.bind(binding(chord), chord);
        }
        self
    }

    pub fn plug(&mut self, name: &str) -> DeviceId {
        self.seat.add_device(DeviceInfo::new(name))
    }

    pub fn play(&mut self, script: &str) -> Trace {
        self.play_on(self.keyboard, script)
    }

    pub fn play_on(&mut self, device: DeviceId, script: &str) -> Trace {
        for word in script::parse("test", script.as_bytes(), self.seat.keymap()).unwrap() {
            Player::on(device).play(&mut self.seat, &word);
        }
        self.trace()
    }

    pub fn change(&mut self, change: impl FnOnce(&mut Seat<&'static str>)) -> Trace {
        change(&mut self.seat);
        self.trace()
    }

    pub fn trace(&mut self) -> Trace {
        let mut trace = Trace::default();
        let mut keys = Vec::new();
        for event in self.seat.events() {
            self.client.check(&event);
            match event {
                Event::Keymap(_) => trace.keymaps += 1,
                Event::Key(key) => {
                    let state = self.client.state();
                    let name = xkb::keysym_get_name(state.key_get_one_sym(key.keycode));
                    let is_press = key.direction == Direction::Down;
                    keys.push(format!("{}{name}", if is_press { '+' } else { '-' }));
                    if is_press {
                        trace.text += &state.key_get_utf8(key.keycode);
                    }
                }
                Event::Mode(mode) => trace.modes.push(mode.to_string()),
                Event::Leds(leds) => trace.leds.push(leds),
                Event::Binding(fired) => trace.bindings.push(fired),
                Event::Machine(event) => trace.machine.push(event),
                _ => {}
            }
        }
        trace.keys = keys.join(" ");
        trace.fired = trace.bindings.iter().map(|it| it.action).collect::<Vec<_>>().join(" ");
        trace
    }

    #[track_caller]
    pub fn assert_nothing_held(&self) {
        assert!(self.client.held.is_empty(), "{:?}", self.client.held);
        assert!((self.client.masks.base | self.client.masks.latched).is_empty());
    }
}

pub fn binding(chord: &str) -> Binding {
    chord.parse().unwrap()
}
