//! Seeded typing on our machine and on Xvfb, compared after every event.

mod keymaps;
mod server_bugs;

use std::fmt::Write;

use keyloom::keymap::{Action, BehaviorKind, Key};
use keyloom::machine::{Direction, Machine};
use keyloom::{Keycode, Keymap};
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use crate::rig::{Ours, Server, Source, Step, key, settings};
pub use keymaps::random_keymap;
use server_bugs::{Pressed, deafens_server, meets_server_bug, reconcile};

/// The delay keeps the server's pointer timer from firing between two steps.
const UNTIMED: &str = "mouse-keys-delay=65535";
const ORDINARY_KEYS: [&str; 5] = ["AC01", "AD03", "AE01", "SPCE", "KP1"];

/// The keys worth pressing: a few ordinary ones, and those that do something.
pub fn interesting_keys(keymap: &Keymap) -> Vec<Keycode> {
    let does_something = |key: &Key<'_>| {
        let mut actions = key.groups().flat_map(|it| it.levels()).flat_map(|it| it.actions());
        key.behavior().kind != BehaviorKind::Default
            || actions
                .any(|action| !matches!(action, Action::SwitchScreen(_) | Action::MovePointer(_)))
    };
    let keys = keymap.keys().filter(does_something).map(Key::keycode);
    let mut keys: Vec<_> = keys.chain(ORDINARY_KEYS.map(|name| key(keymap, name))).collect();
    keys.retain(|keycode| keycode.raw() <= 255);
    keys
}

/// Someone who taps, taps twice and plays chords of a few keys, which is what latches and locks
/// turn on.
struct RandomKeys {
    random: SmallRng,
    keys: Vec<Keycode>,
    last: Keycode,
    down: Vec<Pressed>,
}

impl RandomKeys {
    /// A press or a release, and the action of the key.
    fn next(&mut self, machine: &Machine) -> (Step, Action) {
        let Self { random, keys, last, down } = self;
        loop {
            let must_release = down.last().is_some_and(deafens_server);
            let chance = [0.0, 0.55, 0.65, 0.75].get(down.len()).copied().unwrap_or(1.0);
            if must_release || random.random_bool(chance) {
                let is_newest = must_release || random.random();
                let index =
                    if is_newest { down.len() - 1 } else { random.random_range(0..down.len()) };
                let key = down.remove(index);
                return (Step::Key(key.keycode, Direction::Up), key.action);
            }
            if random.random_ratio(3, 4) {
                *last = *keys.choose(random).unwrap();
            }
            let key = Pressed::now(machine, *last, down);
            if down.iter().all(|it| it.keycode != *last) && !meets_server_bug(machine, &key, down) {
                let action = key.action;
                key.join(down);
                return (Step::Key(*last, Direction::Down), action);
            }
        }
    }
}

/// Types `count` events on both keyboards. Gives a report of the first difference, or nothing.
fn compare(source: &Source, assignments: &str, seed: u64, count: usize) -> String {
    let keymap = source.compile();
    let mut ours = Ours::new(keymap.clone(), &settings(&format!("{UNTIMED} {assignments}")));
    let mut server = Server::like(source, &ours.machine);
    let keys = interesting_keys(&keymap);
    let random = SmallRng::seed_from_u64(seed);
    let mut random_keys = RandomKeys { random, last: keys[0], keys, down: Vec::new() };

    let (mut steps, mut actions, mut expected) = (Vec::new(), Vec::new(), Vec::new());
    for _ in 0..count {
        let (step, action) = random_keys.next(&ours.machine);
        ours.take(step);
        steps.push(step);
        actions.push(action);
        expected.push(ours.observe());
    }
    let mut found = server.run(&steps);
    reconcile(&mut expected, &mut found);

    let Some(index) = (0..count).find(|&index| found[index] != expected[index]) else {
        return String::new();
    };
    let mut report = format!("\nstep {index} of seed {seed} with `{assignments}` on ");
    match source {
        Source::Text(text) => report += text,
        names => writeln!(report, "{names:?}").unwrap(),
    }
    for earlier in index.saturating_sub(5)..=index {
        let Step::Key(keycode, direction) = steps[earlier] else { unreachable!() };
        let (name, action) =
            (keymap.key(keycode).unwrap().name(), format!("{:?}", actions[earlier]));
        let kind = action.split('(').next().unwrap_or_default();
        writeln!(report, "  {name} {direction:?} ({kind}): {}", expected[earlier].text(&keymap))
            .unwrap();
    }
    report + &format!("  but the server: {}\n", found[index].text(&keymap))
}

const STOCK: [(&str, &str, &str); 24] = [
    ("us", "", ""),
    ("us", "", "sticky-keys=true"),
    ("us,ru", "grp:alt_shift_toggle,grp_led:scroll", ""),
    ("us,de,ru,fr", "grp:ctrl_shift_toggle_bidir,grp:switch", ""),
    ("us,de,ru", "grp:caps_toggle,grp:lwin_switch,grp_led:caps", "sticky-keys=true"),
    ("us,ru", "grp:shifts_toggle,shift:breaks_caps", ""),
    ("us,ru,gr", "grp:win_space_toggle,grp:menu_switch", "group-range=clamp"),
    ("us,ru,gr", "grp:lctrl_lwin_toggle,grp:rctrl_switch", "group-range=2"),
    ("us,ru", "grp:shift_caps_switch,grp:win_menu_switch", ""),
    (
        "us,ru",
        "grp:toggle,grp:caps_switch",
        "ignore-group-lock=true ignore-lock-modifiers=Lock+NumLock",
    ),
    ("de(neo)", "", ""),
    ("de(neo),us", "grp:sclk_toggle", "sticky-keys=true sticky-keys-latch-to-lock=false"),
    ("de(T3)", "", ""),
    ("lv(apostrophe)", "lv3:caps_switch_latch", ""),
    ("ca(multix)", "lv5:lsgt_switch_lock,lv3:bksl_switch_latch", ""),
    ("fr(bepo)", "shift:both_capslock_cancel", "sticky-keys=true sticky-keys-two-keys-off=true"),
    ("us", "caps:shiftlock,altwin:swap_alt_win", ""),
    ("us", "ctrl:swapcaps,shift:both_shiftlock", "sticky-keys=true"),
    ("us", "caps:ctrl_modifier,altwin:hyper_win", "internal-modifiers=Mod4"),
    ("us(intl)", "caps:escape_shifted_capslock,lv3:switch", ""),
    ("jp", "japan:nicola_f_bs,compose:caps", ""),
    ("us", "keypad:pointerkeys", ""),
    ("us", "keypad:pointerkeys,numpad:microsoft", "mouse-keys=true sticky-keys=true"),
    ("us", "grab:break_actions", "sticky-keys=true"),
];

#[test]
fn stock_keymaps_agree_with_the_server() {
    let compare = |(seed, (layout, options, assignments))| {
        compare(&Source::names(layout, options), assignments, seed, 4200)
    };
    let report: String = (0..).zip(STOCK).map(compare).collect();
    assert!(report.is_empty(), "{report}");
}

#[test]
fn keymaps_with_every_action_and_behaviour_agree_with_the_server() {
    let choices = [
        "",
        "sticky-keys=true",
        "mouse-keys=true",
        "group-range=clamp overlay1=true",
        "group-range=2 ignore-group-lock=true ignore-lock-modifiers=Shift+Mod3",
        "internal-modifiers=Mod4 mouse-keys=true sticky-keys=true sticky-keys-latch-to-lock=false",
    ];
    let compare = |(seed, assignments)| {
        compare(&Source::Text(random_keymap(seed, false)), assignments, seed, 3400)
    };
    let report: String = (0..30).zip(choices.into_iter().cycle()).map(compare).collect();
    assert!(report.is_empty(), "{report}");
}
