//! The desktop's services: remote input and screen readers. `config` follows the system's layout.

use std::cell::Cell;
use std::path::PathBuf;
use std::rc::Rc;
use std::time::Duration;

use anyhow::{Context, Result};
use keyloom::backend::libei::EisServer;
use keyloom::backend::screen_reader::{Event, KeyboardMonitor};
use tracing::warn;

use crate::state::Demo;

const LONGEST_WAIT_FOR_THE_BUS: Duration = Duration::from_secs(2);

/// The filters here accept any program of the user's. A real compositor admits only those it trusts.
impl Demo {
    /// Returns the value for `LIBEI_SOCKET`.
    pub fn serve_libei(&mut self) -> Result<PathBuf> {
        let path = self.socket.runtime_dir.join(&self.socket.name).with_extension("eis");
        let mut server = EisServer::new(self.keys.keyboard.stage(), &self.event_loop);
        let user = rustix::process::getuid().as_raw();
        (server.listen(&path, move |peer, _| peer.uid == user))
            .with_context(|| format!("cannot listen on {}", path.display()))?;
        self.keys.libei = Some(server);
        Ok(path)
    }

    /// `when_ready` is called once a screen reader would find the service, or for now cannot.
    pub fn serve_screen_readers(&mut self, when_ready: fn(&mut Self)) {
        let pending = Rc::new(Cell::new(Some(when_ready)));
        let go_on = move |demo: &mut Self| pending.take().into_iter().for_each(|it| it(demo));
        self.after(LONGEST_WAIT_FOR_THE_BUS, go_on.clone());
        let on_event = move |event, demo: &mut Self| {
            if let Event::Unavailable(error) = event {
                warn!("screen readers cannot be served for now: {error}");
            }
            go_on(demo);
        };
        let (stage, user) = (self.keys.keyboard.stage(), rustix::process::getuid().as_raw());
        KeyboardMonitor::start(
            stage,
            &self.event_loop,
            move |it, _| it.uid == Some(user),
            on_event,
        );
    }
}
