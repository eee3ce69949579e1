//! The clock of libinput's events.

use std::time::Duration;

use rustix::time::{ClockId, clock_gettime};

use crate::machine::Time;

/// An event that claims to be older than this has a time from some other clock.
const GREATEST_AGE: Duration = Duration::from_secs(10);

pub(super) fn now() -> Time {
    Duration::try_from(clock_gettime(ClockId::Monotonic)).unwrap_or_default().into()
}

/// The time of an event. One from the future would stop the seat's clock.
pub(super) fn time(microseconds: u64) -> Time {
    let (claimed, now) = (Time::from_micros(microseconds), now());
    if claimed <= now && now - claimed < GREATEST_AGE { claimed } else { now }
}
