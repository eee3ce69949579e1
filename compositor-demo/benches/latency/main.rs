//! The time from a write to an evdev device until the key can be read from the client's socket,
//! for the demo and for the same demo on Smithay's stock keyboard, and then with many clients.
//!
//! Run `cargo bench -p compositor-demo --bench latency`. This program is also the stock demo: it is
//! built from the demo's sources, with another `keyboard` module.

#![allow(dead_code, unused_imports, reason = "it uses a part of the demo and of the fixture")]

#[path = "../../src/backend/mod.rs"]
mod backend;
#[path = "../../tests/e2e/fixture/mod.rs"]
mod fixture;
mod keyboard;
#[path = "../../src/options.rs"]
mod options;
#[path = "../../src/parts/mod.rs"]
mod parts;
#[path = "../../src/protocols/mod.rs"]
mod protocols;
#[path = "../../src/run.rs"]
mod run;
#[path = "../../src/shell/mod.rs"]
mod shell;
#[path = "../../src/state.rs"]
mod state;
#[path = "../../src/xwayland.rs"]
mod xwayland;

use std::env;
use std::path::Path;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use fixture::{Client, Demo, Device, Key, Reader, Setup, Testbed, keycode, strokes};
use rustix::thread::{CpuSet, sched_getcpu, sched_setaffinity};

/// "The rain. ", so that one event in eleven is a modifier's.
const TYPING: &str = "+LFSH AD05 -LFSH AC06 AD03 SPCE AD04 AC01 AD08 AB06 AB09 SPCE";
const ROUNDS: usize = 2_000;
const WARM_UP_ROUNDS: usize = 50;

struct Contender<'a> {
    name: &'static str,
    keyboard: Device<'a>,
    client: Client,
    _bystanders: Vec<Client>,
    _demo: Demo,
    times: Vec<Duration>,
}

impl<'a> Contender<'a> {
    fn start(name: &'static str, executable: &Path, clients: usize, testbed: &'a Testbed) -> Self {
        let keyboard = testbed.keyboard("Keyboard");
        let mut demo = Setup::bare(executable).args("--backend headless").libinput(testbed).start();
        let _bystanders = (1..clients).map(|_| Client::start(&mut demo)).collect();
        let client = Client::start(&mut demo);
        Self { name, keyboard, client, _bystanders, _demo: demo, times: Vec::new() }
    }

    fn time(&mut self, code: u32, down: bool) -> Key {
        let start = Instant::now();
        self.keyboard.key(code, down);
        self.client.wait_until_readable();
        self.times.push(start.elapsed());
        let key = self.client.next_key();
        // This leaves the socket empty for the next key.
        self.client.take_events();
        self.keyboard.wait_until_read();
        key
    }

    fn percentile(&mut self, percent: usize) -> f64 {
        self.times.sort_unstable();
        self.times[self.times.len() * percent / 100].as_secs_f64() * 1e6
    }
}

fn main() -> ExitCode {
    if env::args().any(|argument| argument == "--backend") {
        return run::main();
    }
    // `cargo test --all-targets` passes no `--bench`, and only wants to see that this works.
    let rounds = if env::args().any(|argument| argument == "--bench") { ROUNDS } else { 1 };
    stay_on_one_core();
    let (ours, stock) = (Path::new(Demo::EXECUTABLE), &*env::current_exe().unwrap());
    compare([("keyloom", ours, 1), ("stock", stock, 1)], rounds);
    compare([("100 clients", ours, 100), ("10 clients", ours, 10)], rounds);
    ExitCode::SUCCESS
}

/// The demos inherit this. Where the scheduler puts each would otherwise halve or double its times.
fn stay_on_one_core() {
    let mut cores = CpuSet::new();
    cores.set(sched_getcpu());
    sched_setaffinity(None, &cores).expect("a process may keep the core that it is on");
}

/// Times two demos in turns. Each is given by a name, a program and a number of clients.
fn compare(demos: [(&'static str, &Path, usize); 2], rounds: usize) {
    let testbeds = [Testbed::start(), Testbed::start()];
    let [mut one, mut other] = [0, 1].map(|index| {
        let (name, executable, clients) = demos[index];
        Contender::start(name, executable, clients, &testbeds[index])
    });
    for round in 0..WARM_UP_ROUNDS + rounds {
        if round == WARM_UP_ROUNDS {
            one.times.clear();
            other.times.clear();
        }
        for (name, down) in strokes(TYPING) {
            // They take turns at going first.
            let mut pair = [&mut one, &mut other];
            pair.rotate_left(round % 2);
            let [first, second] = pair.map(|contender| contender.time(keycode(name), down));
            assert_eq!(first, second, "both clients read the same key");
        }
    }

    println!("{} events each, in microseconds", one.times.len());
    println!("{:12} {:>8} {:>8}", "", "median", "99th");
    let [one, other] = [one, other].map(|mut contender| {
        let (median, tail) = (contender.percentile(50), contender.percentile(99));
        println!("{:12} {median:8.1} {tail:8.1}", contender.name);
        (median, tail)
    });
    println!("{:12} {:8.2} {:8.2}", "ratio", one.0 / other.0, one.1 / other.1);
}
