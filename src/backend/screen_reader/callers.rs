//! The callers that have been accepted: their grabs, and whether they still read.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use super::interface;
use crate::backend::dbus::{Bus, Serial};
use crate::seat::{KeyGrabs, MonitorId};

pub(super) const PING_INTERVAL: Duration = Duration::from_secs(1);
/// Intervals are counted and not timed, so a compositor that was itself held up blames no caller.
const INTERVALS_TO_ANSWER: u32 = 2;

/// Counts down from the top, and so leaves small numbers to the compositor's own monitors.
static NEXT_ID: AtomicU64 = AtomicU64::new(u64::MAX);

/// What a monitor of the seat is to become. `None` removes it.
pub(super) type Change = (MonitorId, Option<KeyGrabs>);

struct Accepted {
    id: MonitorId,
    grabs: KeyGrabs,
    /// The ping that has no answer yet.
    ping: Option<Serial>,
    silent_intervals: u32,
}

impl Accepted {
    /// The change, if it had been given up on.
    fn note_answer(&mut self) -> Option<Change> {
        let was_silent = std::mem::take(&mut self.silent_intervals) > INTERVALS_TO_ANSWER;
        was_silent.then(|| (self.id, Some(self.grabs.clone())))
    }
}

/// By their unique names.
#[derive(Default)]
pub(super) struct Callers(HashMap<String, Accepted>);

impl Callers {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn name_of(&self, id: MonitorId) -> Option<&str> {
        self.0.iter().find(|(_, caller)| caller.id == id).map(|(name, _)| name.as_str())
    }

    pub(super) fn add(&mut self, name: String) {
        let id = MonitorId(NEXT_ID.fetch_sub(1, Ordering::Relaxed));
        self.0.insert(
            name,
            Accepted { id, grabs: KeyGrabs::default(), ping: None, silent_intervals: 0 },
        );
    }

    pub(super) fn remove(&mut self, name: &str) -> Option<Change> {
        Some((self.0.remove(name)?.id, None))
    }

    pub(super) fn clear(&mut self) -> Vec<Change> {
        self.0.drain().map(|(_, caller)| (caller.id, None)).collect()
    }

    /// Lets a caller change its grabs, which also shows that it runs.
    pub(super) fn edit<R>(
        &mut self,
        name: &str,
        edit: impl FnOnce(&mut KeyGrabs) -> R,
    ) -> Option<(R, Change)> {
        let caller = self.0.get_mut(name)?;
        caller.silent_intervals = 0;
        Some((edit(&mut caller.grabs), (caller.id, Some(caller.grabs.clone()))))
    }

    /// Takes a reply from `sender`. The bus sends one too, when it tires of waiting.
    pub(super) fn note_reply(&mut self, serial: Serial, sender: &str) -> Option<Change> {
        let (name, caller) = self.0.iter_mut().find(|(_, caller)| caller.ping == Some(serial))?;
        caller.ping = None;
        (name == sender).then(|| caller.note_answer())?
    }

    /// Is called once in each [`PING_INTERVAL`], and ends the grabs of those that have gone silent.
    pub(super) fn ping(&mut self, bus: &Bus) -> Vec<Change> {
        let mut changes = Vec::new();
        for (name, caller) in &mut self.0 {
            caller.ping = caller.ping.or_else(|| bus.send(interface::ping(name)));
            caller.silent_intervals = caller.silent_intervals.saturating_add(1);
            if caller.silent_intervals == INTERVALS_TO_ANSWER + 1 {
                tracing::warn!(
                    "the screen reader {name} does not answer, and gets no keys until it does"
                );
                changes.push((caller.id, None));
            }
        }
        changes
    }
}
