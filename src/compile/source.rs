//! Source text, and reading it safely from a file.

use std::borrow::Cow;
use std::cell::RefCell;
use std::io;
use std::os::fd::AsFd;
use std::path::Path;
use std::time::{Duration, SystemTime};

use compact_str::CompactString;
use rustix::buffer::spare_capacity;
use rustix::fs::{CWD, FileType, Mode, OFlags, Stat};
use rustix::io::retry_on_intr;

use super::limits;
use super::syntax::{HeaderIndex, SectionKind};
use crate::diagnostic::{Code, Diagnostic};

/// The decoded text of a file, or text that the caller gave.
#[derive(Debug)]
pub(crate) struct Source<'a> {
    pub(crate) text: Cow<'a, str>,
    pub(super) origin: Origin<'a>,
    /// False if the file goes on after `text`.
    pub(super) is_whole: bool,
    pub(super) headers: RefCell<HeaderIndex>,
}

#[derive(Debug)]
pub(super) enum Origin<'a> {
    /// Given by the caller.
    Labelled(Cow<'a, str>),
    BuiltIn(SectionKind),
    /// A path such as `symbols/us` in a folder of the search path.
    InFolder(&'a Path, CompactString),
}

impl<'a> Source<'a> {
    pub(super) fn labelled(label: impl Into<Cow<'a, str>>, text: impl Into<Cow<'a, str>>) -> Self {
        Self::new(text, Origin::Labelled(label.into()), true)
    }

    pub(super) fn new(text: impl Into<Cow<'a, str>>, origin: Origin<'a>, is_whole: bool) -> Self {
        Self { text: text.into(), origin, is_whole, headers: RefCell::default() }
    }

    /// What diagnostics call it.
    pub(super) fn label(&self) -> String {
        match &self.origin {
            Origin::Labelled(label) => label.clone().into_owned(),
            Origin::BuiltIn(kind) => format!("built-in {}", kind.folder()),
            Origin::InFolder(folder, path) => folder.join(path.as_str()).display().to_string(),
        }
    }

    pub(super) fn folder(&self) -> Option<&'a Path> {
        match self.origin {
            Origin::Labelled(_) | Origin::BuiltIn(_) => None,
            Origin::InFolder(folder, _) => Some(folder),
        }
    }
}

/// What changes when a file is edited, replaced or removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Stamp {
    identity: (u64, u64),
    size: u64,
    changed: Duration,
}

impl Stamp {
    /// File times advance in ticks, so an edit this soon after another may leave them as they are.
    const TICK: Duration = Duration::from_secs(2);

    // The fields of `Stat` have other widths on other architectures.
    #[allow(clippy::unnecessary_cast)]
    fn new(status: &Stat) -> Self {
        Self {
            identity: (status.st_dev as u64, status.st_ino as u64),
            size: status.st_size as u64,
            changed: Duration::from_secs(status.st_ctime as u64)
                .saturating_add(Duration::from_nanos(status.st_ctime_nsec as u64)),
        }
    }

    /// The present stamp of a file, or `None` if there is no such file.
    pub(super) fn of(folder: impl AsFd, path: &Path) -> Option<Self> {
        rustix::fs::statat(folder, path, rustix::fs::AtFlags::empty()).ok().as_ref().map(Self::new)
    }

    /// Whether any later edit is sure to change the stamp.
    pub(super) fn is_settled(&self, now: SystemTime) -> bool {
        let now = now.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default();
        now.saturating_sub(self.changed) > Self::TICK
    }
}

/// A file that a compile read, or looked for in vain.
#[derive(Clone, Debug)]
pub(super) struct Dependency {
    /// The folder of the search path that `path` is relative to.
    pub(super) folder: usize,
    pub(super) path: CompactString,
    pub(super) stamp: Option<Stamp>,
}

/// Reads a regular file of bounded size. A FIFO or a device is refused without waiting for it.
pub(crate) fn read_regular_file(path: &Path) -> io::Result<Vec<u8>> {
    read_in(CWD, path, usize::MAX).map(|read| read.bytes)
}

pub(super) struct Read {
    pub(super) bytes: Vec<u8>,
    pub(super) is_whole: bool,
    pub(super) stamp: Stamp,
}

/// Reads the first `wanted` bytes, or the whole file if that is little more.
pub(super) fn read_in(folder: impl AsFd, path: &Path, wanted: usize) -> io::Result<Read> {
    let flags = OFlags::RDONLY | OFlags::CLOEXEC | OFlags::NONBLOCK | OFlags::NOCTTY;
    let file = retry_on_intr(|| rustix::fs::openat(&folder, path, flags, Mode::empty()))?;
    let status = rustix::fs::fstat(&file)?;
    match FileType::from_raw_mode(status.st_mode) {
        FileType::RegularFile => {}
        FileType::Directory => return Err(io::ErrorKind::IsADirectory.into()),
        _ => return Err(io::Error::new(io::ErrorKind::InvalidInput, "it is not a regular file")),
    }
    let stamp = Stamp::new(&status);
    let size = usize::try_from(stamp.size)
        .ok()
        .filter(|&size| size <= limits::FILE_SIZE)
        .ok_or_else(too_large)?;
    let is_whole = size / 5 <= wanted;
    let size = if is_whole { size } else { wanted };
    let mut bytes = Vec::with_capacity(size);
    while bytes.len() < size
        && retry_on_intr(|| rustix::io::read(&file, spare_capacity(&mut bytes)))? > 0
    {}
    Ok(Read { bytes, is_whole, stamp })
}

pub(super) fn too_large() -> io::Error {
    io::Error::new(
        io::ErrorKind::FileTooLarge,
        format!("it is larger than the limit of {} MiB", limits::FILE_SIZE >> 20),
    )
}

/// The diagnostic for a file that could not be read.
pub(crate) fn unreadable(label: &str, error: &io::Error) -> Diagnostic {
    let code = if error.kind() == io::ErrorKind::FileTooLarge {
        Code::LimitExceeded
    } else {
        Code::UnreadableFile
    };
    Diagnostic::error(code, format!("cannot read `{label}`: {error}"))
}
