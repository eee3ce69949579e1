//! What to ask of locale1, and when.

use std::collections::HashMap;

use tracing::{debug, warn};
use zbus::message::Type;
use zbus::{Message, Variant};

use crate::backend::dbus::{self, Bus, DAEMON, Event, Serial};
use crate::keymap::Names;
use crate::system::locale1::{self, NAME, PATH, PROPERTIES};
use crate::system::{self, FILES};

/// A signal is only a reason to ask, since it may leave out the values and any peer can send one.
#[derive(Default)]
pub(super) struct Client {
    /// The `GetAll` that has no answer yet.
    pending_call: Option<Serial>,
    /// Whether a signal has come since it was sent.
    is_outdated: bool,
    reported: Option<Names>,
}

impl Client {
    /// The names, if they are news.
    pub(super) fn handle(&mut self, event: Event, bus: &Bus) -> Option<Names> {
        let names = match event {
            Event::Connected => {
                let owner = format!("sender='{DAEMON}',member='NameOwnerChanged',arg0='{NAME}'");
                let values = format!("sender='{NAME}',path='{PATH}',member='PropertiesChanged'");
                bus.send(dbus::add_match(&owner));
                bus.send(dbus::add_match(&values));
                self.ask(bus);
                None
            }
            Event::Message(message) => self.receive(&message, bus),
            Event::Lost(error) => {
                debug!("the system bus is not there: {error}");
                self.fallback()
            }
        };
        names.filter(|names| self.reported.replace(names.clone()).as_ref() != Some(names))
    }

    fn ask(&mut self, bus: &Bus) {
        let call = Message::method_call(PATH, "GetAll").interface(PROPERTIES).destination(NAME);
        (self.pending_call, self.is_outdated) = (bus.send(call.build(&NAME)), false);
    }

    fn receive(&mut self, message: &Message, bus: &Bus) -> Option<Names> {
        let is_answer =
            self.pending_call.take_if(|it| Some(*it) == message.header().reply_serial());
        // The service exits when it is idle, and to ask then would start it again.
        self.is_outdated |= dbus::is_signal(message, "PropertiesChanged")
            || dbus::owner_change(message).is_some_and(|(_, owner)| !owner.is_empty());
        if self.is_outdated && self.pending_call.is_none() {
            self.ask(bus);
        }
        match is_answer.map(|_| message.message_type())? {
            Type::MethodReturn => names_in(message)
                .inspect_err(|reason| warn!("locale1's answer is ignored: {reason}"))
                .ok()
                .or_else(|| self.fallback()),
            _ => self.fallback(),
        }
    }

    /// What the service has said outlasts the service.
    fn fallback(&self) -> Option<Names> {
        self.reported.is_none().then(|| system::names_in_files(FILES))
    }
}

fn names_in(answer: &Message) -> Result<Names, String> {
    let (body, mut names) = (answer.body(), Names::new());
    let properties: HashMap<&str, Variant<'_>> = body.deserialize().map_err(|it| it.to_string())?;
    for (property, value) in &properties {
        if let Some(name) = locale1::field(&mut names, property) {
            let text =
                String::try_from(value).map_err(|_| format!("`{property}` is not a string"))?;
            *name = Some(text).filter(|text| !text.is_empty());
        }
    }
    Ok(names)
}
