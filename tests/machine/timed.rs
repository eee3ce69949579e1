//! The timed features beside Xvfb's, in real time.
//!
//! A busy machine stretches any wait, so a case either waits for an event or has a margin of seconds.

use std::time::{Duration, Instant};

use keyloom::keymap::Controls;
use keyloom::machine::{Direction, Event, EventKinds};

use crate::rig::{Observation, Ours, Output, Server, Source, Step, key, settings, steps};

const PATIENCE: Duration = Duration::from_secs(60);
const PAUSE: Step = Step::Wait(Duration::from_millis(20));

fn both(assignments: &str) -> (Ours, Server) {
    let source = Source::names("us", "");
    let ours = Ours::new(source.compile(), &settings(assignments));
    let server = Server::like(&source, &ours.machine);
    (ours, server)
}

/// Plays a script on the server, then watches it until `is_done`.
fn watch(
    server: &mut Server,
    steps: &[Step],
    is_done: impl Fn(&Observation) -> bool,
) -> Observation {
    let start = Instant::now();
    let mut seen = Observation::joined(server.run(steps));
    while !is_done(&seen) {
        assert!(start.elapsed() < PATIENCE, "the server got no further than {seen:?}");
        seen = Observation::joined([seen].into_iter().chain(server.run(&[PAUSE])));
    }
    seen
}

/// Each part is a script and how long our virtual clock then runs. The server must get to the same.
fn assert_alike(assignments: &str, parts: &[(&str, u64)]) {
    let (mut ours, mut server) = both(assignments);
    let keymap = ours.machine.keymap().clone();
    for &(script, millis) in parts {
        let steps = steps(script, &keymap);
        steps.iter().for_each(|&step| ours.take(step));
        ours.take(Step::Wait(Duration::from_millis(millis)));
        let mut expected = ours.observe();
        // The server never sends these events, and its bells are not watched.
        let is_unseen = |text: &str| ["BK", "AXK", "bell"].iter().any(|it| text.starts_with(it));
        expected.outputs.retain(|it| !matches!(it, Output::Other(text) if is_unseen(text)));
        let start = Instant::now();
        let found = watch(&mut server, &steps, |seen| {
            seen.outputs.len() >= expected.outputs.len() && seen.controls == expected.controls
        });
        assert_eq!(found.text(&keymap), expected.text(&keymap), "after {script}");
        assert!(start.elapsed() >= Duration::from_millis(millis * 9 / 10), "early after {script}");
    }
}

#[test]
fn slow_keys_reject_a_tap_and_accept_a_hold() {
    let parts = [("AC01", 0), ("+AC02 +AC03", 4000), ("-AC02 -AC03", 0)];
    assert_alike("slow-keys=true slow-keys-delay=4000", &parts);
}

#[test]
fn bounce_keys_reject_only_the_same_key_and_only_for_a_while() {
    let parts = [("AC01 AC01 AC02 AC01", 0), ("5000ms AC01", 0)];
    assert_alike("bounce-keys=true bounce-keys-delay=4000", &parts);
}

#[test]
fn holding_shift_switches_slow_keys() {
    let assignments = "accessx-keys=true accessx-feedback=true accessx-feedback-bells=slow-warn";
    assert_alike(assignments, &[("+LFSH", 8000)]);
}

#[test]
fn the_time_out_disables_controls() {
    let assignments = "sticky-keys=true accessx-timeout=true accessx-timeout-delay=2000";
    assert_alike(assignments, &[("AC01", 2000)]);
}

#[test]
fn mouse_keys_accelerate_along_the_same_curves() {
    const STEPS: usize = 12;
    for curve in [-1000, -400, 0, 500, 1000] {
        let (mut ours, mut server) = both(&format!(
            "mouse-keys=true mouse-keys-delay=10 mouse-keys-interval=20 mouse-keys-steps-to-max=8 \
             mouse-keys-max-speed=21 mouse-keys-curve={curve}"
        ));
        let press = Step::Key(key(ours.machine.keymap(), "KP9"), Direction::Down);
        ours.take(press);
        ours.take(Step::Wait(Duration::from_secs(1)));
        let found = watch(&mut server, &[press], |seen| seen.outputs.len() >= STEPS);
        assert_eq!(found.outputs[..STEPS], ours.observe().outputs[..STEPS], "curve {curve}");
    }
}

#[test]
fn the_last_repeating_key_repeats_and_a_modifier_does_not_stop_it() {
    let (mut ours, mut server) = both("repeat-delay=2000");
    ours.machine.select(EventKinds::all());
    server.set_controls(&ours.machine, Controls::REPEAT_KEYS);
    let steps = steps("+AC01 +AC02 +LFSH", ours.machine.keymap());
    steps.iter().for_each(|&step| ours.take(step));
    ours.take(Step::Wait(Duration::from_millis(2000)));
    let Some(&Event::Repeat(repeat)) = ours.events.last() else { panic!("no repeat") };

    // The server repeats with a release and a press.
    let found = watch(&mut server, &steps, |seen| seen.outputs.len() >= steps.len() + 2);
    let (keycode, mods) = (repeat.keycode, repeat.masks.effective());
    let expected = Output::Key { keycode, direction: Direction::Down, mods, group: 0 };
    assert_eq!(found.outputs[steps.len() + 1], expected);
}
