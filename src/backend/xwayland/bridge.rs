//! The compositor's side of the bridge.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::{io, thread};

use calloop::{LoopHandle, channel, ping};
use smithay::reexports::wayland_server::backend::ClientId;

use super::shared::{Adopted, LockChange, Report, Sender, ServerConfig, Shared};
use super::{Event, Options, worker};
use crate::backend::wayland::{Keyboard, KeyboardHandler, ModifierKeys, XKeyboard};
use crate::keymap::{Group, Keymap};
use crate::machine::{Indicators, Machine};
use crate::seat::Seat;

impl<D: KeyboardHandler> Keyboard<D> {
    /// Keeps the Xwayland on `display`, such as 1 for `:1`, in step with the seat.
    ///
    /// The bridge ends with the server or with the keyboard. `on_event` runs on `event_loop`.
    /// [The module](super) has an example.
    #[doc(alias = "XWayland", alias = "X11Wm")]
    pub fn bridge_xwayland<'l>(
        &self,
        event_loop: &LoopHandle<'l, D>,
        display: u32,
        options: Options,
        mut on_event: impl FnMut(Event, &mut D) + 'l,
    ) -> io::Result<()> {
        let (ping, woken) = ping::make_ping()?;
        let (reports, received) = channel::channel();
        let shared = Arc::new(Shared::default());
        let sender = Sender { shared: shared.clone(), ping };
        let bridge = Rc::new(Bridge { client: RefCell::new(None) });
        let adopts = options.adopts_changes();

        let (keyboard, own) = (self.downgrade(), bridge.clone());
        let on_report = move |report, (): &mut (), state: &mut D| {
            if let (channel::Event::Msg(report), Some(keyboard)) = (report, keyboard.upgrade())
                && let Some(event) = own.take_report(&keyboard, state, report)
            {
                on_event(event, state);
            }
        };
        event_loop.insert_source(received, on_report).map_err(|error| error.error)?;

        let log = tracing::dispatcher::get_default(Clone::clone);
        thread::Builder::new().name("keyloom-xwayland".into()).spawn(move || {
            let run = || worker::run(display, options, &shared, woken, &reports);
            let outcome = tracing::dispatcher::with_default(&log, run);
            let mut contents = shared.lock();
            (contents.is_closed, contents.socket, contents.wanted) = (true, None, None);
            if let Err(error) = outcome {
                let _ = reports.send(Report::Lost(io::Error::other(error)));
            }
        })?;
        let keyboard = self.downgrade();
        self.stage().before_each_sleep(move || {
            let Some(keyboard) = keyboard.upgrade() else { return false };
            sender.send(bridge.with_server(&keyboard, |server, seat| {
                server.state.is_shared = adopts;
                let indicators = indicators_in(server.written.base(), seat.machine());
                let repeats = seat.repeat_info().is_some();
                ServerConfig { keymap: server.written.clone(), indicators, repeats }
            }))
        });
        Ok(())
    }
}

struct Bridge {
    /// The Wayland client that is the server, or that stands between.
    client: RefCell<Option<ClientId>>,
}

impl Bridge {
    fn with_server<D: KeyboardHandler, R>(
        &self,
        keyboard: &Keyboard<D>,
        access: impl FnOnce(&mut XKeyboard, &Seat<D::Action>) -> R,
    ) -> Option<R> {
        let own = &mut *keyboard.stage().state();
        Some(access(own.server.x_keyboard(&mut self.client.borrow_mut())?, &own.seat))
    }

    fn take_report<D: KeyboardHandler>(
        &self,
        keyboard: &Keyboard<D>,
        state: &mut D,
        report: Report,
    ) -> Option<Event> {
        match report {
            Report::Ready => return Some(Event::Ready),
            Report::Lost(error) => return Some(Event::Lost(error)),
            // A bridge that had to wait may have taken another server for its own.
            Report::Connected => *self.client.borrow_mut() = None,
            Report::ClientKeymap(keymap) => self.with_server(keyboard, |server, seat| {
                let (machine, base) = (seat.machine(), server.written.base());
                server.client_keymap = keymap.map(|it| ModifierKeys::new(it, machine, base));
            })?,
            Report::Adopt(adopted) => return self.adopt_keymap(keyboard, state, adopted),
            Report::Locks(change) => self.adopt_locks(keyboard, state, change),
            Report::Repeat(repeat) => keyboard.update(state, |seat| {
                let mut settings = *seat.settings();
                (settings.repeat_delay, settings.repeat_interval) = (repeat.delay, repeat.interval);
                seat.set_settings(&settings);
            }),
        }
        None
    }

    fn adopt_keymap<D: KeyboardHandler>(
        &self,
        keyboard: &Keyboard<D>,
        state: &mut D,
        Adopted { keymap, layout }: Adopted,
    ) -> Option<Event> {
        // The server holds the X client's form of the keymap, even if ours comes to the same text.
        self.with_server(keyboard, |server, _| {
            (server.client_keymap, server.must_resend) = (None, true);
        });
        keyboard.update(state, |seat| {
            let is_new = keymap != *seat.keymap() || keymap.names() != seat.keymap().names();
            seat.set_keymap(keymap);
            layout.into_iter().for_each(|layout| seat.set_layout(layout));
            is_new.then_some(Event::Adopted)
        })
    }

    fn adopt_locks<D: KeyboardHandler>(
        &self,
        keyboard: &Keyboard<D>,
        state: &mut D,
        change: LockChange,
    ) {
        let layout = self.with_server(keyboard, |server, seat| {
            server.state.note_locks(change.mods, change.group);
            change.has_changed_group.then(|| layout_in_group(server, seat, change.group))?
        });
        keyboard.update(state, |seat| {
            seat.with_machine(|it, _, out| it.lock_mods(change.changed_mods, change.mods, out));
            layout.flatten().into_iter().for_each(|layout| seat.set_layout(layout));
        });
    }
}

/// The layout that a group of the server is, for the keyboard that was used last.
fn layout_in_group<A: Clone>(server: &XKeyboard, seat: &Seat<A>, group: Group) -> Option<Group> {
    if seat.machine().keymap() == server.written.source() {
        return (group.index() < server.written.base().group_count()).then_some(group);
    }
    let (keymap, _) = seat.physical_view();
    keymap.layouts().get(server.layout_in_group(keymap.keymap(), group)?.index()).copied()
}

/// A device's own keymap may number its indicators in another way than the server's.
fn indicators_in(keymap: &Keymap, machine: &Machine) -> Indicators {
    let all = machine.keymap().indicators().iter();
    let lit = all.filter(|it| machine.indicators().contains(it.index()));
    let indices = lit.filter_map(|it| Some(keymap.indicator_named(it.name())?.index().index()));
    Indicators::from_bits(indices.fold(0, |bits, index| bits | 1 << index))
}
