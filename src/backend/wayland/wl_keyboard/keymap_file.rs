//! Keymaps as the files that clients map.

use std::fs::File;
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::backend::wayland::memfd::{reopen, sealed_file, writable_file};
use crate::keymap::Keymap;
use crate::seat::ClientKeymap;
use crate::serialize::Format;

static HASHER: LazyLock<RandomState> = LazyLock::new(RandomState::new);

/// How a client may map the file that it is sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mapping {
    /// Privately, so one sealed file serves everyone.
    Private,
    /// Shared and writable, as before `wl_keyboard` version 7, so the client needs its own copy.
    Shared,
}

/// Stands for a keymap's text. The hash is keyed, so no client can aim at a collision.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Digest(u64);

#[derive(Debug)]
pub(super) struct KeymapFile {
    /// With the NUL that the protocol asks for.
    text: Box<[u8]>,
    digest: Digest,
    /// `None` while the process has no descriptor to spare.
    sealed: Option<File>,
    /// Opened ahead, so that the first key after a change of device does not wait for it.
    next: Option<File>,
}

impl KeymapFile {
    pub(super) fn new(keymap: &Keymap, format: Format) -> Self {
        let mut text = keymap.to_text(format).into_bytes();
        let digest = Digest(HASHER.hash_one(&text[..]));
        text.push(0);
        Self { sealed: sealed_file(&text).ok(), next: None, text: text.into(), digest }
    }

    pub(super) fn digest(&self) -> Digest {
        self.digest
    }

    pub(super) fn size(&self) -> u32 {
        self.text.len() as u32
    }

    /// A descriptor for one client.
    pub(super) fn open(&mut self, mapping: Mapping) -> io::Result<File> {
        let file = match (mapping, &mut self.sealed) {
            (Mapping::Shared, _) => writable_file(&self.text)?,
            (Mapping::Private, sealed) => {
                let sealed = match sealed {
                    Some(sealed) => sealed,
                    None => sealed.insert(sealed_file(&self.text)?),
                };
                match self.next.take() {
                    Some(next) => next,
                    // Without /proc, only a copy has an offset of its own.
                    None => reopen(sealed).or_else(|_| sealed_file(&self.text))?,
                }
            }
        };
        // The Wayland library duplicates the descriptor, and drops the client if that fails.
        drop(file.try_clone()?);
        Ok(file)
    }
}

/// The files of the keymaps that are in use.
#[derive(Debug, Default)]
pub(super) struct KeymapFiles {
    files: FxHashMap<ClientKeymap, KeymapFile>,
}

impl KeymapFiles {
    /// The file of a keymap. The first call writes it, so make that call before a key needs it.
    pub(super) fn get(&mut self, keymap: &ClientKeymap) -> &mut KeymapFile {
        let write = || KeymapFile::new(keymap.keymap(), Format::Client);
        self.files.entry(keymap.clone()).or_insert_with(write)
    }

    /// Opens the descriptor that the next client to need `keymap` is to get.
    pub(super) fn open_ahead(&mut self, keymap: &ClientKeymap) {
        if let Some(KeymapFile { sealed: Some(sealed), next: next @ None, .. }) =
            self.files.get_mut(keymap)
        {
            *next = reopen(sealed).ok();
        }
    }

    /// Closes the files of keymaps that nothing else refers to.
    pub(super) fn drop_unused(&mut self) {
        self.files.retain(|keymap, _| !keymap.is_last_handle());
    }

    /// The keymap that clients get as `text`, which is what an input method sends back.
    pub(super) fn keymap_with_text(&self, text: &[u8]) -> Option<Keymap> {
        let has_text = |file: &KeymapFile| file.text.strip_suffix(&[0]) == Some(text);
        self.files.iter().find(|(_, file)| has_text(file)).map(|(it, _)| it.keymap().clone())
    }
}
