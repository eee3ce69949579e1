//! From a keycode and a state to a keysym.

use std::hint::black_box;

use kbvm::{GroupIndex, ModifierMask};
use keyloom::{Group, Keycode, Mods};

use crate::measure::Contender;
use crate::subject::{EVDEV_OFFSET, MAIN_BLOCK, Subject};

/// Every key of the main block is looked up in each of these, in each layout.
const STATES: [Mods; 8] = [
    Mods::empty(),
    Mods::SHIFT,
    Mods::MOD2,
    Mods::MOD2.union(Mods::SHIFT),
    Mods::LOCK,
    Mods::CONTROL,
    Mods::MOD5,
    Mods::MOD4,
];

pub fn contenders(subject: &Subject) -> Vec<Contender<'_>> {
    let (keymap, kbvm, mut wkb) = (subject.keyloom(), subject.kbvm(), subject.wkb());
    let mut libxkbcommon = subject.libxkbcommon().state();
    let states: &[_] = Group::first_n(keymap.group_count())
        .flat_map(|group| STATES.map(|mods| (mods, group)))
        .collect::<Vec<_>>()
        .leak();
    // Several passes, so that reading the clock does not count.
    let keys: &[_] = MAIN_BLOCK.cycle().take(8 * MAIN_BLOCK.count()).collect::<Vec<_>>().leak();
    let count = states.len() * keys.len();
    vec![
        Contender::new("keyloom", count, move || {
            for &(mods, group) in states {
                for &code in keys {
                    black_box(black_box(&keymap).keysym(Keycode::new(code), mods, group));
                }
            }
        }),
        Contender::new("libxkbcommon", count, move || {
            for &(mods, group) in states {
                libxkbcommon.update_mask(mods.bits().into(), 0, 0, group.index() as u32);
                for &code in keys {
                    black_box(black_box(&libxkbcommon).keysym(code));
                }
            }
        }),
        Contender::new("kbvm", count, move || {
            for &(mods, group) in states {
                let (mods, group) =
                    (ModifierMask(mods.bits().into()), GroupIndex(group.index() as u32));
                for &code in keys {
                    let lookup =
                        black_box(&kbvm).table.lookup(group, mods, kbvm::Keycode::from_x11(code));
                    black_box(
                        lookup
                            .with_ctrl_fallback(false)
                            .into_iter()
                            .next()
                            .map(|found| found.keysym()),
                    );
                }
            }
        }),
        Contender::new("wkb", count, move || {
            for &(mods, group) in states {
                wkb.update_modifiers(mods.bits().into(), 0, 0, group.index() as u32);
                for &code in keys {
                    black_box(black_box(&wkb).key_char(code - EVDEV_OFFSET));
                }
            }
        }),
    ]
}
