//! Time as an argument, and the deadlines that follow from it.

use std::ops::{Add, AddAssign, Sub};
use std::time::Duration;

use crate::keymap::set_bits;

/// A moment on a monotonic clock of the caller's choice, in microseconds. Arithmetic saturates.
///
/// ```
/// use std::time::Duration;
/// use keyloom::machine::Time;
///
/// let pressed = Time::from_micros(1_500_000);
/// assert_eq!((pressed + Duration::from_millis(200)).as_millis(), 1700);
/// assert_eq!(Time::ZERO - pressed, Duration::ZERO);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Time(u64);

impl Time {
    /// The start of the clock.
    pub const ZERO: Self = Self(0);

    /// The moment this many microseconds after the start, which is how libinput counts.
    pub const fn from_micros(micros: u64) -> Self {
        Self(micros)
    }

    /// The moment this many milliseconds after the start.
    pub const fn from_millis(millis: u64) -> Self {
        Self(millis.saturating_mul(1000))
    }

    /// Microseconds since the start.
    pub const fn as_micros(self) -> u64 {
        self.0
    }

    /// Whole milliseconds since the start.
    pub const fn as_millis(self) -> u64 {
        self.0 / 1000
    }
}

impl From<Duration> for Time {
    fn from(since_start: Duration) -> Self {
        Self(since_start.as_micros().try_into().unwrap_or(u64::MAX))
    }
}

impl Add<Duration> for Time {
    type Output = Self;

    fn add(self, later: Duration) -> Self {
        Self(self.0.saturating_add(Self::from(later).0))
    }
}

impl AddAssign<Duration> for Time {
    fn add_assign(&mut self, later: Duration) {
        *self = *self + later;
    }
}

impl Sub for Time {
    type Output = Duration;

    fn sub(self, earlier: Self) -> Duration {
        Duration::from_micros(self.0.saturating_sub(earlier.0))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Timer {
    SlowKey,
    Repeat,
    Motion,
    ShiftWarning,
    ShiftHeld,
    Idle,
}

impl Timer {
    const ALL: [Self; 6] = [
        Self::SlowKey,
        Self::Repeat,
        Self::Motion,
        Self::ShiftWarning,
        Self::ShiftHeld,
        Self::Idle,
    ];
}

/// The deadline of each timer that runs.
#[derive(Clone, Debug, Default)]
pub(super) struct Timers {
    running: u8,
    deadlines: [Time; Timer::ALL.len()],
}

impl Timers {
    /// How many ticks of a periodic timer one late call makes up for.
    const CATCH_UP_LIMIT: u32 = 1000;

    /// Starts or restarts a timer. One that would expire at the end of the clock never does.
    pub(super) fn start(&mut self, timer: Timer, deadline: Time) {
        if deadline == Time(u64::MAX) {
            return self.stop(timer);
        }
        self.running |= 1 << timer as u8;
        self.deadlines[timer as usize] = deadline;
    }

    /// Schedules the tick after the one at `due`.
    pub(super) fn repeat(&mut self, timer: Timer, due: Time, interval: Duration, now: Time) {
        let too_late = now - due > interval * Self::CATCH_UP_LIMIT;
        self.start(timer, if too_late { now } else { due } + interval);
    }

    pub(super) fn stop(&mut self, timer: Timer) {
        self.running &= !(1 << timer as u8);
    }

    #[inline]
    pub(super) fn any_runs(&self) -> bool {
        self.running != 0
    }

    #[inline]
    pub(super) fn next(&self) -> Option<(Timer, Time)> {
        let running = set_bits(self.running.into()).map(usize::from);
        running.map(|index| (Timer::ALL[index], self.deadlines[index])).min_by_key(|timer| timer.1)
    }
}
