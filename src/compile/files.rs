//! Finds files on the search path, and reads each once for a compile.

use std::cell::{OnceCell, RefCell};
use std::io;
use std::os::fd::OwnedFd;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustix::fs::{CWD, Mode, OFlags};
use rustix::io::Errno;

use super::source::{self, Dependency, Origin, Source, Stamp};
use crate::encoding;

/// One compile's view of the search path.
pub(super) struct Files<'a> {
    pub(super) search_path: &'a [PathBuf],
    /// Opened once, which saves the kernel the walk from the root for each file.
    folders: Vec<OnceCell<Result<OwnedFd, Errno>>>,
    /// Whether each folder holds a whole database, once that has been asked.
    are_whole: Vec<OnceCell<bool>>,
    seen: RefCell<Vec<Seen<'a>>>,
}

struct Seen<'a> {
    dependency: Dependency,
    source: Option<Rc<Source<'a>>>,
}

/// A file that exists and cannot be used.
pub(super) struct Unreadable {
    pub(super) path: PathBuf,
    pub(super) error: io::Error,
}

impl<'a> Files<'a> {
    pub(super) fn new(search_path: &'a [PathBuf]) -> Self {
        let folders = search_path.iter().map(|_| OnceCell::new()).collect();
        let are_whole = vec![OnceCell::new(); search_path.len()];
        Self { search_path, folders, are_whole, seen: RefCell::new(Vec::with_capacity(48)) }
    }

    fn folder(&self, index: usize) -> Result<&OwnedFd, Errno> {
        let flags = OFlags::PATH | OFlags::DIRECTORY | OFlags::CLOEXEC;
        let open = || rustix::fs::open(&self.search_path[index], flags, Mode::empty());
        self.folders[index].get_or_init(open).as_ref().map_err(|errno| *errno)
    }

    pub(super) fn is_whole_database(&self, folder: &Path) -> bool {
        let mut known = self.search_path.iter().zip(&self.are_whole);
        let is_whole = || folder.join("keycodes/evdev").is_file();
        known.any(|(path, known)| path == folder && *known.get_or_init(is_whole))
    }

    /// Each file at `path`, such as `symbols/us`, in the order of the search path, read on demand.
    pub(super) fn candidates<'b>(
        &'b self,
        path: &'b str,
    ) -> impl Iterator<Item = Result<Rc<Source<'a>>, Unreadable>> + 'b {
        let count = if path.starts_with('/') {
            self.search_path.len().min(1)
        } else {
            self.search_path.len()
        };
        (0..count).filter_map(move |folder| self.read(folder, path).transpose())
    }

    fn read(&self, folder: usize, path: &str) -> Result<Option<Rc<Source<'a>>>, Unreadable> {
        let is_absolute = path.starts_with('/');
        let unreadable = |error| Unreadable { path: self.search_path[folder].join(path), error };
        let directory = match self.folder(folder) {
            _ if is_absolute => CWD,
            Ok(directory) => rustix::fd::AsFd::as_fd(directory),
            Err(Errno::NOENT | Errno::NOTDIR | Errno::ACCESS) => return Ok(None),
            Err(errno) => return Err(unreadable(errno.into())),
        };
        let mut seen = self.seen.borrow_mut();
        let is_same = |seen: &&Seen<'_>| {
            seen.dependency.folder == folder && seen.dependency.path.as_os_str() == path
        };
        if let Some(earlier) = seen.iter().find(is_same) {
            return Ok(earlier.source.clone());
        }
        let (source, stamp) = match source::read_in(directory, Path::new(path)) {
            Ok((bytes, stamp)) => {
                let origin = if is_absolute {
                    Origin::Labelled(path.to_owned().into())
                } else {
                    Origin::InFolder(&self.search_path[folder], path.to_owned())
                };
                (
                    Some(Rc::new(Source { text: encoding::decode_owned(bytes).into(), origin })),
                    Some(stamp),
                )
            }
            Err(error)
                if matches!(
                    error.kind(),
                    io::ErrorKind::NotFound | io::ErrorKind::NotADirectory
                ) =>
            {
                (None, None)
            }
            Err(error) if error.kind() == io::ErrorKind::IsADirectory => {
                (None, Stamp::of(directory, Path::new(path)))
            }
            Err(error) => return Err(unreadable(error)),
        };
        seen.push(Seen {
            dependency: Dependency { folder, path: path.into(), stamp },
            source: source.clone(),
        });
        Ok(source)
    }

    /// The names of the files in `component`, such as `symbols`, across the search path.
    pub(super) fn names_in(&self, component: &str) -> Vec<String> {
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
    pub(super) fn into_dependencies(self) -> Dependencies {
        let folders = self.folders.iter().map(|folder| folder.get().map(Result::is_ok)).collect();
        Dependencies {
            folders,
            files: self.seen.into_inner().into_iter().map(|seen| seen.dependency).collect(),
        }
    }
}

/// The files that a compile read or missed.
#[derive(Debug)]
pub(super) struct Dependencies {
    /// Whether each folder of the search path existed, if the compile asked.
    folders: Vec<Option<bool>>,
    pub(super) files: Vec<Dependency>,
}

impl Dependencies {
    /// Whether a compile would find the same files today.
    pub(super) fn are_unchanged(&self, search_path: &[PathBuf]) -> bool {
        let now = Files::new(search_path);
        let stamp = |file: &Dependency| match now.folder(file.folder) {
            Ok(folder) => Stamp::of(folder, &file.path),
            Err(_) => Stamp::of(CWD, &search_path[file.folder].join(&file.path)),
        };
        let same_folder = |(index, existed): (usize, &Option<bool>)| {
            existed.is_none_or(|was| was == now.folder(index).is_ok())
        };
        self.folders.iter().enumerate().all(same_folder)
            && self.files.iter().all(|file| stamp(file) == file.stamp)
    }
}
