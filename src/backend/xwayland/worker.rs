//! The bridge's thread. Each round reads what the server has, and writes only what is wrong.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use calloop::channel::Sender;
use calloop::generic::Generic;
use calloop::ping::PingSource;
use calloop::{EventLoop, Interest, Mode, PostAction};
use x11rb::protocol::xkb::{ConnectionExt as _, DeviceSpec, NameDetail};
use x11rb::protocol::xproto::Atom;
use x11rb::wrapper::ConnectionExt as _;

use super::adopt::Adoption;
use super::server::{MASTER, News, Server};
use super::snapshot::Snapshot;
use super::{Mailbox, Options, Report, Result, Wanted};
use crate::keymap::Keymap;
use crate::serialize::{Format, XWAYLAND_COMPAT_NAME};

/// How long X clients are kept waiting for an Xwayland that shows no sign of the seat's keymap.
const START_TIME_LIMIT: Duration = Duration::from_secs(10);
/// How often the keymap is read again because it changed while it was being read.
const REREAD_LIMIT: usize = 8;
/// How many things that X cannot hold are logged, since virtual keyboards can go on for ever.
const REPORT_LIMIT: usize = 64;

struct Worker {
    server: Server,
    /// The name of the compatibility section in a keymap that came through `wl_keyboard`.
    our_mark: Atom,
    /// Whether the Wayland keyboard was last seen with such a keymap.
    has_our_keymap: bool,
    shown: Option<Wanted>,
    adoption: Option<Adoption>,
    reported: BTreeSet<String>,
}

pub(super) fn run(
    display: u32,
    options: Options,
    mailbox: &Mailbox,
    woken: PingSource,
    events: &Sender<Report>,
) -> Result<()> {
    let mut server = Server::connect(display)?;
    mailbox.open().socket = Some(server.socket()?.into());
    let mut waiter = EventLoop::<()>::try_new()?;
    let readable = Generic::new(server.socket()?, Interest::READ, Mode::Level);
    waiter
        .handle()
        .insert_source(readable, |_, _, ()| Ok(PostAction::Continue))
        .map_err(|it| it.error)?;
    waiter.handle().insert_source(woken, |(), _, ()| {}).map_err(|it| it.error)?;
    server.listen()?;
    let our_mark = server.atom(XWAYLAND_COMPAT_NAME)?;
    let adoption = options.adoption.map(Adoption::new);
    let mut worker = Worker {
        server,
        our_mark,
        has_our_keymap: false,
        shown: None,
        adoption,
        reported: BTreeSet::new(),
    };
    let mut start_deadline = Some(Instant::now() + START_TIME_LIMIT);
    let mut news = News { reloaded: true, ..News::default() };
    while !mailbox.open().is_closed {
        let wanted = mailbox.open().wanted.clone();
        if let Some(wanted) = wanted {
            worker.keep_right(&wanted, std::mem::take(&mut news))?;
            if let Some(adoption) = &mut worker.adoption
                && let Some(change) = adoption.settle(&worker.server, wanted.keymap.layouts())?
            {
                let _ = events.send(Report::Adopt(change));
            }
        }
        worker.server.connection.sync()?;
        if start_deadline.take_if(|it| worker.has_our_keymap || *it <= Instant::now()).is_some() {
            if !worker.has_our_keymap {
                tracing::warn!("Xwayland has not taken the seat's keymap");
            }
            let _ = events.send(Report::Ready);
        }
        // Waiting for a reply reads events too, which then no longer make the socket readable.
        worker.server.read_events(&mut news)?;
        if worker.shown.is_none() || !(news.concerns_keymap() || news.indicators) {
            let deadlines = [start_deadline, worker.adoption.as_ref().and_then(Adoption::deadline)];
            let deadline = deadlines.into_iter().flatten().min();
            waiter.dispatch(
                deadline.map(|it| it.saturating_duration_since(Instant::now())),
                &mut (),
            )?;
            worker.server.read_events(&mut news)?;
        }
    }
    Ok(())
}

impl Worker {
    fn keep_right(&mut self, wanted: &Wanted, mut news: News) -> Result<()> {
        let shown = self.shown.replace(wanted.clone());
        // Two keymaps can differ in their names or actions alone, and then Xwayland is sent nothing.
        let is_new = shown.as_ref().is_none_or(|it| it.keymap != wanted.keymap);
        if is_new {
            self.report_omissions(wanted.keymap.keymap());
        }
        if let Some(device) =
            self.server.devices.wayland.filter(|_| is_new || news.concerns_keymap())
        {
            let mut snapshot = self.read(device, &mut news)?;
            self.has_our_keymap = snapshot.names.value_list.compat_name == Some(self.our_mark);
            if let Some(adoption) = &mut self.adoption {
                adoption.observe(&snapshot, &news, self.has_our_keymap);
            }
            if snapshot.disarm() {
                snapshot.write_actions(&self.server, device)?;
                snapshot.write_compat(&self.server, device)?;
                snapshot.write_compat(&self.server, MASTER)?;
            }
            if self.has_our_keymap && (is_new || news.reloaded) {
                self.complete(snapshot, wanted.keymap.keymap())?;
            }
        }
        if is_new || news.indicators || shown.is_none_or(|it| it.indicators != wanted.indicators) {
            self.server.show_indicators(wanted.indicators.bits())?;
        }
        Ok(())
    }

    /// A change of keyboard brings the same keymaps back again and again, so each is said once.
    fn report_omissions(&mut self, keymap: &Keymap) {
        for omission in keymap.omissions(Format::Xwayland) {
            if self.reported.len() < REPORT_LIMIT && self.reported.insert(omission.message.clone())
            {
                tracing::warn!("{omission}");
            }
        }
    }

    /// The keymap of `device`, with `news` brought up to the same moment.
    fn read(&mut self, device: DeviceSpec, news: &mut News) -> Result<Snapshot> {
        for _ in 0..REREAD_LIMIT {
            let snapshot = Snapshot::read(&self.server, device)?;
            if !self.server.read_events(news)? {
                return Ok(snapshot);
            }
        }
        Snapshot::read(&self.server, device)
    }

    /// Does what Xwayland leaves undone when it is sent a keymap.
    fn complete(&self, mut snapshot: Snapshot, keymap: &Keymap) -> Result<()> {
        let server = &self.server;
        // A keymap that arrives while the devices are being set up does not reach the master.
        let master = server.connection.xkb_get_names(MASTER, NameDetail::COMPAT)?.reply()?;
        if master.value_list.compat_name != Some(self.our_mark) {
            snapshot.write(server, master.device_id.into())?;
        }
        if let Some(xtest) = server.devices.xtest {
            snapshot.arm(keymap);
            snapshot.write(server, xtest)?;
        }
        server.set_repeating_keys(keymap)?;
        server.set_rules_names(keymap.names())
    }
}
