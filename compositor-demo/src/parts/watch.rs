//! Notices when a file of the configuration is saved.

use std::collections::HashSet;
use std::ffi::{OsStr, OsString};
use std::io;
use std::mem::MaybeUninit;
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStrExt;
use std::path::{self, PathBuf};
use std::rc::Rc;

use calloop::generic::Generic;
use calloop::{Interest, LoopHandle, Mode, PostAction};
use rustix::fs::inotify::{self, CreateFlags, WatchFlags};

pub struct Watcher {
    inotify: Rc<OwnedFd>,
    /// Each file as the watch on its folder, and its name.
    files: HashSet<(i32, OsString)>,
}

impl Watcher {
    /// Calls `on_change` when there is something for [`Self::saw_a_save`] to look at.
    pub fn start<D>(
        event_loop: &LoopHandle<'static, D>,
        files: &[PathBuf],
        on_change: impl Fn(&mut D) + 'static,
    ) -> io::Result<Self> {
        let inotify = Rc::new(inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK)?);
        let source = Generic::new(inotify.clone(), Interest::READ, Mode::Level);
        let inserted = event_loop.insert_source(source, move |_, _, state| {
            on_change(state);
            Ok(PostAction::Continue)
        });
        inserted.map_err(|error| error.error)?;
        let mut watcher = Self { inotify, files: HashSet::new() };
        watcher.add(files);
        Ok(watcher)
    }

    /// Watches folders, since editors replace a file, and both ends of a symbolic link.
    pub fn add(&mut self, files: &[PathBuf]) {
        let ends = files.iter().flat_map(|file| [path::absolute(file), file.canonicalize()]);
        for file in ends.flatten() {
            let saves = WatchFlags::CLOSE_WRITE | WatchFlags::MOVED_TO;
            if let (Some(folder), Some(name)) = (file.parent(), file.file_name())
                && let Ok(watch) = inotify::add_watch(&self.inotify, folder, saves)
            {
                self.files.insert((watch, name.to_owned()));
            }
        }
    }

    pub fn saw_a_save(&self) -> bool {
        let mut buffer = [MaybeUninit::uninit(); 4096];
        let mut events = inotify::Reader::new(&self.inotify, &mut buffer);
        let mut is_saved = false;
        while let Ok(event) = events.next() {
            let name = OsStr::from_bytes(event.file_name().unwrap_or_default().to_bytes());
            is_saved |= self.files.contains(&(event.wd(), name.to_owned()));
        }
        is_saved
    }
}
