//! The name on the bus, the admission of callers, and their grabs' way to the seat.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::io::{self, ErrorKind};
use std::rc::Rc;

use calloop::timer::{TimeoutAction, Timer};
use calloop::{LoopHandle, RegistrationToken};
use smithay::input::SeatHandler;
use zbus::message::Type;
use zbus::{Message, Variant};

use super::callers::{Callers, Change, PING_INTERVAL};
use super::interface::{self, ErrorReply, NAME};
use crate::backend::dbus::{self, Bus, DAEMON, Serial};
use crate::backend::wayland::{InputStage, WeakStage};

/// How many calls of one program wait while the bus is asked who it is.
const WAITING_LIMIT: usize = 64;
/// The answer to `RequestName` that gives the name.
const PRIMARY_OWNER: u32 = 1;

/// A program on the session bus that wants to read keys, as the bus describes it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Caller {
    /// Its unique name on the bus, such as `:1.42`.
    pub bus_name: String,
    /// Its process.
    pub pid: Option<u32>,
    /// Its user.
    pub uid: Option<u32>,
}

/// What the monitor tells the compositor.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event {
    /// It has its name on the bus, so a screen reader that starts now will find it.
    Ready,
    /// There is no bus, or another program has the name. [`Self::Ready`] follows when that ends.
    Unavailable(io::Error),
}

type Filter<D> = Box<dyn FnMut(&Caller, &mut D) -> bool>;
/// calloop does not export the type of its weak handle.
type WeakLoop<D> = Box<dyn Fn() -> Option<LoopHandle<'static, D>>>;
type OnEvent<D> = Box<dyn FnMut(Event, &mut D)>;

/// A program that the filter has not seen yet.
struct PendingCaller {
    /// The call that asks the bus for its credentials.
    credentials_call: Option<Serial>,
    calls: Vec<Message>,
}

pub(super) struct Service<D: SeatHandler + 'static, A: Clone + 'static> {
    stage: WeakStage<D, A>,
    event_loop: WeakLoop<D>,
    filter: Filter<D>,
    on_event: OnEvent<D>,
    name_request: Option<Serial>,
    pending: HashMap<String, PendingCaller>,
    refused: HashSet<String>,
    /// Never borrowed while the stage runs, since its observer reads them.
    callers: Rc<RefCell<Callers>>,
    /// Runs only while there are callers.
    ping_timer: Option<RegistrationToken>,
}

impl<D: SeatHandler + 'static, A: Clone + 'static> Service<D, A> {
    pub(super) fn new(
        stage: &InputStage<D, A>,
        event_loop: &LoopHandle<'static, D>,
        callers: Rc<RefCell<Callers>>,
        filter: Filter<D>,
        on_event: OnEvent<D>,
    ) -> Self {
        let (stage, weak_loop) = (stage.downgrade(), event_loop.downgrade());
        let event_loop = Box::new(move || weak_loop.upgrade());
        let (name_request, pending, refused, ping_timer) = Default::default();
        Self {
            stage,
            event_loop,
            filter,
            on_event,
            name_request,
            pending,
            refused,
            callers,
            ping_timer,
        }
    }

    pub(super) fn handle(&mut self, event: dbus::Event, bus: &Bus, state: &mut D) {
        match event {
            dbus::Event::Connected => {
                bus.send(dbus::add_match(&format!(
                    "sender='{DAEMON}',member='NameOwnerChanged',arg2=''"
                )));
                // With no flags the bus queues us behind a present owner.
                self.name_request =
                    bus.send(dbus::call_daemon("RequestName").build(&(NAME, 0_u32)));
            }
            dbus::Event::Message(message) => match message.message_type() {
                Type::MethodCall => self.call(message, bus, state),
                Type::Signal => self.signal(&message, state),
                Type::MethodReturn | Type::Error => self.reply(&message, bus, state),
            },
            dbus::Event::Lost(error) => {
                self.pending.clear();
                self.refused.clear();
                let changes = self.callers.borrow_mut().clear();
                change_seat(&self.stage, state, changes);
                if !bus.is_closed() {
                    (self.on_event)(Event::Unavailable(error), state);
                }
            }
        }
        self.refresh_ping_timer(bus);
    }

    fn call(&mut self, call: Message, bus: &Bus, state: &mut D) {
        if interface::answer_standard_call(&call, bus) {
            return;
        }
        let name = sender_of(&call);
        let edited = self.callers.borrow_mut().edit(&name, |grabs| interface::apply(&call, grabs));
        if let Some((outcome, change)) = edited {
            change_seat(&self.stage, state, [change]);
            return interface::answer(&call, outcome, bus);
        }
        if self.refused.contains(&name) {
            let refusal =
                ErrorReply("AccessDenied", "the compositor does not let this program read keys");
            return interface::answer(&call, Err(refusal), bus);
        }
        let caller = self.pending.entry(name).or_insert_with_key(|name| PendingCaller {
            credentials_call: bus.send(dbus::call_daemon("GetConnectionCredentials").build(name)),
            calls: Vec::new(),
        });
        if caller.calls.len() < WAITING_LIMIT {
            caller.calls.push(call);
        } else {
            interface::answer(&call, Err(ErrorReply("LimitsExceeded", "too many calls wait")), bus);
        }
    }

    fn signal(&mut self, signal: &Message, state: &mut D) {
        if let Some((name, _)) = dbus::owner_change(signal) {
            self.pending.remove(&name);
            self.refused.remove(&name);
            let change = self.callers.borrow_mut().remove(&name);
            change_seat(&self.stage, state, change);
        } else if dbus::is_signal(signal, "NameAcquired")
            && dbus::is_from_daemon(signal)
            && signal.body().deserialize::<&str>().is_ok_and(|name| name == NAME)
        {
            (self.on_event)(Event::Ready, state);
        }
    }

    fn reply(&mut self, reply: &Message, bus: &Bus, state: &mut D) {
        let Some(serial) = reply.header().reply_serial() else { return };
        let change = self.callers.borrow_mut().note_reply(serial, &sender_of(reply));
        change_seat(&self.stage, state, change);
        if !dbus::is_from_daemon(reply) {
            return;
        }
        if self.name_request == Some(serial)
            && reply.body().deserialize().ok() != Some(PRIMARY_OWNER)
        {
            let reason = format!("the name `{NAME}` is taken or forbidden");
            (self.on_event)(
                Event::Unavailable(io::Error::new(ErrorKind::AddrInUse, reason)),
                state,
            );
        }
        let answered = self.pending.extract_if(|_, it| it.credentials_call == Some(serial)).next();
        if let Some((name, caller)) = answered {
            if describe(&name, reply).is_some_and(|caller| (self.filter)(&caller, state)) {
                self.callers.borrow_mut().add(name);
            } else {
                self.refused.insert(name);
            }
            caller.calls.into_iter().for_each(|call| self.call(call, bus, state));
        }
    }

    fn refresh_ping_timer(&mut self, bus: &Bus) {
        let Some(event_loop) = (self.event_loop)() else { return };
        if self.callers.borrow().is_empty() {
            self.ping_timer.take().into_iter().for_each(|timer| event_loop.remove(timer));
        } else if self.ping_timer.is_none() {
            let (stage, callers, bus) = (self.stage.clone(), self.callers.clone(), bus.clone());
            let timer = event_loop.insert_source(Timer::immediate(), move |_, (), state| {
                let changes = callers.borrow_mut().ping(&bus);
                change_seat(&stage, state, changes);
                TimeoutAction::ToDuration(PING_INTERVAL)
            });
            self.ping_timer = timer.ok();
        }
    }
}

fn change_seat<D: SeatHandler + 'static, A: Clone + 'static>(
    stage: &WeakStage<D, A>,
    state: &mut D,
    changes: impl IntoIterator<Item = Change>,
) {
    let Some(stage) = stage.upgrade() else { return };
    for (id, grabs) in changes {
        stage.update(state, |seat| match grabs {
            Some(grabs) => seat.set_monitor(id, grabs),
            None => seat.remove_monitor(id),
        });
    }
}

fn sender_of(message: &Message) -> String {
    message.header().sender().map(ToString::to_string).unwrap_or_default()
}

/// Reads the answer to `GetConnectionCredentials`.
fn describe(name: &str, answer: &Message) -> Option<Caller> {
    let body = answer.body();
    let credentials: HashMap<&str, Variant<'_>> = body.deserialize().ok()?;
    let number = |key| u32::try_from(credentials.get(key)?).ok();
    Some(Caller { bus_name: name.into(), pid: number("ProcessID"), uid: number("UnixUserID") })
}
