//! libinput as a calloop source.

use std::fs::OpenOptions;
use std::io;
use std::os::fd::OwnedFd;
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

use calloop::generic::Generic;
use calloop::{EventSource, Interest, Mode, Poll, PostAction, Readiness, Token, TokenFactory};
use rustix::fs::OFlags;
use rustix::io::Errno;
use smithay::reexports::input::{Event, Libinput, LibinputInterface};

use super::queue::{self, Next};

/// Opens devices with the rights of the process itself, for a compositor that has no session.
///
/// ```
/// use keyloom::backend::libinput::DirectAccess;
/// use keyloom::backend::libinput::input::LibinputInterface;
///
/// // libinput wants an error as a negative errno, here that of `ENOENT`.
/// let opened = DirectAccess.open_restricted("/dev/input/no-such-event".as_ref(), 0);
/// assert_eq!(opened.err(), Some(-2));
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct DirectAccess;

impl LibinputInterface for DirectAccess {
    fn open_restricted(&mut self, path: &Path, flags: i32) -> Result<OwnedFd, i32> {
        let access = OFlags::from_bits_retain(flags.cast_unsigned()) & OFlags::RWMODE;
        let mut options = OpenOptions::new();
        options.custom_flags(flags).read(access != OFlags::WRONLY).write(access != OFlags::RDONLY);
        let negative_errno =
            |error: io::Error| -Errno::from_io_error(&error).unwrap_or(Errno::IO).raw_os_error();
        options.open(path).map(OwnedFd::from).map_err(negative_errno)
    }

    fn close_restricted(&mut self, descriptor: OwnedFd) {
        drop(descriptor);
    }
}

/// A calloop source of libinput's events, those of pointers and other devices included.
///
/// ```
/// use std::time::Duration;
///
/// use keyloom::backend::libinput::input::{Event, Libinput};
/// use keyloom::backend::libinput::{DirectAccess, LibinputSource};
///
/// // This context has only the devices that it is given. `LibinputSource::udev` finds a seat's.
/// let source = LibinputSource::new(Libinput::new_from_path(DirectAccess));
/// let mut context = source.context();
/// let mut event_loop = calloop::EventLoop::<Vec<Event>>::try_new()?;
/// event_loop.handle().insert_source(source, |event, _, events| events.push(event))?;
///
/// assert!(context.path_add_device("/dev/null").is_none());
/// let mut events = Vec::new();
/// event_loop.dispatch(Duration::ZERO, &mut events)?;
/// assert!(events.is_empty());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[doc(alias = "LibinputInputBackend")]
#[derive(Debug)]
pub struct LibinputSource {
    readable: Generic<Libinput>,
    context: Libinput,
    /// For waking the loop when events are queued and the descriptor is silent.
    wake_token: Option<Token>,
}

impl LibinputSource {
    /// Reads from a context that the caller has set up.
    pub fn new(context: Libinput) -> Self {
        let readable = Generic::new(context.clone(), Interest::READ, Mode::Level);
        Self { readable, context, wake_token: None }
    }

    /// Follows the devices that udev assigns to `seat`, such as `seat0`, as they come and go.
    pub fn udev(interface: impl LibinputInterface + 'static, seat: &str) -> io::Result<Self> {
        let mut context = Libinput::new_with_udev(interface);
        if seat.contains('\0') || context.udev_assign_seat(seat).is_err() {
            return Err(io::Error::other(format!("libinput cannot follow the udev seat {seat:?}")));
        }
        Ok(Self::new(context))
    }

    /// A handle to the context, to `suspend` and `resume` it with the session.
    pub fn context(&self) -> Libinput {
        self.context.clone()
    }
}

impl EventSource for LibinputSource {
    type Event = Event;
    type Metadata = ();
    type Ret = ();
    type Error = io::Error;

    const NEEDS_EXTRA_LIFECYCLE_EVENTS: bool = true;

    /// Start-up, `suspend` and `resume` queue device events without making the descriptor readable.
    fn before_sleep(&mut self) -> calloop::Result<Option<(Readiness, Token)>> {
        let token = self.wake_token.filter(|_| queue::peek(&self.context) != Next::Nothing);
        Ok(token.map(|token| (Readiness::EMPTY, token)))
    }

    fn process_events<F>(
        &mut self,
        _: Readiness,
        _: Token,
        mut callback: F,
    ) -> io::Result<PostAction>
    where
        F: FnMut(Event, &mut ()),
    {
        self.context.dispatch()?;
        self.context.by_ref().for_each(|event| callback(event, &mut ()));
        Ok(PostAction::Continue)
    }

    fn register(&mut self, poll: &mut Poll, tokens: &mut TokenFactory) -> calloop::Result<()> {
        self.wake_token = Some(tokens.token());
        self.readable.register(poll, tokens)
    }

    fn reregister(&mut self, poll: &mut Poll, tokens: &mut TokenFactory) -> calloop::Result<()> {
        self.wake_token = Some(tokens.token());
        self.readable.reregister(poll, tokens)
    }

    fn unregister(&mut self, poll: &mut Poll) -> calloop::Result<()> {
        self.wake_token = None;
        self.readable.unregister(poll)
    }
}
