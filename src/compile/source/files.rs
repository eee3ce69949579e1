//! Finds files on the search path, and keeps what it has read for the rest of a compile.
//!
//! Layout files are long, and their default sections come first, so a start is often enough.

use std::cell::{Cell, OnceCell, RefCell};
use std::io;
use std::ops::Range;
use std::os::fd::OwnedFd;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustix::fs::{CWD, Mode, OFlags};
use rustix::io::Errno;

use super::file::{self, Dependency, Read, Stamp};
use super::text::{Origin, Source};
use crate::encoding;

/// How much of a long layout file is read at each attempt. Other files have few sections.
const READ_LENGTHS: [usize; 3] = [6 << 10, 40 << 10, usize::MAX];

/// The bytes of the files, which sources borrow once they are known to be UTF-8.
pub(crate) type Buffers = typed_arena::Arena<Vec<u8>>;

/// One compile's view of the search path.
pub(crate) struct Files<'a> {
    pub(crate) search_path: &'a [PathBuf],
    /// Opened once, which saves the kernel the walk from the root for each file.
    folders: Vec<OnceCell<Result<OwnedFd, Errno>>>,
    /// Whether each folder holds a whole database, once that has been asked.
    are_whole: Vec<OnceCell<bool>>,
    /// Sources that are found first, by their paths.
    pub(crate) given: Vec<(&'a str, Rc<Source<'a>>)>,
    seen: RefCell<Vec<Seen<'a>>>,
    buffers: &'a Buffers,
    bytes_read: Cell<usize>,
}

struct Seen<'a> {
    dependency: Dependency,
    source: Option<Rc<Source<'a>>>,
    /// How many bytes were asked for.
    length: usize,
}

/// A file that exists and cannot be used.
pub(crate) struct Unreadable {
    pub(crate) path: PathBuf,
    pub(crate) error: io::Error,
}

impl<'a> Files<'a> {
    pub(crate) fn new(search_path: &'a [PathBuf], buffers: &'a Buffers) -> Self {
        let folders = search_path.iter().map(|_| OnceCell::new()).collect();
        let are_whole = vec![OnceCell::new(); search_path.len()];
        Self {
            search_path,
            folders,
            are_whole,
            buffers,
            given: Vec::new(),
            bytes_read: Cell::new(0),
            seen: RefCell::new(Vec::with_capacity(48)),
        }
    }

    fn folder(&self, index: usize) -> Result<&OwnedFd, Errno> {
        let flags = OFlags::PATH | OFlags::DIRECTORY | OFlags::CLOEXEC;
        let open = || rustix::fs::open(&self.search_path[index], flags, Mode::empty());
        self.folders[index].get_or_init(open).as_ref().map_err(|errno| *errno)
    }

    pub(crate) fn is_whole_database(&self, folder: &Path) -> bool {
        let mut known = self.search_path.iter().zip(&self.are_whole);
        let is_whole = || folder.join("keycodes/evdev").is_file();
        known.any(|(path, known)| {
            path.as_os_str() == folder.as_os_str() && *known.get_or_init(is_whole)
        })
    }

    /// Each file at `path`, such as `symbols/us`, in the order of the search path, read on demand.
    pub(crate) fn candidates<'b>(
        &'b self,
        path: &'b str,
    ) -> impl Iterator<Item = Result<Rc<Source<'a>>, Unreadable>> + 'b {
        let found = self
            .folders_for(path)
            .filter_map(move |folder| self.read(folder, path, usize::MAX).transpose());
        self.given_at(path).map(Ok).into_iter().chain(found)
    }

    fn given_at(&self, path: &str) -> Option<Rc<Source<'a>>> {
        self.given.iter().find(|given| given.0 == path).map(|given| given.1.clone())
    }

    /// The same, each read only so far that `pick` finds what it needs in it, or else to its end.
    pub(crate) fn beginnings<'b, T: 'b>(
        &'b self,
        path: &'b str,
        mut pick: impl FnMut(&Source<'a>) -> Option<T> + 'b,
    ) -> impl Iterator<Item = Result<(Rc<Source<'a>>, T), Unreadable>> + 'b {
        let given = self.given_at(path).and_then(|it| pick(&it).map(|picked| Ok((it, picked))));
        given.into_iter().chain(self.folders_for(path).filter_map(move |folder| {
            let lengths =
                if path.starts_with("symbols/") { &READ_LENGTHS[..] } else { &[usize::MAX] };
            lengths.iter().find_map(|&length| match self.read(folder, path, length) {
                Ok(Some(source)) => pick(&source).map(|picked| Some(Ok((source, picked)))),
                Ok(None) => Some(None),
                Err(error) => Some(Some(Err(error))),
            })?
        }))
    }

    /// How many bytes have been read since the last call.
    pub(crate) fn take_bytes_read(&self) -> usize {
        self.bytes_read.take()
    }

    fn folders_for(&self, path: &str) -> Range<usize> {
        let count = self.search_path.len();
        if path.starts_with('/') {
            return 0..count.min(1);
        }
        // The user's own folders come first, and are mostly missing.
        let is_missing = |it: &&OnceCell<_>| matches!(it.get(), Some(Err(Errno::NOENT)));
        self.folders.iter().take_while(is_missing).count()..count
    }

    /// At least the first `length` bytes of a file, if it exists.
    fn read(
        &self,
        folder: usize,
        path: &str,
        length: usize,
    ) -> Result<Option<Rc<Source<'a>>>, Unreadable> {
        let unreadable = |error| Unreadable { path: self.search_path[folder].join(path), error };
        let directory = match self.folder(folder) {
            _ if path.starts_with('/') => CWD,
            Ok(directory) => rustix::fd::AsFd::as_fd(directory),
            Err(Errno::NOENT | Errno::NOTDIR | Errno::ACCESS) => return Ok(None),
            Err(errno) => return Err(unreadable(errno.into())),
        };
        let mut seen = self.seen.borrow_mut();
        let earlier = seen
            .iter_mut()
            .find(|seen| seen.dependency.path == path && seen.dependency.folder == folder);
        if let Some(Seen { source, length: earlier_length, .. }) = &earlier
            && source.as_ref().is_none_or(|source| source.is_whole || *earlier_length >= length)
        {
            return Ok(source.clone());
        }
        let (source, stamp) = match file::read_in(directory, Path::new(path), length) {
            Ok(Read { bytes, is_whole, stamp }) => {
                (Some(self.source(folder, path, bytes, is_whole)), Some(stamp))
            }
            Err(error) => match error.kind() {
                io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => (None, None),
                io::ErrorKind::IsADirectory => (None, Stamp::of(directory, Path::new(path))),
                _ => return Err(unreadable(error)),
            },
        };
        match earlier {
            // The first stamp stays, so that an edit in between is noticed later.
            Some(earlier) => (earlier.source, earlier.length) = (source.clone(), length),
            None => {
                let dependency = Dependency { folder, path: path.into(), stamp };
                seen.push(Seen { dependency, source: source.clone(), length });
            }
        }
        Ok(source)
    }

    fn source(
        &self,
        folder: usize,
        path: &str,
        mut bytes: Vec<u8>,
        is_whole: bool,
    ) -> Rc<Source<'a>> {
        self.bytes_read.set(self.bytes_read.get() + bytes.len());
        if !is_whole {
            bytes.truncate(memchr::memrchr(b'\n', &bytes).map_or(0, |newline| newline + 1));
        }
        let origin = match path.starts_with('/') {
            true => Origin::Labelled(path.to_owned().into()),
            false => Origin::InFolder(&self.search_path[folder], path.into()),
        };
        Rc::new(Source::new(encoding::decode(self.buffers.alloc(bytes)), origin, is_whole))
    }

    /// The names of the files in `component`, such as `symbols`, across the search path.
    pub(crate) fn names_in(&self, component: &str) -> Vec<String> {
        let listings =
            self.search_path.iter().filter_map(|folder| folder.join(component).read_dir().ok());
        let mut names: Vec<_> = listings
            .flatten()
            .filter_map(|entry| entry.ok()?.file_name().into_string().ok())
            .collect();
        names.sort();
        names
    }

    /// What the result of the compile depends on.
    pub(crate) fn into_dependencies(self) -> Dependencies {
        let folders = self.folders.iter().map(|folder| folder.get().map(Result::is_ok)).collect();
        Dependencies {
            folders,
            files: self.seen.into_inner().into_iter().map(|seen| seen.dependency).collect(),
        }
    }
}

/// The files that a compile read or missed.
#[derive(Debug)]
pub(crate) struct Dependencies {
    /// Whether each folder of the search path existed, if the compile asked.
    folders: Vec<Option<bool>>,
    pub(crate) files: Vec<Dependency>,
}

impl Dependencies {
    /// Whether a compile would find the same files today.
    pub(crate) fn are_unchanged(&self, search_path: &[PathBuf]) -> bool {
        let buffers = Buffers::new();
        let now = Files::new(search_path, &buffers);
        let stamp = |file: &Dependency| match now.folder(file.folder) {
            Ok(folder) => Stamp::of(folder, Path::new(&file.path)),
            Err(_) => Stamp::of(CWD, &search_path[file.folder].join(file.path.as_str())),
        };
        let same_folder = |(index, existed): (usize, &Option<bool>)| {
            existed.is_none_or(|was| was == now.folder(index).is_ok())
        };
        self.folders.iter().enumerate().all(same_folder)
            && self.files.iter().all(|file| stamp(file) == file.stamp)
    }
}
