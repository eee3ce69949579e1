//! Whatever happens, clients get a lawful stream, and nothing is left held.

use std::collections::{HashMap, HashSet};
use std::sync::LazyLock;
use std::time::Duration;

use keyloom::machine::{Direction, Masks};
use keyloom::seat::{
    Binding, BindingRule, DeviceInfo, DeviceRule, Event, Seat, TapHold, Trigger, VirtualKeyboardId,
    WindowId,
};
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
const SETTINGS: [&str; 6] = [
    "shortcut-layout=auto ctrl-alt-as-altgr=true binding-layout=2 tap-hold-delay=700",
    "",
    "sticky-keys=true per-window-layout=true",
    "slow-keys=true mouse-keys=true",
    "bounce-keys=true switch-layout-on-release=true caps-unlock-on-press=true",
    "accessx-keys=true num-lock=true repeat-keys=false",
];
/// Shift, Control, Super, AltGr, Caps Lock, Menu, Insert, q, a, F5, keypad 5 and 6, Alt, and x.
const KEYS: [u32; 14] = [50, 37, 133, 108, 66, 135, 118, 24, 38, 71, 84, 85, 64, 53];

/// A key with its tap, its hold, and whether it is eager.
type Roles = Vec<(u32, u32, u32, bool)>;

fn tap_hold(roles: &Roles) -> impl Iterator<Item = TapHold> {
    roles.iter().map(|&(key, tap, hold, is_eager)| {
        let key = TapHold::new(Keycode::new(key), Keycode::new(tap), Keycode::new(hold));
        if is_eager { key.eager() } else { key }
    })
}

#[derive(Clone, Debug)]
enum Step {
    Key(usize, u32, bool),
    VirtualKey(u32, bool),
    VirtualModifiers(u8, usize),
    ReplaceVirtual(usize),
    Replug(usize),
    Keymap(usize),
    Settings(usize),
    Rule(usize, usize, Roles),
    TapHold(Roles),
    Mode(bool),
    Enable(usize, bool),
    Lock(bool),
    Focus(u64),
    Close(u64),
    Wait(u64),
    Click,
    Suspend(bool),
    Inhibit(bool),
}

fn step() -> impl Strategy<Value = Step> {
    let key = || prop::sample::select(&KEYS[..]);
    let roles = || prop::collection::vec((key(), key(), key(), any::<bool>()), 0..5);
    prop_oneof![
        30 => (0..3usize, key(), any::<bool>()).prop_map(|(on, key, down)| Step::Key(on, key, down)),
        5 => (key(), any::<bool>()).prop_map(|(key, down)| Step::VirtualKey(key, down)),
        1 => (any::<u8>(), 0..32usize).prop_map(|(mods, group)| Step::VirtualModifiers(mods, group)),
        1 => (0..4usize).prop_map(Step::ReplaceVirtual),
        1 => (0..3usize).prop_map(Step::Replug),
        1 => (0..4usize).prop_map(Step::Keymap),
        2 => (0..6usize).prop_map(Step::Settings),
        1 => (0..4usize, 0..6usize, roles()).prop_map(|rule| Step::Rule(rule.0, rule.1, rule.2)),
        2 => roles().prop_map(Step::TapHold),
        1 => any::<bool>().prop_map(Step::Mode),
        1 => (0..12usize, any::<bool>()).prop_map(|(index, on)| Step::Enable(index, on)),
        1 => prop::bool::weighted(0.3).prop_map(Step::Lock),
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
struct Observer {
    client: Client,
    open_pairs: HashMap<&'static str, i32>,
    /// The pointer buttons that mouse keys hold down.
    buttons: HashSet<u8>,
    /// The latest press that a binding took, until a watcher reports another.
    taken: Option<(Keycode, Option<VirtualKeyboardId>)>,
}

impl Observer {
    /// With no press, the client's check also refuses the release of a taken key.
    fn watch_taken_keys(&mut self, event: &Event<&'static str>) {
        match event {
            Event::Binding(fired) if fired.key.direction == Direction::Down && !fired.is_repeat => {
                let key = (fired.key.keycode, fired.key.virtual_keyboard);
                let is_taken = fired.action.ends_with("takes");
                self.taken = is_taken.then_some(key);
            }
            Event::Key(key) if key.direction == Direction::Down => {
                assert_ne!(self.taken, Some((key.keycode, key.virtual_keyboard)));
            }
            _ => {}
        }
    }

    fn listen(&mut self, seat: &mut Seat<&'static str>) {
        let step = |direction| if direction == Direction::Down { 1 } else { -1 };
        for event in seat.events() {
            self.client.check(&event);
            self.watch_taken_keys(&event);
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
    seat.bind(Binding::any_key().passing().when_locked(), "pair of a watcher");
    let rule = |keys, action| BindingRule::new(keys).action(action);
    let ids = [
        rule(binding("Super+q"), "press that takes"),
        rule(binding("Super"), "tap"),
        rule(binding("F5").repeating().ignoring_modifiers().when_locked(), "repeat that takes"),
        rule(binding("Control_L+a").on(Trigger::PressAndRelease), "pair that takes"),
        rule(binding("Insert").on(Trigger::Modifier), "pair of a reader"),
        rule(binding("x then a"), "sequence that takes"),
        rule(binding("x then Shift+q then x").on(Trigger::PressAndRelease), "pair in a sequence"),
        rule(binding("q"), "entry that takes").entering("other"),
        rule(binding("a").repeating(), "repeat that takes").in_mode("other"),
        rule(binding("F5").on(Trigger::PressAndRelease), "pair in a mode").in_mode("other"),
        rule(binding("x").on(Trigger::Release), "exit").in_mode("other").entering("default"),
        rule(binding("Shift+a").passing(), "press that passes"),
    ]
    .map(|rule| seat.add_binding(rule));
    let info = |index: usize| DeviceInfo::new(index.to_string());
    let mut devices = [0, 1, 2].map(|index| seat.add_device(info(index)));
    let mut virtual_keyboard = seat.add_virtual_keyboard(KEYMAPS[3].clone());
    let mut observer = Observer::default();
    let direction = |down| if down { Direction::Down } else { Direction::Up };

    for step in steps {
        let now = seat.now();
        match *step {
            Step::Key(on, key, down) => {
                seat.key(devices[on], now, Keycode::new(key), direction(down))
            }
            Step::VirtualKey(key, down) => {
                seat.virtual_key(virtual_keyboard, now, Keycode::new(key), direction(down))
            }
            Step::VirtualModifiers(mods, group) => {
                let (base, group) = (Mods::from_bits_retain(mods), Group::new(group).unwrap());
                seat.set_virtual_modifiers(
                    virtual_keyboard,
                    Masks { base, group, ..Masks::default() },
                );
            }
            Step::ReplaceVirtual(keymap) => {
                seat.remove_virtual_keyboard(virtual_keyboard);
                virtual_keyboard = seat.add_virtual_keyboard(KEYMAPS[keymap].clone());
            }
            Step::Replug(index) => {
                seat.remove_device(devices[index]);
                devices[index] = seat.add_device(info(index));
            }
            Step::Keymap(keymap) => seat.set_keymap(KEYMAPS[keymap].clone()),
            Step::Settings(words) => seat.set_settings(&settings(SETTINGS[words])),
            Step::Rule(keymap, words, ref roles) => {
                let rule = DeviceRule::new().named("2").keymap(KEYMAPS[keymap].clone());
                seat.set_device_rules([rule
                    .settings(settings(SETTINGS[words]))
                    .tap_hold(tap_hold(roles))]);
            }
            Step::TapHold(ref roles) => seat.set_tap_hold(tap_hold(roles)),
            Step::Mode(is_other) => seat.set_mode(if is_other { "other" } else { "default" }),
            Step::Enable(index, on) => assert!(seat.set_binding_enabled(ids[index], on)),
            Step::Lock(locked) => seat.set_session_locked(locked),
            Step::Focus(window) => seat.focus_window(WindowId(window)),
            Step::Close(window) => seat.forget_window(WindowId(window)),
            Step::Wait(time) => seat.advance(now + Duration::from_millis(time)),
            Step::Click => {
                seat.pointer_button(now, 1, Direction::Down);
                seat.pointer_button(now, 1, Direction::Up);
                // The real button's release also ends a press by mouse keys.
                observer.buttons.remove(&1);
            }
            Step::Suspend(true) => seat.suspend(),
            Step::Suspend(false) => seat.resume(),
            Step::Inhibit(inhibited) => seat.set_shortcuts_inhibited(inhibited),
        }
        assert!(seat.next_deadline().is_none_or(|deadline| deadline > seat.now()));
        observer.listen(&mut seat);
    }

    seat.remove_virtual_keyboard(virtual_keyboard);
    for device in devices {
        if unplugs {
            seat.remove_device(device);
        }
        KEYS.iter().for_each(|&key| seat.key(device, seat.now(), Keycode::new(key), Direction::Up));
    }
    seat.advance(seat.now() + Duration::from_secs(3));
    observer.listen(&mut seat);
    assert!(observer.client.held.is_empty());
    assert_eq!(observer.client.masks.base, Mods::empty());
    assert!(observer.open_pairs.values().all(|&open| open == 0), "{:?}", observer.open_pairs);
    assert_eq!((observer.buttons.len(), seat.machine().state().base_group), (0, 0));
    assert_eq!(seat.next_deadline(), None);
    let keymap = observer.client.keymap.unwrap();
    assert_eq!(keymap.layouts()[observer.client.masks.group.index()], seat.layout());
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Config::default() })]

    #[test]
    fn nothing_sticks(steps in prop::collection::vec(step(), 0..150), unplugs: bool) {
        run(&steps, unplugs);
    }

    #[test]
    fn no_text_makes_the_chord_parser_panic(text in "([+# a-zA-Z0-9_ц\u{0}-\u{20}]| then |Alt|Alt_R){0,12}") {
        if let Ok(parsed) = text.parse::<Binding>() {
            prop_assert_eq!(parsed.to_string().parse::<Binding>().ok(), Some(parsed));
        }
    }
}
