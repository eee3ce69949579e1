//! The calloop source that wakes a keyboard for its timers and for events that wait.

use std::io;
use std::os::fd::OwnedFd;
use std::time::Duration;

use calloop::generic::Generic;
use calloop::{EventSource, Interest, Mode, Poll, PostAction, Readiness, Token, TokenFactory};
use rustix::time::{
    Itimerspec, TimerfdClockId, TimerfdFlags, TimerfdTimerFlags, Timespec, timerfd_create,
    timerfd_settime,
};
use smithay::utils::{Clock, Monotonic};

use super::keyboard::WeakKeyboard;
use super::{Keyboard, KeyboardHandler};
use crate::machine::Time;

/// The time on the clock of libinput and of Wayland events.
pub(super) fn now() -> Time {
    Duration::from(Clock::<Monotonic>::new().now()).into()
}

pub(super) struct Pump<D: KeyboardHandler> {
    keyboard: WeakKeyboard<D>,
    timer: Generic<OwnedFd>,
    set_for: Option<Time>,
    wake_token: Option<Token>,
}

impl<D: KeyboardHandler> Pump<D> {
    pub(super) fn new(keyboard: WeakKeyboard<D>) -> io::Result<Self> {
        let flags = TimerfdFlags::CLOEXEC | TimerfdFlags::NONBLOCK;
        let timer = timerfd_create(TimerfdClockId::Monotonic, flags)?;
        let timer = Generic::new(timer, Interest::READ, Mode::Level);
        Ok(Self { keyboard, timer, set_for: None, wake_token: None })
    }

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

impl<D: KeyboardHandler> EventSource for Pump<D> {
    type Event = Keyboard<D>;
    type Metadata = ();
    type Ret = ();
    type Error = io::Error;

    const NEEDS_EXTRA_LIFECYCLE_EVENTS: bool = true;

    fn before_sleep(&mut self) -> calloop::Result<Option<(Readiness, Token)>> {
        let keyboard = self.keyboard.upgrade();
        let wants_waking = keyboard.as_ref().is_none_or(Keyboard::prepare_to_sleep);
        self.set_timer(keyboard.and_then(|keyboard| keyboard.next_deadline()))?;
        Ok(self.wake_token.filter(|_| wants_waking).map(|token| (Readiness::EMPTY, token)))
    }

    fn process_events<F>(&mut self, _: Readiness, _: Token, mut wake: F) -> io::Result<PostAction>
    where
        F: FnMut(Keyboard<D>, &mut ()),
    {
        let Some(keyboard) = self.keyboard.upgrade() else { return Ok(PostAction::Remove) };
        wake(keyboard, &mut ());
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
