//! One key event through the state machine, on a typing trace with modifiers.

use std::hint::black_box;

use keyloom::machine::{Direction, Machine, Time};
use keyloom::settings::Settings;
use keyloom::{Keycode, Keymap};

use crate::measure::Contender;
use crate::subject::{EVDEV_OFFSET, Subject};

const TEXT: &str = "The quick brown fox, aged 3, jumps over Dr. Lazy's dog (twice)! Who knew? ";
pub const SENTENCES: usize = 12;
const CHORDS: [&[&str]; 6] = [
    &["LCTL", "AB03"],
    &["LCTL", "LFSH", "AD05"],
    &["CAPS"],
    &["LALT", "TAB"],
    &["CAPS"],
    &["LALT", "LFSH"],
];

/// The text as it is typed on a US keyboard, with a few chords after each sentence.
pub fn trace(further_chords: &[&[&str]]) -> Vec<(Keycode, Direction)> {
    let keymap = Subject::new("us", "").keyloom();
    let named = |name: &str| keymap.key_named(name).expect("a PC keyboard has it").keycode();
    let letters = TEXT.chars().map(|character| keys_for(&keymap, character, named("LFSH")));
    let chords = CHORDS.iter().chain(further_chords);
    let chords: Vec<Vec<_>> =
        letters.chain(chords.map(|chord| chord.iter().copied().map(named).collect())).collect();
    let events = chords.iter().flat_map(|keys| {
        keys.iter()
            .map(|&key| (key, Direction::Down))
            .chain(keys.iter().rev().map(|&key| (key, Direction::Up)))
    });
    events.collect::<Vec<_>>().repeat(SENTENCES)
}

fn keys_for(keymap: &Keymap, character: char, shift: Keycode) -> Vec<Keycode> {
    let wanted = keyloom::keysym::from_char(character);
    let key_with = |mods| {
        keymap
            .keys()
            .map(|key| key.keycode())
            .find(|&key| keymap.keysym(key, mods, keyloom::Group::FIRST) == wanted)
    };
    let main_block = |key: &Keycode| crate::subject::MAIN_BLOCK.contains(&key.raw());
    match key_with(keyloom::Mods::empty()).filter(main_block) {
        Some(key) => vec![key],
        None => vec![shift, key_with(keyloom::Mods::SHIFT).expect("a US keyboard has it")],
    }
}

fn kbvm_direction(direction: Direction) -> kbvm::state_machine::Direction {
    if direction == Direction::Down {
        kbvm::state_machine::Direction::Down
    } else {
        kbvm::state_machine::Direction::Up
    }
}

/// Panics unless the modifiers and the layout agree after every event.
fn check_agreement(subject: &Subject, trace: &[(Keycode, Direction)]) {
    let mut machine = Machine::new(subject.keyloom(), &Settings::default());
    let mut libxkbcommon = subject.libxkbcommon().state();
    let kbvm = subject.kbvm().machine;
    let (mut state, mut components) = (kbvm.create_state(), kbvm::Components::default());
    for &(key, direction) in trace {
        machine.key(Time::ZERO, key, direction, &mut Vec::new());
        let ours =
            (u32::from(machine.masks().effective().bits()), machine.masks().group.index() as u32);
        libxkbcommon.update_key(key.raw(), direction == Direction::Down);
        assert_eq!(ours, (libxkbcommon.effective_mods(), libxkbcommon.layout()));
        let mut events = Vec::new();
        kbvm.handle_key(
            &mut state,
            &mut events,
            kbvm::Keycode::from_x11(key.raw()),
            kbvm_direction(direction),
        );
        events.into_iter().for_each(|event| _ = components.apply_event(event));
        assert_eq!(ours, (components.mods.0, components.group.0));
    }
}

pub fn contenders(subject: &Subject) -> Vec<Contender<'_>> {
    let trace: &[_] = trace(&[]).leak();
    check_agreement(subject, trace);
    let (mut machine, mut events) =
        (Machine::new(subject.keyloom(), &Settings::default()), Vec::new());
    let mut libxkbcommon = subject.libxkbcommon().state();
    let (kbvm, mut kbvm_events) = (subject.kbvm().machine, Vec::new());
    let mut kbvm_state = kbvm.create_state();
    let mut wkb = subject.wkb();
    vec![
        Contender::new("keyloom", trace.len(), move || {
            for &(key, direction) in trace {
                events.clear();
                machine.key(black_box(Time::ZERO), key, direction, &mut events);
                black_box(&events);
            }
        }),
        Contender::new("libxkbcommon", trace.len(), move || {
            for &(key, direction) in trace {
                black_box(libxkbcommon.update_key(key.raw(), direction == Direction::Down));
            }
        }),
        Contender::new("kbvm", trace.len(), move || {
            for &(key, direction) in trace {
                kbvm_events.clear();
                kbvm.handle_key(
                    &mut kbvm_state,
                    &mut kbvm_events,
                    kbvm::Keycode::from_x11(key.raw()),
                    kbvm_direction(direction),
                );
                black_box(&kbvm_events);
            }
        }),
        Contender::new("wkb", trace.len(), move || {
            for &(key, direction) in trace {
                let code = key.raw() - EVDEV_OFFSET;
                black_box(if direction == Direction::Down {
                    wkb.press_key(code)
                } else {
                    wkb.release_key(code)
                });
            }
        }),
    ]
}
