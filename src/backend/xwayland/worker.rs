//! The bridge's thread. Each round reads what the server has, and writes only what is wrong.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::{Duration, Instant};

use calloop::channel::Sender;
use calloop::generic::Generic;
use calloop::ping::PingSource;
use calloop::{EventLoop, Interest, Mode, PostAction};
use x11rb::protocol::xkb::{ConnectionExt as _, DeviceSpec, NameDetail};
use x11rb::protocol::xproto::{Atom, ConnectionExt as _};
use x11rb::wrapper::ConnectionExt as _;

use super::adopt::Adoption;
use super::client_keymap::ClientChanges;
use super::events::{Changes, Listener};
use super::server::Server;
use super::shared::{Report, ServerConfig, Shared};
use super::{Options, Result};
use crate::core_protocol::StableKeymap;
use crate::keymap::Keymap;
use crate::serialize::{Format, XWAYLAND_COMPAT_NAME};
use crate::x11::CORE_KEYBOARD;
use crate::x11::connect::Socket;
use crate::x11::snapshot::Snapshot;

/// How long X clients are kept waiting for an Xwayland that shows no sign of the seat's keymap.
const START_TIME_LIMIT: Duration = Duration::from_secs(10);
/// How often a server that is not there yet is tried.
const CONNECT_INTERVAL: Duration = Duration::from_millis(100);
/// How many things that X cannot hold are logged.
const REPORT_LIMIT: usize = 64;

struct Worker<'a> {
    server: Server,
    listener: Listener,
    reports: &'a Sender<Report>,
    /// The name of the compatibility section in a keymap that came through `wl_keyboard`.
    our_compat_name: Atom,
    /// Whether the Wayland keyboard was last seen with such a keymap.
    has_our_keymap: bool,
    shown: Option<ServerConfig>,
    client_changes: ClientChanges,
    adoption: Option<Adoption>,
    logged_omissions: BTreeSet<String>,
    has_logged_refusal: bool,
}

pub(super) fn run(
    display: u32,
    options: Options,
    shared: &Shared,
    woken: PingSource,
    reports: &Sender<Report>,
) -> Result<()> {
    let mut waiter = EventLoop::<()>::try_new()?;
    waiter.handle().insert_source(woken, |(), _, ()| {}).map_err(|it| it.error)?;
    let socket = loop {
        match Socket::open(&format!(":{display}")) {
            Ok(socket) => break socket,
            Err(error) if !options.waits_for_server => return Err(error.into()),
            Err(_) if shared.lock().is_closed => return Ok(()),
            Err(_) => waiter.dispatch(CONNECT_INTERVAL, &mut ())?,
        }
    };
    shared.lock().socket = Some(socket.handle()?);
    let readable = Generic::new(socket.handle()?, Interest::READ, Mode::Level);
    let ignore = |_, _: &mut _, _: &mut ()| Ok(PostAction::Continue);
    waiter.handle().insert_source(readable, ignore).map_err(|it| it.error)?;
    if shared.lock().is_closed {
        return Ok(());
    }
    let mut worker = Worker::new(Server::new(socket.handshake()?)?, options, reports)?;
    worker.report(Report::Connected);
    let mut start_deadline = Some(Instant::now() + START_TIME_LIMIT);
    let mut changes = Changes { reloaded: true, ..Changes::default() };
    while !shared.lock().is_closed {
        let wanted = shared.lock().wanted.clone();
        if let Some(wanted) = wanted {
            worker.synchronize(&wanted, std::mem::take(&mut changes))?;
        }
        worker.server.connection.sync()?;
        if start_deadline.take_if(|it| worker.has_our_keymap || *it <= Instant::now()).is_some() {
            if !worker.has_our_keymap {
                tracing::warn!("Xwayland has not taken the seat's keymap");
            }
            let _ = reports.send(Report::Ready);
        }
        // Waiting for a reply reads events too, which then no longer make the socket readable.
        worker.listener.read(&mut worker.server, &mut changes)?;
        worker.log_refusal(&changes);
        if worker.shown.is_none() || changes.is_empty() {
            let deadlines = [start_deadline, worker.adoption.as_ref().and_then(Adoption::deadline)];
            let deadline = deadlines.into_iter().flatten().min();
            let timeout = deadline.map(|it| it.saturating_duration_since(Instant::now()));
            waiter.dispatch(timeout, &mut ())?;
            worker.listener.read(&mut worker.server, &mut changes)?;
        }
    }
    Ok(())
}

impl<'a> Worker<'a> {
    fn new(mut server: Server, options: Options, reports: &'a Sender<Report>) -> Result<Self> {
        Ok(Self {
            listener: Listener::new(&mut server, options.adoption.is_some())?,
            our_compat_name: server.atom(XWAYLAND_COMPAT_NAME)?,
            server,
            reports,
            has_our_keymap: false,
            shown: None,
            client_changes: ClientChanges::default(),
            adoption: options.adoption.map(Adoption::new),
            logged_omissions: BTreeSet::new(),
            has_logged_refusal: false,
        })
    }

    fn report(&self, report: Report) {
        let _ = self.reports.send(report);
    }

    fn synchronize(&mut self, wanted: &ServerConfig, mut changes: Changes) -> Result<()> {
        let shown = self.shown.replace(wanted.clone());
        // Two keymaps can differ in their names or actions alone, and then Xwayland is sent nothing.
        let is_new = shown.as_ref().is_none_or(|it| !Arc::ptr_eq(&it.keymap, &wanted.keymap));
        if is_new {
            self.log_omissions(wanted.keymap.base());
        }
        if let Some(device) = self.server.keyboards.wayland
            && (is_new || changes.concern_keymap())
        {
            self.follow_keymap(device, &wanted.keymap, is_new, &mut changes)?;
        }
        if shown.as_ref().is_none_or(|it| it.repeats != wanted.repeats) {
            self.server.switch_repeat(wanted.repeats)?;
        }
        if changes.indicators || shown.as_ref() != Some(wanted) {
            self.server.show_indicators(wanted.indicators.bits())?;
        }
        changes.locks.into_iter().for_each(|change| self.report(Report::Locks(change)));
        if changes.repeat_rate {
            self.report(Report::Repeat(self.server.repeat_rate()?));
        }
        if let Some(adoption) = &mut self.adoption
            && let Some(adopted) = adoption.settle(&self.server, wanted.keymap.source())?
        {
            self.report(Report::Adopt(adopted));
        }
        Ok(())
    }

    fn follow_keymap(
        &mut self,
        device: DeviceSpec,
        keymap: &Arc<StableKeymap>,
        is_new: bool,
        changes: &mut Changes,
    ) -> Result<()> {
        // What a client loaded between the reading and the last write would be overwritten.
        self.server.connection.grab_server()?;
        let snapshot = loop {
            let snapshot = Snapshot::read(&self.server.connection, device)?;
            if !self.listener.read(&mut self.server, changes)? {
                break snapshot;
            }
        };
        let mut stripped = snapshot.clone();
        stripped.strip_actions();
        if snapshot.has_actions() && self.server.write_actions(device, &stripped)? {
            self.server.write_compat(device, &stripped)?;
            let master = self.server.connection.xkb_get_state(CORE_KEYBOARD)?.reply()?.device_id;
            self.server.write_compat(master.into(), &stripped)?;
        }

        self.has_our_keymap = snapshot.names.value_list.compat_name == Some(self.our_compat_name);
        let (server, is_ours) = (&self.server, self.has_our_keymap);
        let change = self.client_changes.observe(server, snapshot, is_ours, changes, keymap)?;
        if let Some(keymap) = self.client_changes.keymap_to_report(change.as_ref(), changes) {
            self.report(Report::ClientKeymap(keymap));
        }
        if let Some(adoption) = self.adoption.as_mut().filter(|_| changes.concern_keymap()) {
            adoption.observe(change, changes.reloaded && is_ours);
        }
        if is_ours && (is_new || changes.reloaded) {
            self.complete(stripped, keymap)?;
        }
        self.server.connection.ungrab_server()?;
        Ok(())
    }

    /// Does what Xwayland leaves undone when it is sent a keymap.
    fn complete(&self, mut snapshot: Snapshot, keymap: &StableKeymap) -> Result<()> {
        let server = &self.server;
        server.set_repeating_keys(keymap.keymap())?;
        // A keymap that arrives while the devices are being set up does not reach the master.
        let master = server.connection.xkb_get_names(CORE_KEYBOARD, NameDetail::COMPAT)?.reply()?;
        if master.value_list.compat_name != Some(self.our_compat_name) {
            server.write_keymap(master.device_id.into(), &snapshot)?;
        }
        if let Some(xtest) = server.keyboards.xtest {
            snapshot.add_state_actions(keymap.keymap());
            server.write_keymap(xtest, &snapshot)?;
        }
        server.set_rules_names(keymap.base().names())
    }

    fn log_omissions(&mut self, keymap: &Keymap) {
        for omission in keymap.omissions(Format::Xwayland) {
            let logged = &mut self.logged_omissions;
            if logged.len() < REPORT_LIMIT && logged.insert(omission.message.clone()) {
                tracing::warn!("{omission}");
            }
        }
    }

    /// A write also fails if the compositor sends a keymap meanwhile. The next round makes up for that.
    fn log_refusal(&mut self, changes: &Changes) {
        if let Some(error) = self.server.refusal.take()
            && !changes.reloaded
            && !std::mem::replace(&mut self.has_logged_refusal, true)
        {
            tracing::warn!(
                "Xwayland refuses changes to its keymap ({error:?}), \
                so xdotool may type in another layout"
            );
        }
    }
}
