//! One whole key event: through a seat with 200 bindings, until its events have been taken.
//!
//! libxkbcommon does what a compositor asks of it for the same event, and matches no bindings.

use std::hint::black_box;
use std::time::Duration;

use keyloom::machine::Direction;
use keyloom::seat::{Binding, DeviceId, DeviceInfo, Event, Seat};
use keyloom::settings::Settings;
use keyloom::{Keycode, Mods};

use crate::key;
use crate::measure::Contender;
use crate::subject::Subject;

/// Each with all of [`KEYS`] makes 200 bindings, and with each of the further ones 800 more.
const MODIFIERS: [&str; 5] = ["Super", "Super+Shift", "Super+Ctrl", "Super+Alt", "Ctrl+Alt"];
const FURTHER_MODIFIERS: [&str; 4] = ["AltGr", "Level5", "AltGr+Level5", "Mod2"];
const KEYS: &str = "a b c d e f g h i j k l m n o p q r s t u v w x y z 0 1 2 3 4 5 6 7 8 9 \
    Return space comma period";
/// After each sentence, as a user of a tiling compositor would.
const BOUND_CHORDS: [&[&str]; 3] =
    [&["LWIN", "AE02"], &["LWIN", "LFSH", "AC06"], &["LWIN", "RTRN"]];
const BETWEEN_EVENTS: Duration = Duration::from_millis(40);

/// A seat with one keyboard, and what is typed on it.
struct Typing {
    seat: Seat<usize>,
    keyboard: DeviceId,
    trace: Vec<(Keycode, Direction)>,
}

impl Typing {
    /// Up to 1,000 bindings. More of them means more on each key, the keys of the trace among them.
    fn new(subject: &Subject, bindings: usize) -> Self {
        let mut seat = Seat::new(subject.keyloom(), &Settings::default());
        let further = FURTHER_MODIFIERS.map(|more| MODIFIERS.map(|mods| format!("{more}+{mods}")));
        let modifiers =
            MODIFIERS.map(String::from).into_iter().chain(further.into_iter().flatten());
        let chords =
            modifiers.flat_map(|mods| KEYS.split(' ').map(move |key| format!("{mods}+{key}")));
        for (action, chord) in chords.take(bindings).enumerate() {
            seat.bind(chord.parse::<Binding>().expect("a chord"), action);
        }
        assert_eq!(seat.bindings().count(), bindings);
        let keyboard = seat.add_device(DeviceInfo::new("keyboard"));
        Self { seat, keyboard, trace: key::trace(&BOUND_CHORDS) }
    }

    /// Panics unless each key has libxkbcommon's keysym, and each bound chord fires.
    fn check_agreement(mut self, subject: &Subject) {
        let (mut state, mut sent, mut fired) = (subject.libxkbcommon().state(), Mods::empty(), 0);
        for (keycode, direction) in self.trace {
            let keysym = state.keysym(keycode.raw());
            state.update_key(keycode.raw(), direction == Direction::Down);
            self.seat.key(self.keyboard, self.seat.now(), keycode, direction);
            for event in self.seat.events() {
                match event {
                    Event::Key(key) => assert_eq!(key.keysym.raw(), keysym),
                    Event::Modifiers(masks) => sent = masks.effective(),
                    Event::Binding(_) => fired += 1,
                    _ => {}
                }
            }
            assert_eq!(u32::from(sent.bits()), state.effective_mods());
        }
        assert_eq!(fired, BOUND_CHORDS.len() * key::SENTENCES);
    }

    fn contender(self, name: &'static str) -> Contender<'static> {
        let Self { mut seat, keyboard, trace } = self;
        let mut time = seat.now();
        Contender::new(name, trace.len(), move || {
            for &(keycode, direction) in &trace {
                time += BETWEEN_EVENTS;
                seat.key(keyboard, time, keycode, direction);
                seat.events().for_each(|event| match event {
                    Event::Key(key) => _ = black_box((key.keycode, key.direction, key.keysym)),
                    Event::Modifiers(masks) => _ = black_box(masks),
                    other => _ = black_box(other),
                });
            }
        })
    }
}

pub fn contenders(subject: &Subject) -> Vec<Contender<'_>> {
    Typing::new(subject, 200).check_agreement(subject);
    let typing = Typing::new(subject, 200);
    let (trace, mut state) = (typing.trace.clone(), subject.libxkbcommon().state());
    let libxkbcommon = Contender::new("libxkbcommon", trace.len(), move || {
        for &(keycode, direction) in &trace {
            black_box(state.keysym(keycode.raw()));
            black_box(state.update_key(keycode.raw(), direction == Direction::Down));
            black_box(state.mods());
        }
    });
    vec![typing.contender("keyloom"), libxkbcommon]
}

/// The same work in `us`, with this many bindings.
pub fn with_bindings(name: &'static str, count: usize) -> Contender<'static> {
    let subject = Subject::new("us", "");
    Typing::new(&subject, count).check_agreement(&subject);
    Typing::new(&subject, count).contender(name)
}
