//! What holds after any input, on keymaps with every action and behaviour.

use std::collections::HashSet;
use std::time::Duration;

use keyloom::machine::{Direction, Event, EventKinds};
use keyloom::{Keycode, Keymap, Mods};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

use crate::differential::{interesting_keys, random_keymap};
use crate::rig::{Ours, Source, Step, settings};

const SETTINGS: [&str; 6] = [
    "",
    "sticky-keys=true mouse-keys=true overlay1=true",
    "slow-keys=true mouse-keys=true accessx-keys=true",
    "bounce-keys=true switch-layout-on-release=true caps-unlock-on-press=true",
    "mouse-keys=true group-range=clamp internal-modifiers=Mod4 overlay2=true",
    "accessx-timeout=true accessx-timeout-delay=500 sticky-keys=true sticky-keys-two-keys-off=true",
];

#[derive(Clone, Debug)]
enum Input {
    Key(Index, bool),
    Wait(u64),
    Click,
    Keymap(u64),
    Settings(&'static str),
}

fn inputs() -> impl Strategy<Value = Vec<Input>> {
    let input = prop_oneof![
        40 => (any::<Index>(), any::<bool>()).prop_map(|(key, down)| Input::Key(key, down)),
        6 => (0..700_u64).prop_map(Input::Wait),
        1 => Just(Input::Click),
        1 => (0..50_u64).prop_map(Input::Keymap),
        1 => select(&SETTINGS[..]).prop_map(Input::Settings),
    ];
    prop::collection::vec(input, 0..400)
}

fn keymap(seed: u64) -> Keymap {
    Source::Text(random_keymap(seed, true)).compile()
}

/// `further` is added to every set of settings. Gives the keys that were pressed.
fn play(ours: &mut Ours, inputs: &[Input], further: &str) -> Vec<Keycode> {
    let keys = interesting_keys(ours.machine.keymap());
    for input in inputs {
        let Ours { machine, now, events } = ours;
        match *input {
            Input::Key(key, true) => ours.take(Step::Key(*key.get(&keys), Direction::Down)),
            Input::Key(key, false) => ours.take(Step::Key(*key.get(&keys), Direction::Up)),
            Input::Wait(time) => ours.take(Step::Wait(Duration::from_millis(time))),
            Input::Click => [Direction::Down, Direction::Up]
                .into_iter()
                .for_each(|it| ours.take(Step::Button(1, it))),
            Input::Keymap(seed) => machine.set_keymap(*now, keymap(seed), events),
            Input::Settings(words) => {
                machine.set_settings(*now, &settings(&format!("{words} {further}")), events)
            }
        }
    }
    keys
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Config::default() })]

    #[test]
    fn once_every_key_is_released_nothing_is_left(seed in 0..50_u64, words in select(&SETTINGS[..]), inputs in inputs()) {
        let mut ours = Ours::new(keymap(seed), &settings(words));
        ours.machine.select(EventKinds::all());
        for key in play(&mut ours, &inputs, "") {
            ours.take(Step::Key(key, Direction::Up));
        }
        // Locking keys and radio groups are down by design, until a keymap has no such behaviour.
        let mut plain = ours.machine.clone();
        plain.set_keymap(ours.now, Source::names("us", "").compile(), &mut Vec::new());
        prop_assert_eq!((plain.state().base_mods, plain.state().base_group), (Mods::empty(), 0));
        let before = ours.events.len();
        ours.take(Step::Wait(Duration::from_secs(60)));
        let moves = |event: &Event| matches!(event, Event::Repeat(_) | Event::PointerMotion { .. });
        prop_assert!(!ours.events[before..].iter().any(moves));

        ours.machine.release_all(ours.now, &mut ours.events);
        let state = ours.machine.state();
        prop_assert_eq!((state.base_mods, state.base_group, state.buttons), (Mods::empty(), 0, 0));
        let mut down = HashSet::new();
        for event in &ours.events {
            if let Event::Key(key) = event {
                let is_down = key.direction == Direction::Down;
                let is_news = if is_down { down.insert(key.keycode) } else { down.remove(&key.keycode) };
                prop_assert!(is_news);
            }
        }
        prop_assert!(down.is_empty());
    }

    /// A key click sends every key by the full path.
    #[test]
    fn the_short_cuts_change_nothing(seed in 0..50_u64, inputs in inputs()) {
        let [short, long] = ["", "click-volume=1"].map(|further| {
            let mut ours = Ours::new(keymap(seed), &settings(further));
            ours.machine.select(EventKinds::default() - EventKinds::BELL);
            play(&mut ours, &inputs, further);
            (ours.events, ours.machine.state())
        });
        prop_assert_eq!(short, long);
    }
}
