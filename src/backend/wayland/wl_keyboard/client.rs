//! The keyboard objects of one client, and how keymaps get to them.

use std::io;
use std::time::Duration;

use smithay::reexports::wayland_server::backend::{ClientId, Handle};

use super::keymap_file::KeymapFiles;
use super::resource::KeyboardResource;
use super::x_keyboard::XKeyboard;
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
    pub(super) resources: Vec<KeyboardResource>,
    /// The keymaps that were queued since its socket was last found to have room.
    backlog: usize,
    /// If it is an X server.
    pub(super) x_keyboard: Option<Box<XKeyboard>>,
}

impl ClientKeyboards {
    pub(super) fn new(id: ClientId) -> Self {
        Self { id, resources: Vec::new(), backlog: 0, x_keyboard: None }
    }

    pub(super) fn as_x(&mut self) -> Option<(&mut XKeyboard, &mut [KeyboardResource])> {
        Some((self.x_keyboard.as_mut()?, &mut self.resources))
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

    /// Sends `keymap` and the repeat settings to the objects that lack them. An X server is sent
    /// its own keymap, which then has the layouts of `keymap`.
    ///
    /// After a failure the client goes on with the keymap that it has.
    pub(super) fn send(
        &mut self,
        client: &mut ClientKeyboards,
        keymap: &ClientKeymap,
        urgency: Urgency,
    ) {
        if let Err(error) = self.send_keymap(client, keymap, urgency) {
            if self.retry_at.is_none() && error.kind() != io::ErrorKind::WouldBlock {
                tracing::warn!("cannot send a keymap, and will try again: {error}");
            }
            self.retry_at.get_or_insert_with(|| now() + RETRY_DELAY);
        }
        client.resources.iter_mut().for_each(|resource| resource.repeat_info(self.repeat));
    }

    fn send_keymap(
        &mut self,
        client: &mut ClientKeyboards,
        keymap: &ClientKeymap,
        urgency: Urgency,
    ) -> io::Result<()> {
        let file = match client.x_keyboard.as_deref_mut() {
            None => self.files.get(keymap),
            Some(x_keyboard) => {
                x_keyboard.prepare(keymap.keymap());
                if std::mem::take(&mut x_keyboard.must_resend) {
                    client.resources.iter_mut().for_each(KeyboardResource::forget_keymap);
                }
                &mut x_keyboard.file
            }
        };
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
