//! Long seeded typing, with the focus moving between a Wayland and an X11 window.
//!
//! Each script is played with the windows in both orders, so that both read every key.

use keyloom::core_protocol::XkbState;
use keyloom::{Group, Keymap, Mods, Names};
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use crate::fixture::{Client, Demo, Key, Reader, Xev};

const EVENTS: usize = 10_000;
const KEYMAPS: [(&str, &str); 4] = [
    ("us,ru", "grp:switch,grp:menu_toggle"),
    ("de,ru,ara", "grp:caps_switch,grp:menu_toggle"),
    ("fr,us,il,ua", "grp:switch,grp:caps_switch,grp:menu_toggle"),
    ("ru,de", "grp:alt_shift_toggle,lv3:ralt_switch"),
];
const KEYS: [&str; 13] = [
    "LFSH", "RALT", "CAPS", "COMP", "LALT", "NMLK", "AC01", "AD03", "AD06", "AE07", "AB08", "AC10",
    "KP1",
];

enum Step {
    Type(String),
    MoveFocus,
    Load(usize),
}

fn steps() -> Vec<Step> {
    let random = &mut SmallRng::seed_from_u64(5);
    let (mut steps, mut down, mut events) = (Vec::new(), Vec::new(), 0);
    while events < EVENTS {
        let mut script = String::new();
        for _ in 0..random.random_range(1..60) {
            let key = match down.len() {
                3.. => down[random.random_range(0..3)],
                _ => *KEYS.choose(random).unwrap(),
            };
            let place = down.iter().position(|&held| held == key);
            script += &format!(" {}{key}", if place.is_some() { '-' } else { '+' });
            match place {
                Some(place) => drop(down.remove(place)),
                None => down.push(key),
            }
            events += 1;
        }
        steps.push(Step::Type(script));
        steps.push(match random.random_ratio(1, 8) {
            true => Step::Load(random.random_range(0..KEYMAPS.len())),
            false => Step::MoveFocus,
        });
    }
    steps
}

fn config(keymap: usize) -> String {
    let (layout, options) = KEYMAPS[keymap];
    let held = ["", "Shift+", "Alt+", "Shift+Alt+"];
    let held = held.into_iter().flat_map(|it| [it.to_owned(), format!("Mod5+{it}")]);
    let bindings: String = held.map(|it| format!("'{it}Home' = 'focus-next'\n")).collect();
    format!("layout = '{layout}'\noptions = '{options}'\n[bindings]\n{bindings}")
}

#[derive(Clone, Copy, PartialEq)]
enum Window {
    Wayland,
    X11,
}

/// Every press, with the window that read it and the keymap at the time.
fn play(first: Window, start_xev: fn(&mut Demo) -> Xev) -> Vec<(Window, usize, Key)> {
    let mut demo = Demo::with("").config(&config(0)).xwayland().start();
    let mut client = Client::start(&mut demo);
    let mut xev = start_xev(&mut demo);
    let (mut focus, mut keymap, mut presses) = (Window::X11, 0, Vec::new());
    let to_first = (first != focus).then_some(Step::MoveFocus);
    for step in to_first.into_iter().chain(steps()) {
        match step {
            Step::Type(script) => {
                let reader: &mut dyn Reader =
                    if focus == Window::X11 { &mut xev } else { &mut client };
                let keys = demo.type_into(reader, &script).keys;
                presses.extend(
                    keys.into_iter().filter(|key| key.down).map(|key| (focus, keymap, key)),
                );
            }
            Step::MoveFocus => {
                demo.send("HOME");
                demo.output.wait_for("focus ");
                focus = if focus == Window::X11 { Window::Wayland } else { Window::X11 };
            }
            Step::Load(next) => {
                keymap = next;
                demo.reconfigure(&config(keymap));
            }
        }
    }
    presses
}

#[test]
fn both_kinds_of_client_read_the_same_and_a_core_client_gets_the_compatibility_state() {
    let (one, other) = (play(Window::X11, Xev::start), play(Window::Wayland, Xev::start));
    let core = play(Window::X11, Xev::without_xkb);
    assert!(one.len() > EVENTS * 2 / 5);
    for (place, ((window, _, key), (other_window, _, other))) in one.iter().zip(&other).enumerate()
    {
        assert!(window != other_window);
        let read = |key: &Key| (key.code, key.sym.clone(), key.state & 0xff);
        assert_eq!(read(key), read(other), "press {place}");
    }
    assert_eq!((other.len(), core.len()), (one.len(), one.len()));
    let keymaps = KEYMAPS.map(|(layout, options)| {
        Keymap::from_names(&Names::new().layout(layout).variant("").options(options)).unwrap()
    });
    let in_x11 = one.iter().zip(&core).filter(|((window, ..), _)| *window == Window::X11);
    for ((_, keymap, key), (.., core)) in in_x11 {
        let group = Group::new(key.state as usize >> 13).unwrap();
        let compat =
            XkbState::new(Mods::from_bits_retain(key.state as u8), group).compat(&keymaps[*keymap]);
        assert_eq!(compat.contains(Mods::MOD5), group != Group::FIRST || key.state & 0x80 != 0);
        assert_eq!((core.code, core.state), (key.code, compat.bits().into()));
    }
}
