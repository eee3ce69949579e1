//! A million key events through libinput, with hot-plug, reloads, virtual keyboards, and clients
//! that come and go. It fails if a press lacks its one release, or if descriptors or memory grow.
//!
//! Run `cargo bench -p compositor-demo --bench soak`.

#[allow(dead_code, unused_imports, reason = "it uses a part of the fixture")]
#[path = "../tests/e2e/fixture/mod.rs"]
mod fixture;

use std::collections::{BTreeSet, VecDeque};

use fixture::{Client, Demo, Device, Event, Reader, Testbed, VirtualKeyboard, eventually, keycode};
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

const ROUNDS: usize = 500;
const EVENTS_PER_ROUND: usize = 2_000;
/// Each round starts one client, and ends the oldest beyond this many.
const CLIENTS: usize = 100;
const ROUNDS_PER_SAMPLE: usize = 50;
/// By how many KiB memory may grow after the warm-up. A leak of two bytes a key is more.
const MEMORY_SLACK: usize = 1024;
/// A sample may come before the demo has noticed that a client has gone.
const DESCRIPTOR_SLACK: usize = 4;

const KEYS: &str = "LFSH RTSH LCTL RALT CAPS NMLK COMP SPCE RTRN AC01 AC02 AC03 AD06 AE08 KP1 KP5";
const CONFIGS: [&str; 5] = [
    r#"layout = "us,ru""#,
    "layout = \"de,gr\"\nsticky-keys = true",
    r#"layout = "us,de,fr,gr,ru,il""#,
    "layout = \"us,ru\"\nper-window-layout = true",
    r#"device = [{ name = "Keyboard 1", layout = "br" }]"#,
];

/// A client, and the keys that it has been told are down.
struct Window {
    client: Client,
    down: BTreeSet<u32>,
}

impl Window {
    /// Checks the events so far, and counts the presses.
    fn audit(&mut self) -> usize {
        let mut presses = 0;
        for event in self.client.take_events() {
            match event {
                Event::Enter { keys, .. } => assert_eq!(keys, [], "keys are left from before"),
                Event::Key(key) if key.down => {
                    assert!(self.down.insert(key.code), "{key:?} is already down");
                    presses += 1;
                }
                Event::Key(key) => assert!(self.down.remove(&key.code), "{key:?} is not down"),
                _ => {}
            }
        }
        presses
    }
}

/// Types at random on all keyboards, with a reload to `config` halfway. Then it unplugs one with its
/// keys down, and releases the rest.
fn type_at_random(demo: &mut Demo, keyboards: &mut [Device], random: &mut SmallRng, config: &str) {
    let codes: Vec<u32> = KEYS.split(' ').map(keycode).collect();
    let mut held = BTreeSet::new();
    for event in 0..EVENTS_PER_ROUND {
        let (device, code) =
            (random.random_range(..keyboards.len()), *codes.choose(random).unwrap());
        let down = held.insert((device, code)) || !held.remove(&(device, code));
        keyboards[device].key(code, down);
        if event % 32 == 0 {
            keyboards.iter_mut().for_each(Device::read_leds);
        }
        if event == EVENTS_PER_ROUND / 2 {
            demo.reconfigure(config);
        }
    }
    let lost = random.random_range(..keyboards.len());
    keyboards[lost].unplug();
    for (device, code) in held.into_iter().filter(|&(device, _)| device != lost) {
        keyboards[device].key(code, false);
    }
    keyboards.iter_mut().for_each(Device::wait_until_read);
    eventually("the demo has closed the keyboard", || !keyboards[lost].is_open_in(demo.pid()));
    keyboards[lost].replug();
    keyboards[lost].wait_until_set_up();
    keyboards[lost].send(fixture::MARKER);
}

fn main() {
    // `cargo test --all-targets` passes no `--bench`, and only wants to see that this works.
    let rounds = if std::env::args().any(|argument| argument == "--bench") { ROUNDS } else { 2 };
    let testbed = Testbed::start();
    let mut keyboards = [0, 1, 2].map(|number| testbed.keyboard(&format!("Keyboard {number}")));
    let setup = Demo::with("--options grp:menu_toggle").config(CONFIGS[0]);
    let mut demo = setup.xwayland().libinput(&testbed).start();
    let (mut windows, mut random) = (VecDeque::new(), SmallRng::seed_from_u64(1));
    let (mut presses, mut samples) = (0, Vec::new());

    println!(
        "{:>8} {:>8} {:>8} {:>12} {:>8}",
        "events", "presses", "clients", "descriptors", "KiB"
    );
    for round in 1..=rounds {
        if windows.len() == CLIENTS {
            windows.pop_front();
        }
        windows.push_back(Window { client: Client::start(&mut demo), down: BTreeSet::new() });
        let focused = windows.back_mut().unwrap();

        // It goes with a key down.
        VirtualKeyboard::with_layout(&demo, "fr").send("AC01 +AC05");
        type_at_random(&mut demo, &mut keyboards, &mut random, CONFIGS[round % CONFIGS.len()]);
        focused.client.until_marker();
        presses += windows.iter_mut().map(Window::audit).sum::<usize>();
        assert!(windows.iter().all(|window| window.down.is_empty()), "a key is stuck");

        if round % ROUNDS_PER_SAMPLE == 0 {
            let (descriptors, memory) = (demo.descriptors(), demo.memory());
            let events = round * EVENTS_PER_ROUND;
            println!("{events:8} {presses:8} {:8} {descriptors:12} {memory:8}", windows.len());
            // The first clients have all been replaced by then.
            samples.extend((round >= 2 * CLIENTS).then_some((descriptors, memory)));
        }
    }
    assert!(presses > rounds * EVENTS_PER_ROUND / 10, "too few keys reached the clients");
    if let [first, .., last] = samples[..] {
        assert!(last.0 <= first.0 + DESCRIPTOR_SLACK, "descriptors have grown");
        assert!(last.1 <= first.1 + MEMORY_SLACK, "memory has grown");
    }
    println!("ok: every press had one release, and descriptors and memory stayed flat");
}
