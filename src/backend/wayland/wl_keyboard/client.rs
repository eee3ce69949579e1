//! The keyboard objects of one client, and how keymaps get to them.

use std::io;
use std::time::Duration;

use smithay::reexports::wayland_server::backend::{ClientId, Handle};

use super::keymap_file::{Audience, KeymapFiles};
use super::resource::KeyboardResource;
use crate::backend::wayland::convert::now;
use crate::machine::Time;
use crate::seat::{ClientKeymap, RepeatInfo};

/// How long to wait before trying again to send a keymap.
const RETRY_DELAY: Duration = Duration::from_millis(200);
/// How many keymaps may wait for a client that is being typed into and does not read. Each holds a
/// descriptor of the compositor's.
const BACKLOG_LIMIT: usize = 128;

pub(super) struct ClientKeyboards {
    pub(super) id: ClientId,
    pub(super) audience: Audience,
    pub(super) resources: Vec<KeyboardResource>,
    /// The keymaps that were queued since its socket was last found to have room.
    backlog: usize,
    /// What it was last sent. Kept only for an X server, so that an idle client holds none alive.
    pub(super) x_keymap: Option<ClientKeymap>,
}

impl ClientKeyboards {
    pub(super) fn new(id: ClientId, audience: Audience) -> Self {
        Self { id, audience, resources: Vec::new(), backlog: 0, x_keymap: None }
    }

    pub(super) fn has_backlog(&self) -> bool {
        self.backlog > 0
    }
}

/// Whether a keymap can wait until its client reads again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Urgency {
    BeforeKeys,
    CanWait,
}

/// Sends keymaps, and remembers when one could not be sent.
pub(super) struct KeymapSender {
    pub(super) files: KeymapFiles,
    pub(super) repeat: Option<RepeatInfo>,
    pub(super) retry_at: Option<Time>,
    backend: Handle,
}

impl KeymapSender {
    pub(super) fn new(backend: Handle, repeat: Option<RepeatInfo>) -> Self {
        Self { files: KeymapFiles::default(), repeat, retry_at: None, backend }
    }

    /// Sends `keymap` and the repeat settings to the objects that lack them.
    ///
    /// After a failure the client goes on with the keymap that it has.
    pub(super) fn send(
        &mut self,
        client: &mut ClientKeyboards,
        keymap: &ClientKeymap,
        urgency: Urgency,
    ) {
        match self.send_keymap(client, keymap, urgency) {
            Ok(()) if client.audience == Audience::Xwayland => {
                client.x_keymap = Some(keymap.clone());
            }
            Ok(()) => {}
            Err(error) => {
                if self.retry_at.is_none() && error.kind() != io::ErrorKind::WouldBlock {
                    tracing::warn!("cannot send a keymap, and will try again: {error}");
                }
                self.retry_at.get_or_insert_with(|| now() + RETRY_DELAY);
            }
        }
        client.resources.iter_mut().for_each(|resource| resource.repeat_info(self.repeat));
    }

    fn send_keymap(
        &mut self,
        client: &mut ClientKeyboards,
        keymap: &ClientKeymap,
        urgency: Urgency,
    ) -> io::Result<()> {
        let file = self.files.get(keymap, client.audience);
        for resource in &mut client.resources {
            if resource.has_keymap(file) {
                continue;
            }
            match self.backend.flush(Some(client.id.clone())) {
                Ok(()) => client.backlog = 0,
                Err(_) if urgency == Urgency::BeforeKeys && client.backlog < BACKLOG_LIMIT => {
                    client.backlog += 1;
                }
                Err(_) => return Err(io::ErrorKind::WouldBlock.into()),
            }
            resource.keymap(file)?;
        }
        Ok(())
    }

    /// Writes out what is queued for a client, as far as its socket takes it.
    pub(super) fn flush(&mut self, client: &ClientId) {
        let _ = self.backend.flush(Some(client.clone()));
    }
}
