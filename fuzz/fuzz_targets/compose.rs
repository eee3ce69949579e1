//! A Compose file. Each sequence that loads must give its text, and keys for a text must be whole.
#![no_main]

use keyloom::compose::{Context, Planner, State, Status};
use keyloom_fuzz::EVERY_ACTION;

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    let Ok(loaded) = Context::without_files().load_text("fuzz", text) else { return };
    for warning in loaded.warnings.iter().take(50) {
        let at = warning.location.as_ref().expect("a bad line has a place");
        assert!(at.excerpt.get(at.highlight.clone()).is_some());
    }
    let mut state = State::new(loaded.table.clone());
    for sequence in loaded.table.sequences() {
        state.reset();
        let Some((&last, start)) = sequence.keysyms().split_last() else { panic!("it is empty") };
        // A modifier is never fed, so a sequence with one cannot be typed.
        if start.iter().all(|&keysym| state.feed(keysym) == Status::Composing) {
            assert!(state.pending().eq(start.iter().copied()));
            let composed = Status::Composed { text: sequence.text(), keysym: sequence.keysym() };
            assert!([composed, Status::Ignored].contains(&state.feed(last)));
        }
    }
    if let Some(sequence) = loaded.table.sequences().last().filter(|it| it.text().len() < 32) {
        let planner = Planner::new(&EVERY_ACTION, &loaded.table);
        assert_eq!(planner.split(sequence.text()).concat(), sequence.text());
        assert!(planner.key_events(sequence.text()).unwrap_or_default().len().is_multiple_of(2));
    }
});
