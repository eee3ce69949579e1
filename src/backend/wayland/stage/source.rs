//! The calloop source that wakes a stage for its timers and for events that wait.

use std::io;
use std::os::fd::OwnedFd;
use std::time::Duration;

use calloop::generic::Generic;
use calloop::{
    EventSource, Interest, LoopHandle, Mode, Poll, PostAction, Readiness, Token, TokenFactory,
};
use rustix::time::{
    Itimerspec, TimerfdClockId, TimerfdFlags, TimerfdTimerFlags, Timespec, timerfd_create,
    timerfd_settime,
};
use smithay::input::SeatHandler;

use super::handle::{InputStage, WeakStage};
use crate::machine::Time;

impl<D: SeatHandler + 'static, A: Clone + 'static> InputStage<D, A> {
    pub(super) fn insert_source(&self, event_loop: &LoopHandle<'_, D>) -> io::Result<()> {
        let flags = TimerfdFlags::CLOEXEC | TimerfdFlags::NONBLOCK;
        let timer = timerfd_create(TimerfdClockId::Monotonic, flags)?;
        let timer = Generic::new(timer, Interest::READ, Mode::Level);
        let source = Source { stage: self.downgrade(), timer, set_for: None, wake_token: None };
        let wake = |stage: Self, (): &mut (), state: &mut D| {
            stage.update(state, |_| ());
            // The compositor may not know that clients have been written to.
            let _ = stage.0.display.clone().flush_clients();
        };
        event_loop.insert_source(source, wake).map(drop).map_err(|error| error.error.into())
    }

    /// Returns whether there is something to deliver first.
    fn prepare_to_sleep(&self) -> bool {
        let Ok(delivery) = self.0.delivery.try_borrow() else { return false };
        let has_changed = delivery.mirror.has_request()
            || self.grab_has_changed(&delivery)
            || self.has_new_focus();
        let mut hooks = {
            let own = &mut *self.state();
            own.devices.flush(&mut own.seat);
            let is_reconfigured = own.generation != Some(own.seat.generation());
            if has_changed || is_reconfigured || own.seat.has_events() {
                return true;
            }
            own.server.catch_up_x_servers(own.seat.physical_view());
            own.server.open_files_ahead(own.seat.client_keymaps());
            std::mem::take(&mut own.sleep_hooks)
        };
        hooks.retain_mut(|hook| hook());
        let own = &mut *self.state();
        hooks.append(&mut own.sleep_hooks);
        own.sleep_hooks = hooks;
        own.seat.has_events()
    }

    fn next_deadline(&self) -> Option<Time> {
        let own = self.state();
        let load_at = self.0.delivery.try_borrow().ok().and_then(|delivery| delivery.load_at);
        [own.seat.next_deadline(), own.server.retry_at(), load_at].into_iter().flatten().min()
    }
}

struct Source<D: SeatHandler, A> {
    stage: WeakStage<D, A>,
    timer: Generic<OwnedFd>,
    set_for: Option<Time>,
    wake_token: Option<Token>,
}

impl<D: SeatHandler, A> Source<D, A> {
    /// Setting the timer also makes it unreadable until it next expires.
    fn set_timer(&mut self, deadline: Option<Time>) -> io::Result<()> {
        if std::mem::replace(&mut self.set_for, deadline) != deadline {
            // Zero stops the timer.
            let microseconds = deadline.map_or(0, |deadline| deadline.as_micros().max(1));
            let it_value =
                Duration::from_micros(microseconds).try_into().map_err(io::Error::other)?;
            let once = Itimerspec { it_interval: Timespec::default(), it_value };
            timerfd_settime(self.timer.get_ref(), TimerfdTimerFlags::ABSTIME, &once)?;
        }
        Ok(())
    }
}

impl<D: SeatHandler + 'static, A: Clone + 'static> EventSource for Source<D, A> {
    type Event = InputStage<D, A>;
    type Metadata = ();
    type Ret = ();
    type Error = io::Error;

    const NEEDS_EXTRA_LIFECYCLE_EVENTS: bool = true;

    fn before_sleep(&mut self) -> calloop::Result<Option<(Readiness, Token)>> {
        let stage = self.stage.upgrade();
        let wants_waking = stage.as_ref().is_none_or(InputStage::prepare_to_sleep);
        self.set_timer(stage.and_then(|stage| stage.next_deadline()))?;
        Ok(self.wake_token.filter(|_| wants_waking).map(|token| (Readiness::EMPTY, token)))
    }

    fn process_events<F>(&mut self, _: Readiness, _: Token, mut wake: F) -> io::Result<PostAction>
    where
        F: FnMut(InputStage<D, A>, &mut ()),
    {
        let Some(stage) = self.stage.upgrade() else { return Ok(PostAction::Remove) };
        wake(stage, &mut ());
        Ok(PostAction::Continue)
    }

    fn register(&mut self, poll: &mut Poll, tokens: &mut TokenFactory) -> calloop::Result<()> {
        self.wake_token = Some(tokens.token());
        self.timer.register(poll, tokens)
    }

    fn reregister(&mut self, poll: &mut Poll, tokens: &mut TokenFactory) -> calloop::Result<()> {
        self.wake_token = Some(tokens.token());
        self.timer.reregister(poll, tokens)
    }

    fn unregister(&mut self, poll: &mut Poll) -> calloop::Result<()> {
        self.wake_token = None;
        self.timer.unregister(poll)
    }
}
