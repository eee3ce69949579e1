//! Whatever happens, clients get a lawful stream, and nothing is left held.

use std::collections::{HashMap, HashSet};
use std::sync::LazyLock;
use std::time::Duration;

use keyloom::machine::{Direction, Masks};
use keyloom::seat::{Binding, DeviceInfo, DeviceRule, Event, Seat, Trigger, WindowId};
use keyloom::{Group, Keycode, Keymap, Mods};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::rig::{Client, binding, keymap, settings};

static KEYMAPS: LazyLock<[Keymap; 4]> = LazyLock::new(|| {
    [
        "us",
        "us,ru grp:ctrl_shift_toggle,ctrl:nocaps",
        "de,ru,us,fr,gr,il grp:switch,grp:menu_toggle",
        "br lv3:caps_switch_latch",
    ]
    .map(keymap)
});
const SETTINGS: [&str; 5] = [
    "",
    "sticky-keys=true per-window-layout=true",
    "slow-keys=true mouse-keys=true",
    "bounce-keys=true switch-layout-on-release=true caps-unlock-on-press=true",
    "accessx-keys=true num-lock=true repeat-keys=false",
];
/// Shift, Control, Super, AltGr, Caps Lock, Menu, Insert, q, a, F5, and keypad 5 and 6.
const KEYS: [u32; 12] = [50, 37, 133, 108, 66, 135, 118, 24, 38, 71, 84, 85];

#[derive(Clone, Debug)]
enum Step {
    Key(usize, u32, bool),
    VirtualKey(u32, bool),
    VirtualModifiers(u8, usize),
    ReplaceVirtual(usize),
    Replug(usize),
    Keymap(usize),
    Settings(usize),
    Rule(usize, usize),
    Focus(u64),
    Close(u64),
    Wait(u64),
    Click,
    Suspend(bool),
    Inhibit(bool),
}

fn step() -> impl Strategy<Value = Step> {
    let key = || prop::sample::select(&KEYS[..]);
    prop_oneof![
        30 => (0..3usize, key(), any::<bool>()).prop_map(|(on, key, down)| Step::Key(on, key, down)),
        5 => (key(), any::<bool>()).prop_map(|(key, down)| Step::VirtualKey(key, down)),
        1 => (any::<u8>(), 0..32usize).prop_map(|(mods, group)| Step::VirtualModifiers(mods, group)),
        1 => (0..4usize).prop_map(Step::ReplaceVirtual),
        1 => (0..3usize).prop_map(Step::Replug),
        1 => (0..4usize).prop_map(Step::Keymap),
        2 => (0..5usize).prop_map(Step::Settings),
        1 => (0..4usize, 0..5usize).prop_map(|(keymap, settings)| Step::Rule(keymap, settings)),
        2 => (0..3u64).prop_map(Step::Focus),
        1 => (0..3u64).prop_map(Step::Close),
        6 => (0..900u64).prop_map(Step::Wait),
        1 => Just(Step::Click),
        1 => prop::bool::weighted(0.3).prop_map(Step::Suspend),
        1 => any::<bool>().prop_map(Step::Inhibit),
    ]
}

/// The client, and those who wait for the end of what a key began.
#[derive(Default)]
struct Audience {
    client: Client,
    open_pairs: HashMap<&'static str, i32>,
    /// The pointer buttons that mouse keys hold down.
    buttons: HashSet<u8>,
}

impl Audience {
    fn listen(&mut self, seat: &mut Seat<&'static str>) {
        let step = |direction| if direction == Direction::Down { 1 } else { -1 };
        for event in seat.events() {
            self.client.check(&event);
            match event {
                Event::Binding(fired) if fired.action.starts_with("pair") => {
                    let open = self.open_pairs.entry(fired.action).or_default();
                    *open += step(fired.key.direction);
                    assert!(*open >= 0);
                }
                Event::Machine(keyloom::machine::Event::PointerButton { button, direction }) => {
                    assert!(match direction {
                        Direction::Down => self.buttons.insert(button),
                        Direction::Up => self.buttons.remove(&button),
                    });
                }
                _ => {}
            }
        }
    }
}

fn run(steps: &[Step], unplugs: bool) {
    let mut seat = Seat::new(KEYMAPS[0].clone(), &settings(""));
    seat.bind(binding("Super+q"), "press");
    seat.bind(binding("Super"), "tap");
    seat.bind(binding("F5").repeating(), "repeat");
    seat.bind(binding("Ctrl+a").on(Trigger::PressAndRelease), "pair of a chord");
    seat.bind(binding("Insert").on(Trigger::Modifier), "pair of a reader");
    seat.bind(Binding::any_key().passing(), "pair of a watcher");
    let info = |place: usize| DeviceInfo::new(place.to_string());
    let mut devices = [0, 1, 2].map(|place| seat.add_device(info(place)));
    let mut typist = seat.add_virtual_keyboard(KEYMAPS[3].clone());
    let mut audience = Audience::default();
    let direction = |down| if down { Direction::Down } else { Direction::Up };

    for step in steps {
        let now = seat.now();
        match *step {
            Step::Key(on, key, down) => {
                seat.key(devices[on], now, Keycode::new(key), direction(down))
            }
            Step::VirtualKey(key, down) => {
                seat.virtual_key(typist, now, Keycode::new(key), direction(down))
            }
            Step::VirtualModifiers(mods, group) => {
                let (base, group) = (Mods::from_bits_retain(mods), Group::new(group).unwrap());
                seat.set_virtual_modifiers(typist, Masks { base, group, ..Masks::default() });
            }
            Step::ReplaceVirtual(keymap) => {
                seat.remove_virtual_keyboard(typist);
                typist = seat.add_virtual_keyboard(KEYMAPS[keymap].clone());
            }
            Step::Replug(place) => {
                seat.remove_device(devices[place]);
                devices[place] = seat.add_device(info(place));
            }
            Step::Keymap(keymap) => seat.set_keymap(KEYMAPS[keymap].clone()),
            Step::Settings(words) => seat.set_settings(&settings(SETTINGS[words])),
            Step::Rule(keymap, words) => {
                let rule = DeviceRule::new().named("2").keymap(KEYMAPS[keymap].clone());
                seat.set_device_rules([rule.settings(settings(SETTINGS[words]))]);
            }
            Step::Focus(window) => seat.focus_window(WindowId(window)),
            Step::Close(window) => seat.forget_window(WindowId(window)),
            Step::Wait(time) => seat.advance(now + Duration::from_millis(time)),
            Step::Click => {
                seat.pointer_button(now, 1, Direction::Down);
                seat.pointer_button(now, 1, Direction::Up);
                // The real button's release also ends a press by mouse keys.
                audience.buttons.remove(&1);
            }
            Step::Suspend(true) => seat.suspend(),
            Step::Suspend(false) => seat.resume(),
            Step::Inhibit(inhibited) => seat.set_shortcuts_inhibited(inhibited),
        }
        assert!(seat.next_deadline().is_none_or(|deadline| deadline > seat.now()));
        audience.listen(&mut seat);
    }

    seat.remove_virtual_keyboard(typist);
    for device in devices {
        if unplugs {
            seat.remove_device(device);
        }
        KEYS.iter().for_each(|&key| seat.key(device, seat.now(), Keycode::new(key), Direction::Up));
    }
    seat.advance(seat.now() + Duration::from_secs(3));
    audience.listen(&mut seat);
    assert!(audience.client.held.is_empty());
    assert_eq!(audience.client.masks.base, Mods::empty());
    assert!(audience.open_pairs.values().all(|&open| open == 0), "{:?}", audience.open_pairs);
    assert_eq!((audience.buttons.len(), seat.machine().state().base_group), (0, 0));
    assert_eq!(seat.next_deadline(), None);
    let page = audience.client.keymap.unwrap();
    assert_eq!(page.layouts()[audience.client.masks.group.index()], seat.layout());
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Config::default() })]

    #[test]
    fn nothing_sticks(steps in prop::collection::vec(step(), 0..150), unplugs: bool) {
        run(&steps, unplugs);
    }

    #[test]
    fn no_text_makes_the_chord_parser_panic(text in "[+# a-zA-Z0-9_ц\u{0}-\u{20}]{0,12}") {
        if let Ok(parsed) = text.parse::<Binding>() {
            prop_assert_eq!(parsed.to_string().parse::<Binding>().ok(), Some(parsed));
        }
    }
}
