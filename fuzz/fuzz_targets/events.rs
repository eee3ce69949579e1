//! Keys from several keyboards, with hot-plug, timers, reloads and changes of settings in between.
#![no_main]

use std::collections::HashSet;
use std::sync::LazyLock;
use std::time::Duration;

use arbitrary::Arbitrary;
use keyloom::machine::{self, Direction};
use keyloom::seat::{DeviceInfo, DeviceRule, Event, Seat, Trigger};
use keyloom::settings::Settings;
use keyloom::{Keycode, Keymap, Mods};
use keyloom_fuzz::{EVERY_ACTION, compile};

static SIX_LAYOUTS: LazyLock<Keymap> =
    LazyLock::new(|| compile(include_str!("../seeds/keymap/six-layouts.xkb")));

const DEVICES: [&str; 3] = ["one", "two", "with its own keymap"];
const CHORDS: [&str; 6] = ["a", "Shift+a", "Ctrl+b", "Shift", "Caps_Lock", "#20"];
const TRIGGERS: [Trigger; 5] =
    [Trigger::Press, Trigger::Release, Trigger::Tap, Trigger::PressAndRelease, Trigger::Modifier];

#[derive(Arbitrary, Debug)]
enum Step {
    Press { device: u8, key: u8 },
    Release { device: u8, key: u8 },
    Tap { key: u8 },
    Wait { milliseconds: u16 },
    Click,
    Replug { device: u8 },
    Suspend,
    Resume,
    Reload { six_layouts: bool },
    Set { setting: u8, value: u8 },
    LockMods { affect: u8, values: u8 },
    CycleLayout(i8),
    Bind { chord: u8, trigger: u8, repeats: bool, passes: bool },
    ClearBindings,
    Inhibit(bool),
}

fn pick<T: Copy>(choices: &[T], number: u8) -> T {
    choices[usize::from(number) % choices.len()]
}

/// What a client believes to be down.
#[derive(Default)]
struct Client {
    keys: HashSet<Keycode>,
    buttons: HashSet<u8>,
}

impl Client {
    fn receive(&mut self, seat: &mut Seat) {
        while let Some(event) = seat.next_event() {
            match event {
                Event::Key(key) if key.direction == Direction::Down => {
                    assert!(self.keys.insert(key.keycode), "pressed twice: {key:?}")
                }
                Event::Key(key) => assert!(self.keys.remove(&key.keycode), "not down: {key:?}"),
                Event::Machine(machine::Event::PointerButton { button, direction, .. }) => {
                    let is_news = match direction {
                        Direction::Down => self.buttons.insert(button),
                        Direction::Up => self.buttons.remove(&button),
                    };
                    assert!(is_news, "button {button} went {direction:?} twice");
                }
                _ => {}
            }
        }
    }
}

libfuzzer_sys::fuzz_target!(|steps: Vec<Step>| {
    let mut settings = Settings::default();
    let mut seat: Seat = Seat::new(EVERY_ACTION.clone(), &settings);
    seat.set_device_rules([DeviceRule::new().named(DEVICES[2]).keymap(SIX_LAYOUTS.clone())]);
    let mut devices = DEVICES.map(|name| seat.add_device(DeviceInfo::new(name)));
    let mut client = Client::default();
    let keycode = |key: u8| Keycode::new(8 + u32::from(key % 48));
    for step in steps {
        let now = seat.now();
        match step {
            Step::Press { device, key } => {
                seat.key(pick(&devices, device), now, keycode(key), Direction::Down)
            }
            Step::Release { device, key } => {
                seat.key(pick(&devices, device), now, keycode(key), Direction::Up)
            }
            Step::Tap { key } => [Direction::Down, Direction::Up]
                .into_iter()
                .for_each(|way| seat.key(devices[0], now, keycode(key), way)),
            Step::Wait { milliseconds } => {
                seat.advance(now + Duration::from_millis(u64::from(milliseconds % 10_000)))
            }
            Step::Click => {
                seat.pointer_button(now, 1, Direction::Down);
                seat.pointer_button(now, 1, Direction::Up);
                client.receive(&mut seat);
                // The real button's release also ends a press by mouse keys.
                client.buttons.remove(&1);
            }
            Step::Replug { device } => {
                let index = usize::from(device) % DEVICES.len();
                seat.remove_device(devices[index]);
                devices[index] = seat.add_device(DeviceInfo::new(DEVICES[index]));
            }
            Step::Suspend => seat.suspend(),
            Step::Resume => seat.resume(),
            Step::Reload { six_layouts } => seat.set_keymap(if six_layouts {
                SIX_LAYOUTS.clone()
            } else {
                EVERY_ACTION.clone()
            }),
            Step::Set { setting, value } => {
                let value =
                    pick(&["1", "0", "2", "50", "1000", "all", "none", "Shift", "clamp"], value);
                if settings.set(&pick(Settings::descriptions(), setting).name(), value).is_ok() {
                    seat.set_settings(&settings);
                }
            }
            Step::LockMods { affect, values } => seat.with_machine(|machine, _, out| {
                machine.lock_mods(
                    Mods::from_bits_retain(affect),
                    Mods::from_bits_retain(values),
                    out,
                );
            }),
            Step::CycleLayout(step) => seat.cycle_layout(step.into()),
            Step::Bind { chord, trigger, repeats, passes } => {
                let binding: keyloom::seat::Binding = pick(&CHORDS, chord).parse().unwrap();
                let binding = binding.on(pick(&TRIGGERS, trigger));
                let binding = if repeats { binding.repeating() } else { binding };
                seat.bind(if passes { binding.passing() } else { binding }, ());
            }
            Step::ClearBindings => seat.clear_bindings(),
            Step::Inhibit(inhibited) => seat.set_shortcuts_inhibited(inhibited),
        }
        client.receive(&mut seat);
    }
    // Locking keys stay down after their release, until the seat is left.
    devices.into_iter().for_each(|device| seat.remove_device(device));
    seat.suspend();
    client.receive(&mut seat);
    let state = seat.machine().state();
    assert!(client.keys.is_empty(), "left down: {:?}", client.keys);
    assert_eq!((state.base_mods, state.base_group), (Mods::empty(), 0));
});
