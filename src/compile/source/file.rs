//! Reading a file safely, and telling later whether it has changed.

use std::io;
use std::os::fd::AsFd;
use std::path::Path;
use std::time::{Duration, SystemTime};

use compact_str::CompactString;
use rustix::buffer::spare_capacity;
use rustix::fs::{CWD, FileType, Mode, OFlags, Stat};
use rustix::io::retry_on_intr;

use crate::compile::limits;
use crate::diagnostic::{Code, Diagnostic};

/// What changes when a file is edited, replaced or removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stamp {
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
    pub(crate) fn of(folder: impl AsFd, path: &Path) -> Option<Self> {
        rustix::fs::statat(folder, path, rustix::fs::AtFlags::empty()).ok().as_ref().map(Self::new)
    }

    /// Whether any later edit is sure to change the stamp.
    pub(crate) fn is_settled(&self, now: SystemTime) -> bool {
        let now = now.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default();
        now.saturating_sub(self.changed) > Self::TICK
    }
}

/// A file that a compile read, or looked for in vain.
#[derive(Clone, Debug)]
pub(crate) struct Dependency {
    /// The folder of the search path that `path` is relative to.
    pub(crate) folder: usize,
    pub(crate) path: CompactString,
    pub(crate) stamp: Option<Stamp>,
}

/// Reads a regular file of bounded size. A FIFO or a device is refused without waiting for it.
pub(crate) fn read_regular_file(path: &Path) -> io::Result<Vec<u8>> {
    read_in(CWD, path, usize::MAX).map(|read| read.bytes)
}

pub(crate) struct Read {
    pub(crate) bytes: Vec<u8>,
    pub(crate) is_whole: bool,
    pub(crate) stamp: Stamp,
}

/// Reads the first `wanted` bytes, or the whole file if that is little more.
pub(crate) fn read_in(folder: impl AsFd, path: &Path, wanted: usize) -> io::Result<Read> {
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
    let is_whole = size / 2 <= wanted;
    let size = if is_whole { size } else { wanted };
    let mut bytes = Vec::with_capacity(size);
    while bytes.len() < size
        && retry_on_intr(|| rustix::io::read(&file, spare_capacity(&mut bytes)))? > 0
    {}
    Ok(Read { bytes, is_whole, stamp })
}

pub(crate) fn too_large() -> io::Error {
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
