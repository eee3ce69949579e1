//! Files that a person names on the command line, which may be pipes or standard input.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read};
use std::os::unix::fs::FileTypeExt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::sleep;
use std::time::{Duration, Instant};

use rustix::fs::{Mode, OFlags};

use crate::compile::limits::FILE_SIZE;
use crate::compile::source::unreadable;
use crate::config::{ConfigError, Source, Text};
use crate::diagnostic::{Code, Diagnostic};
use crate::serialize::Format;
use crate::x11;

/// How long the writer of a named pipe may take to open it.
const WRITER_WAIT: Duration = Duration::from_millis(500);

pub(super) fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

/// Reads a file, a pipe, or standard input for `-`, of at most `limit` bytes.
///
/// It waits for the end of a pipe, so it is not for an event loop.
pub fn read_input(path: &Path, limit: usize) -> Result<Text, ConfigError> {
    let (label, bytes) = if is_standard_input(path) {
        ("<stdin>".to_owned(), read_at_most(io::stdin().lock(), limit))
    } else {
        (path.display().to_string(), read_path(path, limit))
    };
    let bytes = bytes.map_err(|error| unreadable(&label, &error))?.into();
    Ok(Text { label, bytes })
}

fn read_path(path: &Path, limit: usize) -> io::Result<Vec<u8>> {
    // A blocking `open` would wait for ever on a pipe that nobody writes to.
    let flags = OFlags::RDONLY | OFlags::CLOEXEC | OFlags::NOCTTY | OFlags::NONBLOCK;
    let file = File::from(rustix::fs::open(path, flags, Mode::empty())?);
    rustix::fs::fcntl_setfl(&file, OFlags::empty())?;
    let is_pipe = file.metadata()?.file_type().is_fifo();
    let deadline = Instant::now() + WRITER_WAIT;
    loop {
        let bytes = read_at_most(&file, limit)?;
        if !is_pipe || !bytes.is_empty() {
            return Ok(bytes);
        }
        if Instant::now() > deadline {
            return Err(io::Error::other("it is a pipe, and nothing was written to it"));
        }
        sleep(Duration::from_millis(10));
    }
}

fn read_at_most(reader: impl Read, limit: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if reader.take((limit as u64).saturating_add(1)).read_to_end(&mut bytes)? > limit {
        let message = format!("it is larger than the limit of {limit} bytes");
        return Err(io::Error::new(io::ErrorKind::FileTooLarge, message));
    }
    Ok(bytes)
}

/// The content of each input that can be read only once, kept for a reload.
#[derive(Clone, Debug, Default)]
pub(super) struct Streams(Arc<Mutex<HashMap<PathBuf, Text>>>);

impl Streams {
    pub(super) fn source(&self, path: &Path) -> Result<Source, ConfigError> {
        let is_stream = is_standard_input(path) || path.metadata().is_ok_and(|it| !it.is_file());
        let mut texts = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if is_stream && !texts.contains_key(path) {
            texts.insert(path.to_owned(), read_input(path, FILE_SIZE)?);
        }
        Ok(texts.get(path).cloned().map_or_else(|| Source::File(path.to_owned()), Source::Text))
    }

    /// The keymap of an X server. A reload must not wait for it on a compositor's event loop.
    pub(super) fn display(&self, name: &str) -> Result<Source, ConfigError> {
        let label = format!("<display {name}>");
        let mut texts = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(text) = texts.get(Path::new(&label)) {
            return Ok(Source::Text(text.clone()));
        }
        let keymap = x11::read_keymap(name).map_err(|error| {
            let message = format!("cannot read the keymap of the X display `{name}`: {error}");
            Diagnostic::error(Code::UnreadableDisplay, message)
        })?;
        let text = Text { label, bytes: keymap.to_text(Format::Full).as_bytes().into() };
        texts.insert(text.label.clone().into(), text.clone());
        Ok(Source::Text(text))
    }
}
