//! The compositor's side of the bridge.

use std::sync::Arc;
use std::{io, thread};

use calloop::{LoopHandle, channel, ping};

use super::mailbox::{Mailbox, Report, Sender, Wanted};
use super::{Change, Event, Options, worker};
use crate::backend::wayland::{Keyboard, KeyboardHandler};

impl<D: KeyboardHandler> Keyboard<D> {
    /// Keeps the Xwayland on `display`, such as 1 for `:1`, in step with the seat.
    ///
    /// The bridge ends with the server or with the keyboard. `on_event` runs on `event_loop`.
    pub fn bridge_xwayland<'l>(
        &self,
        event_loop: &LoopHandle<'l, D>,
        display: u32,
        options: Options,
        mut on_event: impl FnMut(Event, &mut D) + 'l,
    ) -> io::Result<()> {
        let (bell, woken) = ping::make_ping()?;
        let (reports, received) = channel::channel();
        let mailbox = Arc::new(Mailbox::default());
        let sender = Sender { mailbox: mailbox.clone(), bell };

        let keyboard = self.downgrade();
        let on_report = move |report, (): &mut (), state: &mut D| {
            let (channel::Event::Msg(report), Some(keyboard)) = (report, keyboard.upgrade()) else {
                return;
            };
            match report {
                Report::Ready => on_event(Event::Ready, state),
                Report::Adopt(change) if keyboard.adopt(state, &change) => {
                    on_event(Event::Adopted, state);
                }
                Report::Adopt(_) => {}
                Report::Lost(error) => on_event(Event::Lost(error), state),
            }
        };
        event_loop.insert_source(received, on_report).map_err(|error| error.error)?;

        thread::Builder::new().name("keyloom-xwayland".into()).spawn(move || {
            let outcome = worker::run(display, options, &mailbox, woken, &reports);
            let mut contents = mailbox.open();
            (contents.is_closed, contents.socket, contents.wanted) = (true, None, None);
            if let Err(error) = outcome {
                let _ = reports.send(Report::Lost(io::Error::other(error)));
            }
        })?;
        let keyboard = self.downgrade();
        self.stage().before_each_sleep(move || {
            let Some(keyboard) = keyboard.upgrade() else { return false };
            let state = keyboard.stage().state();
            let indicators = state.seat.machine().indicators();
            sender.send(state.server.xwayland_keymap().map(|keymap| Wanted { keymap, indicators }))
        });
        Ok(())
    }

    /// Returns whether the seat's keymap has changed.
    fn adopt(&self, state: &mut D, change: &Change) -> bool {
        // The server holds the X client's form of the keymap, even if ours comes to the same text.
        self.stage().state().server.resend_xwayland_keymap();
        self.update(state, |seat| {
            let keymap = change.apply(seat.keymap());
            let is_new = keymap != *seat.keymap() || keymap.names() != seat.keymap().names();
            seat.set_keymap(keymap);
            is_new
        })
    }
}
