//! Times contenders in turns, so that a busy machine slows them alike.

use std::hint::black_box;
use std::time::{Duration, Instant};

/// Long enough for several calls of the slowest, since the first finds the caches cold.
const TURN: Duration = Duration::from_millis(20);

pub struct Contender<'s> {
    name: &'static str,
    /// How many of the things that are timed one call does.
    operations: usize,
    run: Box<dyn FnMut() + 's>,
    /// Follows each call, and is not timed.
    reset: Box<dyn FnMut() + 's>,
}

impl<'s> Contender<'s> {
    pub fn new<T>(name: &'static str, operations: usize, mut run: impl FnMut() -> T + 's) -> Self {
        let run = Box::new(move || drop(black_box(run())));
        Self { name, operations, run, reset: Box::new(|| ()) }
    }

    /// One operation on `subject` for each call of `run`, with an untimed `reset` after it.
    #[cfg(feature = "wayland")]
    pub fn with_reset<S: 's>(
        name: &'static str,
        subject: S,
        mut run: impl FnMut(&mut S) + 's,
        mut reset: impl FnMut(&mut S) + 's,
    ) -> Self {
        let subject = std::rc::Rc::new(std::cell::RefCell::new(subject));
        let same = subject.clone();
        let reset = Box::new(move || reset(&mut same.borrow_mut()));
        Self { reset, ..Self::new(name, 1, move || run(&mut subject.borrow_mut())) }
    }

    /// Nanoseconds for one operation in the best call.
    fn take_turn(&mut self) -> f64 {
        let (start, mut best) = (Instant::now(), Duration::MAX);
        while best == Duration::MAX || start.elapsed() < TURN {
            let call = Instant::now();
            (self.run)();
            best = best.min(call.elapsed());
            (self.reset)();
        }
        best.as_nanos() as f64 / self.operations as f64
    }
}

/// Each contender's name, and its nanoseconds for one operation.
///
/// A shared machine changes its speed from one moment to the next, so only turns of the same round are
/// compared. The first contender's time is its median, and each other's is that times its median ratio.
pub fn measure(mut contenders: Vec<Contender<'_>>, budget: Duration) -> Vec<(&'static str, f64)> {
    let (start, mut rounds) = (Instant::now(), Vec::new());
    while start.elapsed() < budget {
        rounds.push(contenders.iter_mut().map(Contender::take_turn).collect::<Vec<_>>());
    }
    let first = median(rounds.iter().map(|round| round[0]));
    let time = |index: usize| first * median(rounds.iter().map(|round| round[index] / round[0]));
    contenders.iter().enumerate().map(|(index, contender)| (contender.name, time(index))).collect()
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
